"""An assumption's control, with its help and a line that says where it stands."""

from typing import Any

from dash import dcc, html

from layouts.components.card import help_text
from layouts.components.fields import field


def row_id(name: str) -> str:
    return f"assumption-{name}"


def readout_id(name: str) -> str:
    return f"assumption-{name}-readout"


def setting(name: str, label: str, explanation: str, control: Any, **props: Any) -> html.Div:
    line = html.Div(id=readout_id(name), className="readout")
    parts = (help_text(explanation, label), line, control)
    return field(label, *parts, name="slider", id=row_id(name), **props)


def slider(
    control: dict[str, Any],
    label: str,
    explanation: str,
    *,
    limits: tuple[float, float],
    step: float,
    baseline: float,
    reverse: bool = False,
    tooltip: Any = None,
) -> html.Div:
    low, high = limits
    tick = (baseline - low) / (high - low)
    return setting(
        control["name"],
        label,
        explanation,
        dcc.Slider(
            id=control,
            min=low,
            max=high,
            step=step,
            marks=None,
            reverse=reverse,
            tooltip={"placement": "top", **(tooltip or {})},
            included=False,
            allow_direct_input=False,
        ),
        style={"--baseline-at": str(1 - tick if reverse else tick)},
    )


def readout(baseline: str, chosen: str, unit: str) -> list[Any]:
    if chosen == baseline:
        return ["baseline ", html.B(baseline), f" {unit}"]
    return [f"baseline {baseline} → ", html.B(chosen, className="chosen"), f" {unit}"]
