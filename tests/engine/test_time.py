"""A scenario acts in its own years: seeded properties over every lever and every table."""

import random
from dataclasses import replace

import numpy as np
import pytest

from projection_engine.demography.step import step
from projection_engine.housing.model import HouseholdModel
from projection_engine.results.tables import TABLES
from projection_engine.scenarios.levers import LEVERS
from tests.helpers.accounts import assert_ledger_balances
from tests.helpers.results import run, summed

SEEDS = range(12)
# A cap and new homes cannot share a town.
CAPPED, BUILDING = ("Hopkinton", "Plymouth", "Boston"), ("Lexington", "Ipswich", "Lee")
ANYWHERE = (*CAPPED, *BUILDING, "county:berkshire", "county:essex")
TOTALED = range(300, 352)  # so many that two totals seldom share a town, which is refused
KINDS = (
    lambda r: {"lever": "fertility", "scale": r.choice([0, 0.5, 2])},
    lambda r: {"lever": "fertility", "value": r.uniform(0.5, 2.5)},
    lambda r: {"lever": "mortality", "scale": r.choice([0.5, 2])},
    lambda r: {"lever": "mortality", "value": r.uniform(75, 88)},
    lambda r: {"lever": "in_migration", "value": r.randrange(300)},
    lambda r: {"lever": "out_migration", "scale": r.choice([0.7, 2])},
    lambda r: {"lever": "out_migration", "value": r.randrange(50, 300)},
    lambda r: {"lever": "immigration", "scale": r.choice([0, 2]), "phase_in": r.randrange(4)},
    lambda r: {"lever": "attraction", "scale": r.choice([0.6, 1.5])},
    lambda r: {"lever": "new_homes", "cap": r.choice([0, 50]), "places": [r.choice(CAPPED)]},
    lambda r: {"lever": "new_homes", "value": r.randrange(900), "places": [r.choice(BUILDING)]},
    lambda r: {"lever": "new_homes", "total": r.randrange(300), "places": r.sample(TOTALED, 2)},
    lambda r: {"lever": "participation", "scale": r.choice([0.5, 1.2]), "ages": [55, 74]},
    lambda r: {"lever": "residents", "value": r.randrange(-300, 2000)},
    lambda r: {"lever": "residents", "value": r.randrange(-50, 500), "ages": [18, 64]},
)


def random_change(r, kind, first=2025, last=2050):
    start = r.randrange(first, last)
    years = {"from": start, "to": r.randrange(start + 1, min(start + 9, last) + 1)}
    return {"places": [r.choice(ANYWHERE)], **years, **kind(r)}


def random_changes(r, count, **years):
    return [random_change(r, kind, **years) for kind in r.sample(KINDS, count)]


def gain(result, table, place, years):
    return (
        summed(result, table, place=place, years=years)
        - summed(result.baseline, table, place=place, years=years)
    ).tolist()


def assert_same_in(year, ours, theirs):
    for table in TABLES:
        of_periods = table in ("components", "migration")
        request = {
            "years": year - year % 5 if of_periods else year,
            "level": "town" if table in ("population", "housing", "group_quarters") else "county",
        }
        if table.startswith("enrollment"):
            request = {"years": min(year, 2040), "level": "district"}
        assert ours.table(table, **request).equals(theirs.table(table, **request)), table
    singles = (
        r.table("totals", level="town", years=year, ages="5-17,18-22") for r in (ours, theirs)
    )
    assert next(singles).equals(next(singles))


def test_the_random_changes_cover_every_lever():
    assert {kind(random.Random(0))["lever"] for kind in KINDS} == set(LEVERS)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_year_does_not_depend_on_changes_that_start_after_it(seed):
    r = random.Random(seed)
    year, method = r.randrange(2026, 2046), r.choice(["recommended", "mapc-2014"])
    earlier = random_changes(r, 5, last=year + 3)
    later = [random_change(r, kind, first=year, last=year + 4) for kind in KINDS]
    # Known residents are there in their first year; other changes act from it to the next.
    later = [c | {"from": year + 1, "to": 2050} if c["lever"] == "residents" else c for c in later]
    assert_same_in(year, run(*earlier, *later, method=method), run(*earlier, method=method))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_year_does_not_depend_on_when_a_change_ends_after_it(seed):
    r = random.Random(seed)
    year = r.randrange(2028, 2046)
    # The end of a building project sets its pace, so it does bear on earlier years.
    changes = [
        change
        for change in random_changes(r, 8, first=year - 3, last=year)
        if "cap" in change or change["lever"] != "new_homes"
    ]
    assert_same_in(year, *(run(*(c | {"to": end} for c in changes)) for end in (year, 2050)))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_change_to_rates_stops_acting_when_it_ends(seed):
    r = random.Random(seed)
    change = random_change(r, KINDS[seed % 9], last=2038)
    result, end = run(change), change["to"]
    baseline = result.baseline  # the very rates that this run started from
    mark = -(-end // 5) * 5
    effects = [result.run.people(y) - baseline.run.people(y) for y in (end, mark)]
    if change["from"] >= mark - 5:
        np.testing.assert_allclose(*effects, atol=1e-6)
    later = slice(baseline.dataset.years.index(mark), None)
    assert all(
        a is b for a, b in zip(result.run.rates[later], baseline.run.rates[later], strict=True)
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_cap_holds_in_each_of_its_years_and_removes_no_home(seed):
    r = random.Random(seed)
    cap = random_change(r, KINDS[9])
    others = [random_change(r, kind) for kind in r.sample(KINDS[:4] + KINDS[9:11], 3)]
    [place], years = cap["places"], range(cap["from"], cap["to"] + 1)
    others = [change for change in others if change["places"] != [place]]
    result = run(cap, *others)
    assert_ledger_balances(result)
    capped, free = (
        summed(x, "households", place=place, years=years) for x in (result, run(*others))
    )
    assert capped.iloc[0] == free.iloc[0]
    assert capped.max() <= capped.iloc[0] + cap["cap"] + 2
    if not any("value" in c and c["lever"] == "new_homes" for c in others):
        assert (capped >= np.minimum(capped.iloc[0], free) - 2).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_households_come_from_the_years_own_people(dataset, seed):
    r = random.Random(seed)
    kinds = [kind for kind in KINDS if kind not in (KINDS[10], KINDS[12])]
    result = run(*(random_change(r, kind, last=2036) for kind in r.sample(kinds, 6)))
    year, model = r.randrange(2026, 2036), HouseholdModel(dataset, dataset.places, {})
    expected = model.households(result.interpolator.groups(year) * 1.0, year).sum(axis=(1, 2, 3))
    assert result.homes.households(year).sum(axis=(1, 2, 3)) == pytest.approx(expected, abs=4)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_town_has_more_households_than_people_in_them(seed):
    r = random.Random(seed)
    start = r.randrange(2026, 2034)
    gosnold = {"places": ["Gosnold"], "from": start + 2, "to": start + 4}
    result = run(
        *random_changes(r, 5, last=2040),
        {"lever": "new_homes", "value": 1000, **gosnold, "from": start, "to": start + 1},
        {"lever": "residents", "value": -r.randrange(1500, 2000), **gosnold},
    )
    for year in range(start, start + 6):
        at_home = result.interpolator.groups(year).sum(axis=(1, 2))
        at_home -= result.homes.group_quarters(year).sum(axis=1)
        assert (result.homes.households(year).sum(axis=(1, 2, 3)) <= at_home).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_changes_between_five_year_marks_give_the_plain_five_year_steps(baseline, seed):
    r, dataset = random.Random(seed), baseline.dataset
    terms = {
        "fertility": "fertility",
        "mortality": "death_hazard",
        "in_migration": "in_other_states",
        "out_migration": "out_other_states",
        "immigration": "immigration",
    }
    changes = [
        {"lever": lever, "scale": r.uniform(0.5, 2), "places": [r.choice(ANYWHERE)]}
        | dict(zip(("from", "to"), sorted(r.sample(dataset.years[1:], 2)), strict=True))
        for lever in r.choices(list(terms), k=8)
    ]
    people, result = dataset.launch, run(*changes)
    for year, base_rates in zip(dataset.years[1:], baseline.run.rates, strict=True):
        rates = base_rates
        for change in (c for c in changes if c["from"] < year <= c["to"]):
            values = getattr(rates, terms[change["lever"]]).copy()
            values[baseline.place(change["places"][0]).towns] *= change["scale"]
            rates = replace(rates, **{terms[change["lever"]]: values})
        people = step(people, rates, dataset.places.counties).end
        np.testing.assert_allclose(result.run.people(year), people, atol=1e-5)


@pytest.mark.parametrize("lever", ["fertility", "immigration", "out_migration"])
def test_changes_that_follow_each_other_are_one_longer_change(lever):
    change = {"lever": lever, "scale": 0, "places": ["Boston"]}
    parts = run(change | {"to": 2027}, change | {"from": 2027, "to": 2030})
    for year in (2028, 2030, 2033):
        np.testing.assert_allclose(
            parts.run.people(year), run(change | {"to": 2030}).run.people(year), atol=1e-6
        )


def test_a_year_without_births_has_a_fifth_of_a_periods_missing_children():
    whole = gain(run({"lever": "fertility", "scale": 0, "from": 2030}), "totals", "state", 2035)
    result = run({"lever": "fertility", "scale": 0, "from": 2034})
    assert gain(result, "totals", "state", [2031, 2034, 2035]) == pytest.approx(
        [0, 0, whole[0] / 5], abs=2
    )


def test_residents_have_households_in_just_their_own_years():
    result = run(
        {"lever": "residents", "value": 2000, "places": ["Ipswich"], "from": 2026, "to": 2029}
    )
    years = [2025, 2026, 2029, 2030]
    assert gain(result, "totals", "Ipswich", years) == pytest.approx([0, 2000, 2000, 0], abs=1)
    # Ipswich has about 2.2 people to a household.
    assert gain(result, "households", "Ipswich", years) == pytest.approx([0, 890, 890, 0], rel=0.06)


def test_a_town_grows_again_from_where_its_cap_ends(baseline):
    result = run({"lever": "new_homes", "cap": 0, "places": ["Hopkinton"], "to": 2028})
    ours, base = (
        summed(r, "housing", place="Hopkinton", years=range(2025, 2031)).diff().dropna().tolist()
        for r in (result, baseline)
    )
    assert ours == pytest.approx([0, 0, 0, *base[3:]], abs=2)


@pytest.mark.parametrize("first", [{"scale": 0}, {"value": 20_000}, {"scale": 0.5, "to": 2028}])
def test_a_value_replaces_an_earlier_change_in_every_year(first):
    value = {"lever": "immigration", "value": 60_000}
    both, alone = run({"lever": "immigration", **first}, value), run(value)
    for year in (2027, 2029, 2032):
        np.testing.assert_allclose(both.run.people(year), alone.run.people(year), atol=1e-6)


@pytest.mark.parametrize("order", [1, -1])
def test_a_countys_cap_leaves_each_of_its_towns_the_homes_that_it_had(baseline, order):
    caps = [
        {"lever": "new_homes", "cap": 0, "places": [place], "to": 2035}
        for place in ("Hopkinton", "county:middlesex")
    ]
    result, towns = run(*caps[::order]), baseline.place("county:middlesex").towns

    def households(of, year):
        return of.homes.households(year).sum(axis=(1, 2, 3))[towns]

    start = households(baseline, 2025)
    for year in (2027, 2030, 2033, 2035):
        assert households(result, year).sum() == pytest.approx(start.sum(), abs=3)
        assert (households(result, year) >= np.minimum(start, households(baseline, year)) - 2).all()


def test_newer_totals_are_met_in_whatever_order_they_are_listed():
    totals = {2029: 16_000, 2027: 15_000}
    result = run(
        *(
            {"lever": "residents", "total": n, "places": ["Ipswich"], "from": y}
            for y, n in totals.items()
        )
    )
    assert summed(result, "totals", place="Ipswich", years=list(totals)).to_dict() == pytest.approx(
        totals, abs=1
    )
