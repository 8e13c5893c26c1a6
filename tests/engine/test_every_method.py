"""What holds for every method."""

from itertools import combinations

import numpy as np
import pytest

from projection_engine.methods import METHODS
from tests.helpers.accounts import assert_ledger_balances, assert_tables_add_up
from tests.helpers.results import run

every_method = pytest.mark.parametrize("method", METHODS)


@every_method
def test_the_accounts_balance(method):
    assert_ledger_balances(run(method=method))
    assert_tables_add_up(run(method=method))
    assert_tables_add_up(run(method=method), "mpo")


@every_method
def test_the_launch_and_the_first_period_are_the_recorded_ones(method, baseline):
    result = run(method=method)
    np.testing.assert_array_equal(result.people.population[0], baseline.dataset.launch)
    columns = ["births", "deaths", "net_international", "end"]
    ours, recorded = (r.table("components", level="county", years=2025) for r in (result, baseline))
    assert ours[columns].equals(recorded[columns])


@every_method
def test_a_change_of_nothing_gives_the_baseline_back(method):
    rerun = run({"lever": "fertility", "scale": 1}, method=method)
    np.testing.assert_allclose(
        rerun.run.ledger.population, run(method=method).run.ledger.population, atol=1e-5
    )


@every_method
@pytest.mark.parametrize("lever", ["fertility", "immigration", "in_migration", "attraction"])
def test_a_change_to_one_county_is_not_controlled_away(method, lever):
    changed = run({"lever": lever, "scale": 1.3, "places": ["county:hampden"]}, method=method)
    assert_ledger_balances(changed)
    before, after = (
        r.table("totals", places="county:hampden") for r in (run(method=method), changed)
    )
    assert after.population.iloc[-1] > 1.005 * before.population.iloc[-1]


@every_method
def test_college_towns_keep_their_students_without_aging_them(method):
    ages = run(method=method).people.population.sum(axis=2)
    students, middle_aged = ages[..., 3:5].sum(axis=-1), ages[..., 7:10].sum(axis=-1)
    college = students[0] > 0.2 * ages[0].sum(axis=-1)
    assert college.sum() >= 10
    assert (students[-1, college] > 0.5 * students[0, college]).all()
    assert (middle_aged[-1, college] < 2 * middle_aged[0, college]).all()


def test_no_method_is_another_under_a_new_name():
    totals = {method: run(method=method).people.totals[-1] for method in METHODS}
    for one, other in combinations(totals, 2):
        assert np.abs(totals[one] - totals[other]).max() > 5000, (one, other)


@pytest.mark.parametrize(
    ("method", "name"), [(m.name, name) for m in METHODS.values() for name in m.options]
)
def test_each_option_changes_the_result_and_balances_at_its_limits(method, name):
    option, default = METHODS[method].options[name], run(method=method).run.ledger.population
    moved = []
    for limit in (limit for limit in option.limits if limit != option.default):
        result = run(
            method=method, options={name: {"town:lowell": limit} if option.by_place else limit}
        )
        assert_ledger_balances(result)
        moved.append(np.abs(result.run.ledger.population - default).max())
    assert max(moved) > 1


@every_method
def test_a_method_says_where_it_comes_from_and_what_it_reads(method, dataset):
    assert METHODS[method].explanation
    assert set(METHODS[method].tables) & set(dataset.tables)
