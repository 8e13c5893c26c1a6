from dataclasses import replace

import numpy as np
import pytest

from projection_engine import Scenario, project
from projection_engine.dataset.model import Grid
from projection_engine.errors import InputError
from projection_engine.methods.hamilton_perry import HAMILTON_PERRY, unaligned_population

FORTIES = 8


def with_censuses(dataset, grids, by_year):
    """A synthetic dataset with the same number of people in every cell of each census."""
    cells = {year: np.full(dataset.launch.shape, float(n)) for year, n in by_year.items()}
    launch = Grid("population", {"population": cells.pop(dataset.launch_year)})
    earlier = Grid("earlier_population", {"population": np.stack([*cells.values()])}, (*cells,))
    return replace(dataset, grids={**grids, "population": launch, "earlier_population": earlier})


def test_two_censuses_alone_give_the_population(dataset):
    people = unaligned_population(with_censuses(dataset, {}, {2010: 100, 2020: 120}))
    np.testing.assert_allclose(people[::2, 0, 0, FORTIES], [120, 144, 172.8, 207.36])


def test_a_counted_census_is_preferred_to_the_shipped_ratios(dataset):
    people = unaligned_population(with_censuses(dataset, dataset.grids, {2010: 100, 2020: 120}))
    np.testing.assert_allclose(people[2, ..., FORTIES], 144)


def test_half_weight_on_the_earlier_decade_averages_the_ratios(dataset):
    three = with_censuses(dataset, {}, {2000: 50, 2010: 100, 2020: 120})
    np.testing.assert_allclose(unaligned_population(three, 0.5)[2, ..., FORTIES], 120 * 1.6)


def test_the_earlier_decade_without_its_census_says_what_to_add(dataset):
    with pytest.raises(InputError, match=r"earlier_population\.csv.* in 2000\."):
        unaligned_population(with_censuses(dataset, {}, {2010: 100, 2020: 120}), 0.5)


def test_with_nothing_observed_a_decade_is_the_launch_times_its_ratios(dataset):
    unobserved = replace(dataset, grids={n: g for n, g in dataset.grids.items() if n != "observed"})
    in_2030 = HAMILTON_PERRY.baseline(unobserved, {}).population[2]
    ratios = dataset.grid("cohort_ratios").at(2020, "ratio")
    np.testing.assert_allclose(in_2030[..., 2:-1], dataset.launch[..., :-3] * ratios[..., 2:-1])


def test_the_method_runs_on_the_tables_that_it_lists(dataset):
    listed = {name: grid for name, grid in dataset.grids.items() if name in HAMILTON_PERRY.tables}
    np.testing.assert_array_equal(
        HAMILTON_PERRY.baseline(replace(dataset, grids=listed), {}).population,
        HAMILTON_PERRY.baseline(dataset, {}).population,
    )


def test_a_college_town_keeps_its_students_in_every_year(dataset):
    result = project(Scenario(method="hamilton-perry"), dataset)
    by_age = result.population(result.place("Amherst")).sum(axis=1)
    assert (by_age[:, 4] > 4 * by_age[:, 5]).all()


def test_the_shipped_ratios_carry_the_2010_count_to_the_2020_count(launches, dataset):
    from_2010 = replace(launches.dataset(2010, as_of=2010), years=(2020, 2025, 2030))
    grids = {
        "population": from_2010.grid("population"),
        "cohort_ratios": dataset.grid("cohort_ratios"),
    }
    total = unaligned_population(replace(from_2010, grids=grids))[-1].sum()
    assert total == pytest.approx(7_029_917, rel=0.002)
