"""The front page's toggles and sliders, and the list of what the scenario changes."""

from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components import options, toggles
from layouts.components.fields import segments
from layouts.components.scenario_tabs import undo_button
from layouts.components.slider import slider
from layouts.words import caveats
from layouts.words.change_wording import SCALED_INSTEAD
from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.levers import Lever, rate_levers
from projection_engine.scenarios.presets import presets

EFFECT = "assumptions-effect"
SCOPE = "assumptions-scope"
CHANGES = "assumptions-changes"
RESET = "assumptions-reset"
EDITING = "assumptions-editing"
MORE = "assumptions-more"
METHOD_OPTIONS = "assumptions-method-options"

SCALE_STEP = 0.01


def _lever(lever: Lever, dataset: Dataset) -> html.Div:
    return slider(
        ids.control(ids.LEVER, lever.name),
        lever.label,
        caveats.lever_help(lever, dataset),
        limits=lever.slider or (1, 1),
        step=SCALE_STEP,
        baseline=1,
        # To the right is always more of what the label names.
        reverse=lever.name in SCALED_INSTEAD,
    )


def panel(dataset: Dataset) -> html.Aside:
    reset = dcc.Link("Reset all", id=RESET, href="?", scrollToTop=False, className="reset")
    closed: dict[str, Any] = {"aria-expanded": "false"}
    handle = html.Button("What if… change the assumptions", className="drawer-handle", **closed)
    more = (
        "Set years and ages, or solve for a target"
        if rate_levers(dataset)
        else "Add local knowledge"
    )
    method_options = html.Span(id=METHOD_OPTIONS)
    return html.Aside(
        [
            html.Div([handle, html.H2("What if…"), undo_button(), reset], className="card-heading"),
            html.P(id=EDITING, className="note editing", hidden=True),
            html.P(id=EFFECT, className="effect", role="status"),
            html.Span("Across the state", className="field-label", hidden=not presets(dataset)),
            toggles.compact(dataset),
            html.Div([options.method_picker(dataset), method_options], className="method-row"),
            segments("scope", "Change assumptions for", {}, id=SCOPE),
            *(_lever(lever, dataset) for lever in rate_levers(dataset).values()),
            *(html.P(lack) for lack in [caveats.lacking_levers(dataset)] if lack),
            html.P(
                f"Figures are averages for {dataset.first_change_year} to {dataset.years[-1]}. "
                "The tick on each slider marks the baseline.",
                className="note",
                hidden=not rate_levers(dataset),
            ),
            dcc.Link(more, id=MORE, href="./scenario"),
            html.Ul(id=CHANGES, className="changes"),
        ],
        className="card assumptions",
    )


def options_link(method: str, href: str) -> html.Span:
    focus: dict[str, Any] = {"data-focus": options.group_id(method)}
    return html.Span(dcc.Link("Options", href=href), **focus)


def change_item(words: str, without: str) -> html.Li:
    remove = dcc.Link("Remove", href=without, title=f"Remove: {words}", scrollToTop=False)
    return html.Li([html.Span(words), remove])
