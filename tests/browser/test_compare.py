from playwright.sync_api import expect

from layouts import links
from layouts.view import View
from projection_engine import Scenario, project
from tests.browser.steps import click_on_map, downloaded_rows, search

MARKUP = "<b>Hill</b> & vale"


def test_an_area_is_pasted_picked_found_renamed_and_deleted(page, site):
    page.goto(f"{site}areas")
    page.locator("#area-map .choroplethlocation").first.wait_for()
    status, towns = page.locator("#area-status"), page.get_by_label("Towns, one a line")
    towns.fill("Amherst, Plymuth")
    expect(status).to_contain_text("Did you mean Plymouth")
    towns.fill("Amherst, Middleboro")
    expect(status).to_contain_text("2 towns")
    page.locator("#area-map").scroll_into_view_if_needed()
    click_on_map(page, "town:middleborough", "#area-map")
    expect(status).to_have_text("1 town, with 39,263 people in the 2020 census.")
    click_on_map(page, "town:petersham", "#area-map")
    expect(status).to_have_text("2 towns, with 40,457 people in the 2020 census.")
    page.get_by_label("Name of the area").fill(MARKUP)
    page.get_by_role("button", name="Save area").press("Enter")
    expect(page.locator("#area-list h3")).to_have_text(MARKUP)

    finder = page.get_by_role("button", name="Find a place")
    expect(finder).to_contain_text(MARKUP)
    search(page, "Lynn")
    page.wait_for_url("**place=town:lynn*")
    search(page, MARKUP)
    page.wait_for_url("**place=area:*")
    page.reload()
    expect(finder).to_contain_text(MARKUP)

    page.get_by_role("button", name="Edit or rename").press("Enter")
    expect(towns).to_have_value("Amherst\nPetersham")
    page.get_by_label("Name of the area").fill("Quabbin")
    page.get_by_role("button", name="Save area").press("Enter")
    expect(finder).to_contain_text("Quabbin")
    page.get_by_role("button", name="Delete Quabbin").press("Enter")
    expect(page.locator("#area-list")).to_contain_text("None yet")
    page.go_back()
    expect(page.locator("#area-list h3")).to_have_text("Quabbin")


def test_two_scenarios_are_compared_on_a_phone(page, site, dataset):
    half = Scenario(name=MARKUP, changes=[{"lever": "immigration", "scale": 0.5}])
    babies = Scenario(name="Babies", changes=[{"lever": "fertility", "scale": 1.2}])
    view = View.default(dataset).with_scenarios([half, babies], 0)
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{site}compare{links.query(view)}&place=town:lynn")
    expect(page.locator("#compare-trend .legendtext")).to_have_text(["Baseline", MARKUP, "Babies"])
    expect(page.locator("#compare-pyramids .scatterlayer .trace")).to_have_count(3)

    page.get_by_role("button", name="Babies", exact=True).press("Enter")
    before, after = (
        project(s, dataset).table("totals", places="Lynn", years=2050)["population"].item()
        for s in (Scenario(), babies)
    )
    expect(page.locator("#compare-steps b")).to_have_text(f"{after - before:+,}")
    expect(page.locator("#compare-map-title")).to_contain_text("Babies against the baseline")
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    toggle = page.get_by_role("button", name="No immigration")
    toggle.press("Enter")
    expect(toggle).to_have_attribute("aria-pressed", "true")
    expect(page.locator("#compare-steps li")).to_have_count(2)


def test_places_are_added_indexed_ranked_and_filtered(page, site):
    page.goto(f"{site}places?v=1&place=town:lee")
    expect(page.locator("h1")).to_contain_text("in Lee")
    page.get_by_role("button", name="Place to add").click()
    page.get_by_role("searchbox").fill("Lynn")
    page.get_by_role("option", name="Lynn", exact=True).click()
    page.get_by_role("button", name="Add", exact=True).press("Enter")
    expect(page.locator("#places-trend .legendtext")).to_have_text(["Lee", "Lynn"])
    page.get_by_role("radio", name="Index").click()
    expect(page.locator("#ranking-title")).to_contain_text("percent change")
    page.get_by_role("button", name="Remove Lee").press("Enter")
    expect(page.locator("#places-trend .legendtext")).to_have_text(["Lynn"])

    page.locator("#ranking").scroll_into_view_if_needed()
    page.get_by_label("County Filter Input").fill("Suffolk")
    expect(page.locator("#ranking .ag-cell[col-id=town]")).to_have_count(4)
    page.locator("#ranking .ag-header-cell-text", has_text="People in 2020").click()
    first = page.locator("#ranking [row-index='0'] [col-id=town]")
    expect(first).to_have_text("Winthrop")
    assert len(downloaded_rows(page, "#ranking-download")) == 1 + 351
