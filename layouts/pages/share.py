"""Send a link, keep scenarios, and take the numbers away."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from layouts import links
from layouts.view import View
from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.limits import MOST_AREAS, MOST_BYTES, MOST_CHANGES

HEADLINE = "headline"
SOURCE = "share-source"
LINK = "share-link"
SAVE = "save-scenario"
OPENED = "opened-scenario"
JSON_FILE = "scenario-file"
WORKBOOK = "workbook-file"
MAP_FILE = "map-file"
MAP_ABOUT = "map-file-about"
PRINTABLE = "printable-link"
TABLES = "share-tables"
CITATION = "citation"


def _section(title: str, *body: Any, wide: bool = False) -> html.Section:
    return html.Section([html.H2(title), *body], className="card whole-row" if wide else "card")


def _row(*children: Any) -> html.Div:
    return html.Div(children, className="form-row")


def _button(label: str, **props: Any) -> html.Button:
    return html.Button(label, type="button", **{"className": "button", **props})


def _keep() -> html.Section:
    """assets/saved.js works these controls, and fills the list."""
    limit: dict[str, Any] = {"data-most-bytes": MOST_BYTES}
    live: dict[str, Any] = {"aria-live": "polite"}
    return _section(
        "Keep this scenario",
        html.P("Saved scenarios stay in this browser alone. Download a file to keep one for good."),
        _row(
            _button("Save in this browser", id=SAVE, className="button primary"),
            html.A("Download as JSON", id=JSON_FILE, className="button"),
            _button("Open a JSON file", id="upload-scenario", **limit),
        ),
        html.Label(
            ["Name to save it under (optional)", dcc.Input(id="save-name", type="text")],
            className="save-name",
        ),
        html.P(id=OPENED, className="warning", **live),
        html.H3("Saved in this browser"),
        html.Div(id="saved-scenarios"),
    )


def layout(dataset: Dataset) -> html.Div:
    send = _section(
        "Send a link",
        html.P(
            "The link holds the place, year, areas and open scenarios, and the server keeps none "
            "of them. Copy link, at the top of any page, gives the link to that page."
            " A link does not carry a table uploaded on the Data page."
        ),
        _row(_button("Copy the front page’s link", id=LINK, className="button primary")),
        html.H3("How to cite"),
        html.P(id=CITATION),
        html.P(
            f"A link may have {links.LONGEST:,} characters, a scenario {MOST_CHANGES} changes and "
            f"{MOST_AREAS} areas, and its file {MOST_BYTES:,} bytes.",
            className="note",
        ),
    )
    files = _section(
        "Take away",
        _row(
            html.A("Excel workbook", id=WORKBOOK, className="button"),
            html.Span(
                "Every table for this place, the chosen ages year by year and under each open "
                "scenario, with assumptions, sources and a citation."
            ),
        ),
        _row(
            dcc.Link("Printable profile", id=PRINTABLE, href="./printable", className="button"),
            html.Span("Two pages to print or save as a PDF."),
        ),
        html.Div(
            _row(
                html.A("Map as GeoJSON", id=MAP_FILE, className="button"), html.Span(id=MAP_ABOUT)
            ),
            hidden=not dataset.outlines,
        ),
        wide=True,
    )
    tables = _section(
        "Tables as CSV",
        html.P(
            "Long has a row for each year, and wide a column. Both hold all ages and every "
            f"{dataset.step}-year step, and end in a column that says what made them. A "
            "spreadsheet or R can read a table from its address, to which you can add "
            "&level=town, &years= with any years, or &ages=5-17,65+. An address does not carry an "
            "uploaded table."
        ),
        html.Div(id=TABLES),
        wide=True,
    )
    return html.Div(
        [
            html.H1("Preparing the files…", id=HEADLINE),
            html.P(id=SOURCE, className="note"),
            html.Div([send, _keep(), files, tables], className="cards"),
        ],
        className="share",
    )


def table_row(view: View, name: str, label: str, lacks: Mapping[str, str]) -> html.Div:
    """`lacks` says why the place, or the towns, have no such table."""
    cells: list[Any] = [html.H3(label)]
    for rows, whose in (("place", view.place.name), ("towns", view.places.worded("All towns"))):
        files = []
        for shape in ("long", "wide"):
            named: dict[str, Any] = {"aria-label": f"{label}, {whose}: {shape} CSV"}
            href = links.file(view, f"{shape}/{rows}/{name}.csv")
            files.append(html.A(shape.capitalize(), href=href, className="download", **named))
        cells.append(
            html.Div([html.Span(f"{whose}:"), *([lacks[rows]] if rows in lacks else files)])
        )
    if "place" not in lacks:
        copy = {"data-copy": links.api(view, name), "aria-label": f"Copy address: {label}"}
        cells.append(_button("Copy address", className="button quiet", **copy))
    return html.Div(cells, className="table-files")
