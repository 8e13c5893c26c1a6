from dataclasses import replace

import numpy as np
import pytest

from projection_engine import InputError, Scenario, project
from projection_engine.dataset.model import Grid
from projection_engine.labor.model import Participation
from projection_engine.methods import METHODS
from projection_engine.results.analysis import Question, solve
from projection_engine.results.measures import measure
from projection_engine.scenarios.change import Change
from tests.helpers.results import run

STRAINED = [
    {"lever": "participation", "scale": 3},
    {"lever": "residents", "value": -1500, "ages": [18, 22], "places": ["Williamstown"]},
    {"lever": "new_homes", "value": 400, "age_restricted": True, "places": ["Gosnold"]},
]


def workers(result, year, place="state"):
    return result.labor_force.count(result.place(place), year)


def with_flat_rates(dataset, at_home, odds_in_2035=1.0):
    """Everyone in households has one rate, and nobody in group quarters works."""
    ones = np.ones_like(dataset.launch)
    grids = [
        Grid("participation", {"in_households": at_home * ones, "in_group_quarters": 0 * ones}),
        Grid(
            "participation_trend",
            {"factor": np.stack([ones[0], odds_in_2035 * ones[0]])},
            (2020, 2035),
        ),
    ]
    return dataset.with_tables((grid, dataset.tables[grid.name]) for grid in grids)


def test_a_hand_worked_labor_force(dataset):
    model = Participation(with_flat_rates(dataset, 0.5, odds_in_2035=3))
    people, quarters = np.full_like(dataset.launch, 100), np.full_like(dataset.launch, 20)
    # 80 in households; none under 15, and four fifths of those 15 to 19, are old enough.
    assert model.labor_force(people, quarters, 2020)[0, 0, :5] == pytest.approx([0, 0, 0, 32, 40])
    # Odds of 1 become 3 by 2035, which is a rate of 75%, and then stay.
    for year in (2035, 2050):
        assert model.labor_force(people, quarters, year)[0, 0, 6] == pytest.approx(60)


def test_with_one_rate_for_all_only_the_trend_counts_as_participation(dataset):
    result = project(dataset=with_flat_rates(dataset, 0.5, odds_in_2035=3))
    state = result.place("state")
    causes = result.labor_force.causes(state, 2020, 2040)
    assert sum(causes) == workers(result, 2040) - workers(result, 2020)
    assert causes.participation == pytest.approx(workers(result, 2040) / 3, abs=2)
    growth = result.count(state, 2040) / result.count(state, 2020) - 1
    assert causes.growth == pytest.approx(growth * workers(result, 2020), abs=2)


def test_with_one_rate_for_all_the_entrants_are_those_who_reach_16(dataset):
    flat = with_flat_rates(dataset, 1.0)
    nobody = Grid("group_quarters", {"population": 0 * dataset.launch})
    result = project(dataset=flat.with_tables([(nobody, dataset.tables["group_quarters"])]))
    town = result.place("Acton")
    row = result.labor_force.flows(town).iloc[2]
    before, after = (result.pyramid(town, year).sum(axis=0) for year in (2030, 2035))
    reaching_16 = 0.8 * (before[2] + after[3]) / 2 + 0.2 * (before[3] + after[4]) / 2
    assert (row.entrants, row.retirements) == pytest.approx((reaching_16, 0), abs=3)
    assert row.start + row.entrants - row.retirements + row.other == row.end


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("table", "column"), [("labor_force",) * 2, ("living_alone", "people")])
def test_the_tables_add_up_and_never_pass_the_people(method, table, column):
    result, years = run(*STRAINED, method=method), [2020, 2033, 2050]
    towns = result.table(table, level="town", years=years)
    people = result.table("population", level="town", years=years)
    both = towns.merge(people, on=["place_id", "year", "sex", "age"])
    assert len(both) == len(towns)
    assert both[column].between(0, both["population"]).all()
    state = result.table(table, years=years).set_index(["year", "sex", "age"])[column]
    assert towns.groupby(["year", "sex", "age"], sort=False)[column].sum().equals(state)


def test_halving_immigration_lowers_the_labor_force_by_more_than_the_population(baseline):
    halved, state = run({"lever": "immigration", "scale": 0.5}), baseline.place("state")
    for year in (2030, 2050):
        people = halved.count(state, year) / baseline.count(state, year)
        assert workers(halved, year) / workers(baseline, year) < people < 1


def test_participation_changes_only_its_own_places_years_ages_and_sex(baseline):
    span = {"from": 2027, "to": 2033, "phase_in": 2}
    who = {"places": ["Boston"], "ages": [65, 74], "sex": "female"}
    result = run({"lever": "participation", "scale": 1.5, **span, **who})
    boston = result.place("Boston").towns[0]
    for year, gain in ((2027, 0), (2028, 0.125), (2030, 0.5), (2033, 0.5), (2034, 0)):
        ours, base = (r.labor_force.by_town(year).copy() for r in (result, baseline))
        assert ours[boston, 0, 13:15] == pytest.approx((1 + gain) * base[boston, 0, 13:15], abs=3)
        ours[boston, 0, 13:15] = base[boston, 0, 13:15]
        assert abs(ours - base).max() <= 2
    assert result.table("population").equals(baseline.table("population"))


def test_participation_is_refused_for_children_and_where_there_are_no_rates(dataset):
    with pytest.raises(InputError, match="starts at 16"):
        run({"lever": "participation", "scale": 2, "ages": [5, 12]})
    grids = {name: grid for name, grid in dataset.grids.items() if name != "participation"}
    with pytest.raises(InputError, match=r"participation\.csv"):
        project(Scenario(changes=STRAINED[:1]), replace(dataset, grids=grids))


def test_students_and_prisoners_lower_their_towns_rates(baseline):
    def rate(town, sex, group):
        at = baseline.place(town).towns[0], sex, group
        return baseline.labor_force.by_town(2020)[at] / baseline.interpolator.groups(2020)[at]

    assert rate("Amherst", 0, 4) < 0.65 < 0.75 < rate("Quincy", 0, 4)
    assert rate("Shirley", 1, 6) < 0.6 < 0.8 < rate("Shirley", 0, 6)


def test_the_solver_finds_the_immigration_that_keeps_a_labor_force_level(baseline):
    place = "county:berkshire"
    question, level = Question(place, 2040, labor_force=True), workers(baseline, 2025, place)
    change = Change("immigration", scale=1, places=(place,))
    found = solve(Scenario(), baseline.dataset, change, question, level)
    assert found.change.scale > 1
    assert workers(run(found.change), 2040, place) == pytest.approx(level, abs=2)


def test_those_who_live_alone_are_the_households_of_one(baseline):
    places, year = ["Longmeadow", "Boston", "county:barnstable"], 2035
    alone = baseline.table("living_alone", places=places, years=year)
    of_one = baseline.table("households", places=places, years=year).query("size == '1'")
    ours, theirs = (t.groupby("place")[t.columns[-1]].sum() for t in (alone, of_one))
    assert ours.to_numpy() == pytest.approx(theirs.to_numpy(), rel=0.005)
    oldest = alone[alone["age"] == "85 and over"].groupby("sex")["people"].sum()
    assert oldest["female"] > 2 * oldest["male"]


def test_people_of_45_to_64_for_each_person_of_80_and_over(baseline):
    town = baseline.place("Acton")
    by_age = baseline.pyramid(town, 2040).sum(axis=0)
    found = measure(baseline, "caregiver_ratio", [town], [2040]).item()
    assert found == pytest.approx(by_age[9:13].sum() / by_age[16:].sum())


@pytest.mark.parametrize(
    ("table", "bands", "first_older"),
    [("labor_force", "16-64,65+", 10), ("living_alone", "15-74,75+", 12)],
)
def test_bands_are_sums_of_whole_groups(table, bands, first_older):
    groups, banded = (
        run()
        .table(table, places="Acton", years=2040, ages=ages)
        .iloc[:, -1]
        .to_numpy()
        .reshape(2, -1)
        for ages in (None, bands)
    )
    assert banded.tolist() == [[row[:first_older].sum(), row[first_older:].sum()] for row in groups]


@pytest.mark.parametrize(
    ("table", "band"), [("labor_force", "18-64"), ("labor_force", "16-17"), ("living_alone", "62+")]
)
def test_a_band_that_splits_a_group_is_refused(table, band):
    with pytest.raises(InputError, match="splits one"):
        run().table(table, ages=band)
