from dataclasses import replace

import pytest
from playwright.sync_api import expect

from callbacks.navigation import PAGES
from layouts import links
from layouts.shell import TABS
from layouts.view import View
from projection_engine import Scenario
from tests.helpers.browser import violations


@pytest.fixture(scope="module")
def query(dataset):
    """Two scenarios and an area, and a damaged part so that the notice is checked too."""
    view = replace(
        View.default(dataset),
        place=dataset.places.resolve("Amherst"),
        scenario=Scenario(
            name="Half",
            changes=[{"lever": "immigration", "scale": 0.5}],
            areas={"District": ["Lee", "Lenox"]},
        ),
        others=(Scenario(changes=[{"lever": "fertility", "scale": 1.1}]),),
        compared=(dataset.places.resolve("Lee"),),
    )
    return f"{links.query(view)}&year=never"


@pytest.mark.parametrize("path", [each.path for each in PAGES])
def test_axe_finds_nothing_serious_on_a_desktop_or_a_phone(page, site, query, path):
    page.goto(f"{site}{path}{query}")
    expect(page.locator("#notice")).to_contain_text("never")
    expect(page.locator("h1")).not_to_contain_text("Running the projection")
    page.wait_for_load_state("networkidle")
    found = {1440: violations(page)}
    page.set_viewport_size({"width": 390, "height": 800})
    found[390] = violations(page)
    assert not any(found.values()), "\n".join(f"{w} px, {v}" for w in found for v in found[w])


def test_the_keyboard_reaches_the_place_search_and_picks_a_place(page, site):
    page.goto(site)
    expect(page.locator("h1")).to_contain_text("Massachusetts")
    page.get_by_role("link", name="Skip to the page").focus()
    box = page.get_by_role("textbox", name="Find a place")
    for _ in range(len(TABS) + 1):
        page.keyboard.press("Tab")
    expect(box).to_be_focused()
    page.keyboard.type("Lenox")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("Lenox")
