"""Fetching the Census Bureau's data from a local server's pages, against the stand-in."""

from playwright.sync_api import expect

from app import create_app
from tests.fetching.stand_in import KEY, ZIP, reply
from tests.helpers.browser import serving

LONG = 90_000  # milliseconds, for a dataset to be built


def test_boundaries_and_counts_show_at_once_and_can_be_put_aside(browser, dataset, bureau):
    with serving(create_app(dataset, offers_fetch=True)) as local, browser.new_page() as page:
        errors = []
        page.on("pageerror", lambda error: errors.append(error.message))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        page.goto(f"{local}?place=Acton")
        footer, card = page.locator("footer"), page.locator("#map")
        button = card.get_by_role("button", name="Get the official boundaries")
        expect(card).to_contain_text("Boundaries are approximate")
        assert bureau.asked == []
        bureau.faults[".zip"] = [reply(404)]
        button.click()
        expect(card).to_contain_text("status 404")
        button.click()
        expect(footer).to_contain_text("Bureau’s boundaries, fetched", timeout=LONG)
        expect(page.locator("h1")).to_contain_text("Acton")
        expect(card).not_to_contain_text("Boundaries are approximate")
        assert bureau.asked == [ZIP, ZIP]

        page.get_by_role("link", name="Get the official counts too").click()
        page.get_by_label("Census API key").fill(KEY)
        page.get_by_role("button", name="Get the official counts").click()
        expect(footer).to_contain_text("boundaries and counts", timeout=LONG)
        expect(page.get_by_label("Census API key")).to_have_value("")
        assert KEY not in page.evaluate("JSON.stringify([localStorage, sessionStorage, location])")

        bureau.asked.clear()
        footer.get_by_role("button", name="Go back to the bundled data").click()
        expect(footer).to_contain_text(f"data {dataset.fingerprint[:8]}")
        footer.get_by_role("button", name="Use the Census Bureau’s data again").click()
        expect(footer).to_contain_text("boundaries and counts")
        assert (bureau.asked, errors) == ([], [])
