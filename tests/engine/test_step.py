from dataclasses import replace

import numpy as np
import pytest

from projection_engine import Scenario, project
from projection_engine.arrays import Grouping
from projection_engine.demography.ledger import FLOWS
from projection_engine.demography.step import Rates, implied_rates, step
from tests.engine import pandas_step

# Synthetic: towns A and B share a county, C is alone. Three age groups; the sexes are alike.
COUNTIES = Grouping(np.array([0, 0, 1]), 2)


def cells(by_town_and_age):
    return np.repeat(np.array(by_town_and_age, dtype=float)[:, None], 2, axis=1)


START = cells([[100, 200, 50], [50, 100, 100], [200, 100, 0]])
NONE = np.zeros_like(START)
CLOSED = Rates(
    fertility=np.array([[0, 1.0, 0]] * 3),
    sex_shares=np.full((3, 2), 0.5),
    death_hazard=-np.log(cells([[0.9, 1.0, 0.8, 0.5]] * 3)),
    out_other_states=NONE,
    out_within_state=NONE,
    emigration=NONE,
    in_other_states=NONE,
    immigration=NONE,
    destinations=np.broadcast_to([[0.5, 0.5], [1.0, 0.0]], (2, 3, 2, 2)),
    draw=cells([[0.75] * 3, [0.25] * 3, [1] * 3]),
)
# In the middle cohort, half leave A: 20% for other states, 20% for other towns, 10% abroad.
# A fifth leave C for other towns. B gets 10 from other states and C gets 6 from abroad.
OPEN = replace(
    CLOSED,
    out_other_states=cells([[0, 0.4 * np.log(2), 0], [0] * 3, [0] * 3]),
    out_within_state=cells([[0, 0.4 * np.log(2), 0], [0] * 3, [0, -np.log(0.8), 0]]),
    emigration=cells([[0, 0.2 * np.log(2), 0], [0] * 3, [0] * 3]),
    in_other_states=cells([[0] * 3, [0, 10, 0], [0] * 3]),
    immigration=cells([[0] * 3, [0] * 3, [0, 6, 0]]),
)


def test_a_closed_town_changes_only_by_births_and_deaths():
    # A: (200 + 100) / 2 mothers have 75 girls, of whom 90% live. 200 x 0.8 + 50 x 0.5 = 185.
    end = step(START, CLOSED, COUNTIES).end
    np.testing.assert_allclose(end, cells([[67.5, 100, 185], [33.75, 50, 130], [67.5, 200, 80]]))


def test_three_towns_worked_by_hand():
    period = step(START, OPEN, COUNTIES)
    # A's 20 movers split 10 and 10 between the counties; C's 40 all go to the first.
    # Of the first county's 50, A draws 37.5 and B 12.5.
    assert period.in_within_state[:, 0, 1] == pytest.approx([37.5, 12.5, 10])
    assert period.out_other_states[:, 0, 1] == pytest.approx([20, 0, 0])
    assert period.emigration[:, 0, 1] == pytest.approx([10, 0, 0])
    # A: 100 - 50 + 37.5.  B: 50 + 12.5 + 10.  C: 200 - 40 + 10 + 6.
    # Births: (200 + 87.5) / 2, (100 + 72.5) / 2 and (100 + 176) / 2, half of each sex.
    assert period.births.sum(axis=1) == pytest.approx([143.75, 86.25, 138])
    expected = cells([[64.6875, 87.5, 185], [38.8125, 72.5, 130], [62.1, 176, 80]])
    np.testing.assert_allclose(period.end, expected)


def test_an_empty_cell_takes_the_states_rate():
    rates = implied_rates(step(START, OPEN, COUNTIES), COUNTIES)
    assert np.exp(-rates.death_hazard[2, 0, -1]) == pytest.approx(0.5)


def test_plain_pandas_agrees_with_the_engine_for_every_town_to_2050(dataset):
    changes = [
        {"lever": "out_migration", "scale": 1.4, "places": ["county:essex"]},
        {"lever": "attraction", "scale": 1.5, "places": ["Springfield"]},
        {"lever": "fertility", "value": 1.9},
    ]
    run = project(Scenario(changes=changes), dataset).run
    county_of = dataset.places.counties.parent_of
    start = pandas_step.long(run.ledger.periods[1].start, pandas_step.CELL, "people")
    frames = pandas_step.project(
        start, [pandas_step.rate_tables(rates, county_of) for rates in run.rates[1:]]
    )
    for frame, period in zip(frames, run.ledger.periods[1:], strict=True):
        np.testing.assert_allclose(frame["people"], period.end.ravel(), atol=1e-7)
        for flow in FLOWS:
            np.testing.assert_allclose(frame[flow], getattr(period, flow).ravel(), atol=1e-7)
