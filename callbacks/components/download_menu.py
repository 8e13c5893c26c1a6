"""The callbacks of every download button, and of the cards' table and picture buttons.

The browser picks out real clicks, so a button that only appears on a page costs no request.
"""

from typing import Any

from dash import ALL, ClientsideFunction, Input, Output, State, dcc, html, no_update

from callbacks.page import VIEW_STATE, Site
from callbacks.routes.downloads import Files
from layouts import ids, links, shell
from layouts.components import download_menu as menu
from projection_engine import InputError


def _register_files(site: Site, files: Files) -> None:
    """Add the callbacks that make a file and send it to the browser."""
    app = site.app
    app.clientside_callback(
        ClientsideFunction("downloads", "requestFile"),
        Output(menu.FILE_REQUEST, "data"),
        Input(ids.download(ALL), "n_clicks"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output(menu.DOWNLOAD, "data"),
        Output(menu.LARGE_FILE, "data"),
        Input(menu.FILE_REQUEST, "data"),
        *VIEW_STATE,
        running=[(Output(menu.BUSY, "children"), "Preparing the file…", "")],
        prevent_initial_call=True,
    )
    def send_file(asked: dict[str, str], query: str | None, uploads: str | None) -> tuple[Any, Any]:
        view = site.view(query, uploads)
        file = files.make(asked["path"], view, asked["home"])
        if isinstance(file.content, bytes):
            return dcc.send_bytes(file.content, file.name, file.media_type), no_update
        address = links.file(view, asked["path"])
        return no_update, {
            "address": address,
            "name": file.name,
            "post": bool(view.dataset.uploads),
        }

    app.clientside_callback(
        ClientsideFunction("downloads", "fetchLargeFile"),
        Output(menu.ERROR, "data", allow_duplicate=True),
        Input(menu.LARGE_FILE, "data"),
        State(ids.UPLOADS, "data"),
        prevent_initial_call=True,
    )


def _register_table(site: Site, files: Files) -> None:
    """Add the callbacks of the dialog that shows a chart's numbers."""
    app = site.app
    app.clientside_callback(
        ClientsideFunction("downloads", "openTable"),
        Output(menu.TABLE_REQUEST, "data"),
        Output(menu.DIALOG_TITLE, "children"),
        Output(menu.DIALOG_BODY, "children", allow_duplicate=True),
        Input(ids.show_table(ALL), "n_clicks"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output(menu.DIALOG_BODY, "children"),
        Input(menu.TABLE_REQUEST, "data"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def show_table(card: str, query: str | None, uploads: str | None) -> list[Any]:
        try:
            return menu.chart_table(*files.card_table(card, site.view(query, uploads)))
        except InputError as error:  # a notice would lie behind the dialog
            return [html.P(str(error), className="warning")]

    app.clientside_callback(
        ClientsideFunction("downloads", "closeTable"),
        Input(menu.CLOSE, "n_clicks"),
        Input(ids.URL, "href"),
        prevent_initial_call=True,
    )


def register(site: Site, files: Files) -> None:
    """Add the callbacks of the Download menus."""
    _register_files(site, files)
    _register_table(site, files)
    site.app.clientside_callback(
        ClientsideFunction("chartPicture", "save"),
        Output(menu.ERROR, "data"),
        Input(ids.picture(ALL, ALL), "n_clicks"),
        State(ids.ABOUT_VIEW, "data"),
        prevent_initial_call=True,
    )

    @site.app.callback(
        Output(ids.NOTICE, "children", allow_duplicate=True),
        Input(menu.ERROR, "data"),
        prevent_initial_call=True,
    )
    def show_error(message: str) -> list[Any]:
        return shell.refusal(message)
