"""The printable profile's sheets on housing and on work, with the figures of those pages."""

from typing import Any

import pandas as pd
from dash import html

from callbacks.chart_data import housing as housing_data
from callbacks.chart_data import work as work_data
from callbacks.page import Run
from callbacks.pages import housing, work
from layouts.components.answer import fact
from layouts.pages import printable as page
from layouts.view import has_labor_force, has_living_alone, work_measures
from layouts.words import caveats, housing_wording, wording, work_wording
from projection_engine.housing.summary import target_gap
from projection_engine.results.cautions import about_total
from projection_engine.results.measures import MEASURES, measure
from projection_engine.scenarios.housing import target_of

_TENURES = housing.TENURES | {"total": "Total"}
_SOURCES = {"permits": "permits", "town_bedrooms": "homes by kind"}
_ABOUT_NEED = (
    "The need is the change in households, plus the empty homes that a market needs. Below zero is "
    "a surplus. Each age keeps today’s choices of home, and seasonal homes meet no need. "
    "Small buildings have 2 to 4 homes, medium 5 to 9, and large 10 or more. The need by income "
    "leaves out today’s households that pay more than they can afford."
)
_ABOUT_RANGE = (
    "The range allows for past errors in the population and in how often people form households. "
    "No later census has tested it."
)

_ABOUT_LABOR = (
    "The labor force is residents of 16 and over who work or look for work, wherever their jobs "
    "are. It does not respond to the number of jobs."
)


def _table(title: str, cells: pd.DataFrame, *, total: str = "") -> html.Div:
    """Return a titled table of whole numbers. `total` names a last row that sums the others."""
    cells = cells.rename(index=str.capitalize)
    if total:
        cells.loc[total] = cells.sum()
    return html.Div(page.table(title, cells.map(page.number)))


def _homes(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.set_index("what")[["homes"]].rename(columns=str.capitalize)


def _by_tenure(frame: pd.DataFrame, rows: str) -> pd.DataFrame:
    return frame.set_index(rows)[list(_TENURES)].rename(columns=_TENURES)


def _households_by_age(run: Run) -> pd.DataFrame:
    start, end = run.view.need_span
    cells = run.result.table("households", places=[run.view.place.id], years=[start, end])
    frame = housing_data.households_by(cells, "age").set_index("age").set_axis([start, end], axis=1)
    return frame.assign(Change=frame[end] - frame[start])


def housing_sheet(run: Run) -> list[Any]:
    """Return the sheet on housing: the need, its key figures and its tables."""
    view, dataset, text = run.view, run.view.dataset, housing.answer(run)
    pace = housing_data.pace(run).set_index("what").set_axis(["Homes a year"], axis=1)
    by_income = _by_tenure(housing_data.need_by_income(run), "income")
    today = housing_data.homes_today(run).set_index("kind")[["homes", "percent"]]
    tables = [
        _table("Where the need comes from", _homes(housing_data.need_by_reason(run)), total="Need"),
        _table("Need against permits", pace),
        _table(
            "Need by kind of home", _by_tenure(housing_data.need(run), "structure"), total="Need"
        ),
        _table("Need by share of area median income", by_income, total="Need"),
        _table(
            f"Homes in {dataset.launch_year}, by kind (estimates)",
            today.set_axis(["Homes", "Percent"], axis=1),
        ),
        _table("Households by age of householder", _households_by_age(run), total="All"),
    ]
    sources = {
        what: dataset.tables[name] for name, what in _SOURCES.items() if name in dataset.grids
    }
    notes = [
        _ABOUT_NEED,
        _ABOUT_RANGE if text["range"] else "",
        housing_wording.about_shortage(dataset),
        housing_wording.about_estimates(dataset),
        *(f"Source of {what}: {about.source} ({about.years})." for what, about in sources.items()),
    ]
    return [
        html.P(f"Housing in {view.place.name}", className="kicker"),
        html.H2(text["headline"], className="printed-headline"),
        html.P(
            " ".join(
                filter(None, [text["range"], text["doubt"], housing.spread(view), _target(run)])
            )
        ),
        html.P(text["effect"], className="printed-difference"),
        html.P(" ".join(about_total(run.result, view.place)), className="warning"),
        html.Dl([fact(*parts) for parts in housing.key_facts(run)], className="facts"),
        html.Div(tables, className="printed-tables"),
        html.P(" ".join(filter(None, notes)), className="note"),
    ]


def _target(run: Run) -> str:
    """Compare the need with the target, if that is for this place and span."""
    view = run.view
    goal = target_of(view.dataset, view.scenario.housing)
    if goal is None or (goal.place.id, goal.span) != (view.place.id, view.need_span):
        return ""
    return housing_wording.against_target(goal, target_gap(run.result, goal))


def _work_by_year(run: Run) -> pd.DataFrame:
    """Return each measure of work and aging by year, as text."""
    rows = {}
    for name, label in work_measures(run.view.dataset).items():
        if not MEASURES[name].diverging:
            values = measure(run.result, name, [run.view.place], run.years)[0]
            rows[label] = [wording.figure(value, MEASURES[name].decimals) for value in values]
    return pd.DataFrame(rows, index=run.years).T


def _work_tables(run: Run) -> dict[str, pd.DataFrame]:
    """Return the work sheet's smaller tables, by title."""
    dataset, years = run.view.dataset, list(work_wording.compared_years(run.view))
    tables = {}
    if has_labor_force(dataset):
        by_age, causes = work_data.workers_by_age(run), work_data.causes(run).set_index("cause")
        tables["Labor force by age and sex"] = by_age.set_index("group").set_axis(years, axis=1)
        title = f"Why the labor force changes, {years[0]} to {years[1]}"
        tables[title] = causes[["people"]].rename(columns=str.capitalize)
    if has_living_alone(dataset):
        tables["Living alone"] = (
            work_data.living_alone(run).set_index("group").set_axis(years, axis=1)
        )
    return tables


def work_sheet(run: Run) -> list[Any]:
    """Return the sheet on the labor force and older adults."""
    view, dataset, text = run.view, run.view.dataset, work.answer(run)
    tables = [
        html.Div(page.table(title, cells.map(page.number)))
        for title, cells in _work_tables(run).items()
    ]
    notes = [
        work_wording.about_estimates(dataset),
        caveats.interpolated(dataset, view.year),
        work_wording.missing_labor_data(dataset) or _ABOUT_LABOR,
        work_wording.missing_aging_data(dataset),
    ]
    return [
        html.P(f"Work and aging in {view.place.name}", className="kicker"),
        html.H2(text["headline"], className="printed-headline"),
        html.P(text["effect"], className="printed-difference"),
        html.P(text["older"]),
        html.P(" ".join(about_total(run.result, view.place)), className="warning"),
        html.Dl(work.older_facts(run), className="facts"),
        *page.table("Work and aging by year", _work_by_year(run)),
        html.Div(tables, className="printed-tables"),
        html.P(" ".join(filter(None, notes)), className="note"),
    ]
