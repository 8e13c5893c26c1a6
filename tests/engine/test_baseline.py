"""The bundled baseline against published figures, and as a demographer would read it."""

import numpy as np
import pandas as pd
import pytest

from projection_engine import Scenario, project
from projection_engine.results.measures import measure
from tests.helpers.accounts import assert_ledger_balances, assert_tables_add_up


@pytest.fixture(scope="module")
def towns(baseline):
    """(year, town, age)"""
    return baseline.people.population.sum(axis=2)


def aged(people, low, high):
    return people[..., low // 5 : high // 5 + 1].sum(axis=-1)


def test_the_state_launches_at_the_count_and_meets_the_2025_estimate(baseline):
    assert baseline.table("totals", years=[2020, 2025]).population.tolist() == [7029917, 7154084]
    assert baseline.table("totals", places=["Boston"]).population[0] == 675647


def test_every_town_launches_at_its_census_count(baseline, sources):
    counts = pd.read_csv(sources / "towns/census_totals.csv")
    launch = baseline.table("totals", level="town", years=[2020])
    assert launch.set_index("place").population.to_dict() == (
        counts.set_index("name").pop_2020.to_dict()
    )


def test_every_county_meets_its_2025_estimate(baseline, sources):
    estimates = pd.read_csv(sources / "counties/components_2020_2025.csv", index_col="CTYNAME")
    ours = baseline.table("totals", level="county", years=[2025]).set_index("place").population
    assert len(ours) == 14
    assert ours.tolist() == estimates.POPESTIMATE2025[ours.index].tolist()


def test_the_first_period_has_the_census_components(baseline):
    first = baseline.table("components").iloc[0]
    assert (first.births, first.deaths, first.net_international) == (356541, 329924, 286765)


def test_the_rates_need_little_scaling_to_give_the_recorded_births_and_deaths(baseline):
    assert baseline.run.ledger.scaling["births"] == pytest.approx(1, abs=0.03)
    assert baseline.run.ledger.scaling["deaths"] == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("weight", [0, 1])
@pytest.mark.parametrize("option", ["recent_weight", "trend_weight"])
def test_an_option_at_its_limit_moves_the_result_and_still_balances(baseline, option, weight):
    result = project(Scenario(options={option: weight}), baseline.dataset)
    assert_ledger_balances(result)
    assert np.abs(result.people.totals[-1] / baseline.people.totals[-1] - 1).max() > 0.01


def test_the_ledger_balances(baseline):
    assert_ledger_balances(baseline)


def test_tables_add_up_at_every_level(baseline):
    for level in baseline.dataset.places.levels:
        assert_tables_add_up(baseline, level)


@pytest.mark.parametrize("level", ["town", "county", "region", "migpuma", "rpa", "mpo", "type"])
def test_places_add_up_to_the_state(baseline, level):
    for table, keys in (("population", ["year", "sex", "age"]), ("components", ["start_year"])):
        state, parts = (
            baseline.table(table, level=at).drop(columns="end_year", errors="ignore")
            for at in ("state", level)
        )
        assert (
            parts.groupby(keys)
            .sum(numeric_only=True)
            .equals(state.groupby(keys).sum(numeric_only=True))
        )


def test_moves_inside_a_place_are_neither_in_nor_out(baseline):
    def leaving(**where):
        table = baseline.table("migration", **where)
        return table.people[table.flow == "out_within_state"].sum()

    assert leaving() == 0
    assert 0 < leaving(places="county:essex") < 0.8 * leaving(places="county:essex", level="town")


def test_college_towns_keep_their_students_without_aging_them(towns):
    college = aged(towns[0], 15, 24) > 0.2 * towns[0].sum(axis=-1)
    assert college.sum() >= 10
    students, middle_aged = aged(towns[:, college], 15, 24), aged(towns[:, college], 35, 49)
    # The nation's 15 to 24 year olds fall by about a tenth.
    assert (students / students[0] > 0.75).all()
    # From 2025, since the record until then includes the Bureau's corrections to college towns.
    assert (middle_aged[1:] / middle_aged[1] < 1.35).all()


def test_family_suburbs_keep_their_dip_in_the_twenties(towns):
    dip = aged(towns, 20, 29) / ((aged(towns, 10, 19) + aged(towns, 40, 49)) / 2).clip(min=1)
    suburbs = (dip[0] < 0.6) & (towns[0].sum(axis=-1) > 2000)
    assert suburbs.sum() >= 30
    assert (dip[:, suburbs] < 0.7).all()


def test_cape_cod_grows_older(baseline):
    cape = [baseline.place("county:barnstable")]
    for name, rise in (("median_age", 1), ("share_65_plus", 5)):
        by_year = measure(baseline, name, cape)[0]
        assert by_year[-1] > by_year[0] + rise


def test_no_town_explodes_or_empties(towns):
    totals = towns.sum(axis=-1)
    assert np.abs(totals[-1] / totals[0] - 1).max() < 0.4
    assert np.abs(totals[2:] / totals[1:-1] - 1).max() < 0.1  # the first period is the record
