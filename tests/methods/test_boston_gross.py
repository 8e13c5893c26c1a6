from dataclasses import replace

import numpy as np
import pytest

from projection_engine import Scenario, project
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.model import Grid
from projection_engine.errors import InputError
from projection_engine.methods.boston_gross import BOSTON_GROSS
from projection_engine.methods.parts.single_year import period_rates

AGES = AgeGroups(5, 85)
AGED_15, AGED_20, AGED_25 = 3, 4, 5


def schedule(**columns):
    values = {"out_rate": np.zeros(86), "in_rate": np.zeros(86), "share": np.full(86, 0.2)}
    for name, by_age in columns.items():
        values[name][list(by_age)] = list(by_age.values())
    return Grid("city_migration", {name: np.stack([v, v]) for name, v in values.items()})


def test_a_steady_rate_compounds_and_is_not_multiplied_by_five():
    rates = period_rates(schedule(out_rate=dict.fromkeys(range(86), 0.3)), AGES)
    assert rates.leaving[0, 1:] == pytest.approx(1 - 0.7**5)
    assert rates.leaving[0, 0] == pytest.approx(np.mean([1 - 0.7**n for n in range(1, 6)]))
    assert rates.moving_on[0, 1:] == pytest.approx(np.mean([1 - 0.7**n for n in range(5)]))


def test_arrivals_at_18_fall_in_two_cohorts_and_half_leave_again_at_22():
    # Those who end the period at 18 and 19 passed 18 in it, and so did those at 20, 21 and 22.
    rates = period_rates(schedule(in_rate={18: 0.01}, out_rate={22: 0.5}), AGES)
    assert rates.arriving[0, AGED_15] == pytest.approx(0.01 * 2 / 5)
    assert rates.arriving[0, AGED_20] == pytest.approx(0.01 * 2.5 / 5)
    assert np.count_nonzero(rates.arriving[0]) == 2


def test_a_cohort_that_is_mostly_19_mostly_passes_22():
    shares = {15: 0.1, 16: 0.1, 17: 0.1, 18: 0.3, 19: 0.4}
    rates = period_rates(schedule(out_rate={22: 0.5}, share=shares), AGES)
    assert rates.leaving[0, AGED_20] == pytest.approx(0.5 * (0.1 + 0.3 + 0.4))
    assert rates.leaving[0, AGED_25] == pytest.approx(0.5 * (0.2 + 0.2))


def test_only_boston_differs_from_the_recommended_method(baseline):
    ours = project(Scenario(method="boston-gross")).run.ledger.population
    differs = np.abs(ours - baseline.run.ledger.population).max(axis=(0, 2, 3)) > 1e-6
    assert np.flatnonzero(differs).tolist() == baseline.place("Boston").towns.tolist()


def test_arrivals_are_a_share_of_the_rest_of_the_nation(dataset):
    def boston_aged_40(in_rate):
        grids = {**dataset.grids, "city_migration": schedule(in_rate={40: in_rate})}
        ledger = BOSTON_GROSS.baseline(replace(dataset, grids=grids), {})
        return ledger.population[2, :, :, 8]

    city = dataset.places.resolve("Boston").towns[0]
    without, with_arrivals = boston_aged_40(0), boston_aged_40(0.001)
    pool = dataset.grid("migrant_pool").at(2030, "population")[:, 8]
    pool = pool + without.sum(axis=0) - without[city]
    assert with_arrivals[city] - without[city] == pytest.approx(0.001 * pool)


def test_a_dataset_must_mark_one_city(dataset):
    grids = {**dataset.grids, "city": Grid("city", {"modelled": np.zeros(351)})}
    with pytest.raises(InputError, match="must mark one town with 1, and marks 0"):
        BOSTON_GROSS.baseline(replace(dataset, grids=grids), {})


def test_the_bundled_schedule_is_an_estimate_with_its_rush_at_18(dataset):
    assert dataset.tables["city_migration"].kind == "estimate"
    arriving = dataset.grid("city_migration")["in_rate"]
    assert (arriving[:, 18] > 5 * arriving[:, 17]).all()


def test_the_check_is_of_2015_from_2010_against_the_reports_figure(launches):
    from projection_engine.validation.town_checks import boston_checks

    [check] = boston_checks(launches)
    assert (check.subject, check.theirs) == ("Boston, 2015", 666_261)
    assert check.ours > 617_594  # the 2010 count: the city grew in the decade before
