"""The files that a visitor can download, the routes that serve them, and the map's outlines.

A route takes the page's own query string, so the file matches the screen. A file made from an
upload is asked for by POST, with the upload in the body.
"""

import codecs
import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
from dash import Dash
from flask import Blueprint, Response, abort, request
from werkzeug.exceptions import NotFound
from werkzeug.utils import secure_filename

from callbacks import uploads
from callbacks.hosting.cache import FileCache
from callbacks.hosting.responses import ONE_YEAR, Body, whole_if_small
from callbacks.page import Page, Run
from callbacks.pages.population import engine_table
from callbacks.routes import exports
from layouts import links
from layouts.pages.population import MAP, TABLE
from layouts.view import YEARLY, View, has_school_settings
from layouts.words import caveats
from projection_engine import InputError, project
from projection_engine.dataset.ages import EVERYONE
from projection_engine.dataset.model import Dataset
from projection_engine.population.long_form import LongTable
from projection_engine.results.export import csv_chunks, to_csv, wide, with_place, with_source
from projection_engine.results.provenance import provenance, scenario_key
from projection_engine.results.tables import TABLES

TEMPLATE = "template.xlsx"
_MEDIA_TYPES = {
    "csv": "text/csv",
    "geojson": "application/geo+json",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_MAX_WORD_LENGTH = 60


@dataclass(frozen=True)
class File:
    """A download's name and content."""

    name: str
    content: Body

    @property
    def media_type(self) -> str:
        return _MEDIA_TYPES[self.name.rpartition(".")[2]]


class Files:
    """The source of every download, for the routes and the buttons alike."""

    def __init__(self, pages: Sequence[Page], cache: FileCache) -> None:
        self._chart_data = {name: data for page in pages for name, data in page.chart_data.items()}
        self._cache = cache

    def make(self, path: str, view: View, home: str) -> File:
        """Return the file at `path` under the download routes. `home` is the site's address."""
        if path == TEMPLATE:
            return _template(view.dataset)
        if path == "scenario.json":
            text = json.dumps(view.scenario.to_dict(), indent=2, ensure_ascii=False) + "\n"
            name = _file_name("json", "scenario", view.scenario.name, scenario_key(view.scenario))
            return File(name, text.encode())
        content, subject = self._result_file(path, view, home)
        return File(
            _file_name(path.rpartition(".")[2], *subject, *_name_ending(path, view)), content
        )

    def card_table(self, card: str, view: View) -> tuple[pd.DataFrame, str]:
        """Return the numbers behind a card, and what made them."""
        data = self._chart_data[card](Run.of(view))
        frame = with_place(data, view.place)
        source = data.attrs.get("source") or provenance(view.scenario, view.dataset)
        return frame, f"{source} {data.attrs.get('note') or _interpolated(frame, view)}".strip()

    def _result_file(self, path: str, view: View, home: str) -> tuple[Body, list[str]]:
        """Return a file's content, and the words that start its name."""
        stem, _, suffix = path.rpartition(".")
        place = view.place.id
        match suffix, *stem.split("/"):
            case "xlsx", "workbook":
                return exports.workbook(Run.of(view), home + links.query(view)), [place]
            case "geojson", "map":
                run = Run.of(view)
                features = exports.geojson(run, self._chart_data[MAP.name](run))
                return features.encode(), [view.level, view.measure, str(view.year)]
            case "csv", card if card in self._chart_data:
                return _csv(*self.card_table(card, view)), _card_subject(card, view)
            case "csv", "place", table if table in TABLES:
                frame = engine_table(Run.of(view), table)
                source = f"{provenance(view.scenario, view.dataset)} {frame.attrs.get('note', '')}"
                return _csv(frame, source.strip()), [place, table]
            case "csv", "towns", TABLE.name:
                return self._chosen_table_of_towns(view), ["all-towns", view.table]
            case "csv", "towns", table if table in TABLES:
                return self._of_towns(view, table, "long"), ["all-towns", table]
            case "csv", "long" | "wide" as shape, "towns", table if table in TABLES:
                return self._of_towns(view, table, shape), ["all-towns", table, shape]
            case "csv", "long" | "wide" as shape, "place", table if table in TABLES:
                content = _whole_table(view, table, shape, places=[place])
                return content, [place, table, shape]
        raise NotFound

    def _chosen_table_of_towns(self, view: View) -> Body:
        """Return the front page's table for every town. Totals follow the chosen ages, as there."""
        ages = None if view.ages == EVERYONE else view.ages.text
        if view.table == YEARLY:
            years = list(range(view.dataset.years[0], view.dataset.years[-1] + 1))
            return self._of_towns(view, "totals", "long", years=years, ages=ages)
        return self._of_towns(
            view, view.table, "long", ages=ages if view.table == "totals" else None
        )

    def _of_towns(self, view: View, table: str, shape: str, **rows: Any) -> Body:
        """Return a table of every town. It is slow, so it is cached unless it uses an upload."""
        make = partial(_whole_table, view, table, shape, level="town", **rows)
        if view.dataset.uploads:
            return make()
        key = (view.scenario.to_json(), table, shape, str(view.table_years(table)), str(rows))
        return self._cache.fetch(view.dataset.fingerprint, *key, make=make)


def _file_name(suffix: str, *words: str) -> str:
    safe = (secure_filename(re.sub(r"[\s:./\\]+", "-", word))[:_MAX_WORD_LENGTH] for word in words)
    return "-".join(filter(None, (word.strip("-") for word in safe))) + f".{suffix}"


def _name_ending(path: str, view: View) -> list[str]:
    """Return the end of a file's name: its scenario, method and data, and a hash of its address.

    The hash gives two different files different names, whatever choice they differ in.
    """
    kind = "baseline" if view.is_baseline and not has_school_settings(view.scenario) else "scenario"
    address = hashlib.sha256(links.file(view, path).encode()).hexdigest()[:6]
    return [kind, view.scenario.name, view.scenario.method, view.dataset.fingerprint[:8], address]


def _card_subject(card: str, view: View) -> list[str]:
    if card == MAP.name:
        return [view.level, view.measure]
    if card == TABLE.name:
        return [view.place.id, view.table]
    return [view.place.id, f"{card}-chart" if card in TABLES else card]


def _template(dataset: Dataset) -> File:
    # The importer is slow to load, and most visitors never need it.
    from projection_engine.importing.template import template_workbook

    name = _file_name("xlsx", "massproj-template", dataset.fingerprint[:8])
    return File(name, template_workbook(dataset))


def _whole_table(view: View, name: str, shape: str, **rows: Any) -> Body:
    """Return an engine table as CSV, in the long or the wide shape."""
    result = project(view.scenario, view.dataset)
    table, note = result.unexpanded_table(name, **{"years": view.table_years(name), **rows})
    if shape == "wide":
        table = table.wide() if isinstance(table, LongTable) else wide(table)
    source = f"{provenance(view.scenario, view.dataset)} {note}".strip()
    return whole_if_small(codecs.iterencode(csv_chunks(table, source), "utf-8-sig"))


def _interpolated(frame: pd.DataFrame, view: View) -> str:
    """Return the note for the chosen year and ages, where a card's rows or headings hold them."""
    named = {*frame.get("year", ()), *frame.get("age", ())}
    has_year = view.year in named or any(str(view.year) in str(column) for column in frame)
    year = view.year if has_year else view.dataset.launch_year
    ages = view.ages if view.ages.label in named else EVERYONE
    note = caveats.interpolated(view.dataset, year, ages)
    return note or caveats.interpolated(view.dataset, year, split="interpolated" in frame)


def _csv(frame: pd.DataFrame, source: str) -> bytes:
    return to_csv(with_source(frame, source)).encode("utf-8-sig")


def _requested_dataset(base: Dataset) -> Dataset:
    """Return the dataset that the link was made from. No other may stand in for it."""
    body = request.get_json(silent=True)
    imported = uploads.in_use(base, body.get("uploads") if isinstance(body, dict) else None)
    if imported.problems:
        raise InputError(" ".join(imported.problems))
    if request.args.get("upload", imported.dataset.fingerprint) != imported.dataset.fingerprint:
        raise InputError(
            "It is for figures from an upload, which a link does not carry. Click the download "
            "on the page itself, in the browser that has the upload."
        )
    return imported.dataset


def register(app: Dash, base: Dataset, files: Files) -> None:
    """Add the route that serves every download."""
    routes = Blueprint("downloads", __name__)

    @routes.route("/<path:path>", methods=("GET", "POST"))
    def download(path: str) -> Response:
        query = request.query_string.decode(errors="replace")
        view, problems = links.read(query, _requested_dataset(base))
        # A file cannot show a notice of what was left out, so a damaged link is refused.
        if problems and path != TEMPLATE:
            raise InputError(" ".join(problems))
        file = files.make(path, view, request.base_url.rpartition(links.DOWNLOADS)[0])
        response = Response(file.content, mimetype=file.media_type)
        response.headers.set("Content-Disposition", "attachment", filename=file.name)
        return response

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        return Response(f"This link could not be used. {error}", 400, mimetype="text/plain")

    prefix = app.config.routes_pathname_prefix + links.DOWNLOADS
    app.server.register_blueprint(routes, url_prefix=prefix)


def register_outlines(app: Dash, dataset: Dataset) -> None:
    """Add the route of the map's geometry, which a browser caches."""

    def outlines(level: str) -> Response:
        if level not in dataset.outlines:
            abort(404)
        response = Response(dataset.outlines[level], mimetype="application/json")
        response.cache_control.max_age = ONE_YEAR
        return response

    rule = f"{app.config.routes_pathname_prefix}{links.OUTLINES}/<level>.json"
    app.server.add_url_rule(rule, view_func=outlines)
