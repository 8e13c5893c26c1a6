import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from projection_engine import InputError
from projection_engine.demography.ledger import FLOWS
from projection_engine.results.analysis import lever_level
from projection_engine.scenarios.levers import RATE_LEVERS as LEVERS
from tests.helpers.accounts import assert_ledger_balances, assert_tables_add_up
from tests.helpers.results import run, total


def movers(result, flow, place="state"):
    """Return a flow's people in each period from 2025."""
    return result.run.ledger.stack(flow)[1:, result.place(place).towns].sum(axis=(1, 2, 3))


def test_a_change_of_nothing_gives_the_baseline_back(baseline):
    rerun = run(*({"lever": lever, "scale": 1, "places": ["Boston"]} for lever in LEVERS))
    for term in (*FLOWS, "births", "deaths", "end"):
        np.testing.assert_allclose(
            rerun.run.ledger.stack(term), baseline.run.ledger.stack(term), atol=1e-6
        )
    for table in ("population", "components", "migration"):
        assert rerun.table(table, level="town").equals(baseline.table(table, level="town"))


@pytest.mark.parametrize("lever", LEVERS)
def test_each_lever_moves_the_place_in_its_direction(baseline, lever):
    sign = -1 if lever in ("mortality", "out_migration") else 1
    result = run({"lever": lever, "scale": 1.2, "places": ["Worcester"]})
    assert sign * (total(result, "Worcester") - total(baseline, "Worcester")) > 500
    assert total(result, "Worcester", 2025) == total(baseline, "Worcester", 2025)


LIMITS = [
    {"lever": lever.name, size: min(limit, most) if limit > 100 else limit, "places": [place]}
    for lever in LEVERS.values()
    for size, limits in (("scale", lever.scale_limits), ("value", lever.value_limits or ()))
    for limit in limits
    for place, most in (
        ("county:middlesex" if lever.needs_places else "state", limit),
        # A count is limited by the place's population, and departures by those who are left.
        ("Gosnold", 2 if lever.name == "out_migration" else 70),
    )
]


@pytest.mark.parametrize("change", LIMITS, ids=lambda c: "-".join(map(str, c.values())))
def test_nothing_is_negative_or_missing_at_a_levers_limits(change):
    result = run(change)
    assert_ledger_balances(result)
    assert_tables_add_up(result)


def test_a_state_that_nobody_enters_shows_no_arrivals():
    result = run({"lever": "in_migration", "scale": 0}, {"lever": "immigration", "value": 0})
    table = result.table("migration", years=[2030, 2050]).groupby("flow").people.sum()
    assert table["immigration"] == 0
    assert table["in_other_states"] <= 5  # rounding, in the smallest towns
    assert table["emigration"] > 100_000


@st.composite
def any_change(draw):
    lever = LEVERS[draw(st.sampled_from(list(LEVERS)))]
    start = draw(st.integers(2025, 2049))
    return {
        "lever": lever.name,
        "scale": draw(st.floats(*lever.scale_limits)),
        "places": [draw(st.sampled_from(["Gosnold", "Amherst", "county:suffolk", "rpa:mapc"]))],
        "from": start,
        "to": draw(st.integers(start + 1, 2050)),
        "ages": [draw(st.integers(0, 30)), draw(st.integers(30, 120))],
        "phase_in": draw(st.integers(0, 30)),
    }


@given(st.lists(any_change(), min_size=1, max_size=2))
def test_any_changes_balance(changes):
    result = run(*changes)
    assert_ledger_balances(result)
    assert_tables_add_up(result, "county")


def test_a_change_to_one_county_reaches_near_counties_more_than_far_ones(baseline):
    result = run({"lever": "immigration", "scale": 2, "places": ["county:suffolk"]})

    def gain(county, year=2050):
        return (
            total(result, f"county:{county}", year) / total(baseline, f"county:{county}", year) - 1
        )

    assert gain("suffolk") > 0.15
    assert gain("suffolk") > gain("norfolk") > 2 * gain("worcester") > 2 * gain("berkshire") > 0
    # Arrivals must live in a place before they can move on from it.
    assert abs(gain("norfolk", 2030)) < 0.001


def test_other_counties_feel_a_change_only_through_movers(baseline):
    result = run({"lever": "out_migration", "scale": 2, "places": ["county:suffolk"]})
    for flow in ("in_other_states", "immigration"):
        assert movers(result, flow, "county:norfolk").tolist() == (
            movers(baseline, flow, "county:norfolk").tolist()
        )
    fewer = movers(result, "in_within_state", "county:norfolk")
    assert (fewer < movers(baseline, "in_within_state", "county:norfolk")).all()


def test_attraction_takes_movers_from_other_towns(baseline):
    result = run({"lever": "attraction", "scale": 1.5, "places": ["Lowell"]})
    gained = total(result, "Lowell", 2030) - total(baseline, "Lowell", 2030)
    assert gained > 5000
    assert abs(total(result, "state", 2030) - total(baseline, "state", 2030)) < 0.02 * gained


@pytest.mark.parametrize(
    ("lever", "flow"),
    [
        ("immigration", "immigration"),
        ("in_migration", "in_other_states"),
        ("out_migration", "out_other_states"),
    ],
)
def test_a_count_is_the_total_over_its_places_and_a_part_period_is_pro_rata(baseline, lever, flow):
    result = run({"lever": lever, "value": 1000, "places": ["Lynn", "Salem"], "from": 2028})
    first = movers(baseline, flow, "Lynn")[0] + movers(baseline, flow, "Salem")[0]
    assert movers(result, flow, "Lynn") + movers(result, flow, "Salem") == pytest.approx(
        [0.6 * first + 2000, 5000, 5000, 5000, 5000]
    )


def test_a_fertility_value_is_what_the_ledgers_own_births_show():
    period = run({"lever": "fertility", "value": 1.8}).run.ledger.periods[2]
    women = (period.start + period.end)[:, 0].sum(axis=0) / 2
    assert (period.births_by_mother.sum(axis=0) / women).sum() == pytest.approx(1.8, abs=0.005)


def test_a_life_expectancy_value_is_reached():
    result = run({"lever": "mortality", "value": 86, "places": ["county:hampden"]})
    assert lever_level(result, "mortality", result.place("county:hampden")) == pytest.approx(86)


def test_a_mortality_scale_multiplies_the_death_rates(baseline):
    def survival(result):
        period = result.run.ledger.periods[1]
        return 1 - period.deaths[34, 0, -1] / period.start[34, 0, -1]

    assert survival(run({"lever": "mortality", "scale": 2})) == pytest.approx(
        survival(baseline) ** 2
    )


@pytest.mark.parametrize(
    ("timing", "extra"),
    [
        ({"from": 2025, "to": 2035}, [1, 1, 0, 0, 0]),
        ({"from": 2027, "to": 2031}, [0.6, 0.2, 0, 0, 0]),
        ({"from": 2030, "phase_in": 10}, [0, 0.25, 0.75, 1, 1]),
    ],
)
def test_years_and_phase_in_weight_the_periods(baseline, timing, extra):
    result = run({"lever": "immigration", "scale": 2, **timing})
    gain = movers(result, "immigration") / movers(baseline, "immigration") - 1
    assert gain == pytest.approx(extra)


def test_ages_are_those_at_the_periods_end(baseline):
    def by_age(result):
        return result.run.ledger.periods[1].immigration.sum(axis=(0, 1))

    result = run({"lever": "immigration", "scale": 0, "ages": [18, 29]})
    assert by_age(result) / by_age(baseline) == pytest.approx([1, 1, 1, 0.6, 0, 0] + [1] * 12)


def test_changes_apply_in_order():
    none, some = {"lever": "immigration", "scale": 0}, {"lever": "immigration", "value": 100}
    assert movers(run(none, some), "immigration")[0] == pytest.approx(500)
    assert movers(run(some, none), "immigration")[0] == 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([{"lever": "out_migration", "value": 70, "places": ["Gosnold"]}], "a year could leave"),
        ([{"lever": "immigration", "value": 66_000, "places": ["Gosnold"]}], "valid value is 70"),
        ([{"lever": "fertility", "scale": 2, "ages": [60, 70]}], "mother's"),
        ([{"lever": "fertility", "value": 0.5, "ages": [15, 19]}], "other ages give"),
        ([{"lever": "mortality", "value": 95, "ages": [0, 19]}], "Widen the ages"),
        ([{"lever": "attraction", "scale": 2, "places": ["state"]}], "whole state"),
        ([{"lever": "fertility", "scale": 2, "from": 2020}], "nearest valid value is 2025"),
        ([{"lever": "fertility", "scale": 2, "to": 2060}], "nearest valid value is 2050"),
        ([{"lever": "mortality", "scale": 2, "ages": [90, 99]}], "85 and over"),
        ([{"lever": "fertility", "scale": 2, "places": ["Amhurst"]}], "Change 1.*Amherst"),
        ([{"lever": "fertility", "scale": 3}] * 5, "Change 5.*100-fold"),
    ],
)
def test_a_change_that_cannot_be_made_says_why(changes, message):
    with pytest.raises(InputError, match=message):
        run(*changes)
