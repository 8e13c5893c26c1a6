import numpy as np
import pandas as pd
import pytest

from projection_engine.arrays import Grouping
from projection_engine.build.sources.folder import AGES
from projection_engine.methods.parts.cohort_change import (
    Interval,
    capped_ratios,
    control_to_counts,
    estimate_ages,
)

ONE_COUNTY = Grouping(np.zeros(2, dtype=int), 1)


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        (0, 9, 1),
        (24, 72, 1),
        (24, 12, 0.5),
        (25, 75, 2),
        (99, 297, 2),
        (50, 75, 1.5),
        (100, 300, 3),
    ],
)
def test_ratios_are_capped_at_1_under_25_people_and_at_2_under_100(before, after, expected):
    earlier, later = np.full((1, 2, 18), float(before)), np.full((1, 2, 18), float(after))
    assert capped_ratios(earlier, later, Interval.of(AGES))[0, 0, 8] == expected


def test_towns_are_interpolated_to_the_estimates_year_and_share_the_countys_cells():
    earlier, later = np.full((2, 2, 18), 100.0), np.full((2, 2, 18), 100.0)
    later[0] = 200  # the first town doubled, so reaches 400 in ten years and 380 in nine
    cells = estimate_ages(earlier, later, AGES, ONE_COUNTY, np.full((1, 2, 18), 960.0), 9)
    np.testing.assert_allclose(cells[:, 0, 8], [760, 200])


def test_infants_follow_women_of_20_to_44_and_older_children_women_of_30_to_49():
    earlier, later = np.full((2, 2, 18), 100.0), np.full((2, 2, 18), 100.0)
    earlier[0, 0, 2] = 200  # halves the first town's women of 20 to 24 in ten years
    earlier[0, 0, 7] = 500  # leaves it a fifth of those of 45 to 49
    cells = estimate_ages(earlier, later, AGES, ONE_COUNTY, np.ones((1, 2, 18)), 10)
    np.testing.assert_allclose(cells[0, 1, :2] / cells[1, 1, :2], [450 / 500, 320 / 400])


def test_a_college_towns_students_are_scaled_with_its_adults():
    cells, under_age = np.zeros((1, 2, 18)), np.zeros((1, 2, 18))
    cells[0, 0, 2:5], under_age[0, 0, 2:5] = [100, 1000, 1100], [1, 0.1, 0]
    fitted = control_to_counts(cells, under_age, np.array([100.0]), np.array([3000.0]))
    np.testing.assert_allclose(fitted[0, 0, 2:5], [50, 50 + 1350, 1650])


def test_children_counted_in_a_town_that_had_none_take_the_states_ages():
    cells = np.ones((2, 2, 18))
    cells[0, :, :4] = 0
    fitted = control_to_counts(cells, AGES.coverage(0, 19), np.array([16.0, 8]), np.full(2, 28.0))
    np.testing.assert_allclose(fitted[0, :, :4], 2)


def test_on_real_counties_the_estimate_beats_keeping_the_last_censuss_shares(sources):
    frame = pd.read_csv(sources / "nation" / "us_counties_age_sex.csv.gz")
    # The file leaves out empty cells.
    wide = frame.pivot_table("population", "county_fips", ["year", "sex", "age"], "sum", 0)
    fips = wide.index.to_numpy()
    earlier, later, actual = (
        wide[y].to_numpy(float).reshape(-1, 2, 18) for y in (1990, 2000, 2010)
    )
    codes, parent_of = np.unique(fips // 1000, return_inverse=True)
    states, young = Grouping(parent_of, len(codes)), AGES.coverage(0, 19)
    counts = [(actual * part).sum(axis=(1, 2)) for part in (young, 1 - young)]

    def misplaced(cells):
        return np.abs(control_to_counts(cells, young, *counts) - actual).sum()

    estimate = estimate_ages(earlier, later, AGES, states, states.sum(actual), 10)
    assert misplaced(estimate) < misplaced(states.control(later, states.sum(actual)))


def test_other_caps_replace_the_reports():
    earlier, later = np.full((1, 2, len(AGES)), 20.0), np.full((1, 2, len(AGES)), 80.0)
    assert capped_ratios(earlier, later, Interval.of(AGES), caps=[(50, 3)])[0, 0, 8] == 3
