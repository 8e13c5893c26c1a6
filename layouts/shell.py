"""What surrounds every page: the header, the place search and the footer."""

from collections.abc import Sequence

from dash import dcc, html

from layouts import ids
from layouts.components.fields import dropdown
from layouts.search import place_options
from projection_engine import __version__
from projection_engine.dataset.model import Dataset

# The icon is inline because Chromium would fetch a file again at each change of address.
INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%css%}
<link rel="icon" href="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' \
viewBox='0 0 16 16'><path fill='%231f6496' d='M6 1h4v4H6zM3 6h10v4H3zM1 11h14v4H1z'/></svg>">
</head>
<body>
<noscript>This dashboard needs JavaScript.</noscript>
{%app_entry%}{%config%}{%scripts%}{%renderer%}
</body>
</html>"""


def site_name(dataset: Dataset) -> str:
    return f"{dataset.name} population projections"


def layout(dataset: Dataset, paths: Sequence[str]) -> html.Div:
    header = html.Header(
        [
            html.Span(site_name(dataset), className="site-name"),
            dropdown("place", "Find a place", place_options(dataset), searchable=True),
            html.Nav([dcc.Link("", id=ids.nav_link(path), href=f"./{path}") for path in paths]),
        ],
        className="site-header",
    )
    footer = html.Footer(
        "A projection shows where its assumptions lead; it is not a promise. "
        f"massproj {__version__}, data {dataset.fingerprint[:8]}.",
        className="site-footer",
    )
    return html.Div(
        [
            dcc.Location(id=ids.ADDRESS, refresh=False),
            dcc.Store(id=ids.PAGE_PATH),
            dcc.Store(id=ids.PAINTING),
            dcc.Store(id=ids.ACTION),
            header,
            html.Div(id=ids.NOTICE, className="notice", role="alert"),
            html.Main(id=ids.PAGE),
            footer,
        ]
    )


def notice(problems: Sequence[str]) -> list[html.P]:
    if not problems:
        return []
    return [
        html.P(html.Strong("Part of this link could not be used, so it was left out.")),
        *(html.P(problem) for problem in problems),
    ]


def not_found(home: str) -> html.Div:
    return html.Div(
        [html.H1("There is no such page"), html.A("Go to the projections", href=home)],
        className="prose",
    )


def refusal(reason: str) -> list[html.P]:
    return [html.P([html.Strong("That change could not be made. "), reason])]
