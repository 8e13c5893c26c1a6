"""Paints the printable profile."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from callbacks.components import assumptions, quoting
from callbacks.page import Page, Run
from callbacks.sheets import explore as explore_sheets
from layouts import shell
from layouts.components.grid import HEADINGS
from layouts.figures.base import periods
from layouts.figures.pyramid import pyramid
from layouts.figures.trend import trend
from layouts.pages import printable as page
from layouts.painting import Stroke
from layouts.view import has_housing
from layouts.words import caveats
from projection_engine.dataset.age_bands import EVERYONE, AgeBand
from projection_engine.dataset.stand_ins import VITAL, stands_in
from projection_engine.results.band_measures import of_band, take
from projection_engine.results.cautions import about_total
from projection_engine.results.history import kind_of_total
from projection_engine.results.measures import MEASURES
from projection_engine.results.profile import broad_ages
from projection_engine.results.provenance import provenance

_MEASURES = ("median_age", "share_65_plus", "old_age_dependency")
_SCHOOL = AgeBand(5, 17)
_MOST_ASSUMPTIONS = 10  # more could run onto a third page


def _trend(run: Run) -> pd.DataFrame:
    return explore_sheets.trend(replace(run, view=replace(run.view, series=None)))


def _people(count: float) -> str:
    return f"{count:,.0f}".replace("-", "−")


def _figures(run: Run) -> pd.DataFrame:
    view, dataset, place, years = run.view, run.view.dataset, run.view.place, run.years
    rows = {
        "Kind of total": [
            kind_of_total(dataset, place, year, scenarios=[run.view.scenario]) for year in years
        ]
    }
    counts = [MEASURES["population"], MEASURES["school_age"]]
    if view.ages != EVERYONE:
        counts.insert(1, of_band("population", view.ages))
    if view.ages == _SCHOOL:
        counts.pop()
    for shown in (*counts, *(MEASURES[name] for name in _MEASURES)):
        results = {shown.label: run.result}
        if shown in counts and not view.is_baseline:
            results[f"{shown.label}, baseline"] = run.baseline
        unit = "%" * (shown.unit == "%")
        for label, result in results.items():
            values = take(shown, result, [place], years)[0]
            rows[label] = [f"{value:,.{shown.decimals}f}{unit}" for value in values]
    if has_housing(dataset):
        households = take(MEASURES["households"], run.result, [place], years)[0]
        rows["Households (estimate)"] = list(map(_people, households))
        needed = take(MEASURES["units_needed"], run.result, [place], years)[0]
        rows[f"Homes needed since {years[0]} (estimate)"] = list(map(_people, needed))
    headings = [f"{year}{'' if year in dataset.years else '*'}" for year in years]
    return pd.DataFrame(rows, index=headings).T


def _ages(run: Run) -> pd.DataFrame:
    ages = broad_ages(run.result, run.view.place)
    return ages.groupby(["age", "year"], sort=False)["population"].sum().unstack(sort=False)


def _components(run: Run) -> pd.DataFrame:
    terms = run.result.table("components", places=[run.view.place.id])
    by_term = terms.loc[:, "start":].set_axis(periods(terms)).T
    return by_term.rename(
        index=lambda term: HEADINGS.get(term, term.replace("_", " ").capitalize())
    )


def _assumptions(run: Run) -> list[str]:
    method, chosen = run.view.method, list(quoting.assumptions(run.view))
    if (more := len(chosen) - _MOST_ASSUMPTIONS) > 0:
        chosen[_MOST_ASSUMPTIONS:] = [f"And {more} more, which the Share page’s workbook lists."]
    return [
        f"{method.label}. {run.view.places.worded(method.summary)}",
        *(chosen or ["No assumption is changed."]),
    ]


def paint(run: Run) -> Iterator[Stroke]:
    view, dataset, place = run.view, run.view.dataset, run.view.place
    yield Stroke(page.KICKER, children=f"{shell.site_name(dataset)}: profile of {place.name}")
    yield Stroke(page.HEADLINE, children=run.headline(view.ages))
    yield Stroke(page.DIFFERENCE, children=assumptions.effect(run, view.ages))
    between = caveats.interpolated(dataset, view.year, view.ages)
    yield Stroke(
        page.INTERPOLATED, children=between if view.year in dataset.years else f"* {between}"
    )
    yield Stroke(page.WARNING, children=" ".join(about_total(run.result, place)))

    yield from page.TREND.paint(
        view,
        of_band("population", view.ages).label,
        trend(_trend(run), view.year, launch=dataset.launch_year),
    )
    people = np.stack([run.result.pyramid(place, year) for year in run.years])
    chart = pyramid(people, run.years, run.years.index(view.year), dataset.ages.labels)
    yield from page.PYRAMID.paint(view, f"Age and sex in {view.year}", chart)

    yield Stroke(page.FIGURES, children=page.table("Key figures", _figures(run)))
    yield Stroke(page.AGES, children=page.table("People by age", _ages(run).map(_people)))
    if not stands_in(dataset, *VITAL):
        changes = page.table(f"Components of change: {place.name}", _components(run).map(_people))
        yield Stroke(page.COMPONENTS, children=changes)
    yield Stroke(page.ASSUMPTIONS, children=page.items(_assumptions(run)))
    yield Stroke(page.CAUTIONS, children=page.items(quoting.cautions(run)))
    for source in page.SOURCES:
        yield Stroke(source, children=provenance(run.result.scenario, run.result.dataset))


PAGE = Page(
    "printable",
    "Printable profile",
    page.layout,
    paint,
    {page.TREND.name: _trend, page.PYRAMID.name: explore_sheets.pyramid},
    in_navigation=False,
)
