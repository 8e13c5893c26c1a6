import re
from pathlib import Path
from xml.etree import ElementTree as ET

from playwright.sync_api import expect

from layouts.words.wording import rounded
from projection_engine import Scenario, project
from tests.helpers.browser import card_menu, downloaded_rows, open_tab, search, visit


def saved(page, card, item):
    with page.expect_download() as download:
        card_menu(page, card, item).press("Enter")
    return Path(download.value.path()).read_bytes()


def test_school_ages_if_immigration_halves_in_three_choices_and_a_link(page, site, dataset):
    visit(page, site)
    search(page, "Lynn")
    expect(page.locator("h1")).to_contain_text("Lynn")
    page.get_by_role("button", name="Who").click()
    page.get_by_role("option", name="School age (5 to 17)").click()
    expect(page.locator("h1")).to_contain_text("people aged 5 to 17")
    page.get_by_role("checkbox", name="Immigration halves").click()

    halved = project(Scenario(changes=[{"lever": "immigration", "scale": 0.5}]), dataset)
    children = halved.table(places="Lynn", years=2050, ages="5-17")["population"].sum()
    answer = f"Lynn would have about {rounded(children)} people aged 5 to 17 in 2050"
    expect(page.locator("h1")).to_contain_text(answer)
    expect(page.locator(".difference")).to_contain_text("fewer people aged 5 to 17")
    expect(page.locator("#trend-note")).to_contain_text("ages 5 to 17 are interpolated")

    link = page.url
    page.evaluate("sessionStorage.clear(); localStorage.clear()")
    visit(page, link)
    expect(page.locator("h1")).to_contain_text(answer)
    expect(page.get_by_role("button", name="Who")).to_contain_text("School age")


def test_a_phone_takes_a_typed_band_and_plays_the_years_as_one_step_back(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, f"{site}?v=1&year=2046")
    ages = page.get_by_role("textbox", name="type ages")
    ages.fill("60 and over")
    ages.press("Enter")
    expect(page.locator("#trend h2")).to_have_text("People aged 60 and over in Massachusetts")
    expect(page.get_by_role("button", name="Who")).to_have_text("Other ages")
    ages.fill("17-5")
    ages.press("Enter")
    expect(page.locator("#notice")).to_contain_text("Put the lower age first")
    expect(ages).to_have_value("60+")

    page.get_by_role("button", name="Play").press("Enter")
    expect(page.get_by_role("button", name="Pause")).to_be_in_viewport()
    expect(page.locator("#map h2")).to_contain_text("aged 60 and over, 2020 to 2050")
    expect(page.locator("#pyramid .legend")).to_contain_text("Female, 2050")
    expect(page.locator(".play")).to_have_text("Play")
    expect(page).not_to_have_url(re.compile("2046"))
    page.go_back()
    expect(page.locator("h1")).to_contain_text("aged 60 and over in 2046")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_leaving_the_page_stops_play(page, site):
    visit(page, f"{site}?v=1&year=2030")
    page.get_by_role("button", name="Play").click()
    expect(page.locator("h1")).not_to_contain_text("in 2030")
    open_tab(page, "Housing")
    expect(page.locator("h1")).to_contain_text("homes")
    open_tab(page, "Population")
    expect(page.locator(".play")).to_have_text("Play")
    expect(page.locator("h1")).to_contain_text(re.compile(r"people in 20[34]\d"))


def test_a_pasted_projection_reaches_the_chart_its_table_and_its_pictures(page, site):
    visit(page, f"{site}?v=1&place=town:amherst&year=2020")
    page.get_by_text("Compare with another projection").press("Enter")
    page.get_by_label("Its name").fill("<b>Official</b>")
    page.get_by_label("Its years and totals").fill("2020 forty")
    page.get_by_role("button", name="Show on the chart").press("Enter")
    expect(page.locator("#series-problem")).to_contain_text("Line 1")
    page.get_by_label("Its years and totals").fill("2020\t2032\n40,000\t42,000")
    page.get_by_role("button", name="Show on the chart").press("Enter")
    expect(page.locator("#series-gap")).to_contain_text("737 (1.9%) more than the 39,263 here")
    expect(page.locator("#trend .legend")).to_contain_text("<b>Official</b>")

    in_file = downloaded_rows(page, card_menu(page, "#trend", "CSV"))
    card_menu(page, "#trend", "Show as a table").press("Enter")
    rows = page.locator("dialog tbody tr")
    expect(rows.first).to_be_visible()
    shown = [row.replace(",", "").split("\t") for row in rows.all_inner_texts()]
    assert shown == [row[2:] for row in in_file[1:]]
    page.keyboard.press("Escape")

    svg = ET.fromstring(saved(page, "#trend", "SVG"))
    words = " ".join(svg.itertext())
    assert "<b>Official</b>" in words
    assert re.search(r"Population of Amherst.*Scenario: no changes. Method: Rec.*Data: ", words)
    assert saved(page, "#map", "PNG").startswith(b"\x89PNG")

    page.get_by_role("button", name="Remove it").press("Enter")
    expect(page.locator("#trend .legend")).not_to_contain_text("Official")
