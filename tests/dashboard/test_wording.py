import pytest

from callbacks.editing import scenario_edits
from layouts import links
from layouts.components.search import place_labels
from layouts.pages import about
from layouts.words import change_wording, wording
from projection_engine import Scenario


@pytest.mark.parametrize(
    ("people", "words"),
    [
        (4, "4"),
        (74, "74"),
        (125, "130"),
        (746, "750"),
        (40_149, "40,100"),
        (999_700, "1.00 million"),
        (-1_234, "1,230"),
    ],
)
def test_headline_figures_are_rounded(people, words):
    assert wording.rounded(people) == words


@pytest.mark.parametrize(
    ("link", "people", "sentence"),
    [
        ("place=Amherst&year=2020", 10_004, "The 2020 census counted 10,004 people in Amherst."),
        ("place=Amherst&year=2023", 10_020, "Amherst is modeled to have had about 10,000 people"),
        ("place=Amherst&year=2025", 10_020, "Amherst is estimated to have had about 10,000 people"),
        ("place=25025&year=2025", 10_020, "Suffolk County is estimated to have had about 10,000"),
        ("place=Amherst", 9_017, "Amherst is projected to have about 9,020 people in 2050, 10% f"),
    ],
)
def test_the_headline_says_what_kind_of_figure_it_gives(dataset, link, people, sentence):
    assert wording.headline(links.read(link, dataset)[0], people, 10_004).startswith(sentence)


def test_a_scenarios_headline_does_not_pass_for_the_baselines(dataset):
    view = scenario_edits.with_scale(links.read("place=Amherst", dataset)[0], "immigration", 0)
    assert wording.headline(view, 31_840, 39_263).startswith(
        "With your assumptions, Amherst would have about 31,800 people in 2050"
    )


@pytest.mark.parametrize(
    ("people", "baseline", "words"),
    [
        (31_840, 38_280, "6,440 fewer people in 2050 than the baseline, a gap of 17%."),
        (6_752_443, 7_485_240, "733,000 fewer people in 2050 than the baseline, a gap of 9.8%."),
        (112_400, 99_440, "13,000 more people in 2050 than the baseline, a gap of 13%."),
        (7_484_900, 7_485_240, "340 fewer people in 2050 than the baseline."),
        (3, 0, "3 more people in 2050 than the baseline."),
    ],
)
def test_the_stated_gap_is_the_true_gap_rounded(people, baseline, words):
    assert wording.difference("X", 2050, people, baseline) == f"X has about {words}"


def test_a_unit_does_not_repeat_its_label(dataset):
    (change,) = Scenario(changes=[{"lever": "mortality", "value": 85}]).changes
    assert change_wording.change_in_words(change, dataset.places).startswith(
        "Life expectancy at 85 years in"
    )


def test_no_place_in_the_search_nests_brackets_or_shares_a_label(dataset):
    labels = list(place_labels(dataset.places).values())
    assert "Cape Cod MPO" in labels
    places = dataset.places
    assert len(set(labels)) == sum(map(len, (places.all, places.districts.all, places.policies)))
    assert max(label.count("(") for label in labels) == 1


@pytest.mark.parametrize(
    "words",
    [
        "county lines",
        "zoning",
        "Seasonal residents",
        "80% range",
        "Survey’s arrivals there",
        "divided by 5",
        "Emigration is a rate",
        "2025 ages, though not its total",
    ],
)
def test_the_about_page_gives_each_caveat(dataset, words):
    assert words in str(about.layout(dataset))
