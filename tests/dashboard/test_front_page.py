from dataclasses import replace

import numpy as np
import pytest

from callbacks.components import pasting
from callbacks.page import Press, Run
from callbacks.pages import explore
from callbacks.sheets import explore as explore_sheets
from layouts import links
from layouts.components.card import made_by
from layouts.figures.map import place_map
from layouts.view import TABLES, Series
from projection_engine import Scenario
from projection_engine.results.measures import MEASURES


def view_of(dataset, link):
    view, problems = links.read(link, dataset)
    assert not problems
    return view


def painted(view):
    return {str(stroke.component): stroke.props for stroke in explore.paint(Run.of(view))}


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
    assert words in painted(view)["headline"]["children"]
    assert explore_sheets.trend(Run.of(view)).set_index("year")["kind"][view.year] == kind


def test_the_map_and_the_trend_of_a_band_are_sums_of_the_age_table(dataset):
    run = Run.of(view_of(dataset, "place=Lynn&ages=5-14"))
    ages = run.result.table("population", places="Lynn")
    people = ages[ages["age"].isin(["5 to 9", "10 to 14"])].groupby("year")["population"].sum()
    trend = explore_sheets.trend(run)
    assert trend["population"].tolist() == people.tolist()
    assert "interpolated" not in trend
    on_map = explore_sheets.map_values(run).set_index("place").loc["Lynn"]
    assert on_map["age"] == "5 to 14"
    assert on_map["change_percent_since_2020"] == round(100 * (people[2050] / people[2020] - 1), 1)


def test_a_band_that_starts_empty_has_no_percentage(dataset):
    run = Run.of(view_of(dataset, "ages=84"))
    empty = run.result.any_year.band(2020, run.view.ages).sum(axis=-1) == 0
    assert empty.any()
    blank = explore_sheets.map_values(run)["change_percent_since_2020"].isna()
    assert blank.tolist() == empty.tolist()


def test_an_own_area_in_a_single_year_has_every_map_and_table(dataset):
    view = view_of(dataset, "year=2033&ages=5-17").with_areas({"Ours": ["Amherst", "Pelham"]})
    view = links.with_parameter(view, "place", "Ours")
    for index, measure in enumerate(MEASURES):
        page = painted(replace(view, measure=measure, table=list(TABLES)[index % len(TABLES)]))
        ring = page["{'picker': 'map'}"]["figure"]["data"][-1]
        assert ring["locations"] == ["town:amherst", "town:pelham"]
        assert "2033 is interpolated between 2030 and 2035" in page["map-caution"]["children"]


def test_a_pasted_projection_is_compared_in_its_own_years(dataset):
    series = Series("Theirs", "town:amherst", ((2010, 38_000), (2027, 40_000), (2060, 1)))
    view = replace(view_of(dataset, "place=Amherst&year=2020"), series=series)
    run = Run.of(view)
    gaps = explore_sheets.trend(run).set_index("year")["other_less_ours"].dropna()
    # The 2010 census counted 37,819.
    assert gaps.to_dict() == {2010: 181, 2027: 40_000 - run.result.count(view.place, 2027)}
    assert "Left out: 1 year" in painted(view)["series-gap-text"]["children"]
    elsewhere = painted(links.with_parameter(view, "place", "Lynn"))
    assert "is hidden" in elsewhere["series-gap-text"]["children"]
    assert "Theirs" not in str(elsewhere["trend-graph"])


@pytest.mark.parametrize(
    ("text", "cause"), [("2030 7,200", "not thousands"), ("2070 7,200,000", "from 2020 to 2050")]
)
def test_totals_that_cannot_be_compared_change_nothing(dataset, text, cause):
    run = Run.of(view_of(dataset, ""))
    outcome = pasting.add(run, Press(None, {"series-totals": text}))
    assert outcome.view == run.view
    assert cause in outcome.strokes[0].props["children"]


def test_a_picture_names_the_changes_and_every_open_scenario(dataset):
    halved = Scenario(changes=[{"lever": "immigration", "scale": 0.5}])
    line = made_by(view_of(dataset, "").with_scenarios([halved, Scenario(method="umdi-2015")], 0))
    assert "50% of baseline" in line
    assert "Scenario B (no changes). Method: UMDI 2015" in line


def test_under_a_scenario_each_fact_keeps_its_baseline(dataset):
    view = view_of(dataset, "")
    halved = replace(view, scenario=Scenario(changes=[{"lever": "immigration", "scale": 0.5}]))
    before, after = (painted(each)["facts"]["children"] for each in (view, halved))
    assert "baseline" not in str(before)
    for plain, changed in zip(before, after, strict=True):
        assert f"baseline {plain.children[1].children[0].children}" in str(changed)


def test_a_places_name_stays_text_on_the_map(dataset):
    town = replace(dataset.places.resolve("Lee"), name="<i>Lee</i>")
    chart = place_map(view_of(dataset, ""), [town], np.ones(1), np.ones((1, 2)))
    assert chart["data"][-1]["text"][0].startswith("<b>&lt;i&gt;Lee&lt;/i&gt;</b>")
