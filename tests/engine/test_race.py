import numpy as np
import pytest

from projection_engine import InputError, Scenario, project
from projection_engine.dataset.ages import AgeGroups
from projection_engine.race.launch import without_other
from projection_engine.race.shares import project_groups
from projection_engine.results.race import counted


def shares(result, place="state", age=None):
    table = result.table("race", places=place)
    table = table[table.age == age] if age else table
    people = table.pivot_table("population", "group", "year", "sum")
    return 100 * people / people.sum()


def test_some_other_race_goes_pro_rata_to_those_who_are_not_hispanic():
    counts = np.array([60.0, 20, 0, 20, 0, 0, 50, 10])
    assert without_other(counts) == pytest.approx([66, 22, 0, 22, 0, 0, 50])


def test_a_cohorts_shares_follow_its_ratios_and_the_total_follows_the_projection():
    launch = np.ones((1, 2, 2, 18)) * np.array([30.0, 10])[:, None, None]
    change = np.ones_like(launch) * np.array([1.0, 3])[:, None, None]
    totals = np.stack([launch.sum(axis=1), np.full((1, 2, 18), 100.0)])
    # 30 x 1 against 10 x 3 is half each. The newborn are as the women are by then.
    end = project_groups(launch, change, totals, AgeGroups(5, 85))[1, 0, :, 0]
    assert end[:, 5] == pytest.approx([50, 50])
    assert end[:, 0] == pytest.approx([50, 50])


def test_a_group_keeps_its_children_per_woman_against_the_others():
    launch = np.full((1, 2, 2, 18), 1e6)
    launch[0, 1, :, 0] *= 2
    change = np.ones_like(launch) * np.array([1.0, 1.5])[:, None, None]
    totals = np.stack([launch.sum(axis=1), np.full((1, 2, 18), 100.0)])
    # Women are 2 to 3, and the second group has twice the children each: 2 to 6.
    end = project_groups(launch, change, totals, AgeGroups(5, 85))[1, 0, :, 0]
    assert end[:, 0] == pytest.approx([25, 75], abs=0.01)


def test_the_white_share_first_falls_at_the_pace_of_the_estimates(baseline):
    # The Census Bureau's Vintage 2015 has 76.8% in 2010 and 73.5% in 2015.
    white = shares(baseline).loc["White"]
    assert white[2020] - white[2025] == pytest.approx(76.8 - 73.5, abs=0.3)


def test_the_counts_are_the_shares_that_umdi_prints(dataset):
    people = counted(dataset, dataset.places.state).set_index("group").population
    percent = (100 * people / 7_029_917).round(1)
    printed = {"Black": 6.5, "Asian": 7.2, "Some other race": 1.3, "Hispanic": 12.6}
    assert percent[list(printed)].to_dict() == printed


@pytest.mark.parametrize("place", ["state", "county:essex", "mpo:ocpc"])
def test_the_projection_starts_from_the_counts(baseline, place):
    ours = baseline.table("race", places=place, years=2020).groupby("group").population.sum()
    counts = counted(baseline.dataset, baseline.place(place)).set_index("group").population
    assert ours["Hispanic"] == pytest.approx(counts["Hispanic"], abs=20)
    gained = (ours - counts).dropna()
    assert gained.min() > -20
    assert gained.sum() == counts["Some other race"]


@pytest.mark.parametrize(("method", "groups"), [("recommended", 7), ("mapc-2014", 5)])
@pytest.mark.parametrize("level", ["state", "county", "mpo"])
def test_groups_add_up_to_the_population_of_any_scenario(method, groups, level):
    result = project(Scenario(method=method, changes=[{"lever": "immigration", "scale": 0}]))
    request = {"level": level, "years": [2020, 2033, 2050]}
    table = result.table("race", **request)
    assert table.group.nunique() == groups
    assert table.population.min() >= 0
    summed = table.groupby(["place_id", "year", "sex", "age"], sort=False).population.sum()
    assert summed.tolist() == result.table("population", **request).population.tolist()


def test_the_2020_coding_jump_is_not_carried_on(baseline):
    # The multiracial share went from 1.9% to 4.7% in the decade to 2020.
    multiracial = shares(baseline).loc["Two or more races"]
    assert 0 < multiracial[2030] - multiracial[2020] < 1.8
    infants = shares(baseline, age="0 to 4").loc["Two or more races"]
    assert infants[2025] < 1.25 * infants[2020]


def test_mapcs_model_is_its_own_and_points_the_same_way(baseline):
    ours, mapcs = (
        shares(r).loc["Hispanic"] for r in (baseline, project(Scenario(method="mapc-2014")))
    )
    assert mapcs[2020] == pytest.approx(ours[2020], abs=0.01)
    assert min(ours[2050], mapcs[2050]) > ours[2020] + 4
    assert 0.1 < abs(ours[2050] - mapcs[2050]) < 5


@pytest.mark.parametrize("place", ["Lawrence", "town:nantucket", "subregion:magic"])
def test_a_town_is_told_which_levels_have_race(baseline, place):
    with pytest.raises(InputError, match="state, county, mpo"):
        baseline.table("race", places=place)
