from dataclasses import replace

import numpy as np
import pytest

from projection_engine import InputError, Scenario, project
from projection_engine.build.race import arrivals_by_group
from projection_engine.dataset.ages import AgeGroups
from projection_engine.methods import METHODS
from projection_engine.race.changes import moved_within_state, with_difference
from projection_engine.race.model import project_groups, race_launch, without_other
from projection_engine.race.tables import counted
from projection_engine.results.provenance import provenance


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


AGES = AgeGroups(5, 85)
STEADY = {"gains_as_counts": 1}


def immigration(scale, **more):
    return [{"lever": "immigration", "scale": scale, **more}]


def by_group(result, year, **request):
    return result.table("race", years=year, **request).groupby("group").population.sum()


@pytest.mark.parametrize(("as_counts", "second"), [(False, 400 / 7), (True, 52)])
def test_a_gain_compounds_unless_it_is_a_count(as_counts, second):
    launch = np.ones((1, 2, 2, 18)) * np.array([75.0, 25])[:, None, None]
    change = np.ones_like(launch) * np.array([1.0, 2])[:, None, None]
    people = project_groups(launch, change, np.full((3, 1, 2, 18), 100.0), AGES, as_counts)
    # 75 to 50 is 60 to 40. Then 60 to 80 at the rate, or 60 to 40 + 25 as a count.
    assert people[1, 0, 1, 0, 8] == pytest.approx(40)
    assert people[2, 0, 1, 0, 8] == pytest.approx(second)
    assert people[2, 0, 1, 0, 15] == pytest.approx(100 * 80 / 140)  # longer lives stay a rate


def test_added_women_have_children_of_their_own_group():
    people = np.ones((1, 2, 2, 18)) * np.array([80.0, 20])[:, None, None]
    added = np.zeros_like(people)
    added[0, 1, 0, 4:9] = 20  # twice the second group's women of 20 to 44
    totals = (people + added).sum(axis=1)
    totals[..., 0] = 120
    changed = with_difference(people, added, totals, AGES)[0]
    assert changed[:, 0, 5] == pytest.approx([80, 40])
    assert changed[:, 1, 5] == pytest.approx([80, 20])
    assert changed[:, 1, 0] == pytest.approx([80, 40])


def test_a_group_loses_no_more_people_than_it_has():
    people = np.ones((1, 2, 2, 18)) * np.array([80.0, 20])[:, None, None]
    removed = np.zeros_like(people)
    removed[0, 1, 1, 10] = -30
    changed = with_difference(people, removed, (people + removed).sum(axis=1), AGES)
    assert changed[0, :, 1, 10] == pytest.approx([70, 0])


def test_movers_within_the_state_keep_their_groups():
    mix = np.array([[0.9, 0.1], [0.5, 0.5], [0, 1]])[..., None, None]
    moved = moved_within_state(np.array([-10.0, -20, 30])[:, None, None], mix)
    assert moved[..., 0, 0] == pytest.approx(np.array([[-9, -1], [-10, -10], [19, 11]]))


def test_a_groups_arrivals_are_its_gain_less_its_part_of_other_moves():
    # Cohorts of 800 and 200 lose a tenth to other states, and gain 30 and 70 from abroad.
    expected, later = (np.reshape(p, (1, 2, 1, 1)) for p in ([800.0, 200], [750.0, 250]))
    assert arrivals_by_group(np.full((1, 1, 1), 100.0), expected, later) == pytest.approx([30, 70])


def test_added_immigrants_have_the_groups_of_their_countys_immigrants(baseline):
    more = immigration(2, places=["county:essex"], ages=[25, 29])
    result, launch = project(Scenario(changes=more)), race_launch(baseline.dataset)
    ours, base = (
        r.table("race", places="county:essex", years=2030).query("age == '25 to 29'")
        for r in (result, baseline)
    )
    added = (ours.population - base.population).to_numpy().reshape(2, -1)
    towns = baseline.place("county:essex").towns
    arrivals = baseline.run.ledger.periods[1].immigration[towns, :, 5].sum(axis=0)
    mix = launch.immigrants[launch.areas.parent_of[towns[0]], :, :, 5]
    assert added == pytest.approx((arrivals * mix).T, abs=6)


@pytest.mark.parametrize("method", METHODS)
def test_halving_immigration_lowers_the_asian_and_hispanic_shares(method):
    half = project(Scenario(method=method, changes=immigration(0.5)))
    change = shares(half)[2050] - shares(half.baseline)[2050]
    assert change.filter(like="Asian").item() < -1
    assert change["Hispanic"] < 0


@pytest.mark.parametrize("method", ["recommended", "mapc-2014"])
@pytest.mark.parametrize("scale", [0, 5])
def test_extreme_changes_leave_groups_that_add_up(method, scale):
    changes = [
        *immigration(scale),
        {"lever": "in_migration", "scale": scale},
        {"lever": "new_homes", "value": 5000, "places": ["Nantucket"]},
        {"lever": "residents", "value": -3000, "places": ["Amherst"], "ages": [18, 22]},
    ]
    result = project(Scenario(method=method, changes=changes, race=STEADY))
    request = {"level": "county", "years": [2027, 2050]}
    table = result.table("race", **request)
    assert table.population.min() >= 0
    summed = table.groupby(["place_id", "year", "sex", "age"], sort=False).population.sum()
    assert summed.tolist() == result.table("population", **request).population.tolist()


def test_no_immigration_leaves_the_smallest_groups_standing_and_the_note_warns(baseline):
    result = project(Scenario(changes=immigration(0)))
    base = by_group(baseline, 2050)
    assert (by_group(result, 2050) / base)[base < 10_000].min() > 2 / 3
    assert "rough estimate" in result.table("race").attrs["note"]


def test_a_change_that_changes_nothing_keeps_the_baselines_groups(baseline):
    same = project(Scenario(changes=immigration(1)))
    for year in (2033, 2050):
        assert (by_group(same, year) - by_group(baseline, year)).abs().max() <= 3


def test_steady_gains_start_as_the_baseline_and_then_grow_more_slowly(baseline):
    steady = project(Scenario(race=STEADY))
    assert by_group(steady, 2025).equals(by_group(baseline, 2025))
    ours, base = by_group(steady, 2050), by_group(baseline, 2050)
    assert ours.sum() == base.sum()
    assert (ours < base)[["Asian", "Hispanic"]].all()
    assert "compound" in baseline.table("race").attrs["note"]
    assert "compound" not in steady.table("race").attrs["note"]


def test_the_option_is_stored_checked_and_named(dataset):
    scenario = Scenario(race=STEADY)
    assert Scenario.from_json(scenario.to_json()).race == STEADY
    assert Scenario(race={"gains_as_counts": 0}).to_dict() == {"version": 1}
    assert "gains_as_counts = 1" in provenance(scenario, dataset)
    for bad in ({"gains": 1}, {"gains_as_counts": 2}, "steady"):
        with pytest.raises(InputError, match="option"):
            Scenario(race=bad)


def test_a_dataset_without_immigrants_groups_gives_race_and_says_so(dataset, baseline):
    grids = {name: grid for name, grid in dataset.grids.items() if name != "race_immigrants"}
    result = project(Scenario(changes=immigration(0)), replace(dataset, grids=grids))
    assert by_group(result.baseline, 2050).equals(by_group(baseline, 2050))
    assert by_group(result, 2050).sum() == result.count(result.place("state"), 2050)
    assert "lacks race_immigrants.csv" in result.table("race").attrs["note"]


def test_people_whom_a_cap_turns_away_keep_their_groups(baseline):
    capped = project(Scenario(changes=[{"lever": "new_homes", "cap": 0, "places": ["Boston"]}]))
    state, suffolk = (
        by_group(capped, 2030, places=place) - by_group(baseline, 2030, places=place)
        for place in ("state", "county:suffolk")
    )
    assert suffolk.sum() < -5000
    # The rest is children, who follow the mothers of their new area.
    assert state.abs().max() < 0.02 * -suffolk.sum()
