import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from projection_engine.arrays import Grouping
from projection_engine.dataset.ages import AgeGroups
from projection_engine.demography.fitting import share_out
from projection_engine.demography.gross_flows import Domestic, fit_to_net, share_among_towns
from projection_engine.demography.life_table import life_expectancy, survival_ratios
from projection_engine.demography.rounding import largest_remainder
from projection_engine.population.measures import median_age

ONE_PARENT = Grouping(np.array([0, 0]), 1)


def test_the_life_table_recovers_a_gompertz_population():
    age = np.arange(0, 125, 0.01) + 0.005
    hazard = 2.5e-5 * np.exp(0.1 * age)
    alive = np.exp(-2.5e-4 * np.expm1(0.1 * age))
    lived = np.add.reduceat(alive, np.arange(0, 9001, 500)) * 0.01
    died = np.add.reduceat(alive * hazard, np.arange(0, 8501, 500)) * 0.01
    rates = died / np.append(lived[:17], lived[17:].sum())

    survival = survival_ratios(rates, 5)
    assert survival[1:-1] == pytest.approx(lived[1:-1] / lived[:-2], abs=0.004)
    assert survival[-1] == pytest.approx(lived[-1] / lived[-2:].sum(), abs=0.004)
    assert life_expectancy(survival, 5) == pytest.approx(lived.sum(), abs=0.05)


def test_what_does_not_fit_in_one_town_goes_to_the_other():
    shared = share_out(np.array([10.0]), np.array([9.0, 1]), np.array([4.0, 50]), ONE_PARENT)
    assert shared == pytest.approx([4, 6])


def test_a_net_gain_raises_arrivals_and_lowers_departures_by_one_factor():
    # 2 x 100 - 100 / 2 = 150
    prior = Domestic(np.array([100.0]), np.array([100.0]), np.zeros(1), np.zeros(1))
    flows = fit_to_net(prior, net=np.array([150.0]), present=np.array([1000.0]))
    assert (flows.in_other_states[0], flows.out_other_states[0]) == pytest.approx((200, 50))


@given(st.integers(0, 2**32))
def test_any_net_splits_into_flows_that_are_possible(seed):
    random = np.random.default_rng(seed)
    parents = Grouping(np.array([0, 0, 0, 1, 1, 2]), 3)
    present, settled = random.lognormal(3, 2, (2, 6, 2, 4)) * (random.random((2, 6, 2, 4)) > 0.2)
    net = settled - present
    prior = Domestic(*random.lognormal(2, 2, (4, 3, 2, 4)))

    regional = fit_to_net(prior, parents.sum(net), parents.sum(present))
    towns = share_among_towns(regional, parents, net, present, 0.05 * present)
    assert min(flow.min() for flow in vars(towns).values()) >= -1e-9
    assert (towns.departures <= present + 1e-9).all()
    np.testing.assert_allclose(towns.arrivals - towns.departures, net, atol=1e-7)
    np.testing.assert_allclose(
        parents.sum(towns.in_other_states), regional.in_other_states, 0, 1e-7
    )
    np.testing.assert_allclose(
        (towns.in_within_state - towns.out_within_state).sum(0), 0, atol=1e-7
    )


def test_the_largest_remainders_are_rounded_up():
    assert largest_remainder(np.array([1.6, 2.7, 0.7, -1.0]), np.array(4)).tolist() == [1, 3, 1, -1]


def test_the_median_age_is_interpolated_in_its_group():
    # The 50th of 100 people is halfway through the 40 who are 10 to 14.
    assert median_age(np.array([30.0, 0, 40, 30]), AgeGroups(5, 15)) == pytest.approx(12.5)


def test_an_age_band_covers_part_of_a_group():
    assert AgeGroups(5, 20).coverage(5, 17).tolist() == [0, 1, 1, 0.6, 0]
