"""The printable profile's page on work and aging. Its figures are that page's own."""

from typing import Any

import pandas as pd
from dash import html

from callbacks.page import Run
from callbacks.pages import work
from layouts.pages import printable as page
from layouts.view import has_labor_force, has_living_alone, work_measures
from layouts.words import caveats, wording, work_wording
from projection_engine.results.cautions import about_total
from projection_engine.results.measures import MEASURES, measure

_ABOUT_LABOR = (
    "The labor force is residents of 16 and over who work or look for work, wherever their jobs "
    "are. It does not respond to the number of jobs."
)


def _by_year(run: Run) -> pd.DataFrame:
    rows = {}
    for name, label in work_measures(run.view.dataset).items():
        if not MEASURES[name].diverging:
            values = measure(run.result, name, [run.view.place], run.years)[0]
            rows[label] = [wording.figure(value, MEASURES[name].decimals) for value in values]
    return pd.DataFrame(rows, index=run.years).T


def _tables(run: Run) -> dict[str, pd.DataFrame]:
    dataset, years = run.view.dataset, list(work_wording.compared_years(run.view))
    tables = {}
    if has_labor_force(dataset):
        by_age, causes = work.workers_by_age(run), work.causes(run).set_index("cause")
        tables["Labor force by age and sex"] = by_age.set_index("group").set_axis(years, axis=1)
        title = f"Why the labor force changes, {years[0]} to {years[1]}"
        tables[title] = causes[["people"]].rename(columns=str.capitalize)
    if has_living_alone(dataset):
        tables["Living alone"] = work.living_alone(run).set_index("group").set_axis(years, axis=1)
    return tables


def content(run: Run) -> list[Any]:
    view, dataset, said = run.view, run.view.dataset, work.answer(run)
    tables = [
        html.Div(page.table(title, cells.map(page.number))) for title, cells in _tables(run).items()
    ]
    notes = [
        work_wording.estimates(dataset),
        caveats.interpolated(dataset, view.year),
        work_wording.labor_lack(dataset) or _ABOUT_LABOR,
        work_wording.older_lack(dataset),
    ]
    return [
        html.P(f"Work and aging in {view.place.name}", className="kicker"),
        html.H2(said["headline"], className="printed-headline"),
        html.P(said["effect"], className="printed-difference"),
        html.P(said["older"]),
        html.P(" ".join(about_total(run.result, view.place)), className="warning"),
        html.Dl(work.older_facts(run), className="facts"),
        *page.table("Work and aging by year", _by_year(run)),
        html.Div(tables, className="printed-tables"),
        html.P(" ".join(filter(None, notes)), className="note"),
    ]
