import io
import json
from dataclasses import replace

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from layouts import links
from layouts.view import View
from projection_engine import Scenario
from projection_engine.dataset.age_bands import AgeBand
from tests.browser.steps import downloaded_rows, search

NAME = "<b>Half</b> & =1"
HALF = Scenario(name=NAME, changes=[{"lever": "immigration", "scale": 0.5}])


@pytest.fixture
def query(dataset):
    place = dataset.places.resolve("Amherst")
    return links.query(replace(View.default(dataset), place=place, year=2035, scenario=HALF))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).press("Enter")


def upload(page, content):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Open a JSON file").click()
    chooser.value.set_files({"name": "plan.json", "mimeType": "text/plain", "buffer": content})


def test_a_copied_link_opens_in_another_browser_which_sees_nothing_else(browser, page, site, query):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{site}share{query}")
    expect(page.locator("h1")).to_contain_text("Amherst")
    press(page, "Save in this browser")
    press(page, "Copy link")
    expect(page.locator("#toast")).to_have_text("Link copied.")
    link = page.evaluate("navigator.clipboard.readText()")
    assert link == f"{site}share{query}"

    with browser.new_context() as context:
        other = context.new_page()
        other.goto(f"{site}share?v=2")
        expect(other.locator("#share-source")).to_contain_text("Scenario: no changes")
        expect(other.locator("#saved-scenarios")).to_have_text("Nothing is saved yet.")
        other.goto(link)
        expect(other.locator("#share-source")).to_contain_text(NAME)
        assert context.cookies() == []


def test_a_damaged_or_newer_link_keeps_the_screen_and_history_still_works(page, site, query):
    page.goto(f"{site}share{query}")
    expect(page.locator("h1")).to_contain_text("Amherst")
    for damaged, message in (("?v=2", "newer"), ("?v=1&place=Lee&scenario=eNq", "damaged")):
        page.goto(f"{site}share{damaged}")
        expect(page.get_by_role("alert")).to_contain_text(message)
        expect(page.locator("#share-source")).to_contain_text(NAME)
    page.get_by_role("link", name="Open the part that can be read").click()
    expect(page.locator("h1")).to_contain_text("for Lee")
    expect(page.get_by_role("alert", include_hidden=True)).to_be_empty()
    search(page, "Lenox")
    expect(page.locator("h1")).to_contain_text("Lenox")
    page.go_back()
    expect(page.locator("h1")).to_contain_text("for Lee")
    page.go_forward()
    expect(page.locator("h1")).to_contain_text("Lenox")


def test_a_scenario_is_saved_reopened_deleted_and_restored(page, site, query):
    page.goto(f"{site}share{query}")
    expect(page.locator("h1")).to_contain_text("Amherst")
    press(page, "Save in this browser")
    page.goto(f"{site}share")
    press(page, f"Open {NAME}")
    expect(page.locator("#share-source")).to_contain_text(f"{NAME} (immigration at ")
    press(page, f"Delete {NAME}")
    assert json.loads(page.evaluate("localStorage['massproj.scenarios']"))["saved"] == []
    page.keyboard.press("Enter")  # the focus is on Restore
    expect(page.get_by_role("button", name=f"Open {NAME}")).to_be_visible()

    newer = '{"version":2}'
    page.evaluate("text => localStorage['massproj.scenarios'] = text", newer)
    press(page, "Save in this browser")
    expect(page.locator("#saved-scenarios")).to_contain_text("A newer massproj")
    assert page.evaluate("localStorage['massproj.scenarios']") == newer


def test_on_a_phone_files_go_up_and_down_and_a_refusal_is_in_sight(page, site):
    page.set_viewport_size({"width": 390, "height": 600})
    page.goto(f"{site}share?v=1&place=town:amherst")
    expect(page.locator("h1")).to_contain_text("Amherst")
    upload(page, HALF.to_json().encode())
    expect(page.locator("#opened-scenario")).to_contain_text(NAME)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as JSON").click()
    assert Scenario.from_json(download.value.path().read_bytes()) == HALF
    heading, row = downloaded_rows(page, "[aria-label='Totals, Amherst: wide CSV']", source=True)
    assert (heading[2], row[2]) == ("2020", "39263")
    assert NAME in row[-1]

    for _ in range(2):
        upload(page, b" " * 600_000)
        expect(page.get_by_role("alert")).to_contain_text("may have 500,000")
        page.locator(".site-footer").scroll_into_view_if_needed()
        expect(page.get_by_role("alert")).to_be_in_viewport(ratio=1)
        press(page, "Dismiss")
        expect(page.get_by_role("alert", include_hidden=True)).to_be_empty()
    expect(page.locator("#share-source")).to_contain_text(NAME)
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_lost_server_is_reported_until_it_answers_again(page, site, faults):
    page.goto(f"{site}share")
    expect(page.locator("h1")).to_contain_text("Massachusetts")
    page.route("**/_dash-update-component*", lambda route: route.abort())
    search(page, "Lenox")
    expect(page.locator("#toast")).to_contain_text("cannot be reached")
    page.unroute("**/_dash-update-component*")
    search(page, "Lee")
    expect(page.locator("h1")).to_contain_text("for Lee")
    expect(page.locator("#toast")).to_be_empty()
    faults.clear()  # Dash writes each lost request to the console


def test_the_profile_prints_on_two_pages_even_with_a_hundred_changes(page, site, dataset):
    changes = [{"lever": "fertility", "scale": 1.001, "places": ["Amherst", "Lee"]}] * 100
    scenario = Scenario(name="A long name " * 10, changes=changes)
    view = replace(
        View.default(dataset),
        place=dataset.places.resolve("Amherst"),
        scenario=scenario,
        year=2033,
        ages=AgeBand(11, 13),
    )
    page.goto(f"{site}share{links.query(view)}")
    expect(page.locator("h1")).to_contain_text("Amherst")
    page.get_by_role("link", name="Printable profile").click()
    page.locator("#printed-pyramid .bars").first.wait_for()
    for paper in ("Letter", "A4"):
        pages = PdfReader(io.BytesIO(page.pdf(format=paper))).pages
        first, second = (" ".join(sheet.extract_text().split()) for sheet in pages)
        assert "39,263" in first
        assert "people aged 11 to 13 in 2033" in first
        assert "* 2033 is interpolated" in first
        assert "Population aged 11 to 13, baseline" in first
        assert "And 90 more" in second
        assert all(dataset.fingerprint[:8] in text for text in (first, second))
