"""Paints a place's profile."""

from collections.abc import Iterator

import pandas as pd

from callbacks import assumptions
from callbacks.page import Run, Sheet
from layouts import caveats, wording
from layouts import profile as page
from layouts.components import answer
from layouts.components.grid import paint_grid
from layouts.figures import lines
from layouts.figures.migrants import net_migrants
from layouts.painting import Stroke
from projection_engine import InputError
from projection_engine.results import profile
from projection_engine.results.regional_components import regional_components


def _growth(run: Run) -> pd.DataFrame:
    return profile.annual_growth(run.result, run.view.place).round(2)


def _ages(run: Run) -> pd.DataFrame:
    return profile.broad_ages(run.result, run.view.place)


def _migrants(run: Run) -> pd.DataFrame:
    """For the period that ends in the chosen year, or else the first."""
    table = profile.net_migrants_by_age(run.result, run.view.place)
    return table[table["end_year"] == max(run.view.year, run.view.dataset.years[1])]


def _moves(run: Run) -> pd.DataFrame:
    return profile.moves_a_year(run.result, run.view.place).round(1)


def _vital(run: Run) -> pd.DataFrame:
    return profile.births_and_deaths_a_year(run.result, run.view.place).round(1)


def _components(run: Run) -> pd.DataFrame:
    return regional_components(run.result, run.view.place)


SHEETS: dict[str, Sheet] = {
    page.GROWTH.name: _growth,
    page.AGES.name: _ages,
    page.MIGRANTS.name: _migrants,
    page.MOVES.name: _moves,
    page.VITAL.name: _vital,
    page.TABLE.name: _components,
}


def _charts(run: Run) -> Iterator[Stroke]:
    view, dataset = run.view, run.view.dataset
    rates = {"percent_a_year": view.place.name}
    if not view.is_state:
        rates["state_percent_a_year"] = dataset.places.state.name
    chart = lines.growth(_growth(run), rates, dataset.first_change_year)
    yield from page.GROWTH.paint(view, chart=chart)
    yield from page.AGES.paint(view, chart=lines.by_year(_ages(run), "age", from_zero=True))

    migrants = _migrants(run)
    start, end = migrants["start_year"].iloc[0], migrants["end_year"].iloc[0]
    title = f"{page.MIGRANTS.topic}, {wording.period(start, end)}"
    yield from page.MIGRANTS.paint(view, title, net_migrants(migrants))
    warning = caveats.first_period_ages(dataset) if start == dataset.launch_year else ""
    yield Stroke(page.AGES_WARNING, children=warning)

    moves = {"arrivals_a_year": "Moves in", "departures_a_year": "Moves out"}
    yield from page.MOVES.paint(view, chart=lines.by_period(_moves(run), moves))
    events = {"births_a_year": "Births", "deaths_a_year": "Deaths"}
    yield from page.VITAL.paint(view, chart=lines.by_period(_vital(run), events))


def paint(run: Run) -> Iterator[Stroke]:
    view = run.view
    totals = run.totals(run.result)
    sentence = wording.headline(view, totals[view.year], totals[view.dataset.launch_year])
    yield from answer.paint(view, sentence)
    yield Stroke(page.SCENARIO, children=assumptions.effect(run))
    yield from _charts(run)
    yield from page.TABLE.paint(view, f"{page.TABLE.topic}: {view.place.name}")
    try:
        table, lack = _components(run), ""
    except InputError as error:
        table, lack = pd.DataFrame(), str(error)
    yield paint_grid(page.GRID, table)
    yield Stroke(page.TABLE_WARNING, children=lack)
