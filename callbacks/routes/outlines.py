"""Serves the map's geometry, which a browser then keeps."""

from dash import Dash
from flask import Response, abort

from callbacks.hosting.responses import ONE_YEAR
from layouts import links
from projection_engine.dataset.model import Dataset


def register(app: Dash, dataset: Dataset) -> None:
    def outlines(level: str) -> Response:
        if level not in dataset.outlines:
            abort(404)
        response = Response(dataset.outlines[level], mimetype="application/json")
        response.cache_control.max_age = ONE_YEAR
        return response

    rule = f"{app.config.routes_pathname_prefix}{links.OUTLINES}/<level>.json"
    app.server.add_url_rule(rule, view_func=outlines)
