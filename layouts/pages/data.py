"""Where each table comes from, and how to bring your own."""

from typing import Any

from dash import dcc, html

from layouts import stored_uploads
from layouts.components import census_fetch
from layouts.components.card import aria, download_button
from layouts.components.sources import source_table
from layouts.words.table_names import MAIN
from projection_engine.dataset.model import Dataset
from projection_engine.importing.reading.files import UPLOAD

TEMPLATE = "template.xlsx"
CHOOSE, PREVIEW, STATUS = "choose-upload", "upload-preview", "upload-status"
LIMITS = "upload-limits"
CHOSEN = "upload-chosen"  # the file, compressed
OFFER = "upload-offer"  # what the browser will keep if the visitor uses it


def remove_id(position: Any) -> dict[str, Any]:
    return {"remove-upload": position}


def _button(label: str, **props: Any) -> html.Button:
    return html.Button(label, type="button", **{"className": "button", **props})


def _sources(dataset: Dataset) -> list[Any]:
    others = [name for name in dataset.tables if name not in MAIN]
    more = [html.Summary(f"Supporting tables ({len(others)})"), source_table(dataset, others)]
    return [
        html.H2("Sources"),
        html.P(
            "A count comes from a census or an official list. An estimate is worked out from "
            "surveys, records or other tables. An assumption is a choice that you may not share."
        ),
        source_table(dataset, [name for name in MAIN if name in dataset.tables]),
        html.Details(more),
    ]


def _in_use(dataset: Dataset) -> list[Any]:
    rows = []
    for at, name in enumerate(dataset.uploads):
        remove: dict[str, Any] = {"id": remove_id(at), **aria(label=f"Remove {name}")}
        rows.append(html.Li([name, " ", _button("Remove", className="button quiet", **remove)]))
    order = html.P("Where files overlap, the later one counts.", hidden=len(rows) < 2)
    return [html.H3("Files in use"), html.Ol(rows, id="uploads-in-use"), order] if rows else []


def _own_figures(dataset: Dataset) -> list[Any]:
    private = (
        "An upload stays in this browser, and changes nothing for anyone else. The server reads it "
        "with each request and saves none of it. "
    )
    not_carried = "A link or an API address does not carry an upload."
    buttons = [
        dcc.Upload(_button("Upload a table", className="button primary"), id=CHOOSE),
        download_button("Download the template", TEMPLATE, className="button"),
    ]
    return [
        html.H2("Use your own figures"),
        html.P(
            "Upload population, births, deaths, group quarters, households, a housing pipeline, "
            "school enrollment or totals for future years, as CSV, Excel or Census JSON. A file "
            "may cover only some towns. The template is a workbook of the current values to edit."
        ),
        html.P(
            "For enrollment, upload the state’s Enrollment by Grade report by district, as "
            "downloaded, or a district’s own table of school years by grades, with the district’s "
            "name in its title or file name.",
            hidden="enrollment" not in dataset.grids,
        ),
        html.P([private, html.Strong(not_carried), " Send the file too."]),
        html.Div(buttons, className="form-row"),
        html.P(stored_uploads.LIMITS, className="note"),
        html.Div(id=PREVIEW, **aria(live="polite")),
        html.P(id=STATUS, className="warning", **aria(live="polite")),
        dcc.Store(id=LIMITS, data={"bytes": UPLOAD.table_bytes, "words": stored_uploads.LIMITS}),
        dcc.Store(id=CHOSEN),
        dcc.Store(id=OFFER),
        *_in_use(dataset),
    ]


def layout(dataset: Dataset) -> html.Div:
    return html.Div(
        [
            html.H1("The data behind the projections"),
            *_own_figures(dataset),
            census_fetch.data_page_slot(),
            *_sources(dataset),
        ],
        className="prose data-page",
    )
