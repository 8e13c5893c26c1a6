import logging

import numpy as np
import pytest

from projection_engine.arrays import Grouping
from projection_engine.demography.raking import fit_margins, positions, rake


def margins(rows, columns):
    row, column = positions(np.empty((len(rows), len(columns))))
    return [((row,), np.array(rows, dtype=float)), ((column,), np.array(columns, dtype=float))]


def test_a_flat_seed_gives_the_product_of_the_margins(caplog):
    fitted = rake(np.ones((2, 2)), margins([40, 60], [30, 70]))
    np.testing.assert_allclose(fitted, [[12, 28], [18, 42]])
    assert not caplog.records


def test_the_seed_keeps_its_odds_ratio_and_is_not_changed():
    seed = np.array([[4.0, 1], [1, 1]])
    np.testing.assert_allclose(rake(seed, margins([30, 30], [30, 30])), [[20, 10], [10, 20]])
    assert seed.tolist() == [[4, 1], [1, 1]]


def test_an_unknown_total_binds_nothing(caplog):
    fitted = rake(np.ones((2, 2)), margins([40, np.nan], [30, 70]), rounds=500)
    np.testing.assert_allclose(fitted, [[12, 28], [18, 42]])
    assert not caplog.records


def test_what_a_cap_keeps_from_one_cell_goes_to_the_other():
    by_row = margins([10], [0, 0])[:1]
    fitted = rake(np.array([[9.0, 1]]), by_row, constrain=lambda cells: np.minimum(cells, [4, 50]))
    np.testing.assert_allclose(fitted, [[4, 6]])


def test_a_seed_within_the_tolerance_is_left_as_it_is():
    fitted = rake(np.ones((2, 2)), margins([2.1, 1.9], [2, 2]), tolerance=0.2)
    assert (fitted == 1).all()


@pytest.mark.parametrize(("must_converge", "level"), [(True, "WARNING"), (False, "INFO")])
def test_margins_that_the_seeds_zeros_rule_out_are_reported(caplog, must_converge, level):
    with caplog.at_level(logging.INFO):
        fitted = rake(np.eye(2), margins([40, 60], [30, 70]), must_converge=must_converge)
    np.testing.assert_allclose(fitted, [[30, 0], [0, 70]])
    assert [(record.levelname, record.message) for record in caplog.records] == [
        (level, "Raking did not converge in 60 rounds: a total is missed by 10.0.")
    ]


def test_places_are_raked_within_their_own_parents():
    parents = Grouping(np.array([0, 0, 1]), 2)
    cells, totals = np.array([[30.0, 70], [5, 1]]), np.array([40.0, 60, 6])
    fitted = fit_margins(np.ones((3, 2)), parents, cells, totals)
    np.testing.assert_allclose(fitted, [[12, 28], [18, 42], [5, 1]])
