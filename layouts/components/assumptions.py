"""The panel of sliders, and the list of what the scenario changes."""

from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components.card import help_text
from layouts.components.fields import field, segments
from layouts.wording import SCALED_INSTEAD
from projection_engine import Scenario
from projection_engine.dataset.model import Dataset
from projection_engine.methods import METHODS
from projection_engine.scenarios.levers import LEVERS

EFFECT = "assumptions-effect"
SCOPE = "assumptions-scope"
CHANGES = "assumptions-changes"
RESET = "assumptions-reset"

OPTIONS = METHODS[Scenario().method].options
SCALE_STEP = 0.01
OPTION_STEPS = 20


def row_id(name: str) -> str:
    return f"assumption-{name}"


def readout_id(name: str) -> str:
    return f"assumption-{name}-readout"


def _slider(kind: str, spec: Any, limits: tuple[float, float], step: float, at: float) -> html.Div:
    # To the right is always more of what the label names.
    reverse = spec.name in SCALED_INSTEAD
    tick = (at - limits[0]) / (limits[1] - limits[0])
    slider = dcc.Slider(
        id=ids.control(kind, spec.name),
        min=limits[0],
        max=limits[1],
        step=step,
        marks=None,
        reverse=reverse,
        included=False,
        allow_direct_input=False,
    )
    return field(
        spec.label,
        help_text(spec.help, spec.label),
        html.Div(id=readout_id(spec.name), className="readout"),
        slider,
        name="slider",
        id=row_id(spec.name),
        style={"--baseline-at": str(1 - tick if reverse else tick)},
    )


def panel(dataset: Dataset) -> html.Aside:
    levers = [_slider(ids.LEVER, lever, lever.slider, SCALE_STEP, 1) for lever in LEVERS.values()]
    options = [
        _slider(
            ids.OPTION,
            option,
            option.limits,
            (option.limits[1] - option.limits[0]) / OPTION_STEPS,
            option.default,
        )
        for option in OPTIONS.values()
    ]
    reset = dcc.Link("Reset all", id=RESET, href="?", scrollToTop=False, className="reset")
    return html.Aside(
        [
            html.Div([html.H2("What if…"), reset], className="card-heading"),
            html.P(id=EFFECT, className="effect", role="status"),
            segments("scope", "Change assumptions for", {}, id=SCOPE),
            *levers,
            html.P(
                f"Figures are averages for {dataset.first_change_year} to {dataset.years[-1]}. "
                "The tick on each slider marks the baseline.",
                className="note",
            ),
            html.H3("How the past is weighed"),
            *options,
            html.Ul(id=CHANGES, className="changes"),
        ],
        className="card assumptions",
    )


def readout(baseline: str, chosen: str, unit: str) -> list[Any]:
    if chosen == baseline:
        return ["baseline ", html.B(baseline), f" {unit}"]
    return [f"baseline {baseline} → ", html.B(chosen, className="chosen"), f" {unit}"]


def change_item(words: str, without: str) -> html.Li:
    remove = dcc.Link("Remove", href=without, title=f"Remove: {words}", scrollToTop=False)
    return html.Li([html.Span(words), remove])
