from urllib.request import urlopen
from xml.etree import ElementTree as ET

from playwright.sync_api import expect

from callbacks.hosting import responses
from tests.helpers.browser import visit


def choose(page, card, label):
    page.locator(f"#{card} .card-menu summary").click()
    page.locator(f"#{card}").get_by_role("button", name=label, exact=True).click()


def downloaded(page, card, label):
    with page.expect_download() as download:
        choose(page, card, label)
    return download.value.suggested_filename, download.value.path().read_bytes()


def from_route(address):
    with urlopen(address) as response:
        return response.headers.get_filename(), response.read()


def test_a_cards_menu_gives_its_file_table_and_pictures(page, site, monkeypatch):
    query = "?v=1&place=town:amherst&table=totals"
    visit(page, site + query)
    for _ in range(2):
        assert downloaded(page, "trend", "CSV") == from_route(f"{site}_download/trend.csv{query}")
    assert downloaded(page, "table", "CSV")[0].startswith("town-amherst-totals-")

    towns = from_route(f"{site}_download/towns/table.csv{query}")
    assert towns[0].startswith("all-towns-totals-")
    assert downloaded(page, "table", "CSV of all 351 towns") == towns

    dialog = page.get_by_role("dialog")
    for _ in range(2):
        choose(page, "trend", "Show as a table")
        expect(dialog).to_contain_text("Population of Amherst")
        expect(dialog).to_contain_text("39,263")
        page.keyboard.press("Escape")
        expect(page.locator("#trend .card-menu summary")).to_be_focused()
    choose(page, "map", "Show as a table")
    expect(dialog).to_contain_text("Abington")
    dialog.get_by_role("button", name="Close").click()
    expect(dialog).to_be_hidden()

    name, svg = downloaded(page, "trend", "SVG picture")
    words = " ".join(ET.fromstring(svg).itertext())
    assert name == "population-of-amherst.svg"
    assert "Population of Amherst" in words
    assert "Method: Recommended" in words
    assert downloaded(page, "map", "PNG picture")[1].startswith(b"\x89PNG")

    monkeypatch.setattr(responses, "MAX_WHOLE_BYTES", 1000)
    visit(page, site)
    large = from_route(f"{site}_download/towns/table.csv?v=1")
    assert downloaded(page, "table", "CSV of all 351 towns") == large
