"""Paints the printable profile, which is always of all ages."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from callbacks import assumptions, explore_sheets, take_away
from callbacks.page import Page, Run
from layouts import printable as page
from layouts import shell, wording
from layouts.components.grid import HEADINGS
from layouts.figures.base import periods
from layouts.figures.pyramid import pyramid
from layouts.figures.trend import trend
from layouts.painting import Stroke
from projection_engine.dataset.age_bands import EVERYONE
from projection_engine.results.history import kind_of_total
from projection_engine.results.measures import MEASURES, measure
from projection_engine.results.profile import broad_ages
from projection_engine.results.provenance import provenance

_MEASURES = ("median_age", "share_65_plus", "school_age", "old_age_dependency")
_MOST_ASSUMPTIONS = 10  # more could run onto a third page


def _everyone(run: Run) -> Run:
    return replace(run, view=replace(run.view, ages=EVERYONE, series=None))


def _trend(run: Run) -> pd.DataFrame:
    return explore_sheets.trend(_everyone(run))


def _pyramid(run: Run) -> pd.DataFrame:
    return explore_sheets.pyramid(_everyone(run))


def _people(count: float) -> str:
    return f"{count:,.0f}".replace("-", "−")


def _figures(run: Run) -> pd.DataFrame:
    dataset, place = run.view.dataset, run.view.place
    years = dataset.years
    rows = {
        "Population": [_people(run.result.count(place, year)) for year in years],
        "Kind of total": [kind_of_total(dataset, place, year) for year in years],
    }
    if not run.view.is_baseline:
        rows["Baseline population"] = [_people(run.baseline.count(place, year)) for year in years]
    for shown in (MEASURES[name] for name in _MEASURES):
        values, unit = measure(run.result, shown.name, [place])[0], "%" * (shown.unit == "%")
        rows[shown.label] = [f"{value:,.{shown.decimals}f}{unit}" for value in values]
    return pd.DataFrame(rows, index=list(years)).T


def _ages(run: Run) -> pd.DataFrame:
    ages = broad_ages(run.result, run.view.place)
    return ages.groupby(["age", "year"], sort=False)["population"].sum().unstack(sort=False)


def _components(run: Run) -> pd.DataFrame:
    terms = run.result.table("components", places=[run.view.place.id])
    by_term = terms.loc[:, "start":].set_axis(periods(terms)).T
    return by_term.rename(index=lambda term: HEADINGS.get(term, term.capitalize()))


def _assumptions(run: Run) -> list[str]:
    method, chosen = run.view.method, list(take_away.assumptions(run.view))
    if (more := len(chosen) - _MOST_ASSUMPTIONS) > 0:
        chosen[_MOST_ASSUMPTIONS:] = [f"And {more} more, which the Share page’s workbook lists."]
    return [f"{method.label}. {method.summary}", *(chosen or ["No assumption is changed."])]


def paint(run: Run) -> Iterator[Stroke]:
    run = _everyone(run)
    view, dataset, place = run.view, run.view.dataset, run.view.place
    totals = run.totals(run.result)
    yield Stroke(page.KICKER, children=f"{shell.site_name(dataset)}: profile of {place.name}")
    headline = wording.headline(view, totals[view.year], totals[dataset.launch_year])
    yield Stroke(page.HEADLINE, children=headline)
    yield Stroke(page.DIFFERENCE, children=assumptions.effect(run))

    yield from page.TREND.paint(view, chart=trend(_trend(run), view.year))
    people = np.stack([run.result.pyramid(place, year) for year in run.years])
    chart = pyramid(people, run.years, run.years.index(view.year), dataset.ages.labels)
    yield from page.PYRAMID.paint(view, f"Age and sex in {view.year}", chart)

    yield Stroke(page.FIGURES, children=page.table("Key figures", _figures(run)))
    yield Stroke(page.AGES, children=page.table("People by age", _ages(run).map(_people)))
    changes = page.table(f"Components of change: {place.name}", _components(run).map(_people))
    yield Stroke(page.COMPONENTS, children=changes)
    yield Stroke(page.ASSUMPTIONS, children=page.items(_assumptions(run)))
    yield Stroke(page.CAUTIONS, children=page.items(take_away.cautions(run)))
    for source in page.SOURCES:
        yield Stroke(source, children=provenance(run.result.scenario, run.result.dataset))


PAGE = Page(
    "printable",
    "Printable profile",
    page.layout,
    paint,
    {page.TREND.name: _trend, page.PYRAMID.name: _pyramid},
    in_navigation=False,
)
