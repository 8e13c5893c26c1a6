"""The form that puts another projection on the trend chart."""

from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components.buttons import action_button

ADD, REMOVE = "add-series", "remove-series"
NAME, TOTALS = "series-name", "series-totals"
GAP, GAP_TEXT, PROBLEM = "series-gap", "series-gap-text", "series-problem"


def _labeled(label: str, control: Any) -> html.Label:
    return html.Label([html.Span(label, className="field-label"), control])


def form() -> list[Any]:
    remove = action_button("Remove it", REMOVE, className="button quiet")
    fields = [
        html.Summary("Compare with another projection"),
        _labeled("Its name", dcc.Input(id=ids.form_field(NAME), autoComplete="off")),
        _labeled(
            "Its years and totals for this place, in two columns or two rows",
            dcc.Textarea(id=ids.form_field(TOTALS), rows=4),
        ),
        html.P(id=PROBLEM, className="warning", role="status"),
        action_button("Show on the chart", ADD),
    ]
    return [
        html.P([html.Span(id=GAP_TEXT, role="status"), remove], id=GAP, hidden=True),
        html.Details(fields, className="pasting"),
    ]
