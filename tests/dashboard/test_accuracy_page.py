import re
from urllib.parse import quote

import pytest

from callbacks.page import Run
from callbacks.pages import accuracy, compare, explore, methods, places, printable, profile
from layouts import links
from layouts.packing import pack
from layouts.words import wording
from projection_engine import Scenario, project
from projection_engine.results.accuracy import Backtest, backtest_scores


def painted(page, link, dataset):
    run = Run.of(links.read(link, dataset)[0])
    return {str(stroke.component): stroke.props for stroke in page.paint(run)}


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
        (explore, "trend"),
        (compare, "compare-trend"),
        (places, "places-trend"),
        (methods, "methods"),
        (printable, printable.page.TREND.name),
    ],
)
def test_every_trend_charts_band_is_the_ranges_table(dataset, page, card):
    table = project(dataset=dataset).table("ranges", places="Acton")
    traces = painted(page, "place=Acton", dataset)[f"{card}-graph"]["figure"]["data"]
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
    said += [str(painted(page, link, dataset)) for page in (explore, compare, places, printable)]
    for words in said:
        assert (f"they held only {held}" in words) == bool(held)


def test_a_count_has_no_range(dataset):
    said = painted(explore, "place=Boston&year=2020", dataset)
    assert said["headline"]["children"] == "The 2020 census counted 675,647 people in Boston."
    traces = said["trend-graph"]["figure"]["data"]
    (labels,) = (trace for trace in traces if "range" in (trace.get("hovertemplate") or ""))
    assert set(labels["x"]) == set(
        range(2030 if "town_observed" in dataset.grids else 2025, 2051, 5)
    )


def test_each_age_group_of_the_profile_has_its_own_band(dataset):
    table = project(dataset=dataset).table("ranges", places="Acton", ages="65+")
    traces = painted(profile, "place=Acton", dataset)["age-groups-graph"]["figure"]["data"]
    assert traces[-1]["y"] == [*table["low_80"], *table["high_80"][::-1]]


def test_the_page_sets_the_chosen_town_beside_its_census_count(dataset):
    said = painted(accuracy, "place=Boston", dataset)
    assert "counted 675,647 people" in said["how-it-fared"]["children"]
    children = project(dataset=dataset).table(places="Boston", years=2020, ages="0-17")
    assert f"counted {children['population'].sum():,} children" in said["how-it-fared"]["children"]
    assert re.search(r"Survey .* at 65\+ and .* at 75\+\.$", said["how-it-fared"]["children"])
    assert said["headline"]["children"].startswith("Expect a town’s total to be about 5% off")
    rows = said["compared-given-state-grid"]["rowData"]
    means = {row["projection"]: row["mean"] for row in rows}
    assert (means["Constant shares"], means["Published by MAPC and UMDI"]) == (5.32, 6.17)
    assert "gives 7.80 million" in said["outside-projection"]["children"]
    errors = accuracy.SHEETS["place-errors"](Run.of(links.read("place=Boston", dataset)[0]))
    no_change = errors.set_index("projection").loc["No change"]
    assert (no_change["projected"], no_change["error_percent"]) == (617_594, -8.6)
