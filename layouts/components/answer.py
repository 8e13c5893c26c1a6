"""The top of a page: the answer in a sentence, the changes in force, and any warning."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import Output, dcc, html

from layouts import links
from layouts.view import View
from layouts.words import caveats
from layouts.words.change_wording import assumptions_in_words
from projection_engine import project
from projection_engine.methods import METHODS, offered
from projection_engine.population.tables import held_to_totals
from projection_engine.results.cautions import about_total
from projection_engine.scenarios.scenario import DEFAULT_METHOD

_MAX_NAMED = 5


@dataclass(frozen=True)
class Answer:
    """The layout and the outputs of one page's headline, changes and warning."""

    page: str  # the prefix of its ids

    def layout(self) -> html.Div:
        return html.Div(
            [
                html.H1("Running the projection…", id=f"{self.page}-headline"),
                html.Div(id=f"{self.page}-changes", className="in-force", role="status"),
                html.P(id=f"{self.page}-warning", className="warning"),
            ],
            className="answer",
        )

    @property
    def outputs(self) -> dict[str, Output]:
        parts = ("headline", "changes", "warning")
        return {part: Output(f"{self.page}-{part}", "children") for part in parts}

    def content(
        self,
        view: View,
        headline: str,
        *,
        effect: str = "",
        warnings: Sequence[str] = (),
        of_scenario: bool = True,
    ) -> dict[str, Any]:
        """Return the values of its outputs.

        `of_scenario` is False for a page whose figures are not the shown scenario's.
        """
        own = _scenario_warnings(view) if of_scenario else []
        return {
            "headline": headline,
            "changes": _in_force(view, effect) if of_scenario else [],
            "warning": " ".join(filter(None, [*warnings, *own])),
        }


def _in_force(view: View, effect: str) -> list[Any]:
    """Return the scenario's effect and a short list of its changes."""
    if not (named := assumptions_in_words(view)):
        return []
    items: list[Any] = [html.Li(words) for words in named[:_MAX_NAMED]]
    more = f"and {len(named) - _MAX_NAMED} more" if len(named) > _MAX_NAMED else "Edit"
    items.append(html.Li(dcc.Link(more, href=f"./scenario{links.query(view)}"), className="edit"))
    return [*([html.P(effect, className="difference")] if effect else []), html.Ul(items)]


def _scenario_warnings(view: View) -> list[str]:
    """Return what changes how a headline must be read."""
    dataset, method = view.dataset, view.method
    which = ""
    if method.name != DEFAULT_METHOD:
        rerun = caveats.about_reruns(dataset) if offered(dataset) is METHODS else ""
        which = f"Method: {method.label}. {rerun}".strip()
    return [
        which,
        *about_total(project(view.scenario.but(changes=()), dataset), view.place),
        held_to_totals(dataset),
        caveats.about_default_rates(dataset, method.name),
        view.place.note,
    ]


def fact(label: str, value: str, context: str, baseline: str = "") -> html.Div:
    """Return a key figure, with its label above and its context below."""
    beside = f"{context}; baseline {baseline}" if baseline else context
    return html.Div([html.Dt(label), html.Dd([html.B(value), html.Span(beside)])])
