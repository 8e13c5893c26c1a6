"""The Data page's callbacks: preview a file, use it, and remove it.

The clientside ones are in assets/uploads.js.
"""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from callbacks import uploads
from callbacks.page import Page, Site, require_click
from layouts import ids, shell, stored_uploads
from layouts.components import upload_preview
from layouts.pages import data as page
from layouts.stored_uploads import Upload
from projection_engine import InputError
from projection_engine.dataset.model import Dataset
from projection_engine.results.comparisons import (
    district_changes,
    imported_against_ours,
    place_changes,
)


def preview(
    base: Dataset, file: object, stored: str | None, kind: object = None, year: object = None
) -> tuple[list[Any], str | None]:
    """Return what to show of a file, and what the browser is to keep if the visitor agrees.

    `file` is a new file, or the position of a stored one, which keeps its place among the others.
    """
    try:
        files = stored_uploads.read(stored)
    except InputError:
        why = "First remove the upload that cannot be used, at the top of this page."
        return upload_preview.refused("This file", [why]), None
    at = len(files)
    if isinstance(file, int) and 0 <= file < len(files):
        at, file = file, files[file].entry()
    try:
        upload = Upload.of(file)
        if (kind, year) != (upload.choices.kind, upload.choices.year):
            upload = Upload.of(upload.entry() | {"kind": kind, "year": year, "legacy": False})
        offer = stored_uploads.write([*files[:at], upload, *files[at + 1 :]])
    except InputError as error:
        return upload_preview.refused("This file", [str(error)]), None
    before = uploads.read_each(base, files[:at])[-1].dataset if at else base
    result = uploads.read(upload, before)
    if result.problems:
        return upload_preview.refused(upload.name, result.problems), None
    if result.changes_nothing:
        return upload_preview.unchanged(upload.name, result.notes), None
    after = result.dataset
    shown = upload_preview.accepted(
        upload.name,
        result.notes,
        before,
        after,
        place_changes(before, after),
        district_changes(before, after),
        imported_against_ours(after) if after.comparison != before.comparison else [],
    )
    return shown, offer


def stored_files(base: Dataset, stored: str | None) -> list[Any]:
    """Return the list of the browser's files. The banner speaks for a store that is damaged."""
    try:
        files = stored_uploads.read(stored)
    except InputError:
        return []
    problems = (result.problems for result in uploads.read_each(base, files))
    return page.stored_files(list(zip(files, problems, strict=True)))


def _register_store(app: Dash) -> None:
    """Add the callbacks that open and clear the stored uploads, which work on every page."""
    # As the store's first writer, it holds back every callback that reads the store.
    app.clientside_callback(
        ClientsideFunction("uploads", "open"),
        Output(ids.UPLOADS, "data"),
        Input(ids.UPLOADS, "id"),
    )
    app.clientside_callback(
        ClientsideFunction("uploads", "removeAll"),
        Output(ids.UPLOADS, "data", allow_duplicate=True),
        Input(shell.REMOVE_UPLOADS, "n_clicks"),
        prevent_initial_call=True,
    )


def register(site: Site) -> None:
    """Add the Data page's callbacks."""
    app = site.app
    _register_store(app)
    app.clientside_callback(
        ClientsideFunction("uploads", "compress"),
        Output(page.CHOSEN, "data"),
        Output(page.CHOOSE, "contents"),
        Output(page.PREVIEW, "children"),
        Output(page.STATUS, "children"),
        Output(page.KIND, "value"),
        Output(page.YEAR, "value"),
        Input(page.CHOOSE, "contents"),
        State(page.CHOOSE, "filename"),
        State(ids.UPLOADS, "data"),
        State(page.LIMITS, "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output(page.PREVIEW, "children", allow_duplicate=True),
        Output(page.OFFER, "data"),
        Output(page.STATUS, "children", allow_duplicate=True),
        Input(page.CHOSEN, "data"),
        Input(page.KIND, "value"),
        Input(page.YEAR, "value"),
        State(ids.UPLOADS, "data"),
        prevent_initial_call=True,
    )
    def show_preview(
        file: object, kind: object, year: object, stored: str | None
    ) -> tuple[list[Any], str | None, str]:
        if file is None:
            raise PreventUpdate
        return *preview(site.dataset, file, stored, kind, year), ""

    @app.callback(Output(page.FILES, "children"), Input(ids.UPLOADS, "data"))
    def list_files(stored: str | None) -> list[Any]:
        return stored_files(site.dataset, stored)

    @app.callback(
        Output(page.CHOSEN, "data", allow_duplicate=True),
        Output(page.KIND, "value", allow_duplicate=True),
        Output(page.YEAR, "value", allow_duplicate=True),
        Input(page.reopen_id(ALL), "n_clicks"),
        State(ids.UPLOADS, "data"),
        prevent_initial_call=True,
    )
    def reopen(_: list[int | None], stored: str | None) -> tuple[int, str | None, int | None]:
        require_click()
        for at, file in enumerate(stored_uploads.read(stored)):
            if page.reopen_id(at) == ctx.triggered_id:
                return at, file.choices.kind, file.choices.year
        raise PreventUpdate

    app.clientside_callback(
        ClientsideFunction("uploads", "use"),
        Output(ids.UPLOADS, "data", allow_duplicate=True),
        Output(page.STATUS, "children", allow_duplicate=True),
        Input(upload_preview.USE, "n_clicks"),
        State(page.OFFER, "data"),
        State(ids.UPLOADS, "id"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("uploads", "discard"),
        Output(page.PREVIEW, "children", allow_duplicate=True),
        Output(page.STATUS, "children", allow_duplicate=True),
        Output(page.CHOSEN, "data", allow_duplicate=True),
        Input(upload_preview.DISCARD, "n_clicks"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output(ids.UPLOADS, "data", allow_duplicate=True),
        Input(page.remove_id(ALL), "n_clicks"),
        State(ids.UPLOADS, "data"),
        prevent_initial_call=True,
    )
    def remove(_: list[int | None], stored: str | None) -> str | None:
        require_click()
        files = enumerate(stored_uploads.read(stored))
        rest = [file for at, file in files if page.remove_id(at) != ctx.triggered_id]
        return stored_uploads.write(rest) if rest else None


PAGE = Page("data", page.layout, register)
