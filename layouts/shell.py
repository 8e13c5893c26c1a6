"""The frame around every page: its header, tabs and footer."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components import download_menu, fields, search
from layouts.components.card import aria, page_link
from projection_engine import __version__
from projection_engine.dataset.model import Dataset

TABS: Mapping[str, Mapping[str, str]] = {
    "Population": {"": "Overview", "profile": "Profile", "race": "Race and ethnicity"},
    "Housing": {"housing": "Housing"},
    "Schools": {"schools": "Schools"},
    "Work and aging": {"work": "Work and aging"},
    "Scenarios": {"scenario": "Build", "compare": "Compare"},
    "Places": {"places": "Compare and rank", "areas": "Own areas"},
    "About the numbers": {
        "about": "Overview",
        "methods": "Methods",
        "accuracy": "Accuracy",
        "data": "Data",
    },
}


MENU = "menu"
REMOVE_UPLOADS = "remove-uploads"
_MAX_IN_BANNER = 2
_PLAY_MS = 500

# The icon is inline because Chromium would fetch a file again at each change of address.
INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%css%}
<link rel="icon" href="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' \
viewBox='0 0 16 16'><path fill='%231f6496' d='M6 1h4v4H6zM3 6h10v4H3zM1 11h14v4H1z'/></svg>">
</head>
<body>
<noscript>This dashboard needs JavaScript.</noscript>
<div id="connection" class="toast" role="alert"></div>
{%app_entry%}{%config%}{%scripts%}
{%renderer%}
</body>
</html>"""


def site_name(dataset: Dataset) -> str:
    return f"{dataset.name} population projections"


def layout(dataset: Dataset, more_footer: Sequence[Any] = ()) -> html.Div:
    """Return the header, the footer, the shared stores and an empty place for the page."""
    header = html.Header(
        [
            html.Span(site_name(dataset), className="site-name"),
            html.Button("Menu", id=MENU, className="button menu", **aria(expanded="false")),
            html.Nav(id=ids.NAVIGATION, **aria(label="Sections")),
            search.box(),
            page_link("Share and download", "share", "header", className="button share"),
        ],
        className="site-header",
    )
    return html.Div(
        [
            dcc.Location(id=ids.URL, refresh=False),
            dcc.Store(id=ids.QUERY),
            dcc.Store(id=ids.ABOUT_VIEW),
            dcc.Store(id=ids.UNDO_HISTORY),
            dcc.Store(id=ids.LAST_PAGE),
            # A pasted link loads the page afresh, so the tab itself remembers what it showed.
            dcc.Store(id=ids.LAST_QUERY, storage_type="session"),
            dcc.Store(id=ids.UPLOADS, storage_type="local"),
            dcc.Store(id=ids.AREAS, storage_type="local"),
            dcc.Interval(id=fields.PLAY_TIMER, interval=_PLAY_MS, disabled=True),
            html.A("Skip to the page", href=f"#{ids.PAGE}", className="skip"),
            header,
            html.Div(id=ids.BANNER, className="upload-banner", role="status"),
            html.Div(id=ids.NOTICE, className="notice", role="alert"),
            html.Main(id=ids.PAGE, tabIndex=-1),
            html.Footer(
                [html.Span(footer(dataset), id=ids.FOOTER), *more_footer], className="site-footer"
            ),
            *download_menu.shared_parts(),
        ]
    )


def tabs(path: str) -> list[dcc.Link]:
    """Return a link to each tab's first page, with the tab that holds `path` marked."""
    return [
        page_link(tab, next(iter(pages)), "tab", className="current" if path in pages else "")
        for tab, pages in TABS.items()
    ]


def pages_of_tab(path: str) -> html.Nav | None:
    """Return links to the pages that share a tab with `path`, if it has several."""
    pages = next((pages for pages in TABS.values() if path in pages), {})
    links = [
        page_link(label, other, "in-tab", className="current" if other == path else "")
        for other, label in pages.items()
    ]
    return html.Nav(links, className="pages", **aria(label="Pages")) if len(links) > 1 else None


def footer(dataset: Dataset) -> str:
    """Return the footer's line, which names the version and the data."""
    return (
        "A projection shows where its assumptions lead; it is not a promise. "
        f"massproj {__version__}, data {dataset.fingerprint[:8]}."
    )


def banner(names: Sequence[str], problems: Sequence[str], refused: Sequence[str] = ()) -> list[Any]:
    """Name the uploads in use, or say why those that the browser keeps are not."""
    if not (names or problems):
        return []
    if problems:
        lead, label = "Your upload is not in use, so these are the site’s own figures.", "Remove it"
        rest = " ".join(problems[:_MAX_IN_BANNER])
    else:
        lead, label = f"These figures use your upload: {', '.join(names)}.", "Stop using uploads"
        rest = "Only this browser sees them. A link that you copy does not carry an upload."
        if refused:
            rest = f"Not in use: {', '.join(refused)}. The Data page says why. {rest}"
    return [
        html.P([html.Strong(lead), f" {rest}"]),
        html.Button(label, id=REMOVE_UPLOADS, type="button", className="button"),
    ]


def _message(lead: str, *lines: Any) -> list[Any]:
    """Return a notice's text and its Dismiss button."""
    text = html.Div([html.P(html.Strong(lead)), *map(html.P, lines)], tabIndex=0)
    return [
        text,
        html.Button(
            "Dismiss", id={"dismiss": "notice"}, type="button", className="button quiet dismiss"
        ),
    ]


def notice(problems: Sequence[str]) -> list[Any]:
    """Return the notice for a link of which a part was left out, if any was."""
    lead = "Part of this link could not be used, so it was left out."
    return _message(lead, *problems) if problems else []


def damaged_link_notice(problems: Sequence[str], readable: str | None) -> list[Any]:
    """Return the notice for a damaged link that left the earlier view on screen.

    `readable` is the query string of whatever could be read of the link.
    """
    offer = [dcc.Link("Open the part that can be read", href=readable)] if readable else []
    lead = "That link could not be used, so you still see what you had before."
    return _message(lead, *problems, *offer)


def refusal(reason: str) -> list[Any]:
    """Return the notice for an action that was refused."""
    return _message("That could not be done.", reason)


def not_found(home: str) -> html.Div:
    return html.Div(
        [html.H1("There is no such page"), html.A("Go to the projections", href=home)],
        className="prose",
    )
