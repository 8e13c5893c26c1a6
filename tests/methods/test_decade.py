"""Hand-worked cases of the ten-year step."""

from dataclasses import replace

import numpy as np
import pytest

from projection_engine.arrays import Grouping
from projection_engine.build.mapc import intercensal_cells
from projection_engine.demography.residual import (
    HybridMigration,
    cohort_births,
    half_survival,
    survive,
)
from projection_engine.methods.parts.decade import Moves, RegionalModel, Trends, bridge, plan_decade


def test_a_decade_weights_three_death_rates_by_a_quarter_a_half_and_a_quarter():
    survival = half_survival(np.array([0.01, 0.02, 0.04, 0.1]), 5)
    middle = survive(np.array([1000.0, 0, 0, 0]), np.array(100.0), survival)
    end = survive(middle, np.array(100.0), survival)
    assert end == pytest.approx(
        [100 * np.exp(-0.025), 100 * np.exp(-0.05 - 0.05), 1000 * np.exp(-0.025 - 0.1 - 0.1), 0]
    )


def test_women_bear_children_at_the_rates_of_the_ages_that_they_reach():
    people = np.array([[0, 100.0, 0, 0], [500, 500, 500, 500]])
    births = cohort_births(people, np.array([0, 0.02, 0.1, 0.04]), 5)
    assert births == pytest.approx(100 * (0.05 + 0.5 + 0.1))


def test_a_gain_repeats_as_a_count_and_a_loss_as_a_rate():
    start, survivors = np.array([100.0, 200, 10, 20, 20]), np.array([50.0, 50, 90, 180, 25])
    migration = HybridMigration.from_residual(start, survivors, np.array([40.0, 60, 120, 130, 20]))
    assert migration.loss_rate == pytest.approx([10 / 50, 0, 0, 50 / 200, 5 / 50])
    assert migration.net(2 * start, 2 * survivors) == pytest.approx([-20, 10, 30, -100, -10])


def two_regions(trends):
    """Each region has 2 sexes by 4 ages of 1,000. Every cell has the same moves."""
    cell = np.ones((2, 2, 4))
    intrastate = np.array([4.0, 2.0])[:, None, None] * cell
    return RegionalModel(
        width=5,
        birth_rates=np.full((2, 4), 0.01),
        death_rates=0.01 * cell,
        sex_shares=np.array([0.5, 0.5]),
        moves=Moves(10 * cell, 8 * cell, intrastate, 3 * cell, cell),
        base_people=1000 * cell,
        base_pool=1e6,
        trends=trends,
    )


def test_moves_follow_their_origins_total_and_the_mean_of_the_trend():
    model = two_regions(Trends(interstate_in=0.01, intrastate_in=-0.02, international=0.02))
    people = model.base_people * np.array([1.5, 1.0])[:, None, None]
    moves = plan_decade(model, people, people, pool=1.2e6, since_launch=0).moves
    # The report's 10 x (initial + final) / 2, for both halves together.
    assert 2 * moves.interstate_in[0, 0, 0] == pytest.approx(10 * (12 + 12 * 1.1) / 2)
    core = 63 - 5 * 8 * 1.5 + 5 * 2 * 0.9 - 5 * 4 * 1.5 + 5 * 2 * 1.1
    rest = 63 - 5 * 8 - 5 * 2 * 0.9 + 5 * 4 * 1.5 + 5 * 2 * 1.1
    assert moves.net[:, 0, 0] == pytest.approx([core, rest])


def test_a_trend_carries_on_into_the_second_decade():
    model = two_regions(Trends(interstate_out=0.01))
    moves = plan_decade(model, model.base_people, model.base_people, 1e6, since_launch=10).moves
    assert moves.interstate_out[0, 0, 0] == pytest.approx(5 * 8 * 1.15)


def test_groups_with_the_same_rates_add_up_to_the_undivided_region():
    whole = two_regions(Trends(intrastate_out=0.01))

    def split(cells):
        return cells[:, None] * np.array([0.7, 0.2, 0.1])[:, None, None]

    divided = replace(
        whole,
        birth_rates=whole.birth_rates[:, None],
        death_rates=whole.death_rates[:, None],
        moves=Moves(*map(split, vars(whole.moves).values())),
        base_people=split(whole.base_people),
    )
    people = 1.1 * whole.base_people
    expected = plan_decade(whole, people, people, 1e6, 0).advance(people)
    by_group = plan_decade(divided, split(people), split(people), 1e6, 0).advance(split(people))
    np.testing.assert_allclose(by_group, split(expected))


def test_the_metro_area_takes_its_share_of_both_regions():
    regions, metro = Grouping(np.array([0, 0, 1, 1]), 2), Grouping(np.array([0, 1, 0, 1]), 2)
    totals = bridge(np.array([90.0, 10, 20, 80]), regions, metro, np.array([200.0, 50]))
    assert totals == pytest.approx([180 + 10, 20 + 40])


def test_estimates_that_gained_twice_the_counted_change_have_their_gains_halved():
    first, last = np.array([[[500.0, 500]]]), np.array([[[440.0, 660]]])
    estimates = np.array([1000.0, 1100, 1100, 1100, 1100, 1120, 1140, 1160, 1180, 1190])[:, None]
    cells = intercensal_cells(first, last, estimates)
    assert cells[5, 0, 0] == pytest.approx([1060 * 0.45, 1060 * 0.55])
    np.testing.assert_allclose(cells[[0, -1]], [first, last])


def test_estimates_that_moved_the_wrong_way_give_way_to_a_straight_line():
    falling = np.linspace(1000, 910, 10)[:, None]
    cells = intercensal_cells(np.array([[[1000.0]]]), np.array([[[1100.0]]]), falling)
    assert cells[3].sum() == pytest.approx(1030)
