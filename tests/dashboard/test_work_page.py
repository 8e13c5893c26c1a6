from dataclasses import replace

import numpy as np
import pytest

from callbacks.chart_data import work as work_data
from callbacks.components import place_map, printed_sheets
from callbacks.pages import work
from layouts.view import ALONE_MEASURES, LABOR_MEASURES, WORK_MEASURES, map_measures
from layouts.words.wording import rounded
from projection_engine import InputError
from projection_engine.population.measures import People
from tests.helpers.pages import run_of


def table_sum(run, table, column, year, ages=None):
    cells = run.result.table(table, places=[run.view.place.id], years=[year])
    return cells[cells["age"].isin(ages) if ages else slice(None)][column].sum()


def test_the_answer_and_the_charts_agree_with_the_engines_tables(dataset):
    run = run_of(dataset, "place=Acton&year=2037")
    now, then = (table_sum(run, "labor_force", "labor_force", year) for year in (2025, 2037))
    said = work.answer(run)
    assert f"{rounded(then)} people in the labor force in 2037" in said["headline"]
    assert f"estimated {rounded(now)} in 2025" in said["headline"]
    assert work_data.workers_by_age(run).iloc[:, 1:].sum().tolist() == [now, then]
    *parts, change = work_data.causes(run)["people"]
    assert sum(parts) == change == then - now

    labels = dataset.ages.labels
    alone = table_sum(run, "living_alone", "people", 2037, labels[15:])
    assert f"About {rounded(alone)} people of 75 and over would live alone" in said["older"]
    assert "80% range" in said["older"]
    for chart, table, column in (
        (work_data.living_alone, "living_alone", "people"),
        (work_data.group_quarters, "group_quarters", "population"),
    ):
        assert chart(run)[f"{column}_2037"].sum() == table_sum(
            run, table, column, 2037, labels[13:]
        )


def test_a_scenario_is_drawn_against_the_baseline(dataset):
    run = run_of(dataset, "", changes=[{"lever": "immigration", "scale": 0.5}])
    last = work.CHART_DATA["labor-force"](run).iloc[-1]
    gap = last["baseline_labor_force"] - last["labor_force"]
    assert f"about {rounded(gap)} smaller than in the baseline" in work.answer(run)["effect"]
    lines = work.content(run)["cards"]["labor-force"]["body"]["data"]
    assert [line["name"] for line in lines] == ["Baseline", "Your scenario"]


@pytest.mark.parametrize("year", [2020, 2025])
def test_past_years_are_called_estimates(dataset, year):
    run = run_of(dataset, f"place=Gosnold&year={year}")
    assert "had an estimated labor force" in work.content(run)["answer"]["headline"]
    kinds = work.CHART_DATA["labor-force"](run)["kind"].tolist()
    assert kinds[:3] == ["estimate", "estimate", "projection"]


@pytest.mark.parametrize("name", WORK_MEASURES)
def test_every_measure_is_on_the_map(dataset, name):
    run = run_of(dataset, f"measure={name}")
    assert work.content(run)["map"]["title"].startswith(map_measures(dataset)[name])


@pytest.mark.parametrize("also", [(), ("headship", "housing_units")])
def test_a_dataset_without_the_tables_says_so_and_shows_its_older_adults(dataset, also):
    lacking = ("participation", "participation_trend", "living_alone_rates", *also)
    bare = replace(dataset, grids={n: g for n, g in dataset.grids.items() if n not in lacking})
    assert not map_measures(bare).keys() & {*LABOR_MEASURES, *ALONE_MEASURES}
    run = run_of(bare, "place=Acton")
    for shown in (work.PAGE.layout(bare), printed_sheets.work_sheet(run)):
        assert "participation.csv" in str(shown)
        assert "living_alone_rates.csv" in str(shown)
    drawn = work.content(run)
    assert "aged 75 and over" in drawn["answer"]["headline"]
    assert bool(drawn["cards"]["older-group-quarters"]["body"]["data"]) == (not also)
    with pytest.raises(InputError, match="no figures"):
        work.CHART_DATA["labor-force"](run)


def test_the_ranking_follows_the_maps_measure(dataset):
    table = work_data.ranking(run_of(dataset, "measure=labor_force&year=2020"))
    assert table["place"].tolist()[:2] == ["Boston", "Worcester"]
    assert table["rank"].tolist()[:2] == [1, 2]
    assert len(table) == 351


def test_every_change_is_measured_from_the_latest_estimate(dataset):
    run = run_of(dataset, "place=Williamstown&measure=labor_force_change")
    now, then = (table_sum(run, "labor_force", "labor_force", year) for year in (2025, 2050))
    mapped = work_data.map_values(run).set_index("place")["labor_force_change_percent_since_2025"]
    assert mapped["Williamstown"] == pytest.approx(100 * (then / now - 1), abs=0.05)
    assert place_map.content(run, work.page.MAP)["title"].endswith("2025 to 2050")
    older = table_sum(run, "population", "population", 2025, dataset.ages.labels[15:])
    assert f"the estimated {rounded(older)} in 2025" in work.answer(run)["older"]
    assert "2020" not in work.answer(run)["older"]


def test_a_tiny_place_has_no_percent_change(dataset):
    run = run_of(dataset, "place=Gosnold&measure=labor_force_change")
    said = work.answer(run)
    assert "%" not in said["headline"] + said["older"].replace("80% range", "")
    assert "Gosnold" not in work_data.ranking(run)["place"].tolist()


def test_a_ratio_to_nobody_is_no_figure(dataset, monkeypatch):
    run = run_of(dataset, "place=Gosnold")
    monkeypatch.setattr(People, "aged", lambda people, band: np.zeros((1, len(people.years))))
    for name in ("caregiver_ratio", "workers_per_65_plus", "old_age_dependency"):
        assert work_data.over_time(name, run)[name].isna().all()
    assert "'nan'" not in str(printed_sheets.work_sheet(run))
