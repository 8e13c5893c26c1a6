"""Which scripts and styles a page fetches, and how early."""

import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import dash
import plotly
from dash import Dash
from flask import Response

# No page has a DataTable, and `_regenerator` stands in for the polyfill.
_UNUSED = re.compile(r'<script src="[^"]*/dash/(dash_table/|deps/polyfill@7\.)[^"]*"></script>')
_GRID = re.compile(r'<script src="([^"]*/dash_ag_grid/[^"]*)"></script>')
_PLOTLY = "plotly.min.js"
# Dash would ask for each only once it had laid out a control. Dropdowns use the date picker's.
_CHUNKS = ("datepicker", "dropdown", "graph", "slider")


class LeanDash(Dash):
    """assets/libraries.js runs Plotly and the grid, from the addresses that this leaves it."""

    def interpolate_index(self, *args: Any, **parts: Any) -> str:
        prefix = self.config.requests_pathname_prefix
        hints = [
            *(f'href="{prefix}_dash-component-suites/dash/dcc/async-{c}.js"' for c in _CHUNKS),
            f'href="{prefix}assets/{_PLOTLY}?m={plotly.__version__}" id="plotly-script"',
        ]
        scripts = _GRID.sub(r'<link id="grid-script" href="\1">', _UNUSED.sub("", parts["scripts"]))
        parts["scripts"] = scripts + "".join(f'<link rel="preload" as="script" {h}>' for h in hints)
        page: str = super().interpolate_index(*args, **parts)
        return page


def register(app: Dash) -> None:
    """Serves Plotly, and the assets as one script and one stylesheet."""

    def assets(pattern: str) -> list[bytes]:
        return [file.read_bytes() for file in sorted(Path(app.config.assets_folder).glob(pattern))]

    def joined(name: str, parts: list[bytes]) -> str:
        content = b"\n".join(parts)
        _serve(app, name, lambda: content)
        return f"{app.get_asset_url(name)}?m={zlib.crc32(content):x}"

    app.config.external_scripts.append(joined("all.js", [*_regenerator(), *assets("*.js")]))
    app.config.external_stylesheets.append(joined("all.css", assets("*.css")))
    _serve(app, _PLOTLY, _plotly)


def _serve(app: Dash, name: str, content: Callable[[], bytes]) -> None:
    mimetype = "text/css" if name.endswith(".css") else "text/javascript"
    rule = f"{app.config.routes_pathname_prefix}assets/{name}"
    app.server.add_url_rule(rule, name, lambda: Response(content(), mimetype=mimetype))


def _regenerator() -> list[bytes]:
    """Dash's polyfill, started at the one module that Dash's controls need.

    The others are for Internet Explorer. They take 0.15 s, and slow Plotly down ever after.
    """
    files = Path(dash.__file__).parent.glob("deps/polyfill@7.*.min.js")
    return [file.read_bytes().replace(b"},{},[306]);", b"},{},[305]);") for file in files]


def _plotly() -> bytes:
    """The package's plotly.js, with brackets around the function that holds it all.

    They tell a browser to compile it as it arrives, which spares the page's own thread 0.25 s.
    """
    script = (Path(plotly.__file__).parent / "package_data" / _PLOTLY).read_bytes().rstrip()
    head, opening, body = script.partition(b" ? self : this, () => {")
    if not opening or not body.endswith(b"}));"):
        return script
    return head + b" ? self : this, (function () {" + body.removesuffix(b";") + b");"
