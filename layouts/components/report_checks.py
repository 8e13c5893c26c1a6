"""How a method did against its own report."""

from collections.abc import Sequence
from typing import Any

from dash import html

from projection_engine.results.report_checks import Comparison


def sentence(check: Comparison) -> str:
    figures = f"ours {check.text(check.ours)}"
    if check.theirs is not None:
        figures += f", the report’s {check.text(check.theirs)}"
    if check.percent is not None:
        figures += f" ({check.percent:+.1f}%)"
    return f"{check.subject}: {figures}."


def listed(checks: Sequence[Comparison]) -> list[Any]:
    if not checks:
        return []
    items = [
        html.Li([sentence(check), html.Div(check.cause, className="note")]) for check in checks
    ]
    basis = "Rerun on our Massachusetts data from the report’s own starting year, with no fitting."
    return [html.H3("Checked against its report"), html.P(basis, className="note"), html.Ul(items)]
