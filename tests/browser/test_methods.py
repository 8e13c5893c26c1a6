from playwright.sync_api import expect

from projection_engine.methods import METHODS
from tests.helpers.browser import (
    card_menu,
    downloaded_rows,
    open_tab,
    rows_on_screen,
    search,
    visit,
)


def test_the_methods_page_overlays_explains_and_leads_to_each_method(page, site):
    page.goto(f"{site}methods?v=1&place=region:cape-and-islands")
    expect(page.locator("#methods .legendtext")).to_have_text([m.label for m in METHODS.values()])
    expect(page.locator("#approaches .legendtext")).to_have_count(4)
    expect(page.locator("#methods-warning")).to_contain_text("not their authors’ figures")
    _, *rows = downloaded_rows(page, card_menu(page, "#methods-table", "CSV"))
    assert [row[2:] for row in rows] == rows_on_screen(page, "#methods-table")

    boston = page.locator("#method-boston-gross")
    expect(boston).to_contain_text("models Boston alone")
    boston.get_by_text("Its inputs").click()
    moves = boston.get_by_role("row", name="That city’s moves by single age")
    expect(moves).to_contain_text("estimate")
    boston.get_by_role("link").click()
    expect(page.locator("h1")).to_contain_text("Cape and Islands region is projected")
    expect(page.locator("#population-warning")).to_contain_text(METHODS["boston-gross"].label)


def test_an_artifact_is_flagged_on_every_page_that_shows_it(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{site}methods?v=1&place=town:amherst")
    expect(page.locator("#methods-cautions")).to_contain_text("UMDI 2013, UMDI 2015, UMDI 2022")
    expect(page.locator("#method-umdi-2015")).to_contain_text("the report’s -24,462")
    expect(page.locator("#method-umdi-2022")).to_contain_text("college fix: Suffolk County.")
    page.locator("#method-umdi-2013").get_by_role("link").click()
    expect(page.locator("#population-warning")).to_contain_text("not to enrollment")
    page.get_by_role("link", name="Profile", exact=True).click()
    expect(page.locator("#moves-note")).to_contain_text("moves, not movers")
    expect(page.locator("#profile-warning")).to_contain_text("not to enrollment")


def test_a_regions_profile_on_a_phone(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, f"{site}?v=1&place=region:cape-and-islands")
    expect(page.locator("#population-warning")).to_contain_text(
        "Seasonal residents are not counted"
    )
    page.get_by_role("link", name="Profile", exact=True).click()
    legends = {
        "growth": ["Cape and Islands region", "Massachusetts"],
        "age-groups": ["0 to 19", "20 to 39", "40 to 64", "65 and over"],
        "moves": ["Moves in", "Moves out"],
        "births-and-deaths": ["Births", "Deaths"],
    }
    for card, names in legends.items():
        expect(page.locator(f"#{card} .legendtext")).to_have_text(names)
    expect(page.locator("#profile-warning")).to_be_visible()
    expect(page.locator("#net-migrants .point")).to_have_count(18)
    expect(page.locator("#net-migrants-note")).not_to_contain_text("5.25 years")
    page.locator("#net-migrants label", has_text="2020–25").click()
    expect(page.locator("#net-migrants-note")).to_contain_text("5.25 years")

    shown = rows_on_screen(page, "#regional-components")
    _, *rows = downloaded_rows(page, card_menu(page, "#regional-components", "CSV"))
    assert [row[4:] for row in rows] == [row[1:] for row in shown]
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    search(page, "Central region")
    expect(page.locator("#profile-warning")).to_be_hidden()


def test_accuracy_is_readable_on_a_phone_and_its_method_stays_there(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{site}accuracy?v=1&place=town:acton")
    expect(page.locator("h1")).to_contain_text("Recommended")
    tables = page.locator(":is([id^=compared-], #errors-by-age).card .plain")
    expect(tables).to_have_count(4)
    assert tables.evaluate_all("all => all.map(t => t.scrollWidth - t.clientWidth)") == [0] * 4
    page.get_by_role("button", name="Method to show").click()
    page.get_by_role("option", name="Hamilton-Perry").click()
    expect(page.locator("h1")).to_contain_text("Hamilton-Perry")
    page.set_viewport_size({"width": 1440, "height": 900})
    open_tab(page, "Population")
    expect(page.locator("h1")).to_contain_text("Acton is projected")
    expect(page.locator("#population-warning")).not_to_contain_text("Hamilton-Perry")
