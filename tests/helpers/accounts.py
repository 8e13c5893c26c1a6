"""Checks that hold for every result, whatever its method and changes."""

import numpy as np

from projection_engine.demography.ledger import FLOWS


def assert_ledger_balances(result, *, leavers_were_there=True):
    """Check that each period's end is its start plus births, less deaths, plus net moves."""
    population = result.dataset.launch
    for period in result.run.ledger.periods:
        np.testing.assert_array_equal(period.start, population)
        for term in (*FLOWS, "births", "births_by_mother", "deaths", "end"):
            values = getattr(period, term)
            assert np.isfinite(values).all(), term
            assert values.min() >= -1e-9, term
        alive = np.concatenate([period.births[..., None], period.start], axis=-1) - period.deaths
        alive[..., -2] += alive[..., -1]
        arriving = period.in_other_states + period.in_within_state + period.immigration
        leaving = period.out_other_states + period.out_within_state + period.emigration
        assert not leavers_were_there or (leaving <= alive[..., :-1] + 1e-7).all()
        np.testing.assert_allclose(period.end, alive[..., :-1] + arriving - leaving, atol=1e-6)
        within = period.in_within_state - period.out_within_state
        np.testing.assert_allclose(within.sum(axis=0), 0, atol=1e-6)
        np.testing.assert_allclose(period.births.sum(-1), period.births_by_mother.sum(-1))
        population = period.end


def assert_tables_add_up(result, level="town"):
    """Check that the rounded tables agree with one another, to the person."""
    totals = result.table("totals", level=level).set_index(["place_id", "year"])["population"]
    population = result.table("population", level=level)
    assert population["population"].min() >= 0
    assert population.groupby(["place_id", "year"], sort=False)["population"].sum().equals(totals)

    c = result.table("components", level=level).set_index(["place_id", "end_year"])
    net = c.in_other_states - c.out_other_states + c.net_within_state + c.net_international
    assert (c.start + c.births - c.deaths + net).equals(c.end)
    assert c.end.tolist() == totals[c.index].tolist()
    assert c.drop(columns=["place", "net_within_state", "net_international"]).min().min() >= 0

    migration = result.table("migration", level=level)
    assert migration["people"].min() >= 0
    m = migration.pivot_table("people", ["place_id", "end_year"], "flow", "sum").loc[c.index]
    assert m.in_other_states.tolist() == c.in_other_states.tolist()
    assert m.out_other_states.tolist() == c.out_other_states.tolist()
    assert (m.in_within_state - m.out_within_state).tolist() == c.net_within_state.tolist()
    assert (m.immigration - m.emigration).tolist() == c.net_international.tolist()
