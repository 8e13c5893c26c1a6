from dataclasses import replace

import numpy as np
import pytest

from projection_engine import Scenario, project
from projection_engine.dataset.ages import AgeBand
from projection_engine.dataset.model import ControlTotal
from projection_engine.population.ranges import range_of
from projection_engine.results.history import kind_of_total


def width(result, place, year=2040, ages=None):
    row = result.table("ranges", places=place, years=year, ages=ages).iloc[0]
    return np.log(row.high_80 / row.low_80) / 2


def without(result, *tables):
    grids = {name: grid for name, grid in result.dataset.grids.items() if name not in tables}
    return replace(result, dataset=replace(result.dataset, grids=grids))


@pytest.fixture(scope="module")
def observed(baseline):
    """The baseline, whose 2025 town totals are observed."""
    return baseline


def test_every_range_holds_the_projection_that_the_other_tables_give(baseline):
    for level in ("town", "rpa"):
        table = baseline.table("ranges", level=level)
        assert list(table)[2:] == ["year", "age", "low_80", "population", "high_80"]
        assert set(table.age) == {"all"}
        assert table.population.equals(baseline.table("totals", level=level).population)
        assert ((table.low_80 <= table.population) & (table.population <= table.high_80)).all()


def test_only_what_is_counted_or_recorded_has_no_range(baseline):
    assert width(baseline, "Lee", 2020) == width(baseline, "county:berkshire", 2025) == 0
    assert width(without(baseline, "town_observed"), "Lee", 2025) > 0.01
    assert width(baseline, "Lee", 2020, "65+") > 0.01


@pytest.mark.parametrize("name", ["Lee", "rpa:mrpc"])
def test_an_observed_town_total_is_an_estimate_with_no_range(observed, name):
    place, released = observed.place(name), without(observed, "town_observed")
    assert kind_of_total(observed.dataset, place, 2025) == "estimate"
    assert kind_of_total(observed.dataset, place, 2025, AgeBand(65)) == "modelled"
    assert kind_of_total(released.dataset, place, 2025) == "modelled"
    assert width(observed, name, 2025) == 0 < width(observed, name, 2025, "65+")
    assert 0 < width(observed, name, 2023) < width(released, name, 2023)
    assert width(observed, name, 2035) < width(released, name, 2035)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("Lee", "adjusted"),
        ("Lenox", "modelled"),
        ("county:berkshire", "estimate"),
        ("Acton", "estimate"),
    ],
)
def test_a_users_total_and_the_towns_that_make_room_are_not_the_bureaus(observed, name, kind):
    dataset = replace(observed.dataset, controls=(ControlTotal(observed.place("Lee"), 2025, 6000),))
    assert kind_of_total(dataset, observed.place(name), 2025) == kind


def test_without_towns_own_errors_a_town_has_the_age_errors_of_a_county_of_its_size(baseline):
    released = without(baseline, "town_age_errors", "town_observed")
    # Saugus lies between the classes of 15,000 and 60,000. Estimated ages add five years.
    by_size = released.dataset.grid("age_errors")["error"][0, 0, 3:5]
    of_ages = np.interp(np.log(28_619), np.log([15_000, 60_000]), by_size)
    expected = np.hypot(width(released, "Saugus", 2025), of_ages)
    assert width(released, "Saugus", 2025, "0-14") == pytest.approx(expected, rel=0.01)
    assert "too narrow" in released.table("ranges", ages="0-14").attrs["note"]


def test_towns_own_age_errors_widen_a_towns_range_but_not_its_countys(baseline):
    released, children = without(baseline, "town_age_errors"), AgeBand(0, 17)
    county = baseline.place("county:essex")
    assert range_of(baseline, county, 2040, children) == range_of(released, county, 2040, children)
    assert width(baseline, "Saugus", ages="0-17") > width(released, "Saugus", ages="0-17")
    assert width(baseline, "Saugus", ages="75+") > width(baseline, "Saugus", ages="65+")


def test_the_states_range_is_the_error_of_states(baseline):
    after_ten_years = baseline.dataset.grid("shared_errors")["state"][0]
    assert width(baseline, "state", 2035) == pytest.approx(after_ten_years, rel=1e-4)


def test_ranges_widen_with_time_for_smaller_places_and_for_age_bands(baseline):
    assert np.diff([width(baseline, "Lee", year) for year in range(2025, 2051)]).min() > 0
    by_size = [width(baseline, place) for place in ("Gosnold", "Lee", "Newton", "state")]
    assert by_size == sorted(by_size, reverse=True)
    assert width(baseline, "Newton", ages="5-17") > 1.05 * width(baseline, "Newton")


def test_a_regions_range_is_between_independent_towns_and_their_sum(baseline):
    towns = baseline.table("ranges", places="rpa:mrpc", level="town", years=2030)
    region = baseline.table("ranges", places="rpa:mrpc", years=2030).iloc[0]
    each = towns.high_80 - towns.low_80
    assert 1.5 * np.sqrt((each**2).sum()) < region.high_80 - region.low_80 < 0.9 * each.sum()


def test_an_own_area_has_the_range_of_its_towns_and_it_moves_with_a_scenario(baseline):
    scenario = Scenario(
        areas={"Ours": ["Boston", "Chelsea", "Revere", "Winthrop"]},
        changes=[{"lever": "immigration", "scale": 0.5}],
    )
    result = project(scenario)
    assert width(result, "area:ours") == pytest.approx(width(baseline, "county:suffolk"), rel=1e-3)
    ours, base = (
        r.table("ranges", places="county:suffolk", years=2040) for r in (result, baseline)
    )
    assert ours.high_80.item() < base.high_80.item() - 50_000


def test_a_year_between_two_recorded_totals_has_a_range_that_is_widest_midway(baseline):
    table = baseline.table("ranges", places="county:essex", years=range(2020, 2026))
    width = np.log(table["high_80"] / table["low_80"]).to_numpy()
    # A Brownian bridge over five years: t (5 - t) / 5.
    assert width**2 / width[2] ** 2 == pytest.approx([0, 2 / 3, 1, 1, 2 / 3, 0], abs=0.001)


def test_the_counted_children_of_2020_are_a_count_with_no_range(baseline):
    [row] = baseline.table("ranges", places="Lawrence", years=2020, ages="0-17").itertuples()
    assert (row.low_80, row.population, row.high_80) == (23_362,) * 3
    place = baseline.place("Lawrence")
    assert kind_of_total(baseline.dataset, place, 2020, AgeBand(0, 17)) == "count"
    assert kind_of_total(baseline.dataset, place, 2020, AgeBand(5, 17)) == "estimate"


@pytest.mark.parametrize(
    ("place", "is_resort"), [("Nantucket", True), ("county:barnstable", True), ("Acton", False)]
)
def test_a_resorts_range_is_called_too_narrow(baseline, place, is_resort):
    note = baseline.table("ranges", places=place).attrs["note"]
    assert ("are seasonal are probably too narrow" in note) == is_resort
