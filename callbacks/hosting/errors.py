"""Plain error pages. Flask writes a fault's traceback to the log, and never to the visitor."""

from dash import Dash
from flask import Response, request


def register(app: Dash) -> None:
    server, prefix = app.server, app.config.routes_pathname_prefix

    @server.before_request
    def refuse_unknown_callbacks() -> Response | None:
        """A page left open over an upgrade may ask for one. Dash would answer with status 500."""
        if request.method != "POST" or request.path != f"{prefix}_dash-update-component":
            return None
        body = request.get_json(silent=True)
        output = body.get("output") if isinstance(body, dict) else None
        if isinstance(output, str) and output in app.callback_map:
            return None
        return _plain("This page is out of date. Reload it.", 400)

    @server.errorhandler(413)
    def too_large(_: Exception) -> Response:
        most = server.config["MAX_CONTENT_LENGTH"] / 1e6
        return _plain(f"A request may hold {most:g} MB at most.", 413)

    @server.errorhandler(500)
    def failed(_: Exception) -> Response:
        return _plain("The server failed. Its log has the cause.", 500)


def _plain(text: str, status: int) -> Response:
    return Response(f"{text}\n", status, mimetype="text/plain")
