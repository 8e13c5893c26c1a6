"""The front page's callbacks, and the data behind its charts."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from dash import ClientsideFunction, Input, Output, State

from callbacks.components import assumptions, other_projection, pasting, place_map
from callbacks.components.place_map import with_labels
from callbacks.page import (
    VIEW_INPUTS,
    VIEW_STATE,
    ChartData,
    Content,
    Page,
    Run,
    Site,
    skip_unchanged,
)
from layouts import ids, palette
from layouts.components import answer, fields
from layouts.components.assumptions import HANDLE
from layouts.components.fields import USUAL_BANDS
from layouts.components.table import data_table
from layouts.figures.bars import components
from layouts.figures.map import format_value
from layouts.figures.pyramid import pyramid
from layouts.figures.trend import trend
from layouts.pages import population as page
from layouts.view import TABLES, YEARLY
from layouts.words import caveats, wording
from layouts.words.comparison_wording import people_label
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.counts import MODELED, ages_are_counts
from projection_engine.population.measures import Measure, evaluate, share_of
from projection_engine.population.moves import net_moves
from projection_engine.population.ranges import with_range
from projection_engine.results.cautions import about_flows
from projection_engine.results.history import history
from projection_engine.results.measures import MEASURES, measure
from projection_engine.scenarios.residents import about_residents

SCHOOL_AGES = range(5, 18)
SCHOOL_LEVELS = ("elementary_age", "middle_school_age", "high_school_age")
FACTS = ("median_age", "share_under_20", "share_65_plus", "school_age", "dependency")
BAND_FACTS = ("median_age", "child_dependency", "old_age_dependency")


def engine_table(run: Run, name: str) -> pd.DataFrame:
    """Return one of the engine's tables for the chosen place, year and ages."""
    view = run.view
    years = [view.year] if name == "population" else view.table_years(name)
    ages = view.ages.text if name == "totals" and view.ages != EVERYONE else None
    return run.result.table(name, places=[view.place.id], years=years, ages=ages)


def table_data(run: Run) -> pd.DataFrame:
    """Return the table that is chosen in the table card."""
    return yearly_data(run) if run.view.table == YEARLY else engine_table(run, run.view.table)


def trend_data(run: Run, also: Iterable[int] = ()) -> pd.DataFrame:
    """Return the place's past and projected people, with any baseline and other projection.

    `also` are further years to include.
    """
    view, other = run.view, pasting.shown_totals(run.view)
    asked = (view.place, view.ages, [view.year, *other, *also])
    frame = with_range(history(run.result, *asked), run.result, view.place, view.ages)
    if not view.is_baseline:
        baseline = history(run.baseline, *asked)
        frame["baseline_population"] = baseline["population"]
        if (baseline["kind"] != frame["kind"]).any():
            frame["baseline_kind"] = baseline["kind"]
    if series := other_projection.series(view):
        if series is not view.series:
            frame["other_name"] = series.name
        frame["other_population"] = pd.array([other.get(year) for year in frame["year"]], "Int64")
        frame["other_less_ours"] = frame["other_population"] - frame["population"]
    return with_labels(frame, view, view.ages)


def yearly_data(run: Run) -> pd.DataFrame:
    """Return the trend in single years, with the school levels if school ages are chosen."""
    years = run.view.dataset.years
    frame = trend_data(run, range(years[0], years[-1]))
    frame = frame[frame["year"] >= years[0]].reset_index(drop=True)
    if run.view.ages == USUAL_BANDS["School age"]:
        # A year at a time, since a result keeps only a few years by single age.
        children = [
            [measure(run.result, name, [run.view.place], [year]).item() for name in SCHOOL_LEVELS]
            for year in frame["year"].tolist()
        ]
        after = list(frame).index("population") + 1
        for at, name in enumerate(SCHOOL_LEVELS):
            frame.insert(after + at, name, [int(levels[at]) for levels in children])
    return frame


def pyramid_data(run: Run) -> pd.DataFrame:
    """Return the people of the bars' year, and of the outline's."""
    view = run.view
    years = [view.dataset.launch_year, view.year]
    frame = run.result.table("population", places=[view.place.id], years=years)
    return with_labels(frame, view, EVERYONE)


def components_data(run: Run) -> pd.DataFrame:
    """Return each period's natural increase, net moves and total change."""
    terms = engine_table(run, "components")
    return pd.DataFrame(
        {
            "start_year": terms["start_year"],
            "end_year": terms["end_year"],
            "births_less_deaths": terms["births"] - terms["deaths"],
            **net_moves(terms),
            "total_change": terms["end"] - terms["start"],
        }
    )


def _facts_for(band: AgeBand) -> list[Measure]:
    """Return the measures to show as key figures for an age band."""
    if band == EVERYONE:
        return [MEASURES[name] for name in FACTS]
    in_school = band.low in SCHOOL_AGES and band.high in SCHOOL_AGES
    names = SCHOOL_LEVELS if in_school else BAND_FACTS
    return [share_of(band), *(MEASURES[name] for name in names)]


def _facts(run: Run) -> list[Any]:
    """Return the key figures for the chosen year, each beside its launch value."""
    view, launch = run.view, run.view.dataset.launch_year
    facts = []
    counted = ages_are_counts(view.dataset)
    for fact in _facts_for(view.ages):
        values = [
            *evaluate(fact, run.result, [view.place], [launch, view.year])[0],
            *(
                []
                if view.is_baseline
                else evaluate(fact, run.baseline, [view.place], [view.year])[0]
            ),
        ]
        then, now, *baseline = (
            wording.rounded(value)
            if fact.unit == "people"
            else format_value(replace(fact, decimals=0), value)
            for value in values
        )
        kind = "from the census" if counted and not fact.interpolated else "estimate"
        context = f"{then} in {launch}" if view.year > launch else kind
        if fact.interpolated:
            context += ", interpolated"
        facts.append(answer.fact(fact.label, now, context, *baseline))
    return facts


def _trend(run: Run, table: pd.DataFrame) -> Content:
    """Return the card of the population over time."""
    view = run.view
    named = view.scenario.name or view.others
    chart = trend(
        table,
        view.year,
        scenario=wording.scenario_name(view.scenario, view.slot) if named else "Your scenario",
        color=palette.SCENARIOS[view.slot],
        other=view.series.name if view.series else "",
        launch=view.dataset.launch_year,
    )
    title = f"Population of {view.place.name}"
    if view.ages != EVERYONE:
        title = f"People aged {view.ages.label} in {view.place.name}"
    between = caveats.interpolated(view.dataset, view.year, view.ages)
    return page.TREND.content(chart, title, between or page.TREND_NOTE)


def _pyramid(run: Run) -> Content:
    view, dataset = run.view, run.view.dataset
    people = np.stack([run.result.pyramid(view.place, year) for year in run.years])
    high = dataset.ages.open_age if view.ages.high is None else view.ages.high
    chosen = (dataset.ages.coverage(view.ages.low, high) > 0).tolist()
    chart = pyramid(people, run.years, run.years.index(view.year), dataset.ages.labels, chosen)
    note = caveats.interpolated(dataset, view.year) or caveats.about_launch_ages(dataset)
    return page.PYRAMID.content(chart, f"Age and sex in {view.year}", note)


def _components(run: Run) -> Content:
    view = run.view
    if page.COMPONENTS.missing_data(view.dataset):
        return page.COMPONENTS.content()
    title = page.COMPONENTS.topic + ("" if view.ages == EVERYONE else ", all ages")
    warnings = " ".join([*about_flows(view.method), about_residents(view.scenario)]).strip()
    note = warnings or "The split of migration into flows is an estimate."
    return page.COMPONENTS.content(components(components_data(run)), title, note)


def _table(run: Run) -> Content:
    """Return the table card."""
    view, table = run.view, table_data(run)
    if view.table == YEARLY:
        title = f"{people_label(view).capitalize()} in {view.place.name}, year by year"
        table = table.drop(columns=["age", "baseline_kind", "other_name"], errors="ignore")
        table["kind"] = table["kind"].replace(MODELED, "modeled")  # files keep the released key
        note = caveats.single_years(view.dataset)
        return page.TABLE.content(data_table(table, title, page.YEARLY_HEADINGS), title, note)
    title = f"{TABLES[view.table]}: {view.place.name}"
    if view.table == "population":
        title += f", {view.year}"
    if view.ages != EVERYONE:
        title += f", ages {view.ages.label}" if view.table == "totals" else ", all ages"
    warning = caveats.first_period_ages(view.dataset) if view.table == "migration" else ""
    note = f"{warning} {table.attrs['note']}".strip()
    return page.TABLE.content(data_table(table, title), title, note)


OUTPUTS = {
    "answer": page.ANSWER.outputs,
    "larger_places": Output(page.WITHIN, "children"),
    "assumptions": assumptions.OUTPUTS,
    "map": page.MAP.chart_outputs,
    "pyramid": page.PYRAMID.chart_outputs,
}
LOWER_OUTPUTS = {
    "facts": Output(page.FACTS, "children"),
    "trend": page.TREND.chart_outputs,
    "pasted": pasting.OUTPUTS,
    "components": page.COMPONENTS.chart_outputs,
    "table": page.TABLE.table_outputs,
}


def content(run: Run) -> Content:
    """Return the first screen."""
    view, ages = run.view, run.view.ages
    return {
        "answer": page.ANSWER.content(
            view,
            run.headline(ages),
            effect=assumptions.effect(run, ages),
            warnings=[run.range_caution(ages)],
        ),
        "larger_places": page.larger_places(view),
        "assumptions": assumptions.content(run),
        "map": place_map.content(run, page.MAP),
        "pyramid": _pyramid(run),
    }


def lower_content(run: Run) -> Content:
    """Return what lies below the first screen."""
    history_table = trend_data(run)
    return {
        "facts": _facts(run),
        "trend": _trend(run, history_table),
        "pasted": pasting.content(run.view, history_table),
        "components": _components(run),
        "table": _table(run),
    }


def register(site: Site) -> None:
    """Add the front page's callbacks."""
    app = site.app

    @app.callback(
        output=(OUTPUTS, Output(page.CHECKSUMS, "data")),
        inputs=[*VIEW_INPUTS, State(page.CHECKSUMS, "data")],
    )
    def render(query: str | None, uploads: str | None, sent: Any) -> tuple[Content, Any]:
        return skip_unchanged(OUTPUTS, content(site.run(query, uploads)), sent)

    # The lower half follows the first screen, so that its charts never hold up the answer.
    @app.callback(
        output=(LOWER_OUTPUTS, Output(page.LOWER_CHECKSUMS, "data")),
        inputs=[Input(page.CHECKSUMS, "data"), *VIEW_STATE, State(page.LOWER_CHECKSUMS, "data")],
    )
    def render_lower(
        _: Any, query: str | None, uploads: str | None, sent: Any
    ) -> tuple[Content, Any]:
        return skip_unchanged(LOWER_OUTPUTS, lower_content(site.run(query, uploads)), sent)

    pasting.register(site)
    other_projection.register(site)
    app.clientside_callback(
        ClientsideFunction("population", "play"),
        Output(fields.PLAY_TIMER, "disabled"),
        Output(fields.PLAY, "children"),
        Output(ids.control(ids.PARAMETER, "year"), "value", allow_duplicate=True),
        Input(fields.PLAY, "n_clicks"),
        Input(fields.PLAY_TIMER, "n_intervals"),
        State(fields.PLAY_TIMER, "disabled"),
        State(ids.ABOUT_VIEW, "data"),
        State(ids.control(ids.PARAMETER, "year"), "options"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("population", "stopOnLeaving"),
        Output(fields.PLAY_TIMER, "disabled", allow_duplicate=True),
        Input(ids.URL, "pathname"),
        State(fields.PLAY_TIMER, "disabled"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("population", "drawer"),
        Output(HANDLE, "aria-expanded"),
        Input(HANDLE, "n_clicks"),
        prevent_initial_call=True,
    )


CHART_DATA: dict[str, ChartData] = {
    page.MAP.name: place_map.map_values,
    page.TREND.name: trend_data,
    page.GAP_MAP.name: other_projection.gap_data,
    page.PYRAMID.name: pyramid_data,
    page.COMPONENTS.name: components_data,
    page.TABLE.name: table_data,
    YEARLY: yearly_data,
}
PAGE = Page("", page.layout, register, CHART_DATA)
