import numpy as np
import pytest

from projection_engine.arrays import Grouping
from projection_engine.build import group_quarters


def test_no_town_of_any_size_has_most_of_its_oldest_in_group_quarters(dataset):
    oldest = dataset.launch[..., -1].sum(axis=1)
    housed = dataset.grid("group_quarters")["population"][..., -1].sum(axis=1)
    assert (housed[oldest >= 20] / oldest[oldest >= 20]).max() < 0.4


@pytest.mark.parametrize("students", [0.5, 1.5])
def test_a_wrong_guess_of_students_leaves_nursing_homes_nearly_alone(students):
    truth = np.zeros((50, 2, 18))
    truth[..., 3:5], truth[..., 8], truth[..., -1] = 400, 20, 50
    guess = truth.copy()
    guess[0, :, 3:5] *= students
    by_band = np.array([800, 20, 50]) / 870
    people, totals = np.full_like(truth, 1000), truth.sum(axis=(1, 2))
    fitted = group_quarters._fit(guess, people, Grouping.each_alone(50), totals, by_band)
    assert fitted.sum(axis=(1, 2)) == pytest.approx(totals)
    assert fitted[0, :, -1] == pytest.approx(50, rel=0.1)
