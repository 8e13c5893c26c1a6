"""CSV downloads. Each takes the page's own query string, so the file equals the screen."""

import hashlib
from collections.abc import Sequence

import pandas as pd
from dash import Dash
from flask import Blueprint, Response, abort, request
from flask_caching import Cache
from werkzeug.utils import secure_filename

from callbacks import explore_sheets
from callbacks.page import Page, Run
from layouts import links
from layouts.explore import MAP
from layouts.view import TABLES, View
from projection_engine import InputError, __version__, project
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.results.export import to_csv
from projection_engine.scenarios.scenario import DEFAULT_METHOD

# An all-towns file runs to 5 MB.
CACHE = {"CACHE_TYPE": "SimpleCache", "CACHE_THRESHOLD": 8, "CACHE_DEFAULT_TIMEOUT": 3600}


def _requested(dataset: Dataset, table: str | None = None) -> View:
    """Refuses a damaged link, since a file cannot show a notice of what was left out."""
    if table is not None and table not in TABLES:
        abort(404)
    view, problems = links.read(request.query_string.decode(errors="replace"), dataset)
    if problems:
        raise InputError(" ".join(problems))
    return view


def _attachment(text: str, view: View, *name: str) -> Response:
    method = [] if view.scenario.method == DEFAULT_METHOD else [view.scenario.method]
    words = [*name, *method, "baseline" if view.is_baseline else "scenario"]
    filename = secure_filename("-".join(words).replace(":", "-") + ".csv")
    response = Response(text.encode("utf-8-sig"), mimetype="text/csv")
    response.headers.set("Content-Disposition", "attachment", filename=filename)
    return response


def _cache_key(view: View, table: str) -> str:
    parts = (__version__, view.dataset.fingerprint, view.scenario.to_json(), table)
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


def _with_place(frame: pd.DataFrame, place: Place) -> pd.DataFrame:
    if "place_id" in frame:
        return frame
    return frame.assign(place_id=place.id, place=place.name)[["place_id", "place", *frame]]


def register(app: Dash, dataset: Dataset, pages: Sequence[Page]) -> None:
    sheets = {name: sheet for page in pages for name, sheet in page.sheets.items()}
    cache = Cache(app.server, config=CACHE)
    routes = Blueprint("downloads", __name__)

    @routes.get("/place/<table>.csv")
    def place(table: str) -> Response:
        view = _requested(dataset, table)
        frame = explore_sheets.table(Run.of(view), table)
        return _attachment(to_csv(frame), view, view.place.id, table)

    @routes.get("/towns/<table>.csv")
    def towns(table: str) -> Response:
        view = _requested(dataset, table)
        key = _cache_key(view, table)
        text = cache.get(key)
        if text is None:
            text = to_csv(project(view.scenario, dataset).table(table, level="town"))
            cache.set(key, text)
        return _attachment(text, view, "all-towns", table)

    @routes.get("/<name>.csv")
    def card(name: str) -> Response:
        if name not in sheets:
            abort(404)
        view = _requested(dataset)
        frame = _with_place(sheets[name](Run.of(view)), view.place)
        about = (view.level, view.measure) if name == MAP.name else (view.place.id, name)
        return _attachment(to_csv(frame), view, *about)

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        return Response(f"This link could not be used. {error}", 400, mimetype="text/plain")

    prefix = app.config.routes_pathname_prefix + links.DOWNLOADS
    app.server.register_blueprint(routes, url_prefix=prefix)
