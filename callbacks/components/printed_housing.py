"""The printable profile's housing page. Its figures are the Housing page's own."""

from typing import Any

import pandas as pd
from dash import html

from callbacks.page import Run
from callbacks.pages import housing
from layouts.components.answer import fact
from layouts.pages import printable as page
from layouts.words import housing_wording
from projection_engine.housing.summary import target_gap
from projection_engine.results.cautions import about_total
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
    frame = housing.households_by(cells, "age").set_index("age").set_axis([start, end], axis=1)
    return frame.assign(Change=frame[end] - frame[start])


def content(run: Run) -> list[Any]:
    view, dataset, said = run.view, run.view.dataset, housing.answer(run)
    pace = housing.pace(run).set_index("what").set_axis(["Homes a year"], axis=1)
    by_income = _by_tenure(housing.need_by_income(run), "income")
    today = housing.homes_today(run).set_index("kind")[["homes", "percent"]]
    tables = [
        _table("Where the need comes from", _homes(housing.need_by_reason(run)), total="Need"),
        _table("Need against permits", pace),
        _table("Need by kind of home", _by_tenure(housing.need(run), "structure"), total="Need"),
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
        _ABOUT_RANGE if said["range"] else "",
        housing_wording.about_shortage(dataset),
        housing_wording.estimates(dataset),
        *(f"Source of {what}: {about.source} ({about.years})." for what, about in sources.items()),
    ]
    return [
        html.P(f"Housing in {view.place.name}", className="kicker"),
        html.H2(said["headline"], className="printed-headline"),
        html.P(
            " ".join(
                filter(None, [said["range"], said["doubt"], housing.spread(view), _target(run)])
            )
        ),
        html.P(said["effect"], className="printed-difference"),
        html.P(" ".join(about_total(run.result, view.place)), className="warning"),
        html.Dl([fact(*parts) for parts in housing.key_facts(run)], className="facts"),
        html.Div(tables, className="printed-tables"),
        html.P(" ".join(filter(None, notes)), className="note"),
    ]


def _target(run: Run) -> str:
    """Set the need against the target, if that is for this place and span."""
    view = run.view
    goal = target_of(view.dataset, view.scenario.housing)
    if goal is None or (goal.place.id, goal.span) != (view.place.id, view.need_span):
        return ""
    return housing_wording.against_target(goal, target_gap(run.result, goal))
