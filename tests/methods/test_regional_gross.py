"""Hand-worked cases with four age groups, and the same numbers for both sexes."""

import numpy as np
from numpy.testing import assert_allclose

from projection_engine.methods.parts.regional_gross import (
    Pools,
    Vital,
    as_cohorts,
    as_count,
    cohort_rates,
    domestic_flows,
    gross_step,
    operational_survival,
    survive,
)
from projection_engine.methods.parts.residual_net import with_residual


def cells(*regions):
    return np.array([[ages, ages] for ages in regions], dtype=float)


START = cells([100, 200, 300, 400], [1000, 2000, 3000, 4000])
POOLS = Pools(border=cells([9000, 8000, 7000, 6000])[0], distant=cells([50_000] * 4)[0])
VITAL = Vital(
    survival=cells(*[[0.99, 1, 0.9, 0.8, 0.5]] * 2),
    fertility=np.array([[0, 0, 0.5, 0]] * 2),
    sex_shares=np.array([0.4, 0.6]),
)
SURVIVORS = cells([0, 100, 180, 440], [0, 1000, 1800, 4400])


def moves(**given):
    rates = {
        "out_other_states": 0.03,
        "out_within_state": 0.01,
        "in_nearby": 0.001,
        "in_distant": 0.0001,
        "nearby_within_state": 0.6,
    }
    return {name: np.full(START.shape, rate) for name, rate in (rates | given).items()}


def step(net_abroad=0.0, **rates):
    abroad = as_count(cells(*[[0, 10, 30, 0]] * 2), np.full(2, net_abroad))
    return gross_step(START, VITAL, moves(**rates), POOLS, abroad, 5)[0]


def test_survival_is_compounded_and_then_averaged_with_the_next_age():
    # 0.9^5 = 0.59049, 0.8^5 = 0.32768 and 0.5^5 = 0.03125; the newborn have 0.9^2.5.
    survival = operational_survival(np.array([0.1, 0.2, 0.5]), 5)
    assert_allclose(survival, [0.768433, 0.459085, 0.179465, 0.03125], atol=1e-6)


def test_a_cohorts_rate_is_the_mean_of_the_ages_that_it_passes_through():
    assert_allclose(cohort_rates(np.array([0.1, 0.3, 0.5, 0.1])), [0, 0.2, 0.4, 0.2])


def test_the_two_oldest_groups_survive_apart_and_then_merge():
    assert_allclose(survive(START, VITAL), SURVIVORS)


def test_out_rates_times_five_act_on_survivors():
    flows = domestic_flows(moves(), START, SURVIVORS, POOLS, 5)
    assert_allclose(flows.out_other_states[0, 0], [0, 15, 27, 66])
    assert_allclose(flows.out_within_state[0, 0], [0, 5, 9, 22])


def test_the_nearby_pool_holds_the_other_regions_but_not_the_region_itself():
    flows = domestic_flows(moves(), START, SURVIVORS, POOLS, 5)
    # Nearby: 0.005 x (9000 + 1000) = 50 and 0.005 x (9000 + 100) = 45.5. Distant: 25.
    assert_allclose(flows.in_within_state[:, 0, 1], [30, 27.3])
    assert_allclose(flows.in_other_states[:, 0, 1], [20 + 25, 18.2 + 25])


def test_no_more_leave_than_are_there():
    rates = moves(out_other_states=0.3, out_within_state=0.1)
    flows = domestic_flows(rates, START, SURVIVORS, POOLS, 5)
    assert_allclose(flows.out_other_states, 0.75 * SURVIVORS)
    assert_allclose(flows.departures, SURVIVORS)


def test_babies_are_born_to_the_women_who_are_there_after_the_moves():
    draft = step(net_abroad=40)
    # 80 + 50 + 25 + 5; 144 + 50 + 25 + 15; 352 + 100 + 50.
    assert_allclose(draft.end[0, 0, 1:], [160, 234, 502])
    # The two older cohorts each spend half of the period at the fertile age.
    assert_allclose(draft.births[0], 0.25 * (234 + 502) * np.array([0.4, 0.6]))
    assert_allclose(draft.end[0, :, 0], [72.864, 109.296])
    assert_allclose(draft.net_domestic[0, 0], [0, 55, 39, 62], atol=1e-9)
    assert_allclose(draft.emigration[0, 0], [0, 5, 15, 0])


def test_a_loss_abroad_cannot_take_a_cohort_below_zero():
    draft = step(net_abroad=-1e6, in_nearby=0, in_distant=0)
    assert_allclose(draft.end[:, :, 1:3], 0)
    assert_allclose(draft.emigration[0, 0, 1:3] - draft.immigration[0, 0, 1:3], [80, 144])


def test_only_a_large_region_has_its_immigrants_taken_out_of_the_residual():
    base = cells(*[[200, 200, 200, 200]] * 2)
    abroad = with_residual(
        base, cells(*[[0, 0, 10, 0]] * 2), cells(*[[0, 0, 30, 0]] * 2), np.array([0.0, 1.0])
    )
    _, net = abroad(as_cohorts(START), SURVIVORS)
    # Small: 10/200 of 180 survivors. Large: 30/200 of 2000, and -20/200 of 1800 survivors.
    assert_allclose(net[:, 0, 2], [9, 300 - 180])
