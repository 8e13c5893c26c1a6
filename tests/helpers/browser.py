"""Serve the dashboard, and do in a browser what a visitor does."""

import csv
import threading
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from werkzeug.serving import make_server


@contextmanager
def serving(app):
    """Serve an app on loopback, and yield its address."""
    server = make_server("127.0.0.1", 0, app.server, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_port}{app.config.requests_pathname_prefix}"
    finally:
        server.shutdown()


def visit(page, address):
    page.goto(address)
    page.locator("#map .choroplethlocation").first.wait_for()


def slider(page, lever):
    return page.locator(f"#assumption-{lever} [role=slider]")


def search(page, text):
    page.get_by_role("textbox", name="Find a place").fill(text)
    page.locator("#place-results").get_by_role("link", name=text).first.click()


def open_tab(page, name):
    page.get_by_role("navigation", name="Sections").get_by_role("link", name=name).click()


def card_menu(page, card, item):
    """Open a card's Download menu, and return one of its buttons."""
    menu = page.locator(f"{card} .card-menu")
    if menu.get_attribute("open") is None:
        menu.locator("summary").click()
    return menu.get_by_role("button", name=item).first


def click_on_map(page, place_id, card="#map"):
    shapes = page.locator(f"{card} .choroplethlocation")
    index = shapes.evaluate_all("(all, id) => all.findIndex(s => s.__data__.loc === id)", place_id)
    box = shapes.nth(index).bounding_box()
    center = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*center)
    page.locator(f"{card} .hovertext").wait_for()
    page.mouse.click(*center)


def rows_on_screen(page, card="#table"):
    page.locator(card).scroll_into_view_if_needed()
    page.locator(f"{card} :is(.ag-cell, td)").first.wait_for()
    if plain := page.locator(f"{card} tbody tr").all_inner_texts():
        return [row.replace(",", "").split("\t") for row in plain]
    # A row is in two pieces: its pinned cell, and those that scroll.
    cells = page.locator(f"{card} .ag-cell").evaluate_all(
        "all => all.map(cell => [cell.closest('.ag-row').ariaRowIndex, cell.innerText])"
    )
    rows = defaultdict(list)
    for index, text in cells:
        rows[index].append(text.replace(",", ""))
    return list(rows.values())


def downloaded_rows(page, link, *, source=False):
    with page.expect_download() as download:
        (page.locator(link) if isinstance(link, str) else link).click()
    rows = list(csv.reader(Path(download.value.path()).read_text("utf-8-sig").splitlines()))
    assert rows[0][-1] == "source"
    return rows if source else [row[:-1] for row in rows]


def violations(page):
    """Return the serious faults of accessibility that axe finds on the page."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    found = page.evaluate("axe.run({resultTypes: ['violations']}).then(all => all.violations)")
    return [
        f"{rule['id']}: {node['target']} {node['html'][:120]}"
        for rule in found
        for node in rule["nodes"]
        if node["impact"] in ("serious", "critical")
    ]
