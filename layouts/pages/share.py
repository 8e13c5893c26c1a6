"""The Share page: copy a link, keep scenarios, and download the numbers."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, html

from layouts import links
from layouts.components import forms
from layouts.components.answer import Answer
from layouts.components.card import aria, download_button, help_text, page_link
from layouts.components.fields import field, options
from layouts.view import TABLES as LABELS
from layouts.view import View
from projection_engine.dataset.model import Dataset
from projection_engine.results.tables import TABLES
from projection_engine.scenarios.change import MAX_AREAS, MAX_BYTES, MAX_CHANGES, MAX_NAME_LENGTH

ANSWER = Answer("share")
LINK = "share-link"
CITATION = "share-citation"
API_ADDRESS = "share-api-address"
MAP_ABOUT = "share-map-about"
TABLE = "share-table"
TABLE_FILES = "share-table-files"

NAME = "save-name"
SAVE = "save-scenario"
UPLOAD = "upload-scenario"
STATUS = "saved-status"
LIST = "saved-list"
LIST_NOTE = "saved-note"
LIST_BUTTONS = "saved-buttons"
OPEN, DELETE, RESTORE = "saved-open", "saved-delete", "saved-restore"

# Stores. All but the first serve the callbacks in assets/saved.js.
HOME = "share-home"  # the site's address, as the browser sees it
SAVED = "massproj-scenarios"
DELETED = "saved-deleted"
CURRENT = "share-scenario"
LIMITS = "share-limits"
TO_OPEN = "scenario-to-open"

_ESTIMATES = {
    "households": "Households (estimates)",
    "group_quarters": "Group quarters (estimates)",
    "housing": "Homes needed (estimates)",
    "housing_by_income": "Need by income (estimates)",
    "labor_force": "Labor force (estimates)",
    "living_alone": "Adults living alone (estimates)",
    "race": "Race and ethnicity (estimates)",
    "ranges": "80% ranges",
    "enrollment": "School enrollment by grade",
    "enrollment_ranges": "School enrollment, 80% ranges",
}


def table_label(name: str) -> str:
    return (LABELS | _ESTIMATES).get(name, name.replace("_", " ").capitalize())


def copy_button_id(text_id: str) -> str:
    """Return the id of the button that copies a text."""
    return f"{text_id}-copy"


def clipboard_id(text_id: str) -> str:
    """Return the id of the Clipboard inside that button."""
    return f"{text_id}-clipboard"


def _copy(label: str, text_id: str, css_class: str = "") -> html.Button:
    """Return a copy button. It wraps a Clipboard, which the keyboard cannot reach by itself."""
    inner = dcc.Clipboard(
        label, id=clipboard_id(text_id), target_id=text_id, copied_children="Copied"
    )
    return forms.button(inner, copy_button_id(text_id), f"copy {css_class}", **aria(live="polite"))


def _card(title: str, about: str, *body: Any) -> html.Section:
    heading = html.Div([html.H2(title), help_text(about, title)], className="card-heading")
    return html.Section([heading, *body], className="card")


def _link() -> html.Section:
    """Return the card with the link and the citation."""
    return _card(
        "Send a link",
        "The link opens the page that you came from, with this place, year, areas and open "
        "scenarios. The server keeps none of them. "
        f"A link may have {links.MAX_LENGTH:,} characters.",
        html.P(id=LINK, className="address"),
        forms.row(_copy("Copy link", LINK, "primary")),
        html.P("A link does not carry a table that you uploaded.", className="note"),
        html.H3("How to cite"),
        html.P(id=CITATION),
        forms.row(_copy("Copy citation", CITATION)),
    )


def _files(dataset: Dataset) -> html.Section:
    """Return the card of whole-file downloads."""
    return _card(
        "Download",
        "The workbook has every table for this place, the chosen ages year by year and under each "
        "open scenario, and the assumptions, sources and citation. Each chart also has its own "
        "Download menu.",
        forms.row(
            download_button("Excel workbook", "workbook.xlsx", className="button primary"),
            html.Span("Every table for this place."),
        ),
        forms.row(
            page_link("Printable profile", "printable", className="button"),
            html.Span("A few pages to print or save as a PDF."),
        ),
        forms.row(
            download_button("Map as GeoJSON", "map.geojson", className="button"),
            html.Span(id=MAP_ABOUT),
            hidden=not dataset.outlines,
        ),
        forms.row(
            download_button("Scenario file", "scenario.json", className="button"),
            html.Span("Its assumptions as JSON, to open again."),
        ),
    )


def _saved() -> html.Section:
    """Return the card that saves and opens scenarios."""
    name = dcc.Input(id=NAME, type="text", autoComplete="off")
    return _card(
        "Save or open a scenario",
        f"A scenario opens beside those that you have open. It may have {MAX_CHANGES} changes "
        f"and {MAX_AREAS} areas, and its file {MAX_BYTES:,} bytes.",
        forms.row(
            html.Label(
                [html.Span("Name (optional)", className="field-label"), name],
                className="text-field",
            ),
            forms.button("Save in this browser", SAVE),
        ),
        html.P(id=STATUS, className="saved-status", role="status"),
        field(
            "Saved in this browser",
            html.P(id=LIST_NOTE),
            dcc.RadioItems(id=LIST, options=[], className="radio-list"),
            name="saved",
        ),
        forms.row(
            forms.button("Open", OPEN),
            forms.button("Delete", DELETE, "quiet"),
            forms.button("Undo delete", RESTORE, "quiet"),
            id=LIST_BUTTONS,
            hidden=True,
        ),
        forms.row(dcc.Upload(html.Button("Open a scenario file", className="button"), id=UPLOAD)),
        html.P(
            "Saved scenarios stay in this browser. Download a scenario file to keep one for good.",
            className="note",
        ),
    )


def _tables(dataset: Dataset) -> html.Section:
    """Return the card with each table's CSVs and API address."""
    choices = options({name: table_label(name) for name in TABLES})
    menu = dcc.Dropdown(
        id=TABLE, options=choices, value="totals", clearable=False, searchable=False
    )
    return _card(
        "Tables as CSV",
        "Long has a row for each year, and wide a column. Both hold all ages and every "
        f"{dataset.step}-year step, and end in a column that says what made them. To the address "
        "you can add &level=town, &years= with any years, or &ages=5-17,65+.",
        forms.row(field("Table", menu, name="menu")),
        html.Div(id=TABLE_FILES),
        html.H3("Its address, for a spreadsheet or R"),
        html.P(id=API_ADDRESS, className="address"),
        forms.row(_copy("Copy address", API_ADDRESS)),
        html.P("An address does not carry a table that you uploaded.", className="note"),
    )


def layout(dataset: Dataset) -> html.Div:
    """Return the Share page, as it is before its callbacks fill it in."""
    return html.Div(
        [
            ANSWER.layout(),
            html.Div([_link(), _files(dataset), _saved(), _tables(dataset)], className="cards"),
            *(dcc.Store(id=name) for name in (HOME, DELETED, CURRENT, TO_OPEN)),
            dcc.Store(id=SAVED, storage_type="local"),
            dcc.Store(id=LIMITS, data={"nameLength": MAX_NAME_LENGTH, "fileBytes": MAX_BYTES}),
        ],
        className="share-page",
    )


def table_files(view: View, table: str, reasons: Mapping[str, str]) -> list[html.Div]:
    """Return a table's download buttons. `reasons` says why the place, or the towns, have none."""
    rows = []
    scopes = {"place": view.place.name, "towns": f"All {view.places.words.towns}"}
    for scope, whose in scopes.items():
        buttons = [
            download_button(
                shape.capitalize(),
                f"{shape}/{scope}/{table}.csv",
                className="button",
                **aria(label=f"{table_label(table)}, {whose}: {shape} CSV"),
            )
            for shape in ("long", "wide")
        ]
        offer: list[Any] = [reasons[scope]] if scope in reasons else buttons
        rows.append(html.Div([html.Span(whose), *offer], className="table-files"))
    return rows
