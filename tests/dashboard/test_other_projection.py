"""An imported projection on the trend charts and the map of the gap. Its figures are made up."""

from dataclasses import replace

import pytest

from callbacks.components import other_projection
from callbacks.page import Run
from callbacks.pages import compare, methods, places, population, printable, profile, scenario
from layouts import links
from layouts.view import Series
from tests.helpers.pages import drawn, run_of
from tests.importing.bringing import bring

NAME = "Your import: theirs.csv"


@pytest.fixture(scope="module")
def theirs():
    text = "town,2020,2030,2043\nActon,24000,30000,31234\nAyer,8000,,9000\n"
    return bring(text, name="theirs.csv", kind="comparison")[0]


@pytest.mark.parametrize("module", [population, printable, scenario, compare, methods, places])
def test_each_trend_and_its_csv_show_the_import_for_all_ages_only(theirs, module):
    card = module.page.OVERLAY if module is methods else module.page.TREND
    run, band = run_of(theirs, "place=Acton"), run_of(theirs, "place=Acton&ages=5-17")
    assert "31234" in drawn(module.PAGE, run)
    csv = module.PAGE.chart_data[card.name](run).to_csv()
    assert any(NAME in line and ",31234," in line for line in csv.splitlines())
    assert "31234" not in drawn(module.PAGE, band)


def test_the_profile_has_its_growth_between_its_own_years(theirs):
    run = run_of(theirs, "place=Acton")
    rates = profile.CHART_DATA[profile.page.GROWTH.name](run).set_index("end_year")
    # A quarter more in ten years is 2.26% a year.
    assert rates["other_percent_a_year"][[2025, 2030]].tolist() == [2.26, 2.26]
    assert rates["other_percent_a_year"][[2020, 2045]].isna().all()
    assert NAME in drawn(profile.PAGE, run)


def test_an_index_starts_from_the_imports_own_launch(theirs):
    chart = places.content(run_of(theirs, "place=Acton&basis=index"))["trend"]["body"]
    assert chart["data"][-1]["y"] == [100, 125, 130.1]


def test_the_map_takes_the_nearest_year_and_leaves_other_towns_blank(theirs):
    run = run_of(theirs, "place=Acton&year=2035")
    gaps = other_projection.gap_data(run).set_index("place")["other_less_ours"].dropna()
    assert gaps.to_dict() == {"Acton": 30_000 - run.result.count(run.view.place, 2030)}
    card = other_projection.gap_content(run)
    assert card["body"]["data"][1]["locations"] == ["town:acton"]
    assert "2030 is its nearest year to 2035" in card["note"]


@pytest.mark.parametrize(("place", "mapped"), [("Essex County", 1), ("Massachusetts", 0)])
def test_the_map_follows_an_import_of_larger_places(place, mapped):
    dataset, _ = bring(f"place,2030\n{place},2000000\n", kind="comparison")
    run = run_of(dataset, "")
    assert other_projection.gap_data(run)["other_population"].count() == mapped
    assert len(other_projection.gap_content(run)["body"]["data"]) == 1 + mapped


def test_pasted_totals_come_before_the_import_for_their_place(theirs):
    view = run_of(theirs, "place=Acton").view
    view = replace(view, series=Series("Pasted", "town:acton", ((2030, 27_000),)))
    assert "takes the place of your import" in drawn(population.PAGE, Run.of(view))
    elsewhere = drawn(population.PAGE, Run.of(links.with_parameter(view, "place", "Ayer")))
    assert f"{NAME} has 9,000 people in 2043" in elsewhere
