"""The form that puts another projection on the trend chart."""

from typing import Any

from dash import dcc, html

ADD, REMOVE = "add-series", "remove-series"
NAME, TOTALS = "series-name", "series-totals"
GAP, GAP_TEXT, PROBLEM = "series-gap", "series-gap-text", "series-problem"


def _labeled(label: str, control: Any) -> html.Label:
    return html.Label([html.Span(label, className="field-label"), control])


def form() -> list[Any]:
    remove = html.Button("Remove it", id=REMOVE, type="button", className="button quiet")
    fields = [
        html.Summary("Compare with another projection"),
        _labeled("Its name", dcc.Input(id=NAME, autoComplete="off")),
        _labeled(
            "Its years and totals for this place, in two columns or two rows",
            dcc.Textarea(id=TOTALS, rows=4),
        ),
        html.P(id=PROBLEM, className="warning", role="status"),
        html.Button("Show on the chart", id=ADD, type="button", className="button"),
    ]
    return [
        html.P([html.Span(id=GAP_TEXT, role="status"), remove], id=GAP, hidden=True),
        html.Details(fields, className="pasting"),
    ]
