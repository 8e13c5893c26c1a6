"""Compare with a target: reading the form, and what separates the need from the target."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from dash import Input, Output, State, no_update

from callbacks.editing import parsing
from callbacks.editing.scenario_edits import with_target
from callbacks.page import VIEW_STATE, Content, Run, Site, new_link, require_click
from layouts.figures.bars import bars
from layouts.pages import housing as page
from layouts.words import housing_wording
from projection_engine import InputError
from projection_engine.dataset.places import Place
from projection_engine.housing.summary import homes_needed_over, shortage, target_gap
from projection_engine.results.export import with_place
from projection_engine.scenarios.housing import HOMES_LIMITS, Span, target_of

OUTPUTS = {
    "label": Output(page.TARGET_LABEL, "children"),
    "hidden": Output(page.TARGET_RESULT, "hidden"),
    "outcome": Output(page.TARGET_OUTCOME, "children"),
    "gap": page.TARGET_GAP.chart_outputs,
}


def _frame(rows: Mapping[str, int | None], place: Place, span: Span) -> pd.DataFrame:
    known = [row for row in rows.items() if row[1] is not None]
    frame = pd.DataFrame(known, columns=["what", "homes"])
    return with_place(frame.assign(start_year=span.start, end_year=span.end), place)


def gap_data(run: Run) -> pd.DataFrame:
    """Return the target's parts and the target. With no target, give the need and the shortage."""
    view = run.view
    if (target := target_of(view.dataset, view.scenario.housing)) is None:
        ours = {
            "Projected need": homes_needed_over(run.result, view.place, view.need_span),
            "Existing shortage": shortage(run.result, view.place),
        }
        return _frame(ours, view.place, view.need_span)
    gap = target_gap(run.result, target)
    rows: dict[str, int | None] = {
        "Projected need": gap.need.homes,
        "Toward the shortage": gap.toward_shortage,
        "Explained by neither" if gap.unexplained >= 0 else "Need left unmet": gap.unexplained,
        "Target": target.homes,
    }
    if "past_headship" not in run.view.dataset.grids:
        del rows["Toward the shortage"]
    return _frame(rows, target.place, target.span)


def content(run: Run) -> Content:
    """Return the form's label, and the comparison with the target if one is set."""
    view = run.view
    label = f"Homes for {view.place.name}, {housing_wording.years(view.need_span)}"
    if (target := target_of(view.dataset, view.scenario.housing)) is None:
        return {"label": label, "hidden": True, "outcome": "", "gap": page.TARGET_GAP.content()}
    chart = bars(gap_data(run), "what", {"homes": "Homes"})
    title = f"{page.TARGET_GAP.topic}: {target.place.name}, {housing_wording.years(target.span)}"
    return {
        "label": label,
        "hidden": False,
        "outcome": housing_wording.against_target(target, target_gap(run.result, target)),
        "gap": page.TARGET_GAP.content(
            chart, title, "Estimates. The other bars add up to the target."
        ),
    }


def register(site: Site) -> None:
    """Add the callbacks of the form that sets and removes a target."""

    @site.app.callback(
        new_link(),
        Output(page.TARGET_PROBLEM, "children"),
        Input(page.TARGET_SUBMIT, "n_clicks"),
        Input(page.TARGET_HOMES, "n_submit"),
        State(page.TARGET_HOMES, "value"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def compare(_clicks: int, _enters: int, text: str | None, *shown: str | None) -> list[Any]:
        require_click()
        try:
            homes = int(parsing.number("The target", text, HOMES_LIMITS, whole=True))
            return [site.link(with_target(site.view(*shown), homes)), ""]
        except InputError as error:
            return [no_update, str(error)]

    @site.app.callback(
        new_link(), Input(page.TARGET_REMOVE, "n_clicks"), *VIEW_STATE, prevent_initial_call=True
    )
    def remove(_: int, query: str | None, uploads: str | None) -> str:
        require_click()
        return site.link(with_target(site.view(query, uploads), None))
