"""GET /api/v1/TABLE.csv: what `massproj project` writes, for a spreadsheet or R to read by URL."""

import re
from urllib.parse import quote

from dash import Dash
from flask import Blueprint, Response, request
from werkzeug.datastructures import MultiDict

from callbacks.hosting.responses import whole_if_small
from layouts import links
from layouts.links import unpack
from projection_engine import InputError, Scenario, project
from projection_engine.dataset.model import Dataset
from projection_engine.errors import unknown
from projection_engine.population.interpolation import parse_years
from projection_engine.results.export import csv_bytes
from projection_engine.results.provenance import provenance
from projection_engine.results.tables import TABLES

ARGUMENTS = ("scenario", "method", "place", "level", "years", "ages")
_HEADER_ROOM = 1_500  # characters for the changes: a proxy may refuse headers of over 4 KB
# An address turns the plus of "65+" into a space.
_OPEN_BAND = re.compile(r"((?:^|,) ?\d+) (?=,|$)")


def _checked(given: "MultiDict[str, str]") -> "MultiDict[str, str]":
    """Return the arguments. Raise InputError if any is unknown, repeated or too long."""
    if len(request.query_string) > links.MAX_LENGTH:
        raise InputError(f"The arguments may have {links.MAX_LENGTH:,} characters in all.")
    for name, values in given.lists():
        if name not in ARGUMENTS:
            raise unknown("argument", name, ARGUMENTS)
        if len(values) > 1 and name != "place":
            raise InputError(f"{name} is given {len(values)} times. Only place may be repeated.")
    return given


def _scenario(text: str) -> Scenario:
    """Parse a scenario given as JSON, or packed as in a dashboard link."""
    if text.lstrip().startswith("{"):
        return Scenario.from_json(text)
    try:
        document = unpack(text, "scenario")
    except InputError as error:
        raise InputError(
            "scenario must be a scenario’s JSON, or the whole of what follows scenario= in a "
            "dashboard link. It cannot be the name of a file."
        ) from error
    return Scenario.from_dict(document)


def _refusal(error: InputError, status: int = 400) -> Response:
    return Response(f"{error}\n", status, mimetype="text/plain")


def register(app: Dash, dataset: Dataset) -> None:
    """Add the API's routes."""
    routes = Blueprint("api", __name__)

    @routes.get("/<name>.csv")
    def table(name: str) -> Response:
        if name not in TABLES:
            return _refusal(unknown("table", name, TABLES), 404)
        given = _checked(request.args)
        scenario = _scenario(given["scenario"]) if "scenario" in given else Scenario()
        if "method" in given:
            scenario = scenario.but(method=given["method"])
        years = parse_years(given["years"], dataset) if "years" in given else None
        ages = _OPEN_BAND.sub(r"\1+", given["ages"]) if "ages" in given else None
        result = project(scenario, dataset)
        places = given.getlist("place") or None
        figures, note = result.unexpanded_table(
            name, places=places, level=given.get("level"), years=years, ages=ages
        )
        response = Response(whole_if_small(csv_bytes(figures)), mimetype="text/csv")
        source = f"{provenance(result.scenario, dataset, room=_HEADER_ROOM)} {note}".strip()
        response.headers["Massproj-Source"] = quote(source, safe=" :,()=;")
        return response

    # Dash would answer with the dashboard's HTML, which a spreadsheet would take for a table.
    @routes.get("/<path:_rest>")
    def other(_rest: str) -> Response:
        return _refusal(InputError(f"Ask for TABLE.csv, one of: {', '.join(TABLES)}."), 404)

    routes.register_error_handler(InputError, _refusal)
    app.server.register_blueprint(routes, url_prefix=app.config.routes_pathname_prefix + links.API)
