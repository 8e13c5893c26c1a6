import re
from urllib.parse import quote

import pytest

from callbacks.editing import controls
from callbacks.page import Run
from callbacks.pages import accuracy, compare, methods, places, population, printable, profile
from layouts import ids, links
from layouts.links import pack
from layouts.words import wording
from projection_engine import Scenario, project
from projection_engine.results.accuracy import Backtest, backtest_scores


def drawn(page, link, dataset):
    run = Run.of(links.read(link, dataset)[0])
    return page.content(run) | (page.lower_content(run) if page is population else {})


@pytest.mark.parametrize(
    ("span", "ending"),
    [
        ((9_000, 12_340), "(80% range: 9,000 to 12,300). Growth and decline are both plausible."),
        ((10_200, 12_000), "(80% range: 10,200 to 12,000)."),
        (None, "10% more than in 2020."),
    ],
)
def test_the_headline_says_when_the_range_spans_the_launch(dataset, span, ending):
    view = links.read("place=Acton", dataset)[0]
    assert wording.headline(view, 11_000, 10_000, span=span).endswith(ending)


@pytest.mark.parametrize(
    ("page", "card"),
    [
        (population, "trend"),
        (compare, "trend"),
        (places, "trend"),
        (methods, "overlay"),
        (printable, "trend"),
    ],
)
def test_every_trend_charts_band_is_the_ranges_table(dataset, page, card):
    table = project(dataset=dataset).table("ranges", places="Acton")
    traces = drawn(page, "place=Acton", dataset)[card]["body"]["data"]
    (band,) = (trace for trace in traces if trace.get("fill"))
    assert band["y"] == [*table["low_80"], *table["high_80"][::-1]]


@pytest.mark.parametrize(
    ("method", "ages", "held"),
    [
        ("recommended", "0+", ""),
        ("recommended", "65+", ""),
        ("recommended", "5-17", ""),
        ("hamilton-perry", "0+", "{towns:.0f}% of towns’ totals."),
        ("umdi-2013", "5-17", "{towns:.0f}% of towns’ totals and {under_18:.0f}% of towns’ counts"),
    ],
)
def test_a_range_that_failed_the_backtest_says_so(dataset, method, ages, held):
    held = held.format_map(Backtest(backtest_scores(dataset)).entry(method)["in_range"])
    link = f"place=Acton&ages={quote(ages)}&scenario={pack(Scenario(method=method).to_dict())}"
    run = Run.of(links.read(link, dataset)[0])
    assert ("probably too narrow" in run.headline(run.view.ages)) == bool(held)
    said = [run.result.table("ranges", ages=ages).attrs["note"]]
    said += [str(drawn(page, link, dataset)) for page in (population, compare, places, printable)]
    for words in said:
        assert (f"they held only {held}" in words) == bool(held)


def test_a_count_has_no_range(dataset):
    said = drawn(population, "place=Boston&year=2020", dataset)
    assert said["answer"]["headline"] == "The 2020 census counted 675,647 people in Boston."
    traces = said["trend"]["body"]["data"]
    (labels,) = (trace for trace in traces if "range" in (trace.get("hovertemplate") or ""))
    assert set(labels["x"]) == set(
        range(2030 if "town_observed" in dataset.grids else 2025, 2051, 5)
    )


def test_each_age_group_of_the_profile_has_its_own_band(dataset):
    table = project(dataset=dataset).table("ranges", places="Acton", ages="65+")
    traces = drawn(profile, "place=Acton", dataset)["ages"]["body"]["data"]
    assert traces[-1]["y"] == [*table["low_80"], *table["high_80"][::-1]]


def cells(said, card):
    head, body = said["tables"][card]["body"].children.children
    return [[cell.children for cell in row.children] for row in (head.children, *body.children)]


def test_the_page_sets_the_chosen_town_beside_its_census_count(dataset):
    said = drawn(accuracy, "place=Boston", dataset)
    assert "counted 675,647 people" in said["fared"]
    children = project(dataset=dataset).table(places="Boston", years=2020, ages="0-17")
    assert f"counted {children['population'].sum():,} children" in said["fared"]
    assert re.search(r"Survey .* at 65\+ and .* at 75\+\.$", said["fared"])
    assert said["answer"]["headline"].startswith("Expect a town’s total to be about 5% off")
    means = {row[0]: float(row[1]) for row in cells(said, "compared-given-state")[1:]}
    assert (means["Constant shares"], means["Published by MAPC and UMDI"]) == (5.32, 6.17)
    assert "gives 7.80 million" in said["outside"]
    errors = accuracy.CHART_DATA["place-errors"](Run.of(links.read("place=Boston", dataset)[0]))
    no_change = errors.set_index("projection").loc["No change"]
    assert (no_change["projected"], no_change["error_percent"]) == (617_594, -8.6)


def test_choosing_a_method_changes_only_the_accuracy_page(dataset):
    before = links.read("place=Boston", dataset)[0]
    choice = (ids.control(ids.SCORED_METHOD, "scored"), "hamilton-perry")
    after = controls.apply(before, [choice], [])
    assert after.scenario == before.scenario
    said = drawn(accuracy, links.query(after), dataset)
    assert "about 8% off" in said["answer"]["headline"]
    assert "Hamilton-Perry" in said["map"]["title"]


def test_a_link_with_no_choice_scores_its_scenarios_method(dataset):
    link = f"scenario={pack(Scenario(method='umdi-2013').to_dict())}"
    assert "UMDI 2013" in drawn(accuracy, link, dataset)["answer"]["headline"]


def test_the_card_of_ages_gives_its_units(dataset):
    said = drawn(accuracy, "", dataset)
    headings, youngest, *_ = cells(said, "errors-by-age")
    assert all(heading.endswith(", %") for heading in headings[1:3])
    assert "percentage points" in said["tables"]["errors-by-age"]["note"]
    assert youngest == ["0 to 14", "8.65", "8.90", "0.25 ±0.45"]
