from dataclasses import replace

import numpy as np
import pytest

from projection_engine import InputError, Scenario, load_dataset, project
from projection_engine.dataset.ages import AgeBand
from projection_engine.dataset.model import Grid
from projection_engine.housing.tables import rates_per_home
from projection_engine.methods import METHODS
from projection_engine.results.building import BuildingEffect
from tests.helpers.accounts import assert_ledger_balances, assert_tables_add_up


def homes(place="Mattapoisett", method="recommended", **entries):
    change = {"lever": "new_homes", "places": [place], **entries}
    return project(Scenario(method=method, changes=[change]))


def households(result, place, year):
    return result.homes.households(year)[result.place(place).towns].sum()


def added(result, place, year, ages=None):
    ours, base = (
        r.count(r.place(place), year, ages or AgeBand()) for r in (result, result.baseline)
    )
    return ours - base


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("place", ["Mattapoisett", "Amherst", "county:suffolk"])
def test_added_households_are_the_added_occupied_homes_in_every_later_year(method, place):
    result = homes(place, method, value=3000, to=2035, multifamily_share=2 / 3)
    assert_ledger_balances(result)
    for year, built in ((2030, 1500), (2035, 3000), (2050, 3000)):
        gain = (result.homes.households(year) - result.baseline.homes.households(year))[
            result.place(place).towns
        ]
        owners, renters = gain.sum(axis=(0, 2, 3))
        assert owners / 0.985 + renters / 0.93 == pytest.approx(built, rel=0.02)


def test_the_added_need_is_of_the_kinds_that_were_built():
    result = homes(value=300, to=2035, multifamily_share=2 / 3)
    gain = (result.homes.units_needed(2035) - result.baseline.homes.units_needed(2035)).sum(axis=1)
    own = gain[result.place("Mattapoisett").towns[0]]
    assert (own[0], own[1:].sum()) == pytest.approx((100, 200), abs=4)
    assert_tables_add_up(result)


def test_houses_bring_more_people_and_schoolchildren_than_apartments():
    houses, apartments = (homes(value=1000, to=2030, multifamily_share=share) for share in (0, 1))
    assert (
        3000 > added(houses, "Mattapoisett", 2030) > added(apartments, "Mattapoisett", 2030) > 1500
    )
    school = AgeBand(5, 17)
    assert added(houses, "Mattapoisett", 2030, school) > 1.3 * added(
        apartments, "Mattapoisett", 2030, school
    )


@pytest.mark.parametrize("share", [0, 0.6, 1])
def test_other_towns_lose_the_share_that_comes_from_within_the_state(share):
    result = homes(value=1000, to=2030, within_state_share=share)
    gained = added(result, "Mattapoisett", 2030)
    assert added(result, "state", 2030) == pytest.approx((1 - share) * gained, abs=2)
    assert added(result, "county:berkshire", 2030) >= -0.01 * gained


def test_the_states_gain_is_in_proportion_to_the_share_from_other_states():
    outsiders, locals_, mixed = (
        homes(value=3000, to=2030, within_state_share=share) for share in (0, 1, 0.7)
    )
    assert added(outsiders, "state", 2050) > 0.9 * added(outsiders, "Mattapoisett", 2050)
    blend = 0.3 * added(outsiders, "state", 2050) + 0.7 * added(locals_, "state", 2050)
    assert added(mixed, "state", 2050) == pytest.approx(blend, rel=0.01)


def test_a_cap_holds_a_town_to_its_homes_and_other_towns_take_the_rest():
    result = homes("Hopkinton", cap=100)
    assert_ledger_balances(result)
    assert (
        households(result.baseline, "Hopkinton", 2050) > households(result, "Hopkinton", 2025) + 500
    )
    assert households(result, "Hopkinton", 2050) - households(result, "Hopkinton", 2025) == (
        pytest.approx(98, abs=2)
    )
    assert added(result, "Hopkinton", 2030) < -200
    assert added(result, "state", 2030) == pytest.approx(0, abs=1)


def test_a_cap_above_the_need_changes_nothing():
    result = homes("Hopkinton", cap=50_000)
    np.testing.assert_array_equal(result.people.totals, result.baseline.people.totals)


@pytest.mark.parametrize("place", ["Gosnold", "state"])
def test_the_most_homes_still_balance(place):
    result = homes(place, value=500_000, to=2030, within_state_share=1)
    assert_ledger_balances(result)
    assert_tables_add_up(result, "county")


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"value": 5, "cap": 5}, 'A cap takes no "value"'),
        ({"value": 5, "multifamily_share": 67}, "nearest valid value is 1"),
        ({"scale": 2}, 'no "scale"'),
        ({"value": 5, "ages": [55, 99]}, 'no "ages"'),
        ({"total": 5, "value": 5}, 'A total of homes takes no "value"'),
        ({"value": 5, "structure": "detached", "multifamily_share": 0}, "not both"),
        ({"value": 5, "structure": "detatched"}, "Did you mean detached"),
        ({"value": 5, "bedrooms": {"1": 50, "2": 50}}, "must be from 0 to 1"),
        ({"value": 5, "bedrooms": {"1": 0.5}}, "add up to 0.5"),
        ({"value": 5, "bedrooms": {"0": 1}}, "with studios"),
        ({"value": 5, "age_restricted": "yes"}, "true or false"),
        ({"place": "county:berkshire", "value": 5, "spread": "zoning"}, "no MBTA Communities"),
        ({"place": "state", "cap": 5}, "cannot cover them all"),
    ],
)
def test_homes_that_cannot_be_say_why(entries, message):
    with pytest.raises(InputError, match=message):
        homes(**entries)


def test_homes_and_their_people_arrive_in_the_years_that_they_are_built():
    result = homes("Lexington", value=1000, multifamily_share=1, **{"from": 2027, "to": 2029})
    town, full = result.place("Lexington").towns, added(result, "Lexington", 2030)
    for year, built in ((2026, 0), (2027, 0), (2028, 0.5), (2029, 1)):
        need = result.homes.units_needed(year) - result.baseline.homes.units_needed(year)
        assert need[town].sum() == pytest.approx(1000 * built, abs=5)
        assert added(result, "Lexington", year) == pytest.approx(full * built, abs=2)
        assert added(result, "state", year) == pytest.approx(
            added(result, "state", 2030) * built, abs=10
        )
    assert households(result, "state", 2027) == pytest.approx(
        households(result.baseline, "state", 2027), abs=1
    )


def test_a_later_project_or_cap_changes_nothing_before_its_own_years():
    first = {"lever": "new_homes", "places": ["Ipswich"], "value": 100, "from": 2026, "to": 2027}
    later = [
        first | {"value": 1000, "multifamily_share": 1, "from": 2029, "to": 2030},
        first | {"places": ["Pittsfield"], "value": 3000, "from": 2029, "to": 2030},
        {"lever": "new_homes", "places": ["Boston"], "cap": 0, "from": 2029},
    ]
    alone, with_later = (project(Scenario(changes=[first, *more])) for more in ([], later))
    assert (alone.interpolator.groups(2026) == alone.baseline.interpolator.groups(2026)).all()
    for year in (2027, 2029):
        assert (with_later.interpolator.groups(year) == alone.interpolator.groups(year)).all()
        assert abs(with_later.homes.units_needed(year) - alone.homes.units_needed(year)).max() <= 1
    assert added(with_later, "Boston", 2030) < -1000


def test_many_projects_each_come_in_their_own_years_and_none_before_the_first():
    changes = [
        {"lever": "new_homes", "places": ["Ipswich"], "value": 10, "from": year, "to": year + 1}
        for year in range(2027, 2047)
    ]
    result = project(Scenario(changes=changes))
    assert added(result, "Ipswich", 2027) == 0
    need = result.homes.units_needed(2038) - result.baseline.homes.units_needed(2038)
    assert need[result.place("Ipswich").towns].sum() == pytest.approx(110, abs=5)


APARTMENTS = {"structure": "50 or more", "tenure": "renter", "bedrooms": {"1": 0.5, "2": 0.5}}
YEARS = range(2026, 2051)


def in_every_town(**kind):
    changes = [
        {
            "lever": "new_homes",
            "places": ["state"],
            "value": 351_000,
            "to": 2026,
            "spread": "permits",
        }
        | kind
    ]
    dataset = load_dataset()
    even = Grid("permits", {"units": np.ones((351, 2))})
    return project(
        Scenario(changes=changes), dataset.with_tables([(even, dataset.tables["permits"])])
    )


def children_added(result, year):
    ours, base = (
        r.interpolator.band(year, AgeBand(5, 17)).sum(axis=1) for r in (result, result.baseline)
    )
    return ours - base


def test_small_apartments_have_fewer_children_than_houses_in_every_town_and_year():
    apartments, houses = in_every_town(**APARTMENTS), in_every_town(structure="detached")
    for year in YEARS:
        assert (
            children_added(apartments, year).max() < 150 < 550 < children_added(houses, year).min()
        )


def test_age_restricted_homes_add_no_children_in_any_town():
    result = in_every_town(age_restricted=True)
    assert max(abs(children_added(result, year)).max() for year in (2026, 2038, 2050)) <= 4
    assert added(result, "Lexington", 2050, AgeBand(55)) > 1200


@pytest.mark.parametrize(
    ("bedrooms", "low", "high"),
    # Voicu and Listokin's limits for rented homes in buildings of 50 or more, newer or of any year.
    [("1", 0.0007, 0.0137), ("2", 0.168, 0.272)],
)
def test_pupils_per_home_stay_within_the_surveys_limits(bedrooms, low, high):
    result = homes("Lexington", value=5000, to=2026, **APARTMENTS | {"bedrooms": {bedrooms: 1}})
    effect, town = BuildingEffect(result), result.place("Lexington")
    per_home = effect.added("pupils", town, YEARS) / effect.added("households", town, YEARS)
    assert low < per_home.min() <= per_home.max() < high


def test_new_houses_start_with_newer_houses_children_and_drift_toward_all_houses():
    result = homes("Chatham", value=1000, to=2026, structure="detached", bedrooms={"4": 1})
    effect, town = BuildingEffect(result), result.place("Chatham")
    first, last = (effect.added(n, town, [2026, 2050]) for n in ("school_age", "households"))
    # The survey has 0.980 in newer houses and 0.677 in all. 24 of the 45 years have passed.
    assert first / last == pytest.approx([0.980, 0.980 - 0.303 * 24 / 45], abs=0.01)
    assert rates_per_home(result.dataset, result.scenario.changes[0])["people"].iloc[-1] == (
        pytest.approx(3.591, abs=0.01)
    )


def test_the_schools_and_the_housing_figures_agree_on_pupils():
    result = homes("Lexington", value=1000, to=2030, structure="detached")
    ours, base = (
        r.table("enrollment", places="Lexington", years=2033)
        .query("grade != 'PK'")["students"]
        .sum()
        for r in (result, result.baseline)
    )
    effect, town = BuildingEffect(result), result.place("Lexington")
    pupils = effect.added("pupils", town, [2033])[0]
    assert ours - base == pytest.approx(pupils, abs=7)
    low, high = effect.range("pupils", town, 2033)
    assert 0.8 * pupils < low < pupils < high < 1.2 * pupils


def homes_added(result, place, start, end):
    first, last = (
        result.homes.units_needed(y)[result.place(place).towns].sum() for y in (start, end)
    )
    return last - first


@pytest.mark.parametrize("kind", [{}, APARTMENTS])
@pytest.mark.parametrize(
    ("place", "total"),
    [
        ("Lexington", 200),
        ("Lexington", 3000),
        ("Amherst", 2000),
        ("Pittsfield", 500),
        ("Boston", 1000),
        ("county:essex", 5000),
        ("state", 50_000),
        ("state", 222_000),
    ],
)
def test_a_place_adds_its_total_of_homes_and_its_people_follow(place, total, kind):
    result = homes(place, total=total, **{"from": 2027, "to": 2033}, **kind)
    assert_ledger_balances(result)
    assert homes_added(result, place, 2027, 2033) == pytest.approx(total, rel=0.01)
    assert homes_added(result, place, 2027, 2030) == pytest.approx(total / 2, rel=0.01)
    beyond = total - homes_added(result.baseline, place, 2027, 2033)
    assert 1.3 < added(result, place, 2033) / beyond < 3.2
    later = homes_added(result.baseline, place, 2033, 2050)
    assert homes_added(result, place, 2033, 2050) == pytest.approx(later, abs=3)


def test_a_statewide_total_is_met_by_interstate_movers():
    result = homes("state", total=222_000, to=2035)
    ours, base = (r.table("components", years=[2030]).iloc[0] for r in (result, result.baseline))
    assert ours["in_other_states"] - base["in_other_states"] == pytest.approx(
        added(result, "state", 2030), rel=0.01
    )


def test_a_total_includes_a_project_in_the_same_town():
    change = {"lever": "new_homes", "places": ["Acton"], "to": 2035}
    result = project(Scenario(changes=[change | {"total": 900}, change | {"value": 300}]))
    assert homes_added(result, "Acton", 2025, 2035) == pytest.approx(900, abs=2)
    with pytest.raises(InputError, match=r"Change 2: .*two totals"):
        project(Scenario(changes=[change | {"total": 900}, change | {"total": 300}]))


def test_a_dataset_from_before_the_kinds_of_home_uses_the_bundled_residents():
    dataset = load_dataset()
    grids = {name: grid for name, grid in dataset.grids.items() if not name.startswith("home_r")}
    ours = homes(value=300, **APARTMENTS)
    older = project(ours.scenario, replace(dataset, grids=grids))
    assert added(older, "Mattapoisett", 2050) == added(ours, "Mattapoisett", 2050)


def test_the_effects_of_two_changes_add_up_and_no_town_is_drained():
    zoned = {"lever": "new_homes", "places": ["state"], "spread": "zoning", "value": 74_000}
    one_more = {"lever": "new_homes", "places": ["Boston"], "value": 1}
    alone, both = (project(Scenario(changes=c)) for c in ([zoned], [zoned, one_more]))
    for place in ("Boston", "state"):
        assert added(both, place, 2050) - added(alone, place, 2050) == pytest.approx(2, abs=3)
    assert (alone.people.totals[-1] >= 0.97 * alone.baseline.people.totals[-1] - 1).all()
    [building] = BuildingEffect(alone).places
    assert len(building.towns) == 177
