"""The Housing page's form for a target, and the card that sets the need against it."""

from dash import dcc, html

from layouts.components.card import Card

FORM = "target-form"
LABEL = "target-label"
HOMES = "target-homes"
SUBMIT = "target-submit"
REMOVE = "target-remove"
PROBLEM = "target-problem"
OUTCOME = "target-outcome"
RESULT = "target-result"

GAP = Card(
    "housing-target",
    "What separates the need from the target",
    "A target may assume faster growth or more empty homes, replace homes that are lost, or allow "
    "for second homes and for people with no home. To test the first two, change the scenario or "
    "the vacancy rates under Housing assumptions.",
)


def layout() -> list[html.Details | html.Div]:
    box = dcc.Input(id=HOMES, type="text", autoComplete="off")
    row = [
        html.Label([html.Span(id=LABEL, className="field-label"), box], className="text-field"),
        html.Button("Compare", id=SUBMIT, type="button", className="button primary"),
    ]
    form = [
        html.Summary(html.H2("Compare with a target")),
        html.Div(row, className="form-row"),
        html.P(id=PROBLEM, className="warning", role="alert"),
    ]
    remove = html.Button("Remove the target", id=REMOVE, type="button", className="button quiet")
    result = GAP.chart(html.P(id=OUTCOME, className="outcome", role="status"), below=[remove])
    return [html.Details(form, id=FORM, className="card"), html.Div(result, id=RESULT, hidden=True)]
