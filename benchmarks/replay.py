"""Record a page's own callback requests in Chromium, and send them again for other views."""

import copy
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.servers import Server, ask
from layouts import ids
from layouts.pages.scenario import SOLVE

CALLBACK = "/_dash-update-component"
Body = dict[str, Any]


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


def new_page(browser: Browser) -> Page:
    """Return a tab with an empty cache."""
    return browser.new_page(viewport={"width": 1440, "height": 900})


def record(page: Page) -> list[Body]:
    """Return a list to which the page's callback requests are added as it makes them."""
    sent: list[Body] = []
    page.on("request", lambda r: sent.append(r.post_data_json or {}) if CALLBACK in r.url else None)
    return sent


def _settle(page: Page, sent: list[Body]) -> None:
    """Wait until every request is answered, and no other has followed for a second."""
    answered = "performance.getEntries().filter(e => e.name.includes('_dash-update')).length"
    seen = -1
    while seen != len(sent) or page.evaluate(answered) < seen:
        seen = len(sent)
        page.wait_for_timeout(1000)


def page_requests(server: Server, path: str = "") -> list[Body]:
    """Return what an open page sends when its address changes."""
    with chromium() as browser:
        page = new_page(browser)
        sent = record(page)
        page.goto(server.url + path)
        page.locator("h1").wait_for()
        _settle(page, sent)
        loading = len(sent)
        page.evaluate(f"dash_clientside.set_props('{ids.URL}', {{search: '?v=1&place=town:lee'}})")
        _settle(page, sent)
        return sent[loading:]


def solver_request(server: Server) -> Body:
    """Return the request that the solver's button sends."""
    with chromium() as browser:
        page = new_page(browser)
        sent = record(page)
        page.goto(f"{server.url}scenario")
        page.locator(f"#{SOLVE}").wait_for(state="attached")
        _settle(page, sent)
        page.locator(f"#{SOLVE}").dispatch_event("click")
        _settle(page, sent)
        return [body for body in sent if f"{SOLVE}.n_clicks" in body["changedPropIds"]][-1]


def replay(server: Server, bodies: Sequence[Body], query: str, uploads: str | None = None) -> None:
    """Send the requests in turn, for another query string and other uploads."""
    values = {
        (ids.URL, "search"): query,
        (ids.QUERY, "data"): query,
        (ids.UPLOADS, "data"): uploads,
    }
    connection = server.connect()
    for body in copy.deepcopy(bodies):
        for part in (*body["inputs"], *body.get("state", ())):
            if isinstance(part, dict) and (key := (str(part["id"]), part["property"])) in values:
                part["value"] = values[key]
        ask(connection, CALLBACK, body)
