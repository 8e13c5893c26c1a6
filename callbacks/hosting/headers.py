"""What a browser may do with a response, and how long it may keep it."""

from dash import Dash
from flask import Response, request

ONE_YEAR = 365 * 24 * 3600

_POLICY = (
    "default-src 'self'; script-src 'self' {scripts}; "
    # Plotly and the grid write styles into the page, and draw icons and pictures from data.
    "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self' {ancestors}"
)


def register(app: Dash, frame_ancestors: str) -> None:
    """After every callback is registered, since the policy names their inline scripts."""
    scripts = " ".join(app.csp_hashes())
    security = {
        "Content-Security-Policy": _POLICY.format(
            scripts=scripts, ancestors=frame_ancestors
        ).strip(),
        "X-Content-Type-Options": "nosniff",
        # A link holds the visitor's scenario.
        "Referrer-Policy": "same-origin",
        "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    }
    assets = f"{app.config.routes_pathname_prefix}assets/"

    @app.server.after_request
    def add(response: Response) -> Response:
        response.headers.update(security)
        if request.path.startswith(assets) and "m" in request.args and response.status_code == 200:
            response.headers["Cache-Control"] = f"max-age={ONE_YEAR}"  # `m` changes with the file
        elif "Cache-Control" not in response.headers:
            response.headers["Cache-Control"] = (
                "no-cache" if request.method == "GET" else "no-store"
            )
        return response
