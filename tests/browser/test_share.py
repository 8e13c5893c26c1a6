import io
import json
from dataclasses import replace

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from layouts import links
from layouts.view import View
from projection_engine import Scenario
from projection_engine.dataset.ages import AgeBand
from tests.helpers.browser import downloaded_rows, open_tab, search, violations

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
        page.get_by_role("button", name="Open a scenario file").click()
    chooser.value.set_files({"name": "plan.json", "mimeType": "text/plain", "buffer": content})


def test_a_copied_link_opens_in_another_browser_which_sees_nothing_else(browser, page, site, query):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{site}share{query}")
    expect(page.locator("h1")).to_contain_text("Amherst")
    press(page, "Save in this browser")
    press(page, "Copy link")
    expect(page.locator("#share-link-copy")).to_have_text("Copied")
    link = page.evaluate("navigator.clipboard.readText()")
    assert link == site + query
    page.get_by_role("button", name="Copy address").click()
    expect(page.locator("#share-api-address-copy")).to_have_text("Copied")
    address = page.evaluate("navigator.clipboard.readText()")
    assert "Amherst,2020,39263" in page.request.get(address).text()

    with browser.new_context() as context:
        other = context.new_page()
        other.goto(f"{site}share?v=2")
        expect(other.locator("#share-citation")).to_contain_text("Scenario: no changes")
        expect(other.locator("#saved-note")).to_have_text("Nothing is saved yet.")
        other.goto(link)
        expect(other.locator("#trend")).to_contain_text(NAME)
        assert context.cookies() == []


def test_the_copied_link_is_of_the_page_that_the_visitor_came_from(page, site, query):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    share, link = page.get_by_role("link", name="Share and download"), page.locator("#share-link")
    page.goto(f"{site}housing{query}")
    expect(page.locator("h1")).to_contain_text("Amherst")
    share.click()
    expect(link).to_have_text(f"{site}housing{query}")
    press(page, "Copy link")
    expect(page.locator("#share-link-copy")).to_have_text("Copied")
    assert page.evaluate("navigator.clipboard.readText()") == f"{site}housing{query}"

    page.get_by_role("link", name="Printable profile").click()
    expect(link).to_have_count(0)
    page.go_back()
    expect(link).to_have_text(f"{site}housing{query}")

    open_tab(page, "Population")
    expect(link).to_have_count(0)
    share.click()
    expect(link).to_have_text(site + query)

    page.goto(f"{site}no-such-page{query}")
    expect(share).to_have_attribute("href", f"./share{query}")
    share.click()
    expect(link).to_have_text(site + query)


def test_a_damaged_or_newer_link_keeps_the_screen_and_history_still_works(page, site, query):
    page.goto(f"{site}share{query}")
    expect(page.locator("h1")).to_contain_text("Amherst")
    for damaged, message in (("?v=2", "newer"), ("?v=1&place=Lee&scenario=eNq", "damaged")):
        page.goto(f"{site}share{damaged}")
        expect(page.locator("#notice")).to_contain_text(message)
        expect(page.locator("#share-citation")).to_contain_text(NAME)
    page.get_by_role("link", name="Open the part that can be read").click()
    expect(page.locator("h1")).to_contain_text("for Lee")
    expect(page.locator("#notice")).to_be_empty()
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
    page.get_by_label("Name (optional)").fill("Second")
    page.keyboard.press("Enter")
    expect(page.locator("#saved-status")).to_contain_text("Saved “Second”")
    assert violations(page) == []
    page.goto(f"{site}share")
    page.locator("#saved-list").get_by_text(NAME).click()
    press(page, "Open")
    expect(page.locator("#share-citation")).to_contain_text(f"{NAME} (immigration at ")
    for name in (NAME, "Second"):
        press(page, "Delete")
        expect(page.locator("#saved-list")).not_to_contain_text(name)
    assert json.loads(page.evaluate("localStorage['massproj-scenarios']"))["saved"] == []
    for name in ("Second", NAME):
        press(page, "Undo delete")
        expect(page.locator("#saved-list")).to_contain_text(name)

    page.goto(f"{site}share?v=1")
    expect(page.locator("h1")).to_contain_text("Massachusetts")
    page.get_by_label("Name (optional)").fill("Second")
    page.keyboard.press("Enter")
    expect(page.locator("#saved-list").get_by_text("Second")).to_have_count(2)

    for key, text, message in (
        ("massproj-scenarios", '{"version":2}', "A newer massproj"),
        ("massproj-scenarios", '{"version":1,"sav', "cannot be read"),
        ("massproj.scenarios", '{"version":2}', "A newer massproj"),
    ):
        page.evaluate(
            "([k, text]) => { localStorage.clear(); localStorage[k] = text }", [key, text]
        )
        page.reload()
        expect(page.locator("h1")).to_contain_text("Massachusetts")
        press(page, "Save in this browser")
        expect(page.locator("#saved-status")).to_contain_text(message)
        expect(page.locator("#saved-note")).to_contain_text(message)
        kept = page.evaluate("Object.entries(localStorage)")
        assert [item for item in kept if "scenarios" in item[0]] == [[key, text]]


def test_on_a_phone_files_go_up_and_down_and_a_refusal_is_in_sight(page, site):
    page.set_viewport_size({"width": 390, "height": 600})
    page.goto(f"{site}share?v=1&place=town:amherst")
    expect(page.locator("h1")).to_contain_text("Amherst")
    upload(page, HALF.to_json().encode())
    expect(page.locator("#saved-status")).to_contain_text(NAME)
    expect(page.locator("#share-citation")).to_contain_text(NAME)
    with page.expect_download() as download:
        press(page, "Scenario file")
    assert Scenario.from_json(download.value.path().read_bytes()) == HALF
    heading, row = downloaded_rows(page, "[aria-label='Totals, Amherst: wide CSV']", source=True)
    assert (heading[2], row[2]) == ("2020", "39263")
    assert NAME in row[-1]

    for _ in range(2):
        upload(page, b" " * 600_000)
        expect(page.locator("#notice")).to_contain_text("may have 500,000")
        page.locator(".site-footer").scroll_into_view_if_needed()
        expect(page.locator("#notice")).to_be_in_viewport(ratio=1)
        press(page, "Dismiss")
        expect(page.locator("#notice")).to_be_empty()
    expect(page.locator("#share-citation")).to_contain_text(NAME)
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_lost_server_is_reported_until_it_answers_again(page, site, faults):
    page.goto(f"{site}share")
    expect(page.locator("h1")).to_contain_text("Massachusetts")
    page.route("**/_dash-update-component*", lambda route: route.abort())
    page.get_by_placeholder("Find a place").fill("Lenox")
    expect(page.locator("#connection")).to_contain_text("did not answer")
    page.unroute("**/_dash-update-component*")
    search(page, "Lee")
    expect(page.locator("h1")).to_contain_text("for Lee")
    expect(page.locator("#connection")).to_be_empty()
    faults.clear()  # Dash writes each lost request to the console


def test_the_profile_prints_on_four_pages_even_with_a_hundred_changes(page, site, dataset):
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
        texts = [" ".join(sheet.extract_text().split()) for sheet in pages]
        first, second, third, fourth = texts
        assert "39,263" in first
        assert "people aged 11 to 13 in 2033" in first
        assert "* 2033 is interpolated" in first
        assert "Population aged 11 to 13, baseline" in first
        assert "And 90 more" in second
        assert all(dataset.fingerprint[:8] in text for text in texts)
        assert "Amherst would need" in third
        assert "in the labor force in 2033" in fourth


@pytest.mark.parametrize("path", ["printable", ""])
def test_the_notice_about_a_damaged_link_shows_on_a_slow_machine_and_in_print(page, site, path):
    page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 3})
    page.goto(f"{site}{path}?v=1&place=town:lee&scenario=eNq")
    page.locator(".bars").first.wait_for(timeout=90_000)
    expect(page.locator("#notice")).to_contain_text("damaged")
    first = PdfReader(io.BytesIO(page.pdf())).pages[0].extract_text()
    assert "Part of this link could not be used" in " ".join(first.split())
