from dataclasses import replace

import numpy as np
import pytest
from dash import no_update

from callbacks.components import assumptions, pasting
from callbacks.components import place_map as map_card
from callbacks.page import Run, skip_unchanged
from callbacks.pages import population
from layouts import links
from layouts.components.card import source_line
from layouts.components.search import matching_places
from layouts.figures.map import place_map
from layouts.view import TABLES, Series
from projection_engine import InputError, Scenario
from projection_engine.results.measures import MEASURES
from tests.helpers.pages import view_of


def drawn(view):
    run = Run.of(view)
    return population.content(run) | population.lower_content(run)


@pytest.mark.parametrize(
    ("link", "kind", "words"),
    [
        ("ages=5-17&year=2020", "estimate", "is estimated to have had"),
        ("ages=65%2B&year=2025", "modelled", "is modeled to have had"),
        ("year=2023", "modelled", "is modeled to have had"),
        ("year=2026", "projection", "is projected to have"),
    ],
)
def test_a_band_or_a_year_between_is_never_the_census_bureaus_figure(dataset, link, kind, words):
    view = view_of(dataset, link)
    assert words in drawn(view)["answer"]["headline"]
    assert population.trend_data(Run.of(view)).set_index("year")["kind"][view.year] == kind


def test_the_map_and_the_trend_of_a_band_are_sums_of_the_age_table(dataset):
    run = Run.of(view_of(dataset, "place=Lynn&ages=5-14"))
    ages = run.result.table("population", places="Lynn")
    people = ages[ages["age"].isin(["5 to 9", "10 to 14"])].groupby("year")["population"].sum()
    trend = population.trend_data(run)
    assert trend["population"].tolist() == people.tolist()
    assert "interpolated" not in trend
    on_map = map_card.map_values(run).set_index("place").loc["Lynn"]
    assert on_map["age"] == "5 to 14"
    assert on_map["change_percent_since_2020"] == round(100 * (people[2050] / people[2020] - 1), 1)


def test_a_band_that_starts_empty_has_no_percentage(dataset):
    run = Run.of(view_of(dataset, "ages=84"))
    empty = run.result.interpolator.band(2020, run.view.ages).sum(axis=-1) == 0
    assert empty.any()
    blank = map_card.map_values(run)["change_percent_since_2020"].isna()
    assert blank.tolist() == empty.tolist()


def test_an_own_area_in_a_single_year_has_every_map_and_table(dataset):
    view = view_of(dataset, "year=2033&ages=5-17").with_areas({"Ours": ["Amherst", "Pelham"]})
    view = links.with_parameter(view, "place", "Ours")
    for index, measure in enumerate(MEASURES):
        page = drawn(replace(view, measure=measure, table=list(TABLES)[index % len(TABLES)]))
        ring = page["map"]["body"]["data"][-1]
        assert ring["locations"] == ["town:amherst", "town:pelham"]
        assert "2033 is interpolated between 2030 and 2035" in page["trend"]["note"]


def test_a_pasted_projection_is_compared_in_its_own_years(dataset):
    series = Series("Theirs", "town:amherst", ((2010, 38_000), (2027, 40_000), (2060, 1)))
    view = replace(view_of(dataset, "place=Amherst&year=2020"), series=series)
    run = Run.of(view)
    gaps = population.trend_data(run).set_index("year")["other_less_ours"].dropna()
    # The 2010 census counted 37,819.
    assert gaps.to_dict() == {2010: 181, 2027: 40_000 - run.result.count(view.place, 2027)}
    assert "Left out: 1 year" in drawn(view)["pasted"]["gap"]
    elsewhere = drawn(links.with_parameter(view, "place", "Lynn"))
    assert "is hidden" in elsewhere["pasted"]["gap"]
    assert "Theirs" not in str(elsewhere["trend"])


@pytest.mark.parametrize(
    ("text", "cause"), [("2030 7,200", "not thousands"), ("2070 7,200,000", "from 2020 to 2050")]
)
def test_totals_that_cannot_be_compared_change_nothing(dataset, text, cause):
    run = Run.of(view_of(dataset, ""))
    with pytest.raises(InputError, match=cause):
        pasting.read_series(run, "", text)


def test_a_picture_names_the_changes_and_every_open_scenario(dataset):
    halved = Scenario(changes=[{"lever": "immigration", "scale": 0.5}])
    line = source_line(
        view_of(dataset, "").with_scenarios([halved, Scenario(method="umdi-2015")], 0)
    )
    assert "50% of baseline" in line
    assert "Scenario B (no changes). Method: UMDI 2015" in line


def test_under_a_scenario_each_fact_keeps_its_baseline(dataset):
    view = view_of(dataset, "")
    halved = replace(view, scenario=Scenario(changes=[{"lever": "immigration", "scale": 0.5}]))
    before, after = (drawn(each)["facts"] for each in (view, halved))
    assert "baseline" not in str(before)
    for plain, changed in zip(before, after, strict=True):
        assert f"baseline {plain.children[1].children[0].children}" in str(changed)


def test_a_places_name_stays_text_on_the_map(dataset):
    town = replace(dataset.places.resolve("Lee"), name="<i>Lee</i>")
    chart = place_map(view_of(dataset, ""), [town], np.ones(1), np.ones((1, 2)))
    assert chart["data"][-1]["text"][0].startswith("<b>&lt;i&gt;Lee&lt;/i&gt;</b>")


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("Salem", "Salem"),
        ("milton", "Milton"),
        ("Dover", "Dover"),
        ("Northampton, MA", "Northampton"),
        ("Northampton MA", "Northampton"),
        ("Town of Barnstable", "Barnstable"),
        ("Barnstable County", "Barnstable County"),
        ("2501501325", "Amherst"),
        ("Foxboro", "Foxborough"),
        ("N. Andover", "North Andover"),
        ("Worchester", "Worcester"),
        ("Metropolitan Area Planning", "Boston Region RPA (MAPC)"),
    ],
)
def test_the_search_puts_the_place_that_was_meant_first(dataset, typed, name):
    assert matching_places(dataset.places, typed)[0].name == name


def test_every_town_is_the_first_match_for_its_own_name(dataset):
    for town in dataset.places.at_level("town"):
        assert matching_places(dataset.places, town.name)[0] == town


def test_the_totals_table_follows_the_chosen_ages_and_the_others_say_that_they_do_not(dataset):
    view = view_of(dataset, "place=Lynn&ages=65%2B&table=totals")
    totals = population.table_data(Run.of(view))
    assert totals["population"].iloc[-1] == Run.of(view).result.count(view.place, 2050, view.ages)
    assert drawn(view)["table"]["title"] == "Totals: Lynn, ages 65 and over"
    assert drawn(replace(view, table="components"))["table"]["title"].endswith("all ages")


def test_the_maps_scale_stretches_to_a_scenario(dataset):
    view = view_of(dataset, "")
    doubled = replace(view, scenario=Scenario(changes=[{"lever": "fertility", "scale": 2}]))
    before, after = (drawn(each)["map"]["body"]["data"][0] for each in (view, doubled))
    assert after["zmax"] > 2 * before["zmax"]
    assert np.mean(np.array(after["z"]) > after["zmax"]) < 0.2


def test_a_second_move_sends_only_what_it_changed(dataset):
    def moved(scale, sent):
        scenario = Scenario(changes=[{"lever": "fertility", "scale": scale}])
        run = Run.of(replace(view_of(dataset, ""), scenario=scenario))
        return skip_unchanged(population.OUTPUTS, population.content(run), sent)

    values, _ = moved(1.2, moved(1.1, None)[1])
    assert (
        values["map"]["title"] is values["assumptions"]["levers"]["mortality"]["line"] is no_update
    )
    assert "120% of baseline" in str(values["answer"]["changes"])


def test_a_gap_names_the_baseline_of_a_published_method(dataset):
    changes = [{"lever": "immigration", "scale": 0.5}]
    view = replace(view_of(dataset, ""), scenario=Scenario(method="umdi-2022", changes=changes))
    assert f"than the {view.method.label} baseline" in assumptions.effect(Run.of(view))
