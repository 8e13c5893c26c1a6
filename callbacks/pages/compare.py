"""The Compare page's callbacks, which draw the open scenarios side by side."""

from collections.abc import Callable, Mapping

import pandas as pd
from dash import Output

from callbacks.chart_data import compare as data
from callbacks.chart_data.compare import Comparison
from callbacks.components import other_projection, scenario_tabs
from callbacks.page import VIEW_INPUTS, ChartData, Content, Page, Run, Site
from layouts import palette
from layouts.components.table import data_table
from layouts.figures import comparison
from layouts.figures.base import Figure
from layouts.figures.map import gap_by_town
from layouts.pages import compare as page
from layouts.view import (
    has_assumptions,
    has_housing,
    has_labor_force,
    has_school_settings,
)
from layouts.words import caveats, comparison_wording
from layouts.words.comparison_wording import people_label
from projection_engine import InputError
from projection_engine.dataset.counts import COUNT
from projection_engine.population.tables import unsplit_migration
from projection_engine.results.cautions import about_total
from projection_engine.results.provenance import provenance
from projection_engine.results.result import Result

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


def _sources(results: Mapping[str, Result]) -> str:
    """Return a source line that names each scenario."""
    return " ".join(f"[{name}] {provenance(r.scenario, r.dataset)}" for name, r in results.items())


def _shown_and_baseline(compared: Comparison) -> dict[str, Result]:
    return {compared.baseline_name: compared.baseline, compared.shown: compared.run.result}


def _with_source(chart: Figure, results: Mapping[str, Result]) -> Figure:
    """Attach the scenarios' source line to a chart, for its saved picture."""
    chart["layout"].setdefault("meta", {})["source"] = _sources(results)
    return chart


def _only_participation_differs(compared: Comparison) -> bool:
    scenarios = [result.scenario for result in compared.results.values()]
    changes = [change for scenario in scenarios for change in scenario.changes]
    only_labor = bool(changes) and all(change.changes_labor_force for change in changes)
    has_options = any(scenario.options for scenario in scenarios)
    return compared.one_method and only_labor and not has_options


def _answer(compared: Comparison) -> Content:
    """Return the headline that compares the scenarios, and its warnings."""
    view = compared.view
    people = {name: compared.count(result) for name, result in compared.results.items()}
    warnings = [*compared.problems, compared.run.range_caution(view.ages)]
    if any(map(has_school_settings, view.scenarios)):
        warnings.append("School settings move only enrollment, which the Schools page shows.")
    only_work = _only_participation_differs(compared)
    if not only_work and any(
        c.changes_labor_force for each in view.scenarios for c in each.changes
    ):
        warnings.append("Participation changes only the labor force, which the last cards show.")
    if compared.one_method and not any(map(has_assumptions, view.scenarios)):
        if not any(map(has_school_settings, view.scenarios)):
            warnings.append("Nothing differs from the baseline yet. Turn on a change below.")
    elif view.year <= view.dataset.first_change_year:
        warnings.append(f"Changes act after {view.dataset.first_change_year}. Choose a later year.")
    if not compared.one_method:
        # The answer itself warns only about the method of the scenario that is shown.
        warnings += [
            f"{name}: {caution}"
            for name, result in compared.results.items()
            if result.scenario.method != view.scenario.method
            for caution in about_total(result.baseline, view.place)
        ]
    sentence = comparison_wording.scenarios(view, people)
    if only_work:
        workers = {
            n: r.labor_force.count(view.place, view.year) for n, r in compared.results.items()
        }
        sentence = comparison_wording.labor_forces(view, workers)
        warnings.append("The population is the same in all. The last cards show the labor force.")
    named = f"In {compared.shown}:" if view.others else ""
    return page.ANSWER.content(view, sentence, effect=named, warnings=warnings)


def _components(compared: Comparison, styles: comparison.LineStyles) -> Content:
    """Return the card of each scenario's components of change."""
    view = compared.view
    if page.COMPONENTS.missing_data(view.dataset):
        return page.COMPONENTS.content()
    terms, (start, end) = data.components(compared), data.span(view)
    labels = {column: label for column, label in _COMPONENTS.items() if column in terms}
    chart = comparison.side_by_side(terms.assign(deaths=-terms["deaths"]), labels, styles)
    return page.COMPONENTS.content(
        _with_source(chart, compared.results),
        f"Why {view.place.name} changes, {start} to {end}, all ages",
        unsplit_migration(view.dataset) or "The split of migration into flows is an estimate.",
    )


def _map(compared: Comparison) -> Content:
    """Return the card that maps the shown scenario's gap from the baseline."""
    view = compared.view
    if page.MAP.missing_data(view.dataset):
        return page.MAP.content()
    table = data.gaps(compared)
    note = caveats.interpolated(view.dataset, view.year, view.ages)
    town = view.places.words.town
    if not table["gap"].any():
        note = f"{compared.shown} equals the baseline in every {town}."
        note += " Choose another scenario or year."
    return page.MAP.content(
        _with_source(gap_by_town(view, table), _shown_and_baseline(compared)),
        f"{compared.shown} against the baseline: {people_label(view)} in {view.year}",
        note or f"Click a {town} to choose it.",
    )


def _table(compared: Comparison) -> Content:
    view = compared.view
    title = f"{people_label(view).capitalize()} in {view.place.name}, {view.year}"
    needed = {
        data.HOMES["units_needed"]: f"Estimated homes needed since {view.dataset.launch_year}"
    }
    frame = data.summary(compared).drop(columns=["year", "age"])
    table = data_table(frame, title, _HEADINGS | needed)
    homes = f"Households are of all ages, and homes needed run from {view.dataset.launch_year}."
    return page.TABLE.content(table, title, homes if has_housing(view.dataset) else "")


def _pupils(compared: Comparison) -> Content:
    """Return the table of each scenario's pupils, which is hidden if the place has no district."""
    try:
        frame = data.pupils(compared)
    except InputError:
        return page.PUPILS.content([]) | {"hidden": True}
    districts = frame["place"] + " (" + frame["grades"] + ")"
    shown, where = frame[["scenario", "students", "gap"]], districts[0]
    if districts.nunique() > 1:
        shown, where = shown.assign(district=districts)[["district", *shown]], "by district"
    title = f"{page.PUPILS.topic}, fall {frame['year'][0]}: {where}"
    kind = "Counted" if (frame["kind"] == COUNT).all() else "Projected"
    table = data_table(shown, title, _HEADINGS | {"students": "Pupils"})
    return page.PUPILS.content(table, title, f"{kind}. {frame.attrs['note']}") | {"hidden": False}


def _labor_force(compared: Comparison, styles: comparison.LineStyles) -> Content:
    """Return the card of each scenario's labor force."""
    view = compared.view
    if not has_labor_force(view.dataset):
        return page.LABOR_FORCE.content()
    lines = comparison.trends(
        data.labor_force(compared), "scenario", "labor_force", styles, view.dataset, []
    )
    return page.LABOR_FORCE.content(
        _with_source(lines, compared.results),
        f"Labor force in {view.place.name}",
        page.LABOR_FORCE_NOTE,
    )


def _work(compared: Comparison) -> Content:
    """Return the table of workers, older adults and immigration."""
    view, dataset, frame = compared.view, compared.view.dataset, data.work_summary(compared)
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
    "pupils": page.PUPILS.table_outputs | {"hidden": Output(page.PUPILS.name, "hidden")},
    "labor_force": page.LABOR_FORCE.chart_outputs,
    "work": page.WORK.table_outputs,
}
WATERFALL_OUTPUTS = {"card": page.WATERFALL.chart_outputs, "steps": Output(page.STEPS, "children")}


def content(run: Run) -> Content:
    """Return all of the page but the waterfall."""
    compared, view = Comparison(run), run.view
    styles = {
        name: comparison.scenario_style(compared.slots[name])
        if name in compared.slots
        else comparison.BASELINE
        for name in compared.results
    }
    lines = comparison.trends(
        data.trend(compared), "scenario", "population", styles, view.dataset, [compared.shown]
    )
    lines["data"] += other_projection.lines(view)
    return {
        "answer": _answer(compared),
        "trend": page.TREND.content(
            _with_source(lines, compared.results),
            f"{people_label(view).capitalize()} in {view.place.name}",
            caveats.interpolated(view.dataset, view.year, view.ages) or page.TREND_NOTE,
        ),
        "map": _map(compared),
        "pyramids": page.PYRAMIDS.content(
            _with_source(comparison.pyramids(data.pyramids(compared), styles), compared.results),
            f"Age and sex in {view.place.name}, {view.year}",
            caveats.interpolated(view.dataset, view.year),
        ),
        "components": _components(compared, styles),
        "table": _table(compared),
        "pupils": _pupils(compared),
        "labor_force": _labor_force(compared, styles),
        "work": _work(compared),
    }


def waterfall_content(run: Run) -> Content:
    """Return the waterfall's chart and its list of steps."""
    compared, view = Comparison(run), run.view
    parts = data.waterfall_steps(compared)
    labels, effects = [step.label for step in parts], [step.effect for step in parts]
    chart = comparison.waterfall(labels, effects, palette.SCENARIOS[view.slot])
    between = caveats.interpolated(view.dataset, view.year, view.ages)
    return {
        "card": page.WATERFALL.content(
            _with_source(chart, _shown_and_baseline(compared)),
            f"What makes the gap in {compared.shown}: {view.place.name}, "
            f"{people_label(view)} in {view.year}",
            f"Each change counts given those above it. {between}".strip(),
        ),
        "steps": page.steps([step.words for step in parts], effects),
    }


def register(site: Site) -> None:
    """Add the Compare page's callbacks."""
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
        compared = Comparison(run)
        frame = numbers(compared)
        frame.attrs["source"] = _sources(
            compared.results if of_all else _shown_and_baseline(compared)
        )
        return frame

    return with_source


CHART_DATA = {
    page.TREND.name: _chart_data(data.trend_with_import),
    page.MAP.name: _chart_data(data.gaps, of_all=False),
    page.PYRAMIDS.name: _chart_data(data.pyramids),
    page.COMPONENTS.name: _chart_data(data.components),
    page.WATERFALL.name: _chart_data(data.steps, of_all=False),
    page.TABLE.name: _chart_data(data.summary),
    page.PUPILS.name: _chart_data(data.pupils),
    page.LABOR_FORCE.name: _chart_data(data.labor_force),
    page.WORK.name: _chart_data(data.work_summary),
}
PAGE = Page("compare", page.layout, register, CHART_DATA)
