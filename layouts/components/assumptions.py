"""The front page's panel of sliders and ready-made changes."""

from dash import html

from layouts import ids
from layouts.components.card import aria, page_link
from layouts.components.fields import (
    method_field,
    reset_button,
    segments,
    slider,
    toggles,
    undo_button,
)
from layouts.words import caveats
from layouts.words.change_wording import SCALED_INSTEAD, lever_label
from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.levers import RATE_LEVERS, Lever

SCOPE = "assumptions-scope"
EDITING = "assumptions-editing"
HANDLE = "assumptions-handle"

SCALE_STEP = 0.01


def _lever(lever: Lever, dataset: Dataset) -> html.Div:
    """Return a lever's slider."""
    span = f"The figure is an average for {dataset.first_change_year} to {dataset.years[-1]}."
    is_reversed = lever.name in SCALED_INSTEAD
    return slider(
        ids.control(ids.LEVER, lever.name),
        lever_label(lever, dataset),
        f"{caveats.lever_help(lever, dataset)} {span} The tick marks the baseline.",
        limits=lever.slider or (1, 1),
        step=SCALE_STEP,
        baseline=1,
        # To the right is always more of what the label names.
        reverse=is_reversed,
        tooltip={
            "transform": "percent",
            "template": f"{SCALED_INSTEAD.get(lever.name, '')} {{value}}".strip(),
        },
    )


def panel(dataset: Dataset) -> html.Aside:
    """Return the panel, which is a drawer on a narrow screen."""
    handle = html.Button("What if…", id=HANDLE, className="drawer-handle", **aria(expanded="false"))
    heading = [handle, html.H2("What if…"), undo_button(), reset_button()]
    return html.Aside(
        [
            html.Div(heading, className="card-heading"),
            html.P(id=EDITING, className="note editing"),
            segments("scope", "Change assumptions for", {}, id=SCOPE),
            *(_lever(lever, dataset) for lever in RATE_LEVERS.values()),
            *(html.P(missing) for missing in [caveats.about_missing_levers(dataset)] if missing),
            toggles(dataset),
            method_field(dataset),
            page_link("Add a change with its own years and ages", "scenario", className="more"),
        ],
        className="card assumptions",
    )
