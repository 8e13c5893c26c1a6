"""The Profile page's callback, and the data behind its charts."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import pandas as pd
from dash import Output

from callbacks.components import assumptions, other_projection
from callbacks.page import VIEW_INPUTS, ChartData, Content, Page, Run, Site
from layouts import ids
from layouts.components.fields import options
from layouts.components.table import data_table
from layouts.figures import lines
from layouts.figures.bars import net_migrants
from layouts.pages import profile as page
from layouts.view import View
from layouts.words import caveats, wording
from projection_engine import InputError
from projection_engine.dataset.ages import EVERYONE, parse_band
from projection_engine.population.ranges import with_range
from projection_engine.results import profile
from projection_engine.results.cautions import about_flows
from projection_engine.results.comparisons import growth_a_year
from projection_engine.results.notes import range_caution
from projection_engine.results.profile import regional_components


def _period_of_year(view: View) -> int:
    """Return the last year of the period that holds the view's year."""
    return next(end for end in view.dataset.years[1:] if end >= view.year)


def _growth(run: Run) -> pd.DataFrame:
    """Return the yearly growth of the place, the state and any imported projection."""
    table = profile.annual_growth(run.result, run.view.place)
    given = other_projection.imported(replace(run.view, ages=EVERYONE), run.view.place)
    if len(given) > 1 and all(given.values()):
        table["other_name"] = other_projection.name(run.view)
        starts, ends = table["start_year"].tolist(), table["end_year"].tolist()
        table["other_percent_a_year"] = growth_a_year(given, starts, ends)
    return table.round(2)


def _ages(run: Run) -> pd.DataFrame:
    result, place = run.result, run.view.place
    parts = [
        with_range(rows, result, place, parse_band(str(label), result.dataset.ages))
        for label, rows in profile.broad_ages(result, place).groupby("age", sort=False)
    ]
    return pd.concat(parts).sort_index()


def _migrants(run: Run) -> pd.DataFrame:
    table = profile.net_migrants_by_age(run.result, run.view.place)
    return table[table["end_year"] == (run.view.period or _period_of_year(run.view))]


def _moves(run: Run) -> pd.DataFrame:
    return profile.moves_a_year(run.result, run.view.place).round(1)


def _vital(run: Run) -> pd.DataFrame:
    return profile.births_and_deaths_a_year(run.result, run.view.place).round(1)


def _components(run: Run) -> pd.DataFrame:
    return regional_components(run.result, run.view.place)


CHART_DATA: dict[str, ChartData] = {
    page.GROWTH.name: _growth,
    page.AGES.name: _ages,
    page.MIGRANTS.name: _migrants,
    page.MOVES.name: _moves,
    page.VITAL.name: _vital,
    page.TABLE.name: _components,
}


def _periods(view: View) -> list[Any]:
    """Return the periods to choose from. Until one is chosen, the year's own has the value 0."""
    unchosen = None if view.period else _period_of_year(view)
    return options(
        {
            str(0 if end == unchosen else end): wording.period(start, end)
            for start, end in pairwise(view.dataset.years)
        }
    )


def _growth_card(run: Run) -> Content:
    view, dataset = run.view, run.view.dataset
    rates = {"percent_a_year": view.place.name}
    if not view.is_state:
        rates["state_percent_a_year"] = dataset.places.state.name
    table = _growth(run)
    if "other_percent_a_year" in table:
        rates["other_percent_a_year"] = other_projection.name(view)
    chart = lines.growth(table, rates, dataset.first_change_year)
    return page.GROWTH.content(chart, note=page.SHADED)


def _ages_card(run: Run) -> Content:
    view, ages = run.view, _ages(run)
    bands = [parse_band(label, view.dataset.ages) for label in ages["age"].unique()]
    caution = range_caution(view.dataset, view.method.name, bands, [view.place])
    chart = lines.by_year(ages, "age", from_zero=True)
    return page.AGES.content(chart, note=caution or "Any bands are 80% ranges.")


def _migrants_card(run: Run) -> Content:
    dataset = run.view.dataset
    if page.MIGRANTS.missing_data(dataset):
        return page.MIGRANTS.content()
    migrants = _migrants(run)
    start, end = migrants["start_year"].iloc[0], migrants["end_year"].iloc[0]
    warning = caveats.first_period_ages(dataset) if start == dataset.launch_year else ""
    note = warning or "Migration by age is an estimate in every period."
    if page.MOVES.missing_data(dataset):
        note += (
            " If deaths were imported without ages, it rests on a model schedule of deaths: do not "
            "quote the oldest ages."
        )
    title = f"{page.MIGRANTS.topic}, {wording.period(start, end)}"
    return page.MIGRANTS.content(net_migrants(migrants), title, note)


def _moves_card(run: Run) -> Content:
    view = run.view
    if page.MOVES.missing_data(view.dataset) or page.VITAL.missing_data(view.dataset):
        return page.MOVES.content()
    moves = {"arrivals_a_year": "Moves in", "departures_a_year": "Moves out"}
    chart = lines.by_period(_moves(run), moves, view.dataset.first_change_year)
    note = " ".join(about_flows(view.method)) or f"Moves are estimates. {page.SHADED}"
    return page.MOVES.content(chart, note=note)


def _vital_card(run: Run) -> Content:
    dataset = run.view.dataset
    if page.VITAL.missing_data(dataset):
        return page.VITAL.content()
    events = {"births_a_year": "Births", "deaths_a_year": "Deaths"}
    chart = lines.by_period(_vital(run), events, dataset.first_change_year)
    return page.VITAL.content(chart, note=page.SHADED)


def _table_card(run: Run) -> Content:
    if page.TABLE.missing_data(run.view.dataset):
        return page.TABLE.content([])
    title = f"{page.TABLE.topic}: {run.view.place.name}"
    try:
        table = data_table(_components(run), title)
    except InputError as error:
        return page.TABLE.content([], title, str(error))
    return page.TABLE.content(table, title, "The split of migration into flows is an estimate.")


OUTPUTS = {
    "answer": page.ANSWER.outputs,
    "growth": page.GROWTH.chart_outputs,
    "ages": page.AGES.chart_outputs,
    "periods": Output(ids.control(ids.PARAMETER, "period"), "options"),
    "migrants": page.MIGRANTS.chart_outputs,
    "moves": page.MOVES.chart_outputs,
    "vital": page.VITAL.chart_outputs,
    "table": page.TABLE.table_outputs,
}


def content(run: Run) -> Content:
    """Return the values of the Profile page's `OUTPUTS`."""
    run = replace(run, view=replace(run.view, ages=EVERYONE))  # the profile is of all ages
    return {
        "answer": page.ANSWER.content(
            run.view,
            run.headline(EVERYONE),
            effect=assumptions.effect(run),
            warnings=[run.range_caution(EVERYONE)],
        ),
        "growth": _growth_card(run),
        "ages": _ages_card(run),
        "periods": _periods(run.view),
        "migrants": _migrants_card(run),
        "moves": _moves_card(run),
        "vital": _vital_card(run),
        "table": _table_card(run),
    }


def register(site: Site) -> None:
    """Add the Profile page's callbacks."""

    @site.app.callback(output=OUTPUTS, inputs=list(VIEW_INPUTS))
    def render(query: str | None, uploads: str | None) -> Content:
        return content(site.run(query, uploads))


PAGE = Page("profile", page.layout, register, CHART_DATA)
