"""The open scenarios' results, and the tables behind the Compare page's cards."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from callbacks.components import other_projection, scenario_tabs
from callbacks.editing.school_edits import town_districts
from callbacks.page import Run
from layouts.pages import compare as page
from layouts.view import (
    View,
    has_housing,
    has_labor_force,
    work_measures,
)
from layouts.words import school_wording
from layouts.words.change_wording import change_in_words
from projection_engine import InputError, Scenario, project
from projection_engine.dataset.places import TOWN
from projection_engine.dataset.tables.schools import PK
from projection_engine.methods import METHODS
from projection_engine.population.ranges import with_range
from projection_engine.results.analysis import Question, lever_level, waterfall
from projection_engine.results.comparisons import gap_percent, summed_components
from projection_engine.results.history import kind_of_total
from projection_engine.results.measures import MEASURES, measure
from projection_engine.results.result import Result
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import LEVERS, rate_levers
from projection_engine.schools.enrollment import NO_ENROLLMENT, has_enrollment
from projection_engine.schools.facts import SchoolFacts
from projection_engine.schools.tables import LEFT_OUT

HOMES = {"households": "estimated_households", "units_needed": "estimated_homes_needed"}
_WORK = ("labor_force", "workers_per_65_plus", "aged_75_plus", "alone_75_plus")


@dataclass(frozen=True)
class Step:
    """One bar of the waterfall: its short label, its full description and its effect in people."""

    label: str
    words: str
    effect: int


class Comparison:
    """The open scenarios and one baseline, which stays put when another scenario is shown."""

    def __init__(self, run: Run) -> None:
        self.run, self.view = run, run.view
        view, scenarios = run.view, run.view.scenarios
        self.baseline = project(
            Scenario(method=scenarios[0].method, areas=view.scenario.areas), view.dataset
        )
        self.one_method = len({scenario.method for scenario in scenarios}) == 1
        method = METHODS[scenarios[0].method].label
        self.baseline_name = "Baseline" if self.one_method else f"Baseline, {method}"
        names = scenario_tabs.names(view, taken=[self.baseline_name])
        self.slots = {name: slot for slot, name in enumerate(names)}
        self.shown = names[view.slot]
        self.problems: list[str] = []  # filled in with `results`

    @cached_property
    def results(self) -> dict[str, Result]:
        """Return the results of the baseline and of each scenario that can run, by name."""
        view, results = self.view, {self.baseline_name: self.baseline}
        for name, scenario in zip(self.slots, view.scenarios, strict=True):
            try:
                is_shown = name == self.shown
                results[name] = self.run.result if is_shown else project(scenario, view.dataset)
            except InputError as error:
                self.problems.append(f"{name} is left out. {error}")
        return results

    def count(self, result: Result, year: int | None = None) -> int:
        """Return the chosen place's people of the chosen ages, by default in the chosen year."""
        return result.count(self.view.place, year or self.view.year, self.view.ages)


def waterfall_steps(compared: Comparison) -> list[Step]:
    """Split the gap between the shown scenario and the baseline among its assumptions."""
    view, scenario, baseline = compared.view, compared.view.scenario, compared.baseline
    question = Question(view.place.id, view.year, view.ages)
    parts = waterfall(scenario, view.dataset, question, compared.run.result)
    steps = []
    if scenario.method != baseline.scenario.method:
        effect = parts.start - question.ask(baseline)
        steps.append(Step("Method", f"Method: {view.method.label}", effect))
    if scenario.options:
        steps.append(Step("Options", "The method’s options", parts.options))
    if scenario.housing_options:
        words = "The housing options, which move people only through new homes or a cap"
        steps.append(Step("Housing options", words, 0))
    for at, effect in enumerate(parts.changes, 1):
        if at == len(parts.changes) < len(scenario.changes):
            label = f"Changes {at} to {len(scenario.changes)}"
            steps.append(Step(label, f"{label}, together", effect))
        else:
            change = scenario.changes[at - 1]
            words = change_in_words(change, view.places, scenario.changes)
            if change.changes_labor_force:
                words += " (changes only the labor force)"
            steps.append(Step(f"{at}. {_short(change)}", f"{at}. {words}", effect))
    return steps


def _short(change: Change) -> str:
    """Return a change's short label for the waterfall."""
    if change.total is not None:
        return "Newer total"
    if change.changes_residents:
        return "Residents removed" if (change.value or 0) < 0 else "Residents added"
    return LEVERS[change.lever].label


def trend(compared: Comparison) -> pd.DataFrame:
    """Return each scenario's people by year, with their 80% range."""
    return _in_years(compared, compared.run.years)


def trend_with_import(compared: Comparison) -> pd.DataFrame:
    """Return the trend, followed by the rows of any imported projection."""
    view = compared.view
    theirs = other_projection.rows(view, view.place)
    named = theirs.assign(scenario=other_projection.name(view), age=view.ages.label)
    return other_projection.appended(trend(compared), named)


def _in_years(compared: Comparison, years: Sequence[int]) -> pd.DataFrame:
    """Return a row for each scenario and year, with its people and their range."""
    view = compared.view
    labels = pd.DataFrame({"year": years, "age": view.ages.label})
    tables = []
    for name, result in compared.results.items():
        rows = labels.assign(
            kind=[
                kind_of_total(view.dataset, view.place, year, view.ages, [result.scenario])
                for year in years
            ],
            population=[compared.count(result, year) for year in years],
        )
        rows.insert(0, "scenario", name)
        tables.append(with_range(rows, result, view.place, view.ages))
    return pd.concat(tables, ignore_index=True)


def with_homes(compared: Comparison, years: Sequence[int]) -> pd.DataFrame:
    """Return the trend, with each scenario's households and homes, which are for all ages."""
    frame, view = _in_years(compared, years), compared.view
    if not has_housing(view.dataset):
        return frame
    for name, column in HOMES.items():
        values = [measure(r, name, [view.place], years)[0] for r in compared.results.values()]
        frame[column] = np.concatenate(values).astype(int)
    return frame


def summary(compared: Comparison) -> pd.DataFrame:
    """Return each scenario's people in the chosen year, and its gap from the baseline."""
    rows = with_homes(compared, [compared.view.year])
    people, more = rows["population"], rows.filter(["low_80", "high_80", *HOMES.values()])
    baseline = pd.Series(people[0], index=people.index)
    return pd.DataFrame(
        {
            "scenario": list(compared.results),
            "year": compared.view.year,
            "age": compared.view.ages.label,
            "population": people,
            "gap": people - baseline,
            "gap_percent": gap_percent(people - baseline, baseline),
            **{column: more[column].to_numpy(dtype=int) for column in more.columns},
            "projection_method": [
                METHODS[r.scenario.method].label for r in compared.results.values()
            ],
        }
    )


def pupils(compared: Comparison) -> pd.DataFrame:
    """Return each scenario's pupils in K to 12, in the fall nearest to the chosen year.

    A town has rows for each of its districts. Raise InputError if the place has none.
    """
    view = compared.view
    if not has_enrollment(view.dataset):
        raise InputError(NO_ENROLLMENT)
    places = [SchoolFacts(compared.baseline, p) for p in town_districts(view) or [view.place]]
    places = [facts for facts in places if len(facts.positions) and set(facts.taught) - {PK}]
    if not places:
        raise InputError(" ".join(school_wording.no_district(view.place)))
    fall = min(max(view.year, *(facts.latest_count for facts in places)), view.falls[-1])
    rows, problems = [], {}
    for baseline in places:
        place = baseline.place
        labels = {
            "place_id": place.id,
            "place": place.name,
            "grades": school_wording.grades([grade for grade in baseline.taught if grade != PK]),
            "year": fall,
            "kind": baseline.trend().set_index("year")["kind"][fall],
        }
        for name, result in compared.results.items():
            try:
                students = SchoolFacts(result, place).total_in(fall)
            except InputError as error:
                problems[name] = f"{name} is left out. {error}"
                continue
            gap = students - baseline.pupils()[fall]
            rows.append(labels | {"scenario": name, "students": students, "gap": gap})
    frame = pd.DataFrame(rows)
    whose = "Each district is whole, with any other towns that it serves."
    if not places[0].is_district:
        whose = f"These are the districts wholly inside {view.place.name}."
    frame.attrs["note"] = " ".join([whose, LEFT_OUT, *problems.values()])
    return frame


def _measured(compared: Comparison, names: Sequence[str], years: Sequence[int]) -> pd.DataFrame:
    """Return a row for each scenario and year, with a column for each measure."""
    rows = pd.MultiIndex.from_product([list(compared.results), years], names=["scenario", "year"])
    frame = rows.to_frame(index=False)
    for name in names:
        each = [
            measure(r, name, [compared.view.place], years)[0] for r in compared.results.values()
        ]
        values, decimals = np.concatenate(each), MEASURES[name].decimals
        frame[name] = values.round(decimals) if decimals else values.astype(int)
    return frame


def labor_force(compared: Comparison) -> pd.DataFrame:
    """Return each scenario's labor force by year."""
    if not has_labor_force(compared.view.dataset):
        raise InputError(page.NO_LABOR_FORCE)
    return _measured(compared, ["labor_force"], compared.run.years)


def work_and_aging(compared: Comparison, years: Sequence[int]) -> pd.DataFrame:
    """Return each scenario's workers and older adults, as far as the dataset has the tables."""
    offered = work_measures(compared.view.dataset)
    return _measured(compared, [name for name in _WORK if name in offered], years)


def work_summary(compared: Comparison) -> pd.DataFrame:
    """Return each scenario's workers, older adults and immigration for the chosen year."""
    view = compared.view
    frame = work_and_aging(compared, [view.year])
    if "immigration" in rate_levers(view.dataset):
        frame["arrivals_from_abroad_a_year"] = [
            round(lever_level(result, "immigration", view.place))
            for result in compared.results.values()
        ]
    return frame


def pyramids(compared: Comparison) -> pd.DataFrame:
    """Return each scenario's people by age and sex in the chosen year."""
    view = compared.view
    tables = [
        result.table("population", places=[view.place.id], years=view.year).assign(scenario=name)
        for name, result in compared.results.items()
    ]
    columns = ["scenario", "year", "sex", "age", "population"]
    return pd.concat(tables, ignore_index=True)[columns]


def span(view: View) -> tuple[int, int]:
    """Return the whole periods from when changes can start until the chosen year is reached."""
    years = view.dataset.years
    start = view.dataset.first_change_year
    if view.year <= start:
        start = years[0]
    return start, next(year for year in years if year > start and year >= view.year)


def components(compared: Comparison) -> pd.DataFrame:
    """Return each scenario's components of change, summed over `span`."""
    start, end = span(compared.view)
    return pd.DataFrame(
        {
            "scenario": name,
            "start_year": start,
            "end_year": end,
            **summed_components(result, compared.view.place, start, end),
        }
        for name, result in compared.results.items()
    )


def gaps(compared: Comparison) -> pd.DataFrame:
    """Return each town's gap between the shown scenario and the baseline."""
    view, towns = compared.view, compared.view.places.at_level(TOWN)
    baseline, people = (
        pd.Series(result.interpolator.band(view.year, view.ages).sum(axis=-1))
        for result in (compared.baseline, compared.run.result)
    )
    return pd.DataFrame(
        {
            "place_id": [town.id for town in towns],
            "place": [town.name for town in towns],
            "year": view.year,
            "age": view.ages.label,
            "baseline_population": baseline,
            "population": people,
            "gap": people - baseline,
            "gap_percent": gap_percent(people - baseline, baseline),
        }
    )


def steps(compared: Comparison) -> pd.DataFrame:
    """Return the baseline, the steps that add up to the gap, and the shown scenario."""
    rows = [
        (compared.baseline_name, compared.count(compared.baseline)),
        *((step.words, step.effect) for step in waterfall_steps(compared)),
        (compared.shown, compared.count(compared.run.result)),
    ]
    frame = pd.DataFrame(rows, columns=["step", "people"])
    return frame.assign(year=compared.view.year, age=compared.view.ages.label)
