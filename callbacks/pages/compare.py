"""The comparison of scenarios: its numbers and its callbacks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from dash import Output

from callbacks.components import other_projection, scenario_tabs
from callbacks.page import VIEW_INPUTS, ChartData, Content, Page, Run, Site
from layouts import palette
from layouts.components.table import data_table
from layouts.figures import comparison
from layouts.figures.base import Figure
from layouts.figures.town_maps import gap_by_town
from layouts.pages import compare as page
from layouts.view import (
    View,
    has_assumptions,
    has_housing,
    has_labor_force,
    has_school_settings,
    work_measures,
)
from layouts.words import caveats, comparison_wording
from layouts.words.change_wording import change_in_words
from layouts.words.comparison_wording import who
from projection_engine import InputError, Scenario, project
from projection_engine.dataset.places import TOWN
from projection_engine.methods import METHODS
from projection_engine.population.moves import net_moves
from projection_engine.population.ranges import with_range
from projection_engine.results.analysis import Question, lever_level, waterfall
from projection_engine.results.cautions import about_total
from projection_engine.results.history import kind_of_total
from projection_engine.results.measures import MEASURES, measure
from projection_engine.results.provenance import provenance
from projection_engine.results.result import Result
from projection_engine.results.tables import unsplit_migration
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import LEVERS, rate_levers

HOMES = {"households": "estimated_households", "units_needed": "estimated_homes_needed"}
_WORK = ("labor_force", "workers_per_65_plus", "aged_75_plus", "alone_75_plus")
_COMPONENTS = {
    "births": "Births",
    "deaths": "Deaths",
    "net_migration": "Net migration",
    "net_other_states": "Other states, net",
    "net_within_state": "Within state, net",
    "net_international": "Abroad, net",
    "total_change": "Total change",
}
_HEADINGS = {
    "gap": "Gap from baseline",
    "gap_percent": "Gap, %",
    "projection_method": "Method used",
    "workers_per_65_plus": "Workers per person 65+",
    "aged_75_plus": "People 75+",
    "alone_75_plus": "Living alone, 75+",
    "arrivals_from_abroad_a_year": "Arrivals from abroad a year",
}


@dataclass(frozen=True)
class Step:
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
        """The baseline and each scenario that can run, by name."""
        view, results = self.view, {self.baseline_name: self.baseline}
        for name, scenario in zip(self.slots, view.scenarios, strict=True):
            try:
                is_shown = name == self.shown
                results[name] = self.run.result if is_shown else project(scenario, view.dataset)
            except InputError as error:
                self.problems.append(f"{name} is left out. {error}")
        return results

    def count(self, result: Result, year: int | None = None) -> int:
        return result.count(self.view.place, year or self.view.year, self.view.ages)


def waterfall_steps(both: Comparison) -> list[Step]:
    """Split the gap between the shown scenario and the baseline among its assumptions."""
    view, scenario, baseline = both.view, both.view.scenario, both.baseline
    question = Question(view.place.id, view.year, view.ages)
    parts = waterfall(scenario, view.dataset, question, both.run.result)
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
            if change.lever == "participation":
                words += " (changes only the labor force)"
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


def _trend_with_import(both: Comparison) -> pd.DataFrame:
    view = both.view
    theirs = other_projection.rows(view, view.place)
    named = theirs.assign(scenario=other_projection.name(view), age=view.ages.label)
    return other_projection.appended(trend(both), named)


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
    """Return the trend, with each scenario's households and homes, which are for all ages."""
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


def _measured(both: Comparison, names: Sequence[str], years: Sequence[int]) -> pd.DataFrame:
    """Return a row for each scenario and year, with a column for each measure."""
    rows = pd.MultiIndex.from_product([list(both.results), years], names=["scenario", "year"])
    frame = rows.to_frame(index=False)
    for name in names:
        each = [measure(r, name, [both.view.place], years)[0] for r in both.results.values()]
        values, decimals = np.concatenate(each), MEASURES[name].decimals
        frame[name] = values.round(decimals) if decimals else values.astype(int)
    return frame


def labor_force(both: Comparison) -> pd.DataFrame:
    if not has_labor_force(both.view.dataset):
        raise InputError(page.NO_LABOR_FORCE)
    return _measured(both, ["labor_force"], both.run.years)


def work_and_aging(both: Comparison, years: Sequence[int]) -> pd.DataFrame:
    """Return each scenario's workers and older adults, as far as the dataset has the tables."""
    offered = work_measures(both.view.dataset)
    return _measured(both, [name for name in _WORK if name in offered], years)


def work_summary(both: Comparison) -> pd.DataFrame:
    view = both.view
    frame = work_and_aging(both, [view.year])
    if "immigration" in rate_levers(view.dataset):
        frame["arrivals_from_abroad_a_year"] = [
            round(lever_level(result, "immigration", view.place))
            for result in both.results.values()
        ]
    return frame


def pyramids(both: Comparison) -> pd.DataFrame:
    view = both.view
    tables = [
        result.table("population", places=[view.place.id], years=view.year).assign(scenario=name)
        for name, result in both.results.items()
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
        pd.Series(result.interpolator.band(view.year, view.ages).sum(axis=-1))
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
    """Return the baseline, the steps that add up to the gap, and the shown scenario."""
    rows = [
        (both.baseline_name, both.count(both.baseline)),
        *((step.words, step.effect) for step in waterfall_steps(both)),
        (both.shown, both.count(both.run.result)),
    ]
    frame = pd.DataFrame(rows, columns=["step", "people"])
    return frame.assign(year=both.view.year, age=both.view.ages.label)


def _sources(results: Mapping[str, Result]) -> str:
    return " ".join(f"[{name}] {provenance(r.scenario, r.dataset)}" for name, r in results.items())


def _shown_and_baseline(both: Comparison) -> dict[str, Result]:
    return {both.baseline_name: both.baseline, both.shown: both.run.result}


def _made_by(chart: Figure, results: Mapping[str, Result]) -> Figure:
    chart["layout"].setdefault("meta", {})["source"] = _sources(results)
    return chart


def _only_participation_differs(both: Comparison) -> bool:
    scenarios = [result.scenario for result in both.results.values()]
    levers = {change.lever for scenario in scenarios for change in scenario.changes}
    has_options = any(scenario.options for scenario in scenarios)
    return both.one_method and levers == {"participation"} and not has_options


def _answer(both: Comparison) -> Content:
    view = both.view
    people = {name: both.count(result) for name, result in both.results.items()}
    warnings = [*both.problems, both.run.range_caution(view.ages)]
    if any(map(has_school_settings, view.scenarios)):
        warnings.append("School settings move only enrollment, which the Schools page shows.")
    only_work = _only_participation_differs(both)
    if not only_work and any(
        c.lever == "participation" for each in view.scenarios for c in each.changes
    ):
        warnings.append("Participation changes only the labor force, which the last cards show.")
    if both.one_method and not any(map(has_assumptions, view.scenarios)):
        if not any(map(has_school_settings, view.scenarios)):
            warnings.append("Nothing differs from the baseline yet. Turn on a change below.")
    elif view.year <= view.dataset.first_change_year:
        warnings.append(f"Changes act after {view.dataset.first_change_year}. Choose a later year.")
    if not both.one_method:
        # The answer itself warns only about the method of the scenario that is shown.
        warnings += [
            f"{name}: {caution}"
            for name, result in both.results.items()
            if result.scenario.method != view.scenario.method
            for caution in about_total(result.baseline, view.place)
        ]
    sentence = comparison_wording.scenarios(view, people)
    if only_work:
        workers = {n: r.labor_force.count(view.place, view.year) for n, r in both.results.items()}
        sentence = comparison_wording.labor_forces(view, workers)
        warnings.append("The population is the same in all. The last cards show the labor force.")
    named = f"In {both.shown}:" if view.others else ""
    return page.ANSWER.content(view, sentence, effect=named, warnings=warnings)


def _components(both: Comparison, looks: comparison.Looks) -> Content:
    view = both.view
    if page.COMPONENTS.lack(view.dataset):
        return page.COMPONENTS.content()
    terms, (start, end) = components(both), span(view)
    labels = {column: label for column, label in _COMPONENTS.items() if column in terms}
    chart = comparison.side_by_side(terms.assign(deaths=-terms["deaths"]), labels, looks)
    return page.COMPONENTS.content(
        _made_by(chart, both.results),
        f"Why {view.place.name} changes, {start} to {end}, all ages",
        unsplit_migration(view.dataset) or "The split of migration into flows is an estimate.",
    )


def _map(both: Comparison) -> Content:
    view = both.view
    if page.MAP.lack(view.dataset):
        return page.MAP.content()
    table = gaps(both)
    note = caveats.interpolated(view.dataset, view.year, view.ages)
    if not table["gap"].any():
        everywhere = view.places.worded("in every town")
        note = f"{both.shown} equals the baseline {everywhere}. Choose another scenario or year."
    return page.MAP.content(
        _made_by(gap_by_town(view, table), _shown_and_baseline(both)),
        f"{both.shown} against the baseline: {who(view)} in {view.year}",
        note or view.places.worded("Click a town to choose it."),
    )


def _table(both: Comparison) -> Content:
    view = both.view
    title = f"{who(view).capitalize()} in {view.place.name}, {view.year}"
    table = data_table(summary(both).drop(columns=["year", "age"]), title, _HEADINGS)
    homes = f"Households are of all ages, and homes needed run from {view.dataset.launch_year}."
    return page.TABLE.content(table, title, homes if has_housing(view.dataset) else "")


def _labor_force(both: Comparison, looks: comparison.Looks) -> Content:
    view = both.view
    if not has_labor_force(view.dataset):
        return page.LABOR_FORCE.content()
    lines = comparison.trends(labor_force(both), "scenario", "labor_force", looks, view.dataset, [])
    return page.LABOR_FORCE.content(
        _made_by(lines, both.results), f"Labor force in {view.place.name}", page.LABOR_FORCE_NOTE
    )


def _work(both: Comparison) -> Content:
    view, dataset, frame = both.view, both.view.dataset, work_summary(both)
    who_is_shown = "Workers and older adults" if "labor_force" in frame else "Older adults"
    title = f"{who_is_shown} in {view.place.name}, {view.year}"
    notes = [caveats.interpolated(dataset, view.year)]
    if "arrivals_from_abroad_a_year" in frame:
        years = f"{dataset.first_change_year} to {dataset.years[-1]}"
        notes.append(f"Arrivals from abroad are the projected average for {years}.")
    table = data_table(frame.drop(columns="year"), title, _HEADINGS, decimals=2)
    return page.WORK.content(table, title, " ".join(notes).strip())


OUTPUTS = {
    "answer": page.ANSWER.outputs,
    "trend": page.TREND.chart_outputs,
    "map": page.MAP.chart_outputs,
    "pyramids": page.PYRAMIDS.chart_outputs,
    "components": page.COMPONENTS.chart_outputs,
    "table": page.TABLE.table_outputs,
    "labor_force": page.LABOR_FORCE.chart_outputs,
    "work": page.WORK.table_outputs,
}
WATERFALL_OUTPUTS = {"card": page.WATERFALL.chart_outputs, "steps": Output(page.STEPS, "children")}


def content(run: Run) -> Content:
    """Return all of the page but the waterfall."""
    both, view = Comparison(run), run.view
    looks = {
        name: comparison.scenario_look(both.slots[name])
        if name in both.slots
        else comparison.BASELINE
        for name in both.results
    }
    lines = comparison.trends(
        trend(both), "scenario", "population", looks, view.dataset, [both.shown]
    )
    lines["data"] += other_projection.lines(view)
    return {
        "answer": _answer(both),
        "trend": page.TREND.content(
            _made_by(lines, both.results),
            f"{who(view).capitalize()} in {view.place.name}",
            caveats.interpolated(view.dataset, view.year, view.ages) or page.TREND_NOTE,
        ),
        "map": _map(both),
        "pyramids": page.PYRAMIDS.content(
            _made_by(comparison.pyramids(pyramids(both), looks), both.results),
            f"Age and sex in {view.place.name}, {view.year}",
            caveats.interpolated(view.dataset, view.year),
        ),
        "components": _components(both, looks),
        "table": _table(both),
        "labor_force": _labor_force(both, looks),
        "work": _work(both),
    }


def waterfall_content(run: Run) -> Content:
    both, view = Comparison(run), run.view
    parts = waterfall_steps(both)
    labels, effects = [step.label for step in parts], [step.effect for step in parts]
    chart = comparison.waterfall(labels, effects, palette.SCENARIOS[view.slot])
    between = caveats.interpolated(view.dataset, view.year, view.ages)
    return {
        "card": page.WATERFALL.content(
            _made_by(chart, _shown_and_baseline(both)),
            f"What makes the gap in {both.shown}: {view.place.name}, {who(view)} in {view.year}",
            f"Each change counts given those above it. {between}".strip(),
        ),
        "steps": page.steps([step.words for step in parts], effects),
    }


def register(site: Site) -> None:
    scenario_tabs.register(site)  # the Scenario page has the same tabs

    @site.app.callback(output=OUTPUTS, inputs=VIEW_INPUTS)
    def render(query: str | None, uploads: str | None) -> Content:
        return content(site.run(query, uploads))

    # Each of its bars costs a rerun, which must not hold up the answer.
    @site.app.callback(output=WATERFALL_OUTPUTS, inputs=VIEW_INPUTS)
    def render_waterfall(query: str | None, uploads: str | None) -> Content:
        return waterfall_content(site.run(query, uploads))


def _chart_data(numbers: Callable[[Comparison], pd.DataFrame], *, of_all: bool = True) -> ChartData:
    """Return a card's data, naming the scenarios that made it: all, or only the one shown."""

    def with_source(run: Run) -> pd.DataFrame:
        both = Comparison(run)
        frame = numbers(both)
        frame.attrs["source"] = _sources(both.results if of_all else _shown_and_baseline(both))
        return frame

    return with_source


CHART_DATA = {
    page.TREND.name: _chart_data(_trend_with_import),
    page.MAP.name: _chart_data(gaps, of_all=False),
    page.PYRAMIDS.name: _chart_data(pyramids),
    page.COMPONENTS.name: _chart_data(components),
    page.WATERFALL.name: _chart_data(steps, of_all=False),
    page.TABLE.name: _chart_data(summary),
    page.LABOR_FORCE.name: _chart_data(labor_force),
    page.WORK.name: _chart_data(work_summary),
}
PAGE = Page("compare", page.layout, register, CHART_DATA)
