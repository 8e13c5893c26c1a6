import numpy as np
import pytest

from projection_engine.arrays import Grouping
from projection_engine.dataset.ages import AgeGroups
from projection_engine.errors import InputError
from projection_engine.methods.parts.cohort_change import (
    Interval,
    between,
    follow,
    shrunk_ratios,
    trajectory,
)

AGES = AgeGroups(5, 85)
DECADE, ONE_STEP = Interval.of(AGES), Interval.of(AGES, 5)


def everywhere(value, towns=1):
    return np.full((towns, 2, 18), float(value))


def test_a_decade_moves_cohorts_two_groups_and_merges_the_three_oldest():
    start = everywhere(0) + np.arange(18)
    end = DECADE.project(start, everywhere(2))
    assert end[0, 1, 2:].tolist() == [*range(0, 30, 2), 2 * (15 + 16 + 17)]


def test_children_follow_the_projected_women_and_not_the_men():
    start, ratios = everywhere(0), everywhere(1)
    start[0, 0, [1, 7]] = 100, 40  # women who will be 15 to 19, and 45 to 49
    start[0, 1] = 1000
    ratios[0, :, :2] = [[0.1, 0.2], [0.3, 0.4]]
    np.testing.assert_allclose(DECADE.project(start, ratios)[0, :, :2], [[10, 8], [30, 16]])


def test_a_small_cohort_leans_on_its_county_and_an_empty_one_takes_its_ratio():
    earlier, later = everywhere(0, 3), everywhere(0, 3)
    earlier[:, 0, 4], later[:, 0, 6] = [997, 3, 0], [1491, 9, 0]  # 1.5 in the county
    ratios = shrunk_ratios(earlier, later, DECADE, Grouping(np.zeros(3, dtype=int), 1))
    np.testing.assert_allclose(ratios[:, 0, 6], [1495.5 / 1000, 13.5 / 6, 1.5])
    assert np.isfinite(ratios).all()


def test_students_do_not_age_in_place_between_decades():
    towns = everywhere(100, 2)
    towns[0, :, 4] = 5000
    np.testing.assert_allclose(between(towns, towns, 1, 2), towns)


def test_a_large_cohort_is_found_halfway_where_a_straight_line_would_flatten_it():
    def passing(age_group):
        return everywhere(1e6) * np.exp(-0.01 * (np.arange(18) - age_group) ** 2)

    halfway = between(passing(8), passing(10), 1, 2)
    np.testing.assert_allclose(halfway, passing(9), rtol=1e-5)


@pytest.mark.parametrize("width", [1, 2, 5, 10])
def test_a_population_that_doubled_at_every_age_doubles_again(width):
    ages = AgeGroups(width, 80)
    decade = Interval.of(ages)
    earlier = 1e6 * np.exp(-ages.lower / 50) * np.ones((1, 2, 1))
    ratios = shrunk_ratios(earlier, 2 * earlier, decade, Grouping.each_alone(1))
    path = trajectory(2 * earlier, ratios, decade, 20 // width)
    growth = 2 ** (1 + np.arange(0, 21, width) / 10)
    np.testing.assert_allclose(path, np.multiply.outer(growth, earlier), rtol=1e-5)


def test_a_correction_travels_with_its_cohort_and_adds_children():
    expected, planned, start = everywhere(100), everywhere(110), everywhere(100)
    start[0, 0, 4] = 160  # a tenth more women of childbearing age
    wanted = everywhere(110)
    wanted[0, 0, 5], wanted[0, :, 0] = 176, 121
    np.testing.assert_allclose(follow(start, expected, planned, ONE_STEP), wanted)


def test_age_groups_that_do_not_fit_a_decade_are_refused():
    with pytest.raises(InputError, match="step must divide 10"):
        Interval.of(AgeGroups(3, 84))
