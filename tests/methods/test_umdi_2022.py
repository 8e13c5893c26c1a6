from dataclasses import replace

import numpy as np
import pytest

from projection_engine import Scenario, project
from projection_engine.build import precensus
from projection_engine.build.base_decade import base_decade
from projection_engine.build.sources import census
from projection_engine.dataset.model import Grid
from projection_engine.methods import METHODS
from projection_engine.validation.umdi_checks import vintage_2022_checks
from tests.helpers.accounts import assert_ledger_balances

UMDI_2022 = Scenario(method="umdi-2022")


def first_projected(dataset, **options):
    """The towns' first period, on a dataset with nothing observed to align it to."""
    grids = {name: grid for name, grid in dataset.grids.items() if name != "observed"}
    unaligned = replace(dataset, grids=grids, years=dataset.years[:2])
    return METHODS["umdi-2022"].baseline(unaligned, options).population[1]


def areas_moved(dataset, level, table, column, factor):
    grid = dataset.grid(table)
    scaled = Grid(table, {**grid.columns, column: grid[column] * factor}, grid.years)
    gap = first_projected(replace(dataset, grids={**dataset.grids, table: scaled}))
    gap -= first_projected(dataset)
    places = dataset.places.at_level(level)
    return {p.slug for p in places if np.abs(gap[p.towns].sum(axis=0)).max() > 1e-6}


def test_gross_rates_drive_berkshire_and_the_eastern_counties(dataset):
    moved = areas_moved(dataset, "migpuma", "migpuma_moves", "in_distant", 2)
    assert moved == {"berkshire", "eastern"}


@pytest.mark.parametrize(
    ("table", "column"),
    [("college", "enrolled"), ("college", "out_to_college"), ("graduates", "stay")],
)
def test_the_college_fix_drives_suffolk_alone(dataset, table, column):
    assert areas_moved(dataset, "migpuma", table, column, 0.5) == {"suffolk"}


def test_net_rates_set_the_valley_and_the_cape_and_only_share_out_the_eastern_area(dataset):
    halved = ("precensus_county_migration", "rate", 0.5)
    assert areas_moved(dataset, "migpuma", *halved) == {"pioneer-valley", "cape-and-islands"}
    counties = {county.slug for county in dataset.places.at_level("county")}
    assert counties - areas_moved(dataset, "county", *halved) == {"berkshire", "suffolk"}


def test_town_rates_leave_every_county_as_it_is(dataset):
    halved = ("precensus_town_migration", "rate", 0.5)
    assert areas_moved(dataset, "county", *halved) == set()
    assert "amherst" in areas_moved(dataset, "town", *halved)


def test_college_bedroom_towns_have_fewer_births_for_the_exception(dataset):
    infants = [first_projected(dataset, college_bedrooms=on)[..., 0].sum(axis=1) for on in (0, 1)]
    towns = dataset.places.at_level("town")
    fewer = {town.name for town in towns if (infants[1] < 0.95 * infants[0])[town.towns[0]]}
    # The third, Wenham, has recorded births at nearly its area's rates.
    assert fewer == {"Sunderland", "Williamstown"}


def test_the_13_mpos_add_up_to_the_state():
    result = project(UMDI_2022)
    mpos = result.table("totals", level="mpo", years=2050)
    assert len(mpos) == 13
    assert mpos.population.sum() == result.table("totals", years=2050).population.item()


def test_the_line_from_april_2010_through_july_2019_runs_on_to_april_2020():
    ends = precensus.extrapolated(np.array([1000.0, 40]), np.array([1925.0, 0]))
    assert ends.tolist() == [2000, 0]


@pytest.fixture(scope="module")
def base(launches):
    return base_decade(launches.sources, 2020)


def test_rates_end_near_the_pre_census_estimate_and_not_at_the_count(base):
    end = precensus.town_cells(base, np.zeros(351))[-1]
    # The estimates for July 2020 were 136,343 below the count of 7,029,917.
    assert end.sum() == pytest.approx(7_029_917 - 136_343, rel=0.005)


def test_suffolks_own_base_meets_the_2015_total_and_ages_cohorts_as_in_2000_to_2010(base):
    suffolk = base.grouping("migpuma").parent_of == base.slugs("migpuma").index("suffolk")
    estimated, own = (precensus.town_cells(base, flags) for flags in (0 * suffolk, suffolk))
    assert own[1, suffolk].sum() == pytest.approx(estimated[1, suffolk].sum())
    county = base.slugs("county").index("suffolk")
    past = [census.county_ages(base.sources, year)[county].sum(0) for year in (2000, 2005, 2010)]
    ages = own[:, suffolk].sum(axis=(1, 2))
    np.testing.assert_allclose(
        ages[2, 3:8] / ages[1, 2:7], (past[1] + past[2])[3:8] / (past[0] + past[1])[2:7], rtol=0.03
    )
    np.testing.assert_array_equal(own[:, ~suffolk], estimated[:, ~suffolk])


def test_county_rates_correlate_with_table_1(launches):
    assert vintage_2022_checks(launches)[0].ours >= 0.95


@pytest.mark.parametrize("as_of", [2010, 2015])
def test_it_runs_from_the_2010_census(launches, as_of):
    assert_ledger_balances(project(UMDI_2022, launches.dataset(2010, as_of)))
