"""A chart or table with its title, help and downloads."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import Output, dcc, html

from layouts import ids
from layouts.figures.base import CONFIG, Figure, figure
from layouts.view import View
from layouts.words import caveats
from layouts.words.wording import scenario_name
from projection_engine.dataset.default_rates import what_to_add
from projection_engine.dataset.model import Dataset
from projection_engine.results.provenance import provenance

BLANK = figure([], xaxis={"visible": False}, yaxis={"visible": False})


def aria(**attributes: str) -> dict[str, Any]:
    """Return ARIA attributes as keyword arguments for an `html` component."""
    return {f"aria-{name}": value for name, value in attributes.items()}


def help_text(text: str, about: str) -> html.Details:
    """Return a question mark that opens a help text. `about` names it for screen readers."""
    return html.Details(
        [html.Summary("?", **aria(label=f"Help: {about}")), html.P(text)], className="help"
    )


def section(name: str, title: str, *body: Any) -> html.Section:
    """Return a card with no chart."""
    heading = html.H2(title, id=f"{name}-title", tabIndex=-1)
    return html.Section([heading, *body], id=f"{name}-card", className="card", tabIndex=-1)


def page_link(label: str, path: str, name: str = "", **props: Any) -> dcc.Link:
    """Return a link to another page that keeps the view. `name` keeps its id unique on a page."""
    return dcc.Link(label, id=ids.page_link(path, name or label), href=f"./{path}", **props)


def download_button(label: str, file: str, **props: Any) -> html.Button:
    """Return a button for a file, which is named by its path under the download routes."""
    return html.Button(label, id=ids.download(file), type="button", **props)


def source_line(view: View) -> str:
    """Name the view's scenario, then any that are open beside it."""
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
    """A card's id, title and help. Its CSV is the page's chart data of the same `name`."""

    name: str
    topic: str
    help: str
    picks_place: bool = False  # it is a map, on which a click chooses the place
    needs: tuple[str, ...] = ()  # tables that it needs, since default rates would mislead

    def missing_data(self, dataset: Dataset) -> str:
        """Say what to add to the dataset, if the card has nothing to show."""
        if self.picks_place and not dataset.outlines:
            return caveats.NO_MAP
        advice = what_to_add(dataset, *self.needs)
        return advice and f"This dataset has no figures to show here. {advice}"

    @property
    def graph_id(self) -> str | ids.PatternId:
        """Return the id of its graph."""
        return ids.place_picker(self.name) if self.picks_place else f"{self.name}-graph"

    def chart(
        self, *controls: Any, more_help: str = "", missing: str = "", below: Sequence[Any] = ()
    ) -> html.Section:
        """Lay the card out around a chart. With `missing`, that advice shows in its place."""
        graph = dcc.Graph(id=self.graph_id, figure=BLANK, config=CONFIG, responsive=True)
        files = [
            html.Button("Show as a table", id=ids.show_table(self.name), type="button"),
            *(
                html.Button(
                    f"{kind.upper()} picture", id=ids.picture(kind, self.name), type="button"
                )
                for kind in ("png", "svg")
            ),
        ]
        body = html.Div(graph, className="chart")
        return self._frame(controls, body, files, more_help, missing, below)

    @property
    def chart_outputs(self) -> dict[str, Output]:
        """Return the outputs that fill it when it holds a chart."""
        return self._outputs | {"body": Output(self.graph_id, "figure")}

    def table(
        self, *controls: Any, more_help: str = "", missing: str = "", files: Sequence[Any] = ()
    ) -> html.Section:
        """Lay the card out around a table. `files` are further download buttons."""
        return self._frame(
            controls, html.Div(id=f"{self.name}-body"), files, more_help, missing, ()
        )

    @property
    def table_outputs(self) -> dict[str, Output]:
        """Return the outputs that fill it when it holds a table."""
        return self._outputs | {"body": Output(f"{self.name}-body", "children")}

    def content(
        self, body: Figure | Any = BLANK, title: str = "", note: str = ""
    ) -> dict[str, Any]:
        """Return the values of its outputs: a figure or a table, and the one line under it."""
        return {"title": title or self.topic, "note": note, "body": body}

    @property
    def _outputs(self) -> dict[str, Output]:
        return {part: Output(f"{self.name}-{part}", "children") for part in ("title", "note")}

    def _frame(
        self,
        controls: Sequence[Any],
        body: html.Div,
        files: Sequence[Any],
        more_help: str,
        missing: str,
        below: Sequence[Any],
    ) -> html.Section:
        """Return the card: its heading, help, downloads, controls, body and note."""
        menu = [
            html.Summary("Download", **aria(label=f"Download: {self.topic}")),
            html.Div([download_button("CSV", f"{self.name}.csv"), *files]),
        ]
        heading = [
            html.H2(self.topic, id=f"{self.name}-title"),
            help_text(f"{self.help} {more_help}".strip(), self.topic),
            html.Details(menu, className="card-menu"),
        ]
        # A card with nothing to show keeps its parts, since its page's callback writes to them.
        return html.Section(
            [
                html.Div(heading, className="card-heading"),
                *([html.P(missing, className="lack")] if missing else []),
                *([html.Div(list(controls), className="card-controls")] if controls else []),
                body,
                html.P(id=f"{self.name}-note", className="note"),
                *below,
            ],
            id=self.name,
            className="card lacking" if missing else "card",
        )
