"""A chart or table with its title, help and download."""

from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from layouts import links
from layouts.figures.base import CONFIG, Figure, figure
from layouts.painting import ComponentId, Stroke
from layouts.view import View


def help_text(text: str, about: str) -> html.Details:
    label: dict[str, Any] = {"aria-label": f"Help: {about}"}
    return html.Details([html.Summary("?", **label), html.P(text)], className="help")


@dataclass(frozen=True)
class Card:
    name: str
    topic: str
    help: str
    picks_place: ComponentId | None = None

    @property
    def graph_id(self) -> ComponentId:
        return self.picks_place or f"{self.name}-graph"

    def frame(self, *body: Any, note: str = "") -> html.Section:
        label: dict[str, Any] = {"aria-label": f"Download CSV: {self.topic}"}
        heading = [
            html.H2(self.topic, id=f"{self.name}-title"),
            help_text(self.help, self.topic),
            html.A("CSV", id=f"{self.name}-download", className="download", **label),
        ]
        return html.Section(
            [html.Div(heading, className="card-heading"), *body, html.P(note, className="note")],
            id=self.name,
            className="card",
        )

    def chart(self, *controls: Any, note: str = "") -> html.Section:
        blank = figure([], xaxis={"visible": False}, yaxis={"visible": False})
        graph = dcc.Graph(id=self.graph_id, figure=blank, config=CONFIG, responsive=True)
        return self.frame(
            html.Div(controls, className="card-controls"),
            html.Div(graph, className="chart"),
            note=note,
        )

    def paint(
        self, view: View, title: str = "", chart: Figure | None = None, download: str = ""
    ) -> list[Stroke]:
        """The download is by default the page's sheet of the card's name."""
        strokes = [
            Stroke(f"{self.name}-title", children=title or self.topic),
            Stroke(f"{self.name}-download", href=download or links.sheet(view, self.name)),
        ]
        return [*strokes, Stroke(self.graph_id, figure=chart)] if chart else strokes
