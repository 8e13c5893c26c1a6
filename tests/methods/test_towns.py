"""Each town is projected from its own people and its own records."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from projection_engine import Scenario, project
from projection_engine.arrays import Grouping
from projection_engine.build.town_factors import shrunk_survey_ratio
from projection_engine.demography.town_step import TownMoves, estimate_moves, step_towns
from projection_engine.methods import METHODS
from projection_engine.results.cautions import about_total
from tests.helpers.accounts import assert_ledger_balances
from tests.helpers.results import total
from tests.importing.bringing import bring

ONE_COUNTY = Grouping.all_together(2)
ADDED_SINCE_VERSION_1 = ("town_observed", "town_movers", "county_trend", "town_age_errors")


def cells(*towns):
    """Two towns with one sex, from each one's people by age."""
    return np.array(towns, dtype=float)[:, None, :]


def test_a_town_is_its_stayers_plus_its_arrivals():
    survivors = cells([100, 200], [300, 100])
    # Half of the young stay, and 90% of the old.
    moves = TownMoves(-np.log(cells([0.5, 0.9], [0.5, 0.9])), cells([80, 5], [20, 15]))
    expected = cells([50 + 80, 180 + 5], [150 + 20, 90 + 15])
    end = step_towns(survivors, moves, ONE_COUNTY, ONE_COUNTY.sum(expected), np.array([315, 275]))
    assert end == pytest.approx(expected)


def test_a_total_is_met_at_the_ages_that_move():
    survivors = cells([100, 100], [100, 100])
    moves = TownMoves(cells([0.7, 1e-9], [0.7, 1e-9]), cells([50, 0], [50, 0]))
    end = step_towns(survivors, moves, ONE_COUNTY, ONE_COUNTY.sum(survivors), np.array([230, 170]))
    assert end == pytest.approx(cells([130, 100], [70, 100]), abs=0.1)


def test_a_town_whose_graduates_left_keeps_fewer_than_the_usual_rate_says():
    survivors, net = cells([10_000], [10_000]), cells([-8_000], [8_000])
    moves = estimate_moves(survivors, net, 0.4, survivors + net, ONE_COUNTY, np.array([25]))
    college, city = np.exp(-moves.leaving).ravel()
    assert college < 0.2
    assert city > 0.6


def test_survey_windows_that_agree_are_believed_and_those_that_disagree_are_not():
    implied = np.array([100.0, 100])
    agreeing, opposed = np.array([[150.0, 150], [50, 50]]), np.array([[190.0, 30], [10, 170]])
    assert shrunk_survey_ratio(agreeing, implied, ONE_COUNTY) == pytest.approx([1.5, 0.5])
    assert shrunk_survey_ratio(opposed, implied, ONE_COUNTY) == pytest.approx([1, 1], abs=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_has_each_towns_recorded_first_period(dataset, sources, method):
    first = project(Scenario(method=method), dataset).table("components", level="town", years=2025)
    estimates = pd.read_csv(sources / "towns/estimates_2025.csv")
    assert first.end.tolist() == estimates.july_2025.tolist()
    births = pd.read_csv(sources / "vital/births_town_2005_2023.csv").query("year >= 2020")
    pace = 5.25 * births.groupby("town_id").births.mean().to_numpy()
    large = first.start >= 10_000
    assert (first.births[large] / pace[large] - 1).abs().mean() < 0.03


def test_arrivals_from_abroad_are_near_the_surveys_in_towns_with_many(baseline, sources):
    movers = pd.read_csv(sources / "migration/acs_town_movers.csv")
    surveyed = movers.groupby("town_id").abroad.mean().to_numpy()
    ours = baseline.people.flows["immigration"][1].sum(axis=-1) / 5
    many = surveyed >= 500
    assert many.sum() >= 15
    gaps = np.abs(ours[many] / surveyed[many] - 1)
    assert np.median(gaps) < 0.15
    assert gaps.max() < 0.5  # the two windows themselves differ by that much in some towns


def test_people_in_their_sixties_age_in_place(baseline):
    by_age = baseline.people.population.sum(axis=2)
    large = by_age[0].sum(axis=1) >= 5_000
    kept = by_age[3, large, 15:17].sum(axis=1) / by_age[0, large, 12:14].sum(axis=1)
    assert kept.min() > 0.45
    assert kept.max() < 1.1


def test_resort_towns_stay_old(baseline):
    by_age = baseline.people.population.sum(axis=2)
    older = by_age[..., 13:].sum(axis=-1) / by_age.sum(axis=-1)
    resorts = (older[0] > 0.35) & (by_age[0].sum(axis=1) > 2_000)
    assert resorts.sum() >= 5
    assert (older[:, resorts] > 0.33).all()


@pytest.mark.parametrize(
    "town", ["Acton", "Lawrence", "Ware", "Somerville", "Lexington", "Nantucket", "Edgartown"]
)
def test_half_of_a_towns_births_give_it_fewer_children(baseline, town):
    born = baseline.table("components", places=town, years=2025).births.item()
    half = round(born / 5.25 / 2)
    file = pd.DataFrame({"town": town, "year": range(2020, 2024), "births": half})
    result = project(Scenario(), bring(file)[0])
    first = result.table("components", places=town, years=2025)
    assert first.births.item() == pytest.approx(5.25 * half, abs=1)
    assert total(result, town, 2035, "0-4") < 0.75 * total(baseline, town, 2035, "0-4")
    assert total(result, town, 2045, "5-17") < 0.95 * total(baseline, town, 2045, "5-17")
    assert_ledger_balances(result)


def test_one_towns_births_leave_the_others_record_and_earlier_births_leave_its_own(baseline):
    def first_period(year):
        dataset, _ = bring(f"town,year,births\nActon,{year},120\n")
        return project(Scenario(), dataset).people.components["births"][0]

    recorded = baseline.people.components["births"][0]
    assert np.count_nonzero(first_period(2022) - recorded) == 1
    assert (first_period(2015) == recorded).all()


def test_a_towns_own_deaths_act_on_its_own_people(baseline):
    died = baseline.table("components", places="Acton", years=2025).deaths.item() / 5.25
    file = pd.DataFrame({"town": "Acton", "year": range(2020, 2024), "deaths": round(1.6 * died)})
    result = project(Scenario(), bring(file)[0])
    ours, base = (r.table("components", places="Acton", years=2030) for r in (result, baseline))
    assert ours.deaths.item() > 1.25 * base.deaths.item()
    assert total(result, "Acton", 2035, "80+") < 0.85 * total(baseline, "Acton", 2035, "80+")


def test_a_users_own_total_replaces_the_bureaus(baseline):
    dataset, _ = bring("town,year,population\nActon,2025,25500\n")
    assert total(project(Scenario(), dataset), "Acton", 2025) == 25_500


@pytest.mark.parametrize("method", METHODS)
def test_a_dataset_without_the_towns_records_runs_every_method(dataset, method):
    def older(tables):
        return {name: table for name, table in tables.items() if name not in ADDED_SINCE_VERSION_1}

    result = project(
        Scenario(method=method),
        replace(dataset, grids=older(dataset.grids), tables=older(dataset.tables)),
    )
    assert_ledger_balances(result)
    assert result.table("ranges", years=2025).population.item() == 7_154_084


def test_each_countys_births_carry_on_from_its_record(baseline):
    births = baseline.table("components", level="county").pivot_table("births", "place", "end_year")
    assert (births[2030] / 5).tolist() == pytest.approx((births[2025] / 5.25).tolist(), rel=0.1)


def test_a_span_of_years_that_is_mostly_in_the_first_period_sets_its_births():
    dataset, _ = bring("town,year,births\nActon,2019-2023,440\n")
    first = project(Scenario(), dataset).table("components", places="Acton", years=2025)
    assert first.births.item() == round(440 / 5 * 5.25)


def test_students_whom_the_census_missed_live_in_dormitories_and_stay_students(baseline):
    town = baseline.place("Williamstown")
    missed = 8_719 - 7_513  # the Bureau's July 2020 estimate, less the count
    before, after = (baseline.homes.group_quarters(y)[town.towns].sum() for y in (2020, 2025))
    assert after - before == pytest.approx(missed, rel=0.1)
    assert total(baseline, town.name, 2050, "15-24") > total(baseline, town.name, 2020, "15-24")
    assert "1,210 of the change since 2020 is not growth" in about_total(baseline, town)[0]
