"""The uploaded figures here are made up."""

import json

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.helpers.browser import card_menu, downloaded_rows, open_tab
from tests.helpers.stored import LENOX, V1, entry

NAME = "<b>lee.csv"
FILL_STORAGE = """() => {
  for (let size = 1 << 22, text = ""; size; size >>= 1) {
    const longer = text + "x".repeat(size);
    try { localStorage.setItem("filler", longer); text = longer; } catch {}
  }
}"""


def choose(page, name, content):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a table").press("Enter")
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})


def open_with(page, site, key, text):
    page.goto(f"{site}health")
    page.evaluate("([key, text]) => localStorage.setItem(key, text)", [key, text])
    page.goto(f"{site}data")


def test_an_upload_is_used_in_this_browser_alone_until_it_is_removed(page, browser, site):
    page.goto(f"{site}data?place=Lee&year=2020")
    preview, banner = page.locator("#upload-preview"), page.locator("#upload-banner")
    choose(page, "big.csv", b"0" * 10_000_100)
    expect(page.locator("#upload-status")).to_contain_text("big.csv is too large")
    content = b"town,year,population\nLee,2020,6100\n"
    choose(page, NAME, content)
    page.get_by_role("button", name="Discard").click()
    expect(preview).to_be_empty()
    choose(page, NAME, content)
    expect(preview).to_contain_text("Lee5,7886,100")
    found = Axe().run(page).response["violations"]
    assert [rule["id"] for rule in found if rule["impact"] in ("serious", "critical")] == []

    page.evaluate(FILL_STORAGE)
    page.get_by_role("button", name="Use this file").click()
    expect(page.locator("#upload-status")).to_contain_text("storage is full")
    page.evaluate("localStorage.removeItem('filler')")
    page.get_by_role("button", name="Use this file").click()
    expect(banner).to_contain_text(NAME)
    choose(page, "lenox.csv", b"town,year,population\nLenox,2040,4321\n")
    page.get_by_role("button", name="Use this file").click()
    page.get_by_role("button", name="Remove lenox.csv").click()
    expect(banner).to_contain_text(f"upload: {NAME}.")

    open_tab(page, "Population")
    expect(page.locator("h1")).to_contain_text("6,100")
    rows = downloaded_rows(page, card_menu(page, "#table", "CSV"), source=True)
    assert "6100" in rows[1]
    assert NAME in rows[1][-1]

    with browser.new_context() as other_browser:
        other = other_browser.new_page()
        other.goto(page.url)
        expect(other.locator("h1")).to_contain_text("5,788")
        expect(other.locator("#upload-banner")).to_be_empty()

    page.get_by_role("button", name="Stop using uploads").click()
    expect(banner).to_be_empty()
    expect(page.locator("h1")).to_contain_text("5,788")


def pick(page, field, option):
    page.locator(f"#upload-{field}").click()
    page.get_by_role("option", name=option, exact=True).click()


def test_a_new_kind_or_year_rereads_the_file(page, site):
    page.goto(f"{site}data")
    preview = page.locator("#upload-preview")
    choose(page, "a.csv", b"town,figure\nLee,6100\n")
    expect(preview).to_contain_text("give its kind")
    pick(page, "kind", "Population")
    expect(preview).to_contain_text("give its year")
    pick(page, "year", "2020")
    expect(preview).to_contain_text("Lee5,7886,100")
    page.get_by_role("button", name="Use this file").click()
    expect(page.locator("#upload-files")).to_contain_text("a.csv (Population, 2020)")
    expect(page.locator("#upload-kind")).to_be_hidden()


def test_a_refused_upload_can_be_given_its_year_or_removed(page, site):
    undated = "town,population\nLee,6100\n"
    files = [entry("a.csv", undated), entry("b.csv", undated), entry("lenox.csv", LENOX)]
    open_with(page, site, "uploads", json.dumps(json.dumps({"version": 2, "files": files})))
    listed, banner = page.locator("#upload-files"), page.locator("#upload-banner")
    expect(banner).to_contain_text("your upload: lenox.csv.")
    expect(listed).to_contain_text("Not in use. b.csv does not say its year")
    page.get_by_role("button", name="Remove b.csv").click()
    expect(listed.get_by_role("listitem")).to_have_count(2)
    page.get_by_role("button", name="Set kind and year of a.csv").click()
    pick(page, "year", "2020")
    page.get_by_role("button", name="Use this file").click()
    expect(banner).to_contain_text("your upload: a.csv, lenox.csv.")
    expect(listed).not_to_contain_text("Not in use")


def test_an_upload_of_the_first_release_opens_and_stays_removed(page, site):
    kept = json.loads((V1 / "browser-storage.json").read_bytes())["massproj.uploads"]
    open_with(page, site, "massproj.uploads", json.dumps(kept))
    expect(page.locator("#upload-banner")).to_contain_text("your upload: totals.csv.")
    page.reload()
    page.get_by_role("button", name="Remove totals.csv").click()
    expect(page.locator("#upload-banner")).to_be_empty()
    page.reload()
    expect(page.locator("h1")).to_contain_text("The data")
    expect(page.locator("#upload-banner")).to_be_empty()


@pytest.mark.parametrize(
    ("key", "text"),
    [("massproj.uploads", '{"version": 1, "fil'), ("uploads", json.dumps("x" * 3_000_000))],
    ids=["damaged", "oversized"],
)
def test_a_store_that_cannot_be_used_can_be_removed(page, site, key, text):
    open_with(page, site, key, text)
    expect(page.locator("h1")).to_contain_text("The data")
    page.get_by_role("button", name="Remove it").click()
    expect(page.locator("#upload-banner")).to_be_empty()
    assert page.evaluate("key => JSON.parse(localStorage.getItem(key))", key) is None
