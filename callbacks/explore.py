"""Paints the front page."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from callbacks import assumptions, explore_sheets
from callbacks.page import Run
from layouts import caveats, explore, links, wording
from layouts.components import answer
from layouts.components.grid import paint_grid
from layouts.figures.components import components
from layouts.figures.map import amount, place_map
from layouts.figures.pyramid import pyramid
from layouts.figures.trend import trend
from layouts.painting import Stroke
from layouts.view import TABLES
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.results.measures import MEASURES, measure

FACTS = ("median_age", "share_under_20", "share_65_plus")


def _larger_places(dataset: Dataset, place: Place) -> list[Place]:
    around = (dataset.places.state, *dataset.places.at_level("county"))
    towns = set(place.towns.tolist())
    return [other for other in around if other != place and towns <= set(other.towns.tolist())]


def _answer(run: Run) -> Iterator[Stroke]:
    view, dataset = run.view, run.view.dataset
    launch = dataset.years[0]
    totals = run.totals(run.result)
    headline = wording.headline(view, totals[view.year], totals[launch])
    yield from answer.paint(view, headline)
    yield Stroke(explore.DIFFERENCE, children=assumptions.effect(run))

    trail = {
        place.name: links.query(replace(view, place=place))
        for place in _larger_places(dataset, view.place)
    }
    trail[f"Profile of {view.place.name}"] = f"./profile{links.query(view)}"
    yield Stroke(explore.WITHIN, children=explore.within(trail))

    facts = []
    for name in FACTS:
        whole = replace(MEASURES[name], decimals=0)
        values = measure(run.result, name, [view.place], [launch, view.year])[0]
        context = f"{amount(whole, values[0])} in {launch}" if view.year > launch else "estimate"
        facts.append(explore.fact(whole.label, amount(whole, values[1]), context))
    yield Stroke(explore.FACTS, children=facts)


def _map(run: Run) -> list[Stroke]:
    view = run.view
    places = view.dataset.places.at_level(view.level)
    values = measure(run.result, view.measure, places, [view.year])[:, 0]
    chart = place_map(view, places, values, measure(run.baseline, view.measure, places))
    title = f"{MEASURES[view.measure].label}, {view.year}"
    if view.measure == "change":
        title = f"Population change, {view.dataset.years[0]} to {view.year}"
    return explore.MAP.paint(view, title, chart)


def _charts(run: Run) -> Iterator[Stroke]:
    view, dataset, place = run.view, run.view.dataset, run.view.place
    chart = trend(explore_sheets.trend(run), view.year)
    yield from explore.TREND.paint(view, f"Population of {place.name}", chart)

    people = np.stack([run.result.pyramid(place, year) for year in run.years])
    chart = pyramid(people, run.years, run.years.index(view.year), dataset.ages.labels)
    yield from explore.PYRAMID.paint(view, f"Age and sex in {view.year}", chart)
    yield from explore.COMPONENTS.paint(view, chart=components(explore_sheets.components(run)))


def _table(run: Run) -> Iterator[Stroke]:
    view = run.view
    when = f", {view.year}" if view.table == "population" else ""
    title = f"{TABLES[view.table]}: {view.place.name}{when}"
    yield from explore.TABLE.paint(view, title, download=links.download(view, view.table))
    yield paint_grid(explore.GRID, explore_sheets.table(run, view.table))
    warning = caveats.first_period_ages(view.dataset) if view.table == "migration" else ""
    yield Stroke(explore.TABLE_WARNING, children=warning)
    yield Stroke(
        explore.ALL_TOWNS,
        children=f"CSV of all {len(view.dataset.places.at_level('town')):,} towns, all years",
        href=links.download(view, view.table, all_towns=True),
    )


def paint(run: Run) -> Iterator[Stroke]:
    for part in (_answer, assumptions.paint, _map, _charts, _table):
        yield from part(run)
