"""The Scenario page's answer, chart and list of changes. Its forms are in callbacks/components."""

from dataclasses import replace
from typing import Any

import pandas as pd
from dash import ALL, ClientsideFunction, Input, Output, ctx

from callbacks.components import assumptions, change_forms, method_options, solver
from callbacks.editing import scenario_edits, typed_changes
from callbacks.page import (
    VIEW_INPUTS,
    VIEW_STATE,
    Content,
    Page,
    Run,
    Site,
    new_link,
    require_click,
)
from callbacks.pages.population import trend_data
from layouts import palette
from layouts.components import forms
from layouts.figures.trend import trend
from layouts.pages import scenario as page
from layouts.view import View
from layouts.words import caveats, change_wording, wording
from layouts.words.comparison_wording import people_label
from projection_engine import InputError


def chart_data(run: Run) -> pd.DataFrame:
    """Return the front page's trend, without any pasted projection."""
    return trend_data(replace(run, view=replace(run.view, series=None)))


def _trend(run: Run) -> Content:
    """Return the card of the scenario beside its baseline."""
    view = run.view
    chart = trend(
        chart_data(run),
        view.year,
        scenario=wording.scenario_name(view.scenario, view.slot),
        color=palette.SCENARIOS[view.slot],
        launch=view.dataset.launch_year,
    )
    title = f"{people_label(view).capitalize()} in {view.place.name}"
    return page.TREND.content(
        chart, title, caveats.interpolated(view.dataset, view.year, view.ages)
    )


def _changes(view: View) -> list[Any]:
    """Return a list item for each option and change in the scenario."""
    offered = forms.kinds(view.dataset)
    changes = [
        page.change_row(
            change_wording.change_in_words(change, view.places, view.scenario.changes),
            typed_changes.reference(view, index),
            can_edit=typed_changes.kind_of(change) in offered,
        )
        for index, change in enumerate(view.scenario.changes)
    ]
    options = [page.option_row(*option) for option in change_wording.options_in_words(view)]
    return [*options, *changes] or [page.no_changes()]


def without_change(view: View, reference: str) -> View:
    """Remove the change that a reference names. Raise InputError if it has gone."""
    index = typed_changes.position(view, reference)
    if index is None:
        raise InputError("That change is no longer in this scenario.")
    return scenario_edits.without_change(view, index)


OUTPUTS = {
    "answer": page.ANSWER.outputs,
    "trend": page.TREND.chart_outputs,
    "changes": Output(page.CHANGES, "children"),
}


def content(run: Run) -> Content:
    """Return the values of the Scenario page's `OUTPUTS`."""
    view, ages = run.view, run.view.ages
    answer = page.ANSWER.content(
        view,
        run.headline(ages),
        effect=assumptions.effect(run, ages),
        warnings=[run.range_caution(ages)],
    )
    return {"answer": answer, "trend": _trend(run), "changes": _changes(view)}


def register(site: Site) -> None:
    """Add the Scenario page's callbacks."""
    app = site.app

    @app.callback(output=OUTPUTS, inputs=VIEW_INPUTS)
    def render(query: str | None, uploads: str | None) -> Content:
        return content(site.run(query, uploads))

    @app.callback(
        new_link(), Input(page.remove_id(ALL), "n_clicks"), *VIEW_STATE, prevent_initial_call=True
    )
    def remove(_: Any, query: str | None, uploads: str | None) -> str:
        require_click()
        view = site.view(query, uploads)
        return site.link(without_change(view, ctx.triggered_id["remove-change"]))

    @app.callback(
        new_link(),
        Input(page.remove_option_id(ALL, ALL), "n_clicks"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def remove_option(_: Any, query: str | None, uploads: str | None) -> str:
        require_click()
        name, place_id = ctx.triggered_id["remove-option"], ctx.triggered_id["place"]
        return site.link(scenario_edits.without_option(site.view(query, uploads), name, place_id))

    # These buttons vanish when pressed, or act elsewhere, so the keyboard's focus is moved on.
    moves: dict[str, list[Any]] = {
        "focusList": [page.remove_id(ALL), page.remove_option_id(ALL, ALL), page.APPLY],
        "focusForm": [page.edit_id(ALL), forms.CANCEL],
        "focusSearch": [forms.pick_id(ALL), forms.drop_id(ALL)],
    }
    for target, buttons in moves.items():
        app.clientside_callback(
            ClientsideFunction("scenario", target),
            *(Input(button, "n_clicks") for button in buttons),
            prevent_initial_call=True,
        )

    for part in (change_forms, solver, method_options):
        part.register(site)


PAGE = Page("scenario", page.layout, register, {page.TREND.name: chart_data})
