import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from projection_engine import InputError
from projection_engine.cli import main
from projection_engine.demography.single_years import (
    single_years,
    whole_single_years,
)
from projection_engine.results.measures import measure
from tests.helpers.results import people

LOWER = np.array([0, 5, 10, 15, 18, 20, 25])
any_groups = st.lists(st.integers(0, 5000), min_size=7, max_size=7).map(np.array)


@given(any_groups)
def test_single_years_keep_their_groups_totals_and_are_never_negative(groups):
    singles = whole_single_years(single_years(groups * 1.0, LOWER), groups, LOWER)
    assert singles.min() >= 0
    assert np.add.reduceat(singles, LOWER).tolist() == groups.tolist()


def test_bands_that_cover_all_ages_add_up_to_the_total_in_any_year(baseline):
    request = {"level": "town", "years": [2020, 2027, 2050]}
    bands = baseline.table(ages="0-4,5-17,18,19-62,63+", **request)
    summed = bands.groupby(["place_id", "year"], sort=False).population.sum()
    assert summed.tolist() == baseline.table("totals", **request).population.tolist()
    assert bands.age[:5].tolist() == ["0 to 4", "5 to 17", "18", "19 to 62", "63 and over"]


def test_totals_give_a_band_as_one_number(baseline):
    table = baseline.table("totals", years=2033, ages="5-17")
    assert table.iloc[0, 2:].tolist() == [
        2033,
        "5 to 17",
        people(baseline, "state", 2033, "5-17"),
    ]


def test_a_year_between_two_lies_on_the_line_between_them(baseline):
    before, between, after = baseline.table("totals", years=[2030, 2032, 2035]).population
    assert between == round(0.6 * before + 0.4 * after)


def test_the_launchs_children_are_the_counted_ones(baseline):
    table = baseline.table(level="town", years=2020, ages="under 18")
    ours = table.groupby("place_id", sort=False).population.sum().to_numpy()
    assert np.abs(ours - baseline.dataset.grid("children")["population"]).max() == 0


def test_no_college_town_has_its_students_in_high_school(baseline):
    towns = baseline.places.at_level("town")
    high, middle = (measure(baseline, f"{s}_school_age", towns) for s in ("high", "middle"))
    large = middle[:, 0] > 100
    assert ((high / 4) / (middle / 3).clip(min=1))[large].max() < 2.2


def test_the_dependency_ratio_is_the_young_and_old_per_100_of_working_age(baseline):
    young, working, old = (people(baseline, "Lee", 2033, a) for a in ("0-19", "20-64", "65+"))
    ratio = measure(baseline, "dependency", [baseline.place("Lee")], [2033])
    assert ratio.item() == pytest.approx(100 * (young + old) / working)


def test_only_what_is_interpolated_is_labeled_so(baseline, capsys):
    assert baseline.table(years=2030, ages="65+").attrs["note"] == ""
    assert main(["project", "--years", "2029-2030", "--ages", "5-17,65+"]) == 0
    printed = capsys.readouterr()
    assert printed.err == "Interpolated from 5-year figures: years 2029; ages 5 to 17.\n"
    assert len(printed.out.splitlines()) == 1 + 2 * 2 * 2


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ({"ages": "17-5"}, "lower age first"),
        ({"ages": "90+"}, r"nearest band is 85\+"),
        ({"ages": "65-89"}, r"nearest band is 65\+"),
        ({"ages": "kids"}, "not an age band"),
        ({"years": 2019}, "nearest valid value is 2020"),
        ({"name": "components", "ages": "65+"}, "Leave out the ages"),
        ({"name": "components", "years": 2027}, "no period that ends in 2027"),
    ],
)
def test_a_band_or_year_that_cannot_be_given_says_why(baseline, request_, message):
    with pytest.raises(InputError, match=message):
        baseline.table(**request_)


def test_rounding_a_year_between_favors_no_age(baseline):
    start, end = baseline.people.population.sum(axis=1)[1:3]
    gap = baseline.interpolator.groups(2026).sum(axis=0) - (0.8 * start + 0.2 * end)
    # 351 roundings by chance have a standard deviation of about 5.
    assert abs(gap).max() < 20
