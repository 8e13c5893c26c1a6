"""Every method for one place, and each explained."""

from collections.abc import Sequence
from typing import Any

from dash import html

from layouts.components import fields
from layouts.components.answer import Answer
from layouts.components.card import Card
from layouts.components.table import source_table
from layouts.words import caveats
from layouts.words.table_names import plain_name
from projection_engine.dataset.model import Dataset
from projection_engine.methods import METHODS, offered
from projection_engine.methods.method import Method
from projection_engine.results.method_comparison import GROSS
from projection_engine.results.report_checks import Comparison, bundled_headlines

ANSWER = Answer("methods")
CAUTIONS = "methods-cautions"
OVERLAY_NOTE = "The spread shows how much the method matters, not the odds."
APPROACHES_NOTE = "Our gross migration does not reproduce the report’s own comparison."
TABLE_NOTE = "Each row is a method’s baseline."

OVERLAY = Card(
    "methods",
    "Every method",
    "Each line is a method’s baseline, with its own default options and none of your changes. "
    "Lines that agree hide one another.",
)
APPROACHES = Card(
    "approaches",
    "Four ways to project migration",
    "The comparison in the Donahue Institute’s 2015 report, rerun from our starting year. Residual "
    "net migration repeats each place’s net gain by age. Hamilton-Perry repeats how each age group "
    "changed between censuses. Gross migration projects arrivals and departures apart.",
)
TABLE = Card(
    "methods-table",
    "Population by method",
    "The numbers in the chart of every method, in whole people.",
)


def _check_sentence(check: Comparison) -> str:
    """Say how one of our figures compares with the report's."""
    figures = f"ours {check.text(check.ours)}"
    if check.theirs is not None:
        figures += f", the report’s {check.text(check.theirs)}"
    if check.percent is not None:
        figures += f" ({check.percent:+.1f}%)"
    return f"{check.subject}: {figures}."


def _report_checks(checks: Sequence[Comparison]) -> list[Any]:
    """Return the section on how a method's rerun compares with its own report."""
    if not checks:
        return []
    items = [
        html.Li([_check_sentence(check), html.Div(check.cause, className="note")])
        for check in checks
    ]
    basis = "Rerun on our Massachusetts data from the report’s own starting year, with no fitting."
    return [html.H3("Checked against its report"), html.P(basis, className="note"), html.Ul(items)]


def use_id(method: str) -> str:
    """Return the id of the link to a method's projection, or of the reason why there is none."""
    return f"use-{method}"


def _inputs(method: Method, dataset: Dataset) -> list[Any]:
    """Return the sources of a method's tables, and list those that the dataset lacks."""
    held = [name for name in method.tables if name in dataset.tables]
    absent = [
        html.Li(f"{name}.csv: {plain_name(name, dataset)}")
        for name in method.tables
        if name not in held
    ]
    key = (
        "A count is a real tally. An estimate comes from a survey or a model, as its source says. "
        "An assumption is a choice."
    )
    parts = [html.P(key), source_table(dataset, held)]
    if absent:
        parts += [
            html.P("It reads these too where a dataset has them. This one does not:"),
            html.Ul(absent),
        ]
    return parts


def _method_section(method: Method, dataset: Dataset, checks: list[Comparison]) -> html.Section:
    """Return the section that explains one method."""
    fill = dataset.places.words.fill
    parts: list[Any] = [
        html.H2(method.label),
        html.P(html.B(method.summary)),
        html.Div(id=use_id(method.name)),
        *(html.P(fill(paragraph)) for paragraph in method.explanation),
    ]
    if choices := method.on_dataset(dataset):
        parts.append(html.Ul([html.Li(choice) for choice in choices]))
    if method.misleads:
        parts += [
            html.H3("Where it misleads"),
            html.Ul([html.Li(fill(p)) for p in method.misleads]),
        ]
    parts += _report_checks([check for check in checks if check.method == method.name])
    if method.report and offered(dataset) is METHODS:
        parts.append(html.P(f"Follows: {method.report}.", className="note"))
    if method.departures:
        points = html.Ul([html.Li(fill(point)) for point in method.departures])
        parts.append(html.Details([html.Summary("Where ours differs from the report"), points]))
    if method.tables:
        title = html.Summary("Its inputs: which are real, and which are estimates")
        parts.append(html.Details([title, *_inputs(method, dataset)]))
    return html.Section(parts, id=f"method-{method.name}")


def layout(dataset: Dataset) -> html.Div:
    """Return the Methods page, as it is before its callbacks fill it in."""
    scale = "The axis is fitted to the lines, and need not start at zero."
    methods = offered(dataset)
    checks = bundled_headlines() if methods is METHODS else []
    gross = " ".join(_check_sentence(c) for c in checks if c.subject.endswith(GROSS))
    cards: list[Any] = [
        OVERLAY.chart(more_help=f"{scale} Any band is the recommended method’s 80% range."),
        APPROACHES.chart(
            more_help=f"{scale} Our gross migration rests on estimated regional rates. {gross} "
            "UMDI 2015, below, says why they differ."
        ),
        TABLE.table(more_help=caveats.what_is_known(dataset)),
    ]
    if methods is not METHODS:
        cards[1] = html.Div(cards[1], hidden=True)
    question = [fields.ages_field(dataset), fields.year_field(dataset)]
    top = [ANSWER.layout(), html.Div(id=CAUTIONS), html.Div(question, className="question")]
    return html.Div(
        [
            html.Div(top),
            html.Div(cards, className="cards"),
            html.Div(
                [_method_section(m, dataset, checks) for m in methods.values()], className="prose"
            ),
            # The page's callback writes to every method's part, offered or not.
            *(html.Div(id=use_id(name), hidden=True) for name in METHODS if name not in methods),
        ],
        className="report",
    )
