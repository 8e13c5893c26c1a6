"""The numbers behind the comparison of scenarios."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from callbacks.page import Run, ChartData
from layouts.pages import compare
from layouts.view import View, has_housing
from layouts.words import wording
from layouts.words.change_wording import change_in_words
from projection_engine import InputError, Scenario, project
from projection_engine.dataset.places import TOWN
from projection_engine.methods import METHODS
from projection_engine.results.analysis import Question, waterfall
from projection_engine.results.history import kind_of_total
from projection_engine.results.measures import measure
from projection_engine.results.net_moves import net_moves
from projection_engine.results.ranges import with_range
from projection_engine.results.result import Result
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import LEVERS

HOMES = {"households": "estimated_households", "units_needed": "estimated_homes_needed"}


@dataclass(frozen=True)
class Step:
    label: str
    words: str
    effect: int


class Comparison:
    """The open scenarios and one baseline, which stays put when another scenario is shown."""

    def __init__(self, run: Run) -> None:
        self.run, self.view = run, run.view
        self.problems: list[str] = []
        self.slots: dict[str, int] = {}
        results: dict[int, Result] = {}
        for slot, scenario in enumerate(run.view.scenarios):
            try:
                shown = slot == run.view.slot
                results[slot] = run.result if shown else project(scenario, run.view.dataset)
            except InputError as error:
                self.problems.append(
                    f"{wording.scenario_name(scenario, slot)} is left out. {error}"
                )

        methods = [result.scenario.method for result in results.values()]
        self.baseline = project(
            Scenario(method=methods[0], areas=run.view.scenario.areas), run.view.dataset
        )
        self.one_method = len(set(methods)) == 1
        label = "Baseline" if self.one_method else f"Baseline, {METHODS[methods[0]].label}"
        self.results = {label: self.baseline}
        for slot, result in results.items():
            name = wording.scenario_name(result.scenario, slot)
            while name in self.results:
                name += f" ({slot + 1})"
            self.results[name], self.slots[name] = result, slot

    @cached_property
    def shown(self) -> str:
        return next(name for name, slot in self.slots.items() if slot == self.view.slot)

    def count(self, result: Result, year: int | None = None) -> int:
        return result.count(self.view.place, year or self.view.year, self.view.ages)

    @cached_property
    def steps(self) -> list[Step]:
        view, scenario = self.view, self.view.scenario
        question = Question(view.place.id, view.year, view.ages)
        parts = waterfall(scenario, view.dataset, question, self.run.result)
        steps = []
        if scenario.method != self.baseline.scenario.method:
            effect = parts.start - self.count(self.baseline)
            steps.append(Step("Method", f"Method: {view.method.label}", effect))
        if scenario.options:
            steps.append(Step("Options", "The method’s options", parts.options))
        if scenario.housing:
            words = "The housing options, which move people only through new homes or a cap"
            steps.append(Step("Housing options", words, 0))
        for at, effect in enumerate(parts.changes, 1):
            if at == len(parts.changes) < len(scenario.changes):
                label = f"Changes {at} to {len(scenario.changes)}"
                steps.append(Step(label, f"{label}, together", effect))
            else:
                change = scenario.changes[at - 1]
                words = change_in_words(change, view.places)
                steps.append(Step(f"{at}. {_short(change)}", f"{at}. {words}", effect))
        return steps


def _short(change: Change) -> str:
    if change.total is not None:
        return "Newer total"
    if change.lever == "residents":
        return "Residents removed" if (change.value or 0) < 0 else "Residents added"
    return LEVERS[change.lever].label


def _percent(gap: "pd.Series[int]", base: "pd.Series[int]") -> "pd.Series[float]":
    return (100 * gap.astype(float) / base.astype(float).where(base > 0)).round(1) + 0.0


def trend(both: Comparison) -> pd.DataFrame:
    return _in_years(both, both.run.years)


def _in_years(both: Comparison, years: Sequence[int]) -> pd.DataFrame:
    view = both.view
    labels = pd.DataFrame({"year": years, "age": view.ages.label})
    tables = []
    for name, result in both.results.items():
        rows = labels.assign(
            kind=[
                kind_of_total(view.dataset, view.place, year, view.ages, [result.scenario])
                for year in years
            ],
            population=[both.count(result, year) for year in years],
        )
        rows.insert(0, "scenario", name)
        tables.append(with_range(rows, result, view.place, view.ages))
    return pd.concat(tables, ignore_index=True)


def with_homes(both: Comparison, years: Sequence[int]) -> pd.DataFrame:
    """The trend, with each scenario's households and homes, which are for all ages."""
    frame, view = _in_years(both, years), both.view
    if not has_housing(view.dataset):
        return frame
    for name, column in HOMES.items():
        values = [measure(r, name, [view.place], years)[0] for r in both.results.values()]
        frame[column] = np.concatenate(values).astype(int)
    return frame


def summary(both: Comparison) -> pd.DataFrame:
    rows = with_homes(both, [both.view.year])
    people, more = rows["population"], rows.filter(["low_80", "high_80", *HOMES.values()])
    baseline = pd.Series(people[0], index=people.index)
    return pd.DataFrame(
        {
            "scenario": list(both.results),
            "year": both.view.year,
            "age": both.view.ages.label,
            "population": people,
            "gap": people - baseline,
            "gap_percent": _percent(people - baseline, baseline),
            **{column: more[column].to_numpy(dtype=int) for column in more.columns},
            "projection_method": [METHODS[r.scenario.method].label for r in both.results.values()],
        }
    )


def pyramids(both: Comparison) -> pd.DataFrame:
    view = both.view
    tables = [
        result.table("population", places=[view.place.id], years=view.year).assign(scenario=name)
        for name, result in both.results.items()
    ]
    columns = ["scenario", "year", "sex", "age", "population"]
    return pd.concat(tables, ignore_index=True)[columns]


def span(view: View) -> tuple[int, int]:
    """The whole periods from when changes can start until the chosen year is reached."""
    years = view.dataset.years
    start = view.dataset.first_change_year
    if view.year <= start:
        start = years[0]
    return start, next(year for year in years if year > start and year >= view.year)


def components(both: Comparison) -> pd.DataFrame:
    start, end = span(both.view)
    rows = []
    for name, result in both.results.items():
        table = result.table("components", places=[both.view.place.id])
        terms = table[(table["start_year"] >= start) & (table["end_year"] <= end)]
        rows.append(
            {
                "scenario": name,
                "start_year": start,
                "end_year": end,
                "births": terms["births"].sum(),
                "deaths": terms["deaths"].sum(),
                **{name: people.sum() for name, people in net_moves(terms).items()},
                "total_change": (terms["end"] - terms["start"]).sum(),
            }
        )
    return pd.DataFrame(rows)


def gaps(both: Comparison) -> pd.DataFrame:
    view, towns = both.view, both.view.places.at_level(TOWN)
    baseline, people = (
        pd.Series(result.any_year.band(view.year, view.ages).sum(axis=-1))
        for result in (both.baseline, both.run.result)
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
            "gap_percent": _percent(people - baseline, baseline),
        }
    )


def steps(both: Comparison) -> pd.DataFrame:
    """From the baseline to the scenario that is shown: the rows between them add up to the gap."""
    rows = [
        (next(iter(both.results)), both.count(both.baseline)),
        *((step.words, step.effect) for step in both.steps),
        (both.shown, both.count(both.run.result)),
    ]
    frame = pd.DataFrame(rows, columns=["step", "people"])
    return frame.assign(year=both.view.year, age=both.view.ages.label)


def _sheet(numbers: Callable[[Comparison], pd.DataFrame]) -> ChartData:
    return lambda run: numbers(Comparison(run))


SHEETS = {
    compare.TREND.name: _sheet(trend),
    compare.MAP.name: _sheet(gaps),
    compare.PYRAMIDS.name: _sheet(pyramids),
    compare.COMPONENTS.name: _sheet(components),
    compare.WATERFALL.name: _sheet(steps),
    compare.TABLE.name: _sheet(summary),
}
