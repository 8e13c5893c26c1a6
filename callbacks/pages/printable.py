"""The printable profile's callbacks."""

from dataclasses import replace

import numpy as np
import pandas as pd
from dash import ClientsideFunction, Input, Output

from callbacks.components import assumptions, printed_sheets, quoting
from callbacks.page import VIEW_INPUTS, Content, Page, Run, Site
from callbacks.pages.population import pyramid_data, trend_data
from layouts import shell
from layouts.components.table import HEADINGS
from layouts.figures.base import periods
from layouts.figures.pyramid import pyramid
from layouts.figures.trend import trend
from layouts.pages import printable as page
from layouts.view import has_housing
from layouts.words import caveats, wording
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.default_rates import VITAL, uses_default_rates
from projection_engine.population.measures import evaluate
from projection_engine.results.cautions import about_total
from projection_engine.results.history import kind_of_total
from projection_engine.results.measures import MEASURES, of_band
from projection_engine.results.profile import broad_ages
from projection_engine.results.provenance import provenance

_MEASURES = ("median_age", "share_65_plus", "old_age_dependency")
_SCHOOL = AgeBand(5, 17)
_MAX_ASSUMPTIONS = 10  # more could run onto another page
_ROOM_FOR_CHANGES = 400  # characters in each page's source line


def _trend(run: Run) -> pd.DataFrame:
    return trend_data(replace(run, view=replace(run.view, series=None)))


def _figures(run: Run) -> pd.DataFrame:
    """Return the table of key figures by year, as text."""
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
            values = evaluate(shown, result, [place], years)[0]
            rows[label] = [wording.figure(value, shown.decimals, unit) for value in values]
    if has_housing(dataset):
        households = evaluate(MEASURES["households"], run.result, [place], years)[0]
        rows["Households (estimate)"] = list(map(page.number, households))
        needed = evaluate(MEASURES["units_needed"], run.result, [place], years)[0]
        rows[f"Homes needed since {years[0]} (estimate)"] = list(map(page.number, needed))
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
    if (more := len(chosen) - _MAX_ASSUMPTIONS) > 0:
        chosen[_MAX_ASSUMPTIONS:] = [f"And {more} more, which the Share page’s workbook lists."]
    return [
        f"{method.label}. {method.summary}",
        *(chosen or ["No assumption is changed."]),
    ]


OUTPUTS = {
    "kicker": Output(page.KICKER, "children"),
    "headline": Output(page.HEADLINE, "children"),
    "difference": Output(page.DIFFERENCE, "children"),
    "interpolated": Output(page.INTERPOLATED, "children"),
    "warning": Output(page.WARNING, "children"),
    "trend": page.TREND.chart_outputs,
    "pyramid": page.PYRAMID.chart_outputs,
    "figures": Output(page.FIGURES, "children"),
    "ages": Output(page.AGES, "children"),
    "components": Output(page.COMPONENTS, "children"),
    "assumptions": Output(page.ASSUMPTIONS, "children"),
    "cautions": Output(page.CAUTIONS, "children"),
    "housing": Output(page.HOUSING, "children"),
    "work": Output(page.WORK, "children"),
    "sources": {source: Output(source, "children") for source in page.SOURCES},
}


def content(run: Run) -> Content:
    """Return the values of the printable page's `OUTPUTS`."""
    view, dataset, place = run.view, run.view.dataset, run.view.place
    between = caveats.interpolated(dataset, view.year, view.ages)
    line = trend(_trend(run), view.year, launch=dataset.launch_year)
    people = np.stack([run.result.pyramid(place, year) for year in run.years])
    bars = pyramid(people, run.years, run.years.index(view.year), dataset.ages.labels)
    components = []
    if not uses_default_rates(dataset, *VITAL):
        title = f"Components of change: {place.name}"
        components = page.table(title, _components(run).map(page.number))
    source = provenance(view.scenario, dataset, room=_ROOM_FOR_CHANGES)
    return {
        "kicker": f"{shell.site_name(dataset)}: profile of {place.name}",
        "headline": run.headline(view.ages),
        "difference": assumptions.effect(run, view.ages),
        "interpolated": between if view.year in dataset.years else f"* {between}",
        "warning": " ".join(about_total(run.result, place)),
        "trend": page.TREND.content(line, of_band("population", view.ages).label),
        "pyramid": page.PYRAMID.content(bars, f"Age and sex in {view.year}"),
        "figures": page.table("Key figures", _figures(run)),
        "ages": page.table("People by age", _ages(run).map(page.number)),
        "components": components,
        "assumptions": page.items(_assumptions(run)),
        "cautions": page.items(quoting.cautions(run)),
        "housing": printed_sheets.housing_sheet(run) if has_housing(dataset) else [],
        "work": printed_sheets.work_sheet(run),
        "sources": dict.fromkeys(page.SOURCES, source),
    }


def register(site: Site) -> None:
    """Add the printable page's callbacks."""

    @site.app.callback(output=OUTPUTS, inputs=list(VIEW_INPUTS))
    def render(query: str | None, uploads: str | None) -> Content:
        return content(site.run(query, uploads))

    site.app.clientside_callback(
        ClientsideFunction("downloads", "print"),
        Input(page.PRINT, "n_clicks"),
        prevent_initial_call=True,
    )


CHART_DATA = {page.TREND.name: _trend, page.PYRAMID.name: pyramid_data}
PAGE = Page("printable", page.layout, register, CHART_DATA)
