"""A chart or table with its title, help and downloads."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from layouts import links
from layouts.figures.base import CONFIG, Figure, figure
from layouts.painting import ComponentId, Stroke
from layouts.view import View
from layouts.words import caveats
from layouts.words.wording import scenario_name
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.stand_ins import what_to_add
from projection_engine.results.provenance import provenance


def help_text(text: str, about: str) -> html.Details:
    label: dict[str, Any] = {"aria-label": f"Help: {about}"}
    return html.Details([html.Summary("?", **label), html.P(text)], className="help")


def section(name: str, title: str, *body: Any) -> html.Section:
    """A card with no chart, which can take the focus."""
    heading = html.H2(title, id=f"{name}-title", tabIndex=-1)
    return html.Section([heading, *body], id=f"{name}-card", className="card", tabIndex=-1)


def shortcut(name: str, label: str, look: str = "button") -> html.Button:
    """Goes to the section of that name."""
    focus: dict[str, Any] = {"data-focus": f"{name}-card"}
    return html.Button(label, type="button", className=look, **focus)


def made_by(view: View) -> str:
    """The view's scenario, then any that are open beside it."""
    shown = view.scenario
    if view.others:
        shown = shown.but(name=scenario_name(shown, view.slot))
    words = [provenance(shown, view.dataset)]
    for slot, other in enumerate(view.scenarios):
        if slot != view.slot:
            named = other.but(name=scenario_name(other, slot))
            words.append(f"Open for comparison: {provenance(named, view.dataset)}")
    return " ".join(words)


@dataclass(frozen=True)
class Card:
    name: str
    topic: str
    help: str
    picks_place: ComponentId | None = None
    needs: tuple[str, ...] = ()  # tables for which a stand-in will not do

    def lack(self, dataset: Dataset) -> str:
        """What to add, if the card has nothing to show. Only maps pick places."""
        if self.picks_place and not dataset.outlines:
            return caveats.NO_MAP
        advice = what_to_add(dataset, *self.needs)
        return advice and f"This dataset has no figures to show here. {advice}"

    def advice(self, dataset: Dataset) -> html.Section | None:
        """What stands in the card's place, if it has nothing to show."""
        if not (lack := self.lack(dataset)):
            return None
        heading = html.Div(html.H2(self.topic), className="card-heading")
        return html.Section(
            [heading, html.P(lack)],
            id=self.name,
            className="card lacking",
            style={"alignSelf": "start"},
        )

    @property
    def graph_id(self) -> ComponentId:
        return self.picks_place or f"{self.name}-graph"

    def frame(self, *body: Any, note: str = "", foot: Sequence[Any] = ()) -> html.Section:
        label: dict[str, Any] = {"aria-label": f"Download CSV: {self.topic}"}
        heading = [
            html.H2(self.topic, id=f"{self.name}-title"),
            help_text(self.help, self.topic),
            html.A("CSV", id=f"{self.name}-download", className="download", **label),
        ]
        top = html.Div(heading, className="card-heading")
        return html.Section(
            [top, *body, html.P(note, className="note"), *foot],
            id=self.name,
            className="card",
        )

    def _take_away(self) -> list[Any]:
        """assets/chart_table.js and assets/chart_picture.js answer these buttons."""

        def button(text: str, does: str, props: dict[str, Any]) -> html.Button:
            props["aria-label"] = f"{does}: {self.topic}"
            return html.Button(text, type="button", **props)

        row = [
            button("Table", "Table", {"data-table": "", "aria-expanded": "false"}),
            button("PNG", "Download PNG", {"data-picture": "png", "className": "download"}),
            button("SVG", "Download SVG", {"data-picture": "svg", "className": "download"}),
            html.Span(className="picture-status", role="status"),
        ]
        region: dict[str, Any] = {"role": "region", "aria-label": f"Numbers: {self.topic}"}
        return [
            html.Div(row, id=f"{self.name}-take-away", className="take-away"),
            html.Div(className="chart-table plain", hidden=True, tabIndex=0, **region),
        ]

    def chart(self, *controls: Any, note: str = "", below: Sequence[Any] = ()) -> html.Section:
        blank = figure([], xaxis={"visible": False}, yaxis={"visible": False})
        graph = dcc.Graph(id=self.graph_id, figure=blank, config=CONFIG, responsive=True)
        return self.frame(
            html.Div(controls, className="card-controls"),
            html.Div(graph, className="chart"),
            *below,
            html.P(id=f"{self.name}-caution", className="note caution"),
            note=note,
            foot=self._take_away(),
        )

    def paint(
        self,
        view: View,
        title: str = "",
        chart: Figure | None = None,
        download: str = "",
        *,
        caution: str = "",
        source: str = "",
    ) -> list[Stroke]:
        """The download is by default the page's sheet of the card's name.

        `source` is what a picture says made it: by default the view's own scenario.
        """
        strokes = [
            Stroke(f"{self.name}-title", children=title or self.topic),
            Stroke(f"{self.name}-download", href=download or links.sheet(view, self.name)),
        ]
        if not chart:
            return strokes
        return [
            *strokes,
            Stroke(f"{self.name}-caution", children=caution),
            Stroke(f"{self.name}-take-away", **{"data-made-by": source or made_by(view)}),
            Stroke(self.graph_id, figure=chart),
        ]
