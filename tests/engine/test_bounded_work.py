"""Large requests give the same answers as small ones, for bounded work and memory."""

import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest

from projection_engine import InputError, Scenario, load_dataset, project
from projection_engine.demography.departures import Departures
from projection_engine.demography.step import step
from projection_engine.population.interpolation import parse_years
from projection_engine.population.long_form import LongTable
from projection_engine.results import analysis
from projection_engine.results.export import csv_bytes, csv_chunks, to_csv, wide, with_source
from projection_engine.results.notes import range_caution
from projection_engine.results.tables import TABLES
from projection_engine.scenarios.change import Change


@pytest.mark.parametrize("seed", range(4))
def test_departures_equal_those_of_the_whole_step(seed):
    chance, dataset = np.random.default_rng(seed), load_dataset()
    start, rates, counties = dataset.launch, project().run.rates[1], dataset.places.counties
    cells = (chance.random((len(start), 1, 1)) < 0.5) * (np.arange(start.shape[-1]) >= seed % 2)
    pattern, scale = rates.out_other_states * cells, chance.uniform(0.1, 9)
    others = replace(rates, out_other_states=rates.out_other_states - pattern)
    trial = replace(rates, out_other_states=others.out_other_states + scale * pattern)
    expected = (step(start, trial, counties).out_other_states * cells).sum()
    assert Departures(start, others, counties, pattern).count(scale) == pytest.approx(
        expected, abs=1e-5
    )


def test_a_long_waterfall_groups_its_later_changes_and_adds_up(monkeypatch):
    changes = [{"lever": "immigration", "value": 1000 * n} for n in range(40)]
    question, dataset = analysis.Question("Boston", 2033), load_dataset()
    runs = []
    monkeypatch.setattr(analysis, "project", lambda s, d: runs.append(s) or project(s, d))
    parts = analysis.waterfall(Scenario(changes=changes), dataset, question)
    seventh, last = (question.ask(project(Scenario(changes=changes[:n]))) for n in (7, 40))
    assert len(parts.changes) == 8
    assert parts.changes[-1] == last - seventh
    assert parts.start + parts.options + sum(parts.changes) == parts.end == last
    assert sum(len(run.changes) for run in runs) == 28 + 40


@pytest.mark.parametrize("name", TABLES)
def test_a_streamed_table_equals_its_data_frame(name):
    area = '=100% "Cañon", %d'
    result = project(Scenario(areas={area: ["county:essex"]}))
    asked = {
        "places": [area, "county:dukes"],
        "years": [2030] if TABLES[name].time == "periods" else [2027, 2030],
    }
    frame, (table, _) = result.table(name, **asked), result.unexpanded_table(name, **asked)
    assert b"".join(csv_bytes(table)) == to_csv(frame).encode("utf-8-sig")
    source = '50% of "it", %s'
    assert "".join(csv_chunks(table, source)) == to_csv(with_source(frame, source))
    if isinstance(table, LongTable):
        assert "".join(csv_chunks(table.wide(), source)) == to_csv(with_source(wide(frame), source))


def test_years_are_checked_before_a_span_is_expanded():
    assert parse_years("2031-2029, 2030,2020", load_dataset()) == [2020, 2029, 2030, 2031]
    with pytest.raises(InputError, match="year"):
        parse_years("2020-9999", load_dataset())
    with pytest.raises(InputError, match="year"):
        project().table("totals", years=range(2020, 10**12))


def test_small_cached_results_do_not_keep_a_dataset_alive():
    dataset = replace(load_dataset())
    range_caution(dataset, Scenario().method, [], [dataset.places.resolve("Truro")])
    alive = weakref.ref(dataset)
    del dataset
    gc.collect()
    assert alive() is None


@pytest.mark.parametrize("people", [10, 100_000, 600_000, 1_000_000, 3_000_000, 6_000_000])
def test_the_scale_for_a_number_of_departures_gives_that_number(people):
    dataset, rates = load_dataset(), project().run.rates[1]
    others = replace(rates, out_other_states=0 * rates.out_other_states)
    counties, pattern = dataset.places.counties, rates.out_other_states
    scale = Departures(dataset.launch, others, counties, pattern).scale_for(people)
    period = step(dataset.launch, replace(rates, out_other_states=scale * pattern), counties)
    assert period.out_other_states.sum() == pytest.approx(people, abs=0.1)


def test_a_waterfall_skips_the_rerun_of_a_change_that_starts_too_late(monkeypatch):
    changes = [{"lever": "immigration", "scale": 0.5, "from": y} for y in (2031, 2035, 2025)]
    question = analysis.Question("Boston", 2033)
    people = [question.ask(project(Scenario(changes=changes[:n]))) for n in range(4)]
    runs = []
    monkeypatch.setattr(analysis, "project", lambda s, d: runs.append(s) or project(s, d))
    parts = analysis.waterfall(Scenario(changes=changes), load_dataset(), question)
    assert list(parts.changes) == np.diff(people).tolist()
    assert [len(run.changes) for run in runs if run.changes] == [1, 3]


def test_the_solver_makes_three_trials_among_many_changes_and_says_if_it_fell_short(monkeypatch):
    scenario = Scenario(changes=[{"lever": "immigration", "value": 50_000}] * 60)
    question, result = analysis.Question("state", 2050), project(scenario)
    target, runs = question.ask(result) + 500_000, []
    monkeypatch.setattr(analysis, "project", lambda s, d: runs.append(s) or project(s, d))
    change = Change("out_migration", scale=1)
    found = analysis.solve(scenario, result.dataset, change, question, target, result)
    assert len(runs) == 3
    assert found.people == question.ask(
        project(scenario.but(changes=[*scenario.changes, found.change]))
    )
    assert found.people == pytest.approx(target, rel=0.002)
    assert found.is_rough == (abs(found.people - target) > target * 1e-5)
