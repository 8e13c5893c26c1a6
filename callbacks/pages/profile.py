"""Paints a place's profile."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from callbacks.components import assumptions
from callbacks.page import Page, Run, ChartData
from layouts.components import answer
from layouts.components.grid import paint_grid
from layouts.figures import lines
from layouts.figures.migrants import net_migrants
from layouts.pages import profile as page
from layouts.painting import Stroke
from layouts.words import caveats, wording
from projection_engine import InputError
from projection_engine.dataset.age_bands import EVERYONE, parse_band
from projection_engine.results import profile
from projection_engine.results.cautions import about_flows
from projection_engine.results.held_totals import held_to_totals
from projection_engine.results.range_cautions import range_caution
from projection_engine.results.ranges import with_range
from projection_engine.results.regional_components import regional_components

_MOVERS = (
    "Moves within the US count people who live somewhere else at the end of a {step}-year period, "
    "divided by {step}. Arrivals from abroad are at the higher level of a one-year survey, so the "
    "two do not compare directly."
)


def _growth(run: Run) -> pd.DataFrame:
    return profile.annual_growth(run.result, run.view.place).round(2)


def _ages(run: Run) -> pd.DataFrame:
    result, place = run.result, run.view.place
    parts = [
        with_range(rows, result, place, parse_band(str(label), result.dataset.ages))
        for label, rows in profile.broad_ages(result, place).groupby("age", sort=False)
    ]
    return pd.concat(parts).sort_index()


def _migrants(run: Run) -> pd.DataFrame:
    """For the period that holds the chosen year."""
    table = profile.net_migrants_by_age(run.result, run.view.place)
    return table[table["end_year"] == table["end_year"][table["end_year"] >= run.view.year].min()]


def _moves(run: Run) -> pd.DataFrame:
    return profile.moves_a_year(run.result, run.view.place).round(1)


def _vital(run: Run) -> pd.DataFrame:
    return profile.births_and_deaths_a_year(run.result, run.view.place).round(1)


def _components(run: Run) -> pd.DataFrame:
    return regional_components(run.result, run.view.place)


SHEETS: dict[str, ChartData] = {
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
    projected = dataset.first_change_year
    chart = lines.growth(_growth(run), rates, projected)
    yield from page.GROWTH.paint(view, chart=chart)
    ages = _ages(run)
    bands = [parse_band(label, dataset.ages) for label in ages["age"].unique()]
    narrow = range_caution(dataset, view.method.name, bands, [view.place])
    chart = lines.by_year(ages, "age", from_zero=True)
    yield from page.AGES.paint(view, chart=chart, caution=narrow)
    if page.VITAL.lack(dataset):
        return

    migrants = _migrants(run)
    start, end = migrants["start_year"].iloc[0], migrants["end_year"].iloc[0]
    title = f"{page.MIGRANTS.topic}, {wording.period(start, end)}"
    yield from page.MIGRANTS.paint(view, title, net_migrants(migrants))
    warning = caveats.first_period_ages(dataset) if start == dataset.launch_year else ""
    yield Stroke(page.AGES_WARNING, children=warning)

    events = {"births_a_year": "Births", "deaths_a_year": "Deaths"}
    yield from page.VITAL.paint(view, chart=lines.by_period(_vital(run), events, projected))
    if page.MOVES.lack(dataset):
        return
    moves = {"arrivals_a_year": "Moves in", "departures_a_year": "Moves out"}
    yield from page.MOVES.paint(view, chart=lines.by_period(_moves(run), moves, projected))
    movers = _MOVERS.format(step=dataset.step)
    yield Stroke(page.MOVES_NOTE, children=" ".join(about_flows(view.method)) or movers)


def _answer(run: Run) -> Iterator[Stroke]:
    view = replace(run.view, ages=EVERYONE)  # the profile is of all ages
    yield from answer.paint(view, run.headline(EVERYONE))
    # The front page's limits speak of its map.
    limits = [line for line in caveats.limits(view.dataset, None) if line not in view.place.note]
    yield Stroke(answer.LIMITS, children=" ".join([held_to_totals(view.dataset), *limits]).strip())
    yield Stroke(page.SCENARIO, children=assumptions.effect(run))


def paint(run: Run) -> Iterator[Stroke]:
    yield from _answer(run)
    view = run.view
    yield from _charts(run)
    if page.TABLE.lack(view.dataset):
        return
    yield from page.TABLE.paint(view, f"{page.TABLE.topic}: {view.place.name}")
    try:
        table, lack = _components(run), ""
    except InputError as error:
        table, lack = pd.DataFrame(), str(error)
    yield paint_grid(page.GRID, table)
    yield Stroke(page.TABLE_WARNING, children=lack)


PAGE = Page("profile", "Profile", page.layout, paint, SHEETS)
