"""Fetch the Census Bureau's data from a page, for the owner of a local server alone."""

import os
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from callbacks.hosting.local import LocalServer, is_own_page
from callbacks.page import require_click
from layouts.components import census_fetch as controls
from projection_engine import InputError
from projection_engine.dataset.model import Dataset
from projection_engine.fetching.api_key import KEY_VARIABLE

_REFUSAL = "Only this computer’s own page can do that. Or run: massproj data fetch --out DIR"


def footer(local: LocalServer) -> list[Any]:
    """Return the footer's line on the fetched data."""
    return controls.footer(
        local.official.description if local.official else "",
        local.problem,
        local.version,
        is_remembered=local.store.exists,
        is_bundled=local.store.is_bundled,
    )


def _act(local: LocalServer, action: str, typed_key: str) -> None:
    """Start a fetch, or switch between the fetched and the original data."""
    if action == controls.BOUNDARIES:
        local.start_fetch(None)
    elif action == controls.COUNTS:
        if not (key := typed_key or os.environ.get(KEY_VARIABLE, "").strip()):
            raise InputError("The counts need a Census API key. Type yours in the box.")
        local.start_fetch(key)
    else:
        local.use_official(action == controls.USE_OFFICIAL)


def register(app: Dash, dataset: Dataset, local: LocalServer) -> None:
    """Add the callbacks of the fetch buttons and their progress."""
    version, has_counts = local.version, bool(local.official and local.official.has_counts)
    buttons, keys = controls.action_id(ALL), controls.key_id(ALL)

    @app.callback(Output(controls.FORM, "children"), Input(controls.FORM, "id"))
    def show_form(_: str) -> list[Any]:
        return controls.form(dataset, local.notes)

    @app.callback(Output(controls.UNDER_MAP, "children"), Input(controls.UNDER_MAP, "id"))
    def show_under_map(_: str) -> list[Any]:
        return controls.under_map(dataset, has_counts)

    @app.callback(
        Output(keys, "value"),
        Output(controls.STARTS, "data"),
        Input(buttons, "n_clicks"),
        State(keys, "value"),
        State(controls.STARTS, "data"),
        prevent_initial_call=True,
    )
    def act(_: list[int | None], typed: list[Any], starts: int | None) -> tuple[list[str], int]:
        require_click()
        if not is_own_page():
            raise InputError(_REFUSAL)
        # Dash also names every button when one appears, and an earlier click must not count again.
        if len(ctx.triggered) > 1:
            raise PreventUpdate
        (action,) = ctx.triggered_id.values()
        _act(local, action, "".join(str(key or "") for key in typed).strip())
        return [""] * len(typed), (starts or 0) + 1

    # This also runs as a page opens, since a fetch goes on while the user is elsewhere.
    @app.callback(
        Output(controls.progress_id(ALL), "children"),
        Output(buttons, "disabled"),
        Output(controls.TIMER, "disabled"),
        Output(controls.SERVED, "data"),
        Input(controls.progress_id(ALL), "id"),
        Input(controls.STARTS, "data"),
        Input(controls.TIMER, "n_intervals"),
        State(buttons, "id"),
    )
    def follow(
        boxes: list[Any], _starts: object, _ticks: object, shown: list[Any]
    ) -> tuple[list[str], list[bool], bool, int]:
        if not is_own_page():
            raise PreventUpdate
        # A newer app may have taken over during this request, and the page must ask that one.
        is_busy = local.is_busy or local.version != version
        return [local.status] * len(boxes), [is_busy] * len(shown), not is_busy, version

    app.clientside_callback(
        "(served, shown) => { if (served && served !== shown) location.reload(); }",
        Input(controls.SERVED, "data"),
        State(controls.SHOWN, "data"),
    )
