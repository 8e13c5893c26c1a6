"""A log line for each request, and faults that reach the log but never the visitor."""

import logging
import secrets
import time

from dash import Dash
from flask import Response, g, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

_log = logging.getLogger("massproj")

FORMAT = "%(asctime)s %(levelname)s [%(process)d] %(message)s"
_LONGEST_PATH = 200


def register(app: Dash) -> None:
    server, prefix = app.server, app.config.routes_pathname_prefix
    routine = tuple(prefix + part for part in ("_dash-component-suites/", "assets/", "health"))

    def begin() -> None:
        g.started, g.request_id = time.perf_counter(), secrets.token_hex(4)

    server.before_request_funcs.setdefault(None, []).insert(0, begin)

    @server.before_request
    def refuse_unknown_callbacks() -> Response | None:
        """Such as a page left open over an upgrade asks for. Dash would call that our fault."""
        if request.method != "POST" or request.path != f"{prefix}_dash-update-component":
            return None
        body = request.get_json(silent=True)
        output = body.get("output") if isinstance(body, dict) else None
        if isinstance(output, str) and output in app.callback_map:
            return None
        return _plain("This page is out of date. Reload it.", 400)

    @server.after_request
    def log(response: Response) -> Response:
        # The query and the body are left out: they hold visitors' scenarios and files.
        is_routine = request.path.startswith(routine) and response.status_code < 400
        _log.log(
            logging.DEBUG if is_routine else logging.INFO,
            "%s %s %s %a %d %.0f ms",
            *(g.request_id, request.remote_addr, request.method, request.path[:_LONGEST_PATH]),
            *(response.status_code, 1000 * (time.perf_counter() - g.started)),
        )
        response.headers["X-Request-Id"] = g.request_id
        return response

    @server.errorhandler(Exception)
    def answer(error: Exception) -> Response | HTTPException:
        if isinstance(error, RequestEntityTooLarge):
            most = server.config["MAX_CONTENT_LENGTH"] / 1e6
            return _plain(f"A request may hold {most:g} MB at most.", 413)
        if isinstance(error, HTTPException):
            return error
        _log.error("%s failed", g.request_id, exc_info=error)
        return _plain(f"The server failed. Its log has the cause, under {g.request_id}.", 500)


def _plain(text: str, status: int) -> Response:
    return Response(f"{text}\n", status, mimetype="text/plain")
