"""Downloads. Each takes the page's own query string, so the file equals the screen.

A file made from an upload is asked for by POST, with the upload in the body.
"""

import codecs
import json
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd
from dash import Dash
from flask import Blueprint, Response, abort, request
from werkzeug.utils import secure_filename

from callbacks import uploads
from callbacks.hosting.cache import FileCache
from callbacks.hosting.streaming import Body, whole_if_small
from callbacks.page import ChartData, Page, Run
from callbacks.pages.population import engine_table
from layouts import links
from layouts.pages.population import MAP
from layouts.view import View
from layouts.words import caveats
from projection_engine import InputError, project
from projection_engine.dataset.age_bands import EVERYONE
from projection_engine.dataset.model import Dataset
from projection_engine.results.export import csv_chunks, to_csv, wide, with_place, with_source
from projection_engine.results.long_form import LongTable
from projection_engine.results.provenance import provenance, scenario_key
from projection_engine.results.tables import TABLES

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
TEMPLATE = "template.xlsx"
_LONGEST_WORD = 60
_METHODS = ("GET", "POST")


def _dataset(base: Dataset) -> Dataset:
    """The one that the link was made from. No other may stand in for it."""
    reading = uploads.in_use(base, uploads.sent("uploads"))
    if reading.problems:
        raise InputError(" ".join(reading.problems))
    if request.args.get("upload", reading.dataset.fingerprint) != reading.dataset.fingerprint:
        raise InputError(
            "It is for figures from an upload, which a link does not carry. Click the download "
            "on the page itself, in the browser that has the upload."
        )
    return reading.dataset


def _requested(base: Dataset, table: str | None = None) -> View:
    """Refuses a damaged link, since a file cannot show a notice of what was left out."""
    if table is not None and table not in TABLES:
        abort(404)
    view, problems = links.read(request.query_string.decode(errors="replace"), _dataset(base))
    if problems:
        raise InputError(" ".join(problems))
    return view


def _file(content: Body, mimetype: str, suffix: str, *words: str) -> Response:
    safe = (secure_filename(re.sub(r"[\s:./\\]+", "-", word))[:_LONGEST_WORD] for word in words)
    response = Response(content, mimetype=mimetype)
    name = "-".join(filter(None, (word.strip("-") for word in safe)))
    response.headers.set("Content-Disposition", "attachment", filename=f"{name}.{suffix}")
    return response


def _made_by(view: View) -> tuple[str, ...]:
    """The end of a file's name: its scenario, method and data."""
    kind = "baseline" if view.is_baseline else "scenario"
    key = "" if view.is_baseline else scenario_key(view.scenario)
    return kind, view.scenario.name or key, view.scenario.method, view.dataset.fingerprint[:8]


def _attachment(content: Body, view: View, *name: str) -> Response:
    return _file(content, "text/csv", "csv", *name, *_made_by(view))


def _whole_table(view: View, name: str, shape: str, **where: Any) -> Body:
    result = project(view.scenario, view.dataset)
    table, note = result.unexpanded_table(name, years=view.table_years(name), **where)
    if shape == "wide":
        table = table.wide() if isinstance(table, LongTable) else wide(table)
    source = f"{provenance(view.scenario, view.dataset)} {note}".strip()
    return whole_if_small(codecs.iterencode(csv_chunks(table, source), "utf-8-sig"))


def _of_all_towns(cache: FileCache, view: View, table: str, shape: str) -> Body:
    """These are the slow files. What comes of a visitor's upload is never stored."""
    make = partial(_whole_table, view, table, shape, level="town")
    if view.dataset.uploads:
        return make()
    years = str(view.table_years(table))
    return cache.fetch(
        view.dataset.fingerprint, view.scenario.to_json(), table, shape, years, make=make
    )


def _interpolated(frame: pd.DataFrame, view: View) -> str:
    """The note for the chosen year and ages, where a card's rows or headings hold them."""
    named = {*frame.get("year", ()), *frame.get("age", ())}
    has_year = view.year in named or any(str(view.year) in str(column) for column in frame)
    year = view.year if has_year else view.dataset.launch_year
    ages = view.ages if view.ages.label in named else EVERYONE
    note = caveats.interpolated(view.dataset, year, ages)
    return note or caveats.interpolated(view.dataset, year, split="interpolated" in frame)


def _csv(frame: pd.DataFrame, view: View, source: str = "") -> bytes:
    """With what made it, and what in it is interpolated."""
    source = source or provenance(view.scenario, view.dataset)
    text = to_csv(with_source(frame, f"{source} {frame.attrs.get('note', '')}".strip()))
    return text.encode("utf-8-sig")


def _take_away(routes: Blueprint, base: Dataset, map_values: ChartData, cache: FileCache) -> None:
    @routes.route("/<any(long,wide):shape>/<any(place,towns):rows>/<table>.csv", methods=_METHODS)
    def whole_table(shape: str, rows: str, table: str) -> Response:
        view = _requested(base, table)
        if rows == "place":
            content = _whole_table(view, table, shape, places=[view.place.id])
            return _attachment(content, view, view.place.id, table, shape)
        return _attachment(
            _of_all_towns(cache, view, table, shape), view, "all-towns", table, shape
        )

    @routes.route("/workbook.xlsx", methods=_METHODS)
    def workbook() -> Response:
        view = _requested(base)
        link = request.base_url.rpartition(links.DOWNLOADS)[0] + links.query(view)
        from callbacks.routes import take_away

        content = take_away.workbook(Run.of(view), link)
        return _file(content, XLSX, "xlsx", view.place.id, *_made_by(view))

    @routes.route("/map.geojson", methods=_METHODS)
    def geojson() -> Response:
        run = Run.of(view := _requested(base))
        from callbacks.routes import take_away

        content = take_away.geojson(run, map_values(run)).encode()
        name = (view.level, view.measure, str(view.year), *_made_by(view))
        return _file(content, "application/geo+json", "geojson", *name)

    @routes.route("/scenario.json", methods=_METHODS)
    def scenario() -> Response:
        chosen = _requested(base).scenario
        text = json.dumps(chosen.to_dict(), indent=2, ensure_ascii=False) + "\n"
        return _file(
            text.encode(),
            "application/json",
            "json",
            "scenario",
            chosen.name or scenario_key(chosen),
        )


def register(app: Dash, base: Dataset, pages: Sequence[Page], cache: FileCache) -> None:
    sheets = {name: sheet for page in pages for name, sheet in page.chart_data.items()}
    routes = Blueprint("downloads", __name__)
    _take_away(routes, base, sheets[MAP.name], cache)

    @routes.route("/place/<table>.csv", methods=_METHODS)
    def place(table: str) -> Response:
        view = _requested(base, table)
        frame = engine_table(Run.of(view), table)
        return _attachment(_csv(frame, view), view, view.place.id, table)

    @routes.route("/towns/<table>.csv", methods=_METHODS)
    def towns(table: str) -> Response:
        view = _requested(base, table)
        content = _of_all_towns(cache, view, table, "long")
        return _attachment(content, view, "all-towns", table)

    @routes.route("/<name>.csv", methods=_METHODS)
    def card(name: str) -> Response:
        if name not in sheets:
            abort(404)
        view = _requested(base)
        sheet = sheets[name](Run.of(view))
        frame = with_place(sheet, view.place)
        frame.attrs["note"] = sheet.attrs.get("note") or _interpolated(frame, view)
        about = (view.level, view.measure) if name == MAP.name else (view.place.id, name)
        return _attachment(_csv(frame, view, sheet.attrs.get("source", "")), view, *about)

    @routes.route(f"/{TEMPLATE}", methods=_METHODS)
    def template() -> Response:
        from projection_engine.importing.template import template_workbook

        dataset = _dataset(base)
        content = template_workbook(dataset)
        return _file(content, XLSX, "xlsx", "massproj-template", dataset.fingerprint[:8])

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        return Response(f"This link could not be used. {error}", 400, mimetype="text/plain")

    prefix = app.config.routes_pathname_prefix + links.DOWNLOADS
    app.server.register_blueprint(routes, url_prefix=prefix)
