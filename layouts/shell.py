"""What surrounds every page: the header, the place search and the footer."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components import search
from projection_engine import __version__
from projection_engine.dataset.model import Dataset

_MOST_IN_BANNER = 2

# The icon is inline because Chromium would fetch a file again at each change of address.
INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%css%}
<link rel="icon" href="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' \
viewBox='0 0 16 16'><path fill='%231f6496' d='M6 1h4v4H6zM3 6h10v4H3zM1 11h14v4H1z'/></svg>">
</head>
<body>
<noscript>This dashboard needs JavaScript.</noscript>
<div id="toast" class="toast" aria-live="polite"></div>
{%app_entry%}{%config%}{%scripts%}
{%renderer%}
</body>
</html>"""


def site_name(dataset: Dataset) -> str:
    return f"{dataset.name} population projections"


def layout(dataset: Dataset, paths: Sequence[str]) -> html.Div:
    header = html.Header(
        [
            html.Span(site_name(dataset), className="site-name"),
            search.box(dataset),
            html.Button("Copy link", id=ids.COPY_LINK, type="button", className="button"),
            html.Nav([dcc.Link("", id=ids.nav_link(path), href=f"./{path}") for path in paths]),
        ],
        className="site-header",
    )
    return html.Div(
        [
            dcc.Location(id=ids.ADDRESS, refresh=False),
            dcc.Store(id=ids.PAGE_PATH),
            dcc.Store(id=ids.PAINTING),
            dcc.Store(id=ids.ACTION),
            # A pasted link loads the page afresh, so the tab itself remembers what it showed.
            dcc.Store(id=ids.LAST_SHOWN, storage_type="session"),
            html.A("Skip to the page", href=f"#{ids.PAGE}", className="skip"),
            header,
            html.Div(id=ids.BANNER, className="upload-banner", role="status"),
            html.Div(id=ids.NOTICE, className="notice", role="alert"),
            html.Main(id=ids.PAGE, tabIndex=-1),
            html.Footer(footer(dataset), id=ids.FOOTER, className="site-footer"),
        ]
    )


def footer(dataset: Dataset) -> str:
    return (
        "A projection shows where its assumptions lead; it is not a promise. "
        f"massproj {__version__}, data {dataset.fingerprint[:8]}."
    )


def banner(names: Sequence[str], problems: Sequence[str]) -> list[Any]:
    """Names the uploads in use, or says why those that the browser keeps are not."""
    if problems:
        lead, label = "Your upload is not in use, so these are the site’s own figures.", "Remove it"
        rest = " ".join(problems[:_MOST_IN_BANNER])
    else:
        lead, label = f"These figures use your upload: {', '.join(names)}.", "Stop using uploads"
        rest = "Only this browser sees them. A link that you copy does not carry an upload."
    remove: dict[str, Any] = {"data-remove-upload": "all"}
    return [
        html.P([html.Strong(lead), f" {rest}"]),
        html.Button(label, type="button", className="button", **remove),
    ]


def _message(lead: str, *lines: Any) -> list[Any]:
    text = html.Div([html.P(html.Strong(lead)), *map(html.P, lines)], tabIndex=0)
    return [text, html.Button("Dismiss", type="button", className="button quiet dismiss")]


def notice(problems: Sequence[str]) -> list[Any]:
    lead = "Part of this link could not be used, so it was left out."
    return _message(lead, *problems) if problems else []


def kept(problems: Sequence[str], readable: str | None) -> list[Any]:
    """`readable` is the query string of whatever could be read of the link."""
    offer = [dcc.Link("Open the part that can be read", href=readable)] if readable else []
    lead = "That link could not be used, so you still see what you had before."
    return _message(lead, *problems, *offer)


def refusal(reason: str) -> list[Any]:
    return _message("That change could not be made.", reason)


def failure(reason: str) -> list[Any]:
    return _message("This page cannot show what the link asks for.", reason)


def not_found(home: str) -> html.Div:
    return html.Div(
        [html.H1("There is no such page"), html.A("Go to the projections", href=home)],
        className="prose",
    )
