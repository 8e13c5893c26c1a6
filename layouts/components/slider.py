"""A slider with its help, a tick at the baseline, and a line that says where it stands."""

from typing import Any

from dash import dcc, html

from layouts.components.card import help_text
from layouts.components.fields import field


def row_id(name: str) -> str:
    return f"assumption-{name}"


def readout_id(name: str) -> str:
    return f"assumption-{name}-readout"


def slider(
    control: dict[str, Any],
    label: str,
    explanation: str,
    *,
    limits: tuple[float, float],
    step: float,
    baseline: float,
    reverse: bool = False,
) -> html.Div:
    low, high = limits
    tick = (baseline - low) / (high - low)
    return field(
        label,
        help_text(explanation, label),
        html.Div(id=readout_id(control["name"]), className="readout"),
        dcc.Slider(
            id=control,
            min=low,
            max=high,
            step=step,
            marks=None,
            reverse=reverse,
            included=False,
            allow_direct_input=False,
        ),
        name="slider",
        id=row_id(control["name"]),
        style={"--baseline-at": str(1 - tick if reverse else tick)},
    )


def readout(baseline: str, chosen: str, unit: str) -> list[Any]:
    if chosen == baseline:
        return ["baseline ", html.B(baseline), f" {unit}"]
    return [f"baseline {baseline} → ", html.B(chosen, className="chosen"), f" {unit}"]
