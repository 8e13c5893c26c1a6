"""The Scenario page: a form that adds a change, beside a chart and the list of changes."""

from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components import forms, options
from layouts.components.answer import Answer
from layouts.components.card import Card, aria, page_link
from layouts.components.fields import ages_field, method_field, toggles, year_field
from layouts.components.scenario_tabs import tabs
from layouts.view import has_housing, has_labor_force
from layouts.words import caveats, change_wording
from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.levers import LEVERS, rate_levers
from projection_engine.scenarios.presets import presets

ANSWER = Answer("scenario")
TREND = Card(
    "scenario-trend",
    "Population over time",
    "The scenario beside the baseline, which is the same method with no changes and its usual "
    "options. The axis starts at zero.",
)
CHANGES, CHANGES_TITLE = "scenario-list", "scenario-list-title"

# The solver.
SOLVE_FIELDS = {
    name: f"solve-{name}" for name in ("target", "lever", "where", "year", "level", "people")
}
POPULATION, LABOR_FORCE = "population", "labor_force"  # what a target can be
SOLVE, APPLY = "solve-submit", "solve-apply"
SOLVE_ABOUT, SOLVE_REPLY = "solve-about", "solve-reply"
SOLUTION = "solve-solution"  # a store of the change found, and the query that it was found for


def edit_id(reference: Any) -> ids.PatternId:
    return {"edit-change": reference}


def remove_id(reference: Any) -> ids.PatternId:
    return {"remove-change": reference}


def remove_option_id(name: Any, place_id: Any) -> ids.PatternId:
    return {"remove-option": name, "place": place_id}


def _disclosure(name: str, title: str, *body: Any, hidden: bool = False) -> html.Details:
    parts = [html.Summary(html.H2(title)), *body]
    return html.Details(parts, id=f"{name}-card", className="card folded", hidden=hidden)


def solver_levers(dataset: Dataset, target: str) -> dict[str, str]:
    """Return the labels of the levers that can move a target."""
    work = [forms.PARTICIPATION] if target == LABOR_FORCE else []
    return {
        name: change_wording.SCALED_INSTEAD.get(name)
        or change_wording.lever_label(LEVERS[name], dataset)
        for name in (*rate_levers(dataset), *work)
    }


def _solver(dataset: Dataset) -> html.Details:
    """Return the form that solves for a target."""
    levers = solver_levers(dataset, POPULATION)
    targets = {POPULATION: "Population", LABOR_FORCE: "Labor force"}
    target = forms.menu_field(SOLVE_FIELDS["target"], "Target", targets, POPULATION)
    wheres = {"place": "This place", "state": f"Whole {dataset.places.words.state}"}
    field = SOLVE_FIELDS
    return _disclosure(
        "solve",
        "Solve for a target",
        html.P(id=SOLVE_ABOUT),
        html.Div(forms.row(target), hidden=not has_labor_force(dataset)),
        forms.row(
            forms.menu_field(field["lever"], "What to vary", levers, "immigration"),
            forms.menu_field(field["where"], "Vary it in", wheres, "place"),
            forms.text_field(field["year"], "Target year"),
            forms.text_field(field["level"], "Match its level in", str(dataset.first_change_year)),
            forms.text_field(field["people"], "Or reach this many"),
        ),
        forms.row(forms.button("Find the value", SOLVE, "primary")),
        html.Div(id=SOLVE_REPLY, role="status"),
        forms.button("Add this change to the scenario", APPLY, hidden=True),
        dcc.Store(id=SOLUTION),
        hidden=not levers,
    )


def layout(dataset: Dataset) -> html.Div:
    """Return the Scenario page, as it is before its callbacks fill it in."""
    onward = [page_link("See the map and charts", ""), page_link("Compare", "compare")]
    if has_housing(dataset):
        onward.append(page_link("Housing and its options", "housing"))
    changes = [
        html.H2("Changes in this scenario", id=CHANGES_TITLE, tabIndex=-1),
        html.Ol(id=CHANGES),
        html.P(onward, className="onward"),
    ]
    workbench = [
        forms.change_form(dataset),
        html.Section(changes, className="card"),
        TREND.chart(
            ages_field(dataset), year_field(dataset), more_help=caveats.about_ranges(dataset)
        ),
    ]
    missing = caveats.about_missing_levers(dataset)
    return html.Div(
        [
            ANSWER.layout(),
            *([html.P(missing, className="warning")] if missing else []),
            tabs(),
            html.Div(workbench, className="workbench"),
            _disclosure(
                "toggles", "Ready-made changes", toggles(dataset), hidden=not presets(dataset)
            ),
            _solver(dataset),
            _disclosure(
                "options",
                "Method and options",
                method_field(dataset),
                *options.groups(dataset),
            ),
        ],
        className="scenario-page",
    )


def _row_button(label: str, words: str, button_id: ids.PatternId) -> html.Button:
    return forms.button(label, button_id, "quiet", **aria(label=f"{label}: {words}"))


def change_row(words: str, reference: str, *, can_edit: bool) -> html.Li:
    """Return a change's list item, with its Edit and Remove buttons."""
    edit = [_row_button("Edit", words, edit_id(reference))] if can_edit else []
    return html.Li([html.Span(words), *edit, _row_button("Remove", words, remove_id(reference))])


def option_row(words: str, name: str, place_id: str | None) -> html.Li:
    """Return an option's list item, with its Remove button."""
    remove = _row_button("Remove", words, remove_option_id(name, place_id or ""))
    return html.Li([html.Span(words), remove])


def no_changes() -> html.Li:
    return html.Li("None yet, so this is the baseline.", className="empty")
