import numpy as np
import pytest

from projection_engine.build.residual import staying_ratios
from projection_engine.methods.parts.regional_gross import (
    Pools,
    Students,
    Vital,
    college_fix,
    enrolled,
    survive,
)

IMMORTAL = Vital(np.ones((1, 2, 5)), np.zeros((1, 4)), np.array([0.5, 0.5]))


def cells(*by_age):
    return np.tile(np.array(by_age, dtype=float), (1, 2, 1))


EPSILON, START = cells(0, 0, 0, 0), cells(100, 500, 200, 0)
POOLS = Pools(border=EPSILON[0], distant=cells(1e4, 1e4, 1e4, 0)[0])
FLOWS = ("out_to_college", "out_other_states", "out_within_state", "in_nearby", "in_distant")


def fix(students, **rates):
    still = dict.fromkeys((*FLOWS, "nearby_within_state"), EPSILON)
    return college_fix(START, students, IMMORTAL, still | rates, POOLS, 5)


def test_students_are_a_share_of_the_nations_cohort():
    pools = Pools(cells(0, 900, 0, 0)[0], cells(0, 9000, 0, 0)[0])
    assert enrolled(cells(0, 0.04, 0, 0), pools, cells(0, 100, 0, 0)[0])[0, 0, 1] == 400


def test_students_are_replaced_and_only_the_graduates_who_stay_grow_older():
    settled, _ = fix(Students(cells(0, 400, 0, 0), cells(0, 440, 0, 0), cells(0, 0, 0.25, 0)))
    assert settled[0, 0].tolist() == [0, 100 + 440, 100 + 100, 200]


def test_only_people_out_of_college_migrate_or_leave_for_college():
    settled, flows = fix(
        Students(cells(0, 400, 0, 0), cells(0, 440, 0, 0), cells(0, 0, 0.25, 0)),
        out_to_college=cells(0, 0.06, 0, 0),
        out_other_states=cells(0, 0, 0.04, 0),
        in_distant=cells(0, 0, 0.001, 0),
    )
    np.testing.assert_allclose(settled[0, 0], [0, 100 - 30 + 440, 100 - 20 + 50 + 100, 200])
    np.testing.assert_allclose(flows.departures[0, 0], [0, 30, 20 + 300, 0])
    np.testing.assert_allclose(
        survive(START, IMMORTAL) + flows.arrivals - flows.departures, settled
    )


def test_no_more_can_study_or_leave_than_live_there():
    settled, flows = fix(
        Students(cells(0, 900, 0, 0), EPSILON, EPSILON),
        out_to_college=cells(0, 0.15, 0, 0),
        out_other_states=cells(0, 0.15, 0, 0),
    )
    assert settled[0, 0].tolist() == [0, 0, 0, 200]
    assert flows.departures[0, 0].tolist() == [0, 100, 500, 0]


def test_the_share_who_stay_is_the_mean_ratio_of_non_students_to_their_earlier_cohort():
    history = np.stack([cells(0, 100, 0, 0), cells(0, 200, 100, 0), cells(0, 0, 100, 0)])
    stay = staying_ratios(history, cells(0, 0.5, 0.2, 0))
    assert stay[0, 0, 2] == pytest.approx((80 / 100 + 80 / 200) / 2)
