"""The preview of a file that a visitor has chosen on the Data page."""

from typing import Any

import numpy as np
from dash import Dash
from flask import Response
from plotly.io.json import to_json_plotly

from callbacks import uploads
from layouts import stored_uploads
from layouts.components import upload_preview
from layouts.components.upload_preview import PlaceChange
from layouts.pages import data as page
from layouts.stored_uploads import Upload
from projection_engine import InputError, project
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN

_MOST_TOWNS = 8


def place_changes(before: Dataset, after: Dataset) -> list[PlaceChange]:
    """The whole state, then the towns whose totals move most."""
    places = [before.places.state, *before.places.at_level(TOWN)]
    results = [project(dataset=dataset) for dataset in (before, after)]
    years = before.launch_year, before.years[-1]
    people = np.array([[[r.count(p, year) for r in results] for year in years] for p in places])
    moved = np.abs(people[..., 1] - people[..., 0]).sum(axis=1)
    towns = [at for at in np.argsort(-moved, kind="stable") if at and moved[at]]
    return [PlaceChange(places[at].name, *people[at].flat) for at in [0, *towns[:_MOST_TOWNS]]]


def _preview(base: Dataset) -> dict[str, Any]:
    """What to show, and what the browser is to keep if the visitor agrees."""
    current = uploads.in_use(base)
    if current.problems:
        raise InputError("First remove the upload that cannot be used, at the top of this page.")
    upload, before = Upload.of(uploads.sent("file")), current.dataset
    stored = stored_uploads.write([*stored_uploads.read(uploads.sent("uploads")), upload])
    reading = uploads.read(upload, before)
    if reading.problems:
        return {"shown": upload_preview.refused(upload.name, reading.problems)}
    if reading.changes_nothing:
        return {"shown": upload_preview.unchanged(upload.name, reading.notes)}
    places = place_changes(before, reading.dataset)
    shown = upload_preview.understood(upload.name, reading.notes, before, reading.dataset, places)
    return {"shown": shown, "stored": stored}


def register(app: Dash, dataset: Dataset) -> None:
    def preview() -> Response:
        try:
            answer = _preview(dataset)
        except InputError as error:
            answer = {"shown": upload_preview.refused("This file", [str(error)])}
        return Response(to_json_plotly(answer), mimetype="application/json")

    rule = app.config.routes_pathname_prefix + page.PREVIEW_ROUTE
    app.server.add_url_rule(rule, view_func=preview, methods=["POST"])
