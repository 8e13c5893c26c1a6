"""Where each table comes from, and how to bring your own."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html

from layouts import stored_uploads
from layouts.components import census_fetch, fields
from layouts.components.card import aria, download_button
from layouts.components.table import source_table
from layouts.stored_uploads import Upload
from layouts.words.table_names import MAIN
from projection_engine.dataset.model import Dataset
from projection_engine.importing.choices import KINDS
from projection_engine.importing.reading.files import UPLOAD

TEMPLATE = "template.xlsx"
CHOOSE, PREVIEW, STATUS = "choose-upload", "upload-preview", "upload-status"
LIMITS = "upload-limits"
CHOSEN = "upload-chosen"  # the file, compressed, or the position of a stored one
OFFER = "upload-offer"  # what the browser will keep if the visitor uses it
KIND, YEAR, FILES = "upload-kind", "upload-year", "upload-files"
_YEARS_BACK = 40
_MAX_PROBLEMS = 3


def remove_id(position: Any) -> dict[str, Any]:
    return {"remove-upload": position}


def reopen_id(position: Any) -> dict[str, Any]:
    """Return the id of the button that opens a stored file's preview again."""
    return {"reopen-upload": position}


def _button(label: str, **props: Any) -> html.Button:
    return html.Button(label, type="button", **{"className": "button", **props})


def _sources(dataset: Dataset) -> list[Any]:
    """Return the section that gives each table's source."""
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


def stored_files(files: Sequence[tuple[Upload, Sequence[str]]]) -> list[Any]:
    """List the browser's files, each with the problems that keep it out of use."""
    rows = []
    for at, (upload, problems) in enumerate(files):
        name, choices = upload.name, upload.choices
        chosen = ", ".join(str(c) for c in (_kind_label(choices.kind or ""), choices.year) if c)
        reopen: dict[str, Any] = {"id": reopen_id(at), **aria(label=f"Set kind and year of {name}")}
        remove: dict[str, Any] = {"id": remove_id(at), **aria(label=f"Remove {name}")}
        why: list[Any] = [html.Strong("Not in use. "), " ".join(problems[:_MAX_PROBLEMS])]
        rows.append(
            html.Li(
                [
                    f"{name} ({chosen}) " if chosen else f"{name} ",
                    _button("Set kind and year", className="button quiet", **reopen),
                    _button("Remove", className="button quiet", **remove),
                    html.P(why, className="warning") if problems else None,
                ]
            )
        )
    order = html.P("Where files overlap, the later one counts.", hidden=len(rows) < 2)
    return [html.H3("Your files"), html.Ol(rows), order] if rows else []


def _kind_label(kind: str) -> str:
    return kind.replace("-", " ").capitalize()


def _choices(dataset: Dataset) -> html.Div:
    """Return the preview's two choices. The style sheet hides them while there is no preview."""
    kinds = fields.options({kind: _kind_label(kind) for kind in KINDS})
    years = list(range(dataset.launch_year - _YEARS_BACK, dataset.years[-1] + 1))
    unset = "As the file says"
    kind = dcc.Dropdown(id=KIND, options=kinds, placeholder=unset, searchable=False)
    year = dcc.Dropdown(id=YEAR, options=years, placeholder=unset)
    return html.Div(
        [fields.field("Kind", kind, name=KIND), fields.field("Year", year, name=YEAR)],
        className="form-row upload-choices",
    )


def _own_figures(dataset: Dataset) -> list[Any]:
    """Return the section in which a visitor uploads a file."""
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
            f"may cover only some {dataset.places.words.towns}. The template is a workbook of the "
            "current values to edit."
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
        _choices(dataset),
        html.Div(id=PREVIEW, **aria(live="polite")),
        html.P(id=STATUS, className="warning", **aria(live="polite")),
        dcc.Store(id=LIMITS, data={"bytes": UPLOAD.table_bytes, "words": stored_uploads.LIMITS}),
        dcc.Store(id=CHOSEN),
        dcc.Store(id=OFFER),
        html.Div(id=FILES),
    ]


def layout(dataset: Dataset) -> html.Div:
    """Return the Data page, as it is before its callbacks fill it in."""
    return html.Div(
        [
            html.H1("The data behind the projections"),
            *_own_figures(dataset),
            census_fetch.data_page_slot(),
            *_sources(dataset),
        ],
        className="prose data-page",
    )
