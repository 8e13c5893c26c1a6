from dataclasses import replace

import numpy as np
import pytest

from projection_engine.build import county_trend, history
from projection_engine.build.sources.folder import Sources
from projection_engine.dataset.model import Grid
from projection_engine.methods import METHODS
from projection_engine.methods.parts import counties
from projection_engine.methods.parts.group_quarters import missed_students

GAPS = np.array([-0.1, -0.05, 0.0, 0.05, 0.1])  # log growth in the first decade


def counties_that_keep(part):
    """Four censuses of five counties, each of which keeps `part` of its last decade's growth."""
    growth = np.cumsum([0 * GAPS, GAPS, part * GAPS, part**2 * GAPS], axis=0)
    cells = 1000 * np.exp(growth)[:, :, None, None] * np.ones((2, 18))
    return dict(zip((1990, 2000, 2010, 2020), cells, strict=True))


def with_carried_on(dataset, part):
    grid = Grid("county_trend", {"value": np.array([part])})
    return replace(dataset, grids={**dataset.grids, "county_trend": grid})


def county_totals(dataset, **options):
    """(year, county)"""
    people = METHODS["recommended"].baseline(dataset, options).population
    # The students whom the census missed are held fixed, apart from any trend.
    towns = np.concatenate([people[:1], people[1:] - missed_students(dataset)]).sum(axis=(2, 3))
    return np.array([dataset.places.counties.sum(year) for year in towns])


def test_the_gap_fades_from_the_middle_of_the_last_decade():
    assert counties.part_remaining(0.7, 5) == pytest.approx(0.7)
    assert counties.part_remaining(0.7, 15) == pytest.approx(0.49)


@pytest.mark.parametrize("part", [0.2, 0.5, 0.9])
def test_the_trend_alone_errs_least_at_the_part_that_counties_really_keep(part):
    people = counties_that_keep(part)
    errors = {tried: county_trend.mean_error(people, tried, 1) for tried in county_trend.TENTHS}
    assert min(errors, key=errors.get) == part


def test_counties_that_keep_more_of_their_growth_choose_a_larger_part():
    low, high = (county_trend.best_carried_on(counties_that_keep(part)) for part in (0.3, 0.8))
    assert low < high


def test_the_gross_migration_step_repeats_the_decade_that_it_was_fitted_to():
    before, launch = np.random.default_rng(1).uniform(500, 1500, (2, 6, 2, 18))
    np.testing.assert_allclose(history.gross_migration_step(before, launch)(before), launch)


def test_the_method_grows_counties_as_the_projections_that_chose_its_part_do(dataset):
    """At full weight, two five-year periods add the gap that one scored decade adds."""
    people = counties_that_keep(0.5)
    scored = {
        part: dict(county_trend.project(people, 2000, part, 1))[2020].sum(axis=(1, 2))
        for part in (0, 0.6)
    }
    gap = GAPS - np.log(np.exp(GAPS).mean())
    decades_of_gap = np.log(scored[0.6] / scored[0]) / gap

    none, some = (county_totals(with_carried_on(dataset, p), national_weight=1) for p in (0, 0.6))
    a_decade = 10 * counties.excess_a_year(dataset, 0.35)
    in_2045 = dataset.years.index(2045)
    ours = np.log(some[in_2045] / none[in_2045]) / a_decade
    by_hand = (0.6**0.75 + 0.6**1.25 + 0.6**1.75 + 0.6**2.25) / 2
    np.testing.assert_allclose([*decades_of_gap, *ours], by_hand, rtol=1e-4)


def test_a_dataset_without_the_table_projects_as_the_bundled_one_does(dataset):
    grids = {name: grid for name, grid in dataset.grids.items() if name != "county_trend"}
    assert len(grids) < len(dataset.grids)
    without = replace(dataset, grids=grids)
    np.testing.assert_array_equal(county_totals(without), county_totals(dataset))


def test_the_bundled_part_is_the_one_that_other_states_choose(sources, dataset):
    people = history.other_counties(Sources(sources)).people
    assert counties.carried_on(dataset) == county_trend.best_carried_on(people)


def test_a_launch_from_2010_chooses_its_part_without_the_2020_census(sources, launches):
    people = history.other_counties(Sources(sources)).people
    earlier = {year: people[year] for year in (1990, 2000, 2010)}
    chosen = counties.carried_on(launches.dataset(2010, as_of=2010))
    assert chosen == county_trend.best_carried_on(earlier) != county_trend.best_carried_on(people)
