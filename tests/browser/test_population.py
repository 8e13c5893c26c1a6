import re
from itertools import pairwise

from playwright.sync_api import expect

from tests.helpers.browser import (
    card_menu,
    click_on_map,
    downloaded_rows,
    open_tab,
    rows_on_screen,
    search,
    slider,
    visit,
)


def test_choose_a_town_move_a_slider_and_download_what_is_on_screen(page, site):
    visit(page, site)
    expect(page.locator("h1")).to_contain_text("Massachusetts is projected to have about")
    click_on_map(page, "town:worcester")
    expect(page.locator("h1")).to_contain_text("Worcester is projected")
    headline, before = page.locator("h1").inner_text(), rows_on_screen(page)
    assert before[0][:2] == ["2020–25", "206518"]
    page.evaluate("scrollTo(0, 0)")
    for part in ("h1", "#map .chart", "#pyramid .chart", "#assumption-attraction"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)

    requests = []
    page.on("request", lambda request: requests.append(request.url))
    track = page.locator("#assumption-fertility .dash-slider-track")
    track.click(position={"x": track.bounding_box()["width"] - 4, "y": 1})
    expect(page.locator(".difference")).to_contain_text("more people in 2050 than the baseline")
    expect(page.locator("#assumption-fertility .readout")).to_have_text(
        re.compile(r"baseline \d\.\d\d → \d\.\d\d children per woman")
    )
    expect(page.locator("h1")).not_to_have_text(headline)
    expect(page.locator("#trend .legend")).to_contain_text("Your scenario")
    expect(page.locator("#table td").last).not_to_have_text(f"{int(before[-1][-1]):,}")
    after = rows_on_screen(page)
    assert len(requests) == 3  # the address, the first screen, and what lies below
    assert after[0] == before[0]
    assert int(after[1][2]) > int(before[1][2])

    header, *rows = downloaded_rows(page, card_menu(page, "#table", "CSV"))
    assert header[5] == "births"
    assert [[f"{row[2]}–{row[3][2:]}", *row[4:]] for row in rows] == after
    everywhere = downloaded_rows(page, card_menu(page, "#table", "CSV of all"))
    assert [row for row in everywhere if row[0] == "town:worcester"] == rows


def test_assumptions_follow_to_another_place_and_survive_reload_back_and_reset(page, site):
    visit(page, site)
    expect(slider(page, "fertility")).to_be_visible()
    expect(slider(page, "attraction")).to_be_hidden()
    search(page, "Amherst")
    expect(slider(page, "attraction")).to_be_visible()
    slider(page, "fertility").press("ArrowRight")
    changes = page.locator(".in-force")
    expect(changes).to_contain_text("101% of baseline in Amherst")

    search(page, "Suffolk County")
    expect(page.locator("h1")).to_contain_text("Suffolk County")
    expect(slider(page, "fertility")).to_have_attribute("aria-valuenow", "1")
    page.reload()
    expect(page.locator("h1")).to_contain_text("Suffolk County")
    expect(changes).to_contain_text("in Amherst")

    page.go_back()
    expect(page.locator("h1")).to_contain_text("Amherst")
    expect(slider(page, "fertility")).to_have_attribute("aria-valuenow", "1.01")
    page.go_forward()
    expect(page.locator("h1")).to_contain_text("Suffolk County")

    open_tab(page, "About the numbers")
    expect(page.locator("h1")).to_have_text("About these projections")
    open_tab(page, "Population")
    expect(changes).to_contain_text("in Amherst")
    reset = page.get_by_role("button", name="Reset all")
    reset.press("Enter")
    expect(changes).to_be_empty()
    expect(reset).to_be_focused()
    expect(page.locator("h1")).to_contain_text("Suffolk County")


def test_a_damaged_link_says_so_and_keeps_the_rest(page, site):
    visit(page, f"{site}?v=1&place=town:amherst&year=2020&scenario=eyJ2ZXJz")
    expect(page.locator("#notice")).to_contain_text("scenario is damaged")
    expect(page.locator("h1")).to_have_text("The 2020 census counted 39,263 people in Amherst.")


def test_a_phone_shows_regions_in_any_year_without_sideways_scrolling(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, f"{site}?v=1&level=county&measure=median_age")
    expect(page.locator("#map .choroplethlocation")).to_have_count(14)
    page.get_by_role("button", name="Year: 2050").click()
    page.get_by_role("option", name="2035").click()
    expect(page.locator("#map h2")).to_have_text("Median age, 2035")
    assert len(rows_on_screen(page)) == 6
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    page.evaluate("scrollTo(0, 350)")
    click_on_map(page, "county:worcester")
    expect(page.locator("h1")).to_contain_text("Worcester County")
    expect(page.locator("h1")).to_be_in_viewport(ratio=0.9)

    assert page.locator("header").bounding_box()["height"] < 60
    page.get_by_role("button", name="Menu").click()
    open_tab(page, "About the numbers")
    expect(page.get_by_role("navigation", name="Sections")).to_be_hidden()


def test_a_phone_reaches_the_sliders_at_once_and_sees_their_effect(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, f"{site}?v=1&place=town:amherst")
    page.get_by_role("button", name="What if").click()
    expect(slider(page, "fertility")).to_be_in_viewport()
    slider(page, "fertility").press("End")
    expect(page.locator("h1")).to_contain_text("With your assumptions")
    headline, drawer = (page.locator(part).bounding_box() for part in ("h1", ".assumptions"))
    assert -1 < headline["y"] < drawer["y"] - headline["height"]

    page.get_by_role("button", name="What if").click()
    rows_on_screen(page)
    expect(page.locator("#table th", has_text="Deaths")).to_be_in_viewport(ratio=0.9)
    ticks = [tick.bounding_box() for tick in page.locator("#components .xtick text").all()]
    assert len(ticks) == 6
    assert all(left["x"] + left["width"] + 4 < right["x"] for left, right in pairwise(ticks))


def test_enter_opens_the_marked_place_and_its_slider_says_what_it_does(page, site):
    visit(page, site)
    page.get_by_role("checkbox", name="Immigration halves").click()
    expect(page.locator(".in-force li").first).to_have_text("Immigration halves")
    box = page.get_by_role("textbox", name="Find a place")
    box.press_sequentially("Salem")
    found = ["SalemEnter", "New Salem", "New Salem-Wendell school district"]
    expect(page.locator("#place-results a")).to_have_text(found)
    box.press("Enter")
    expect(page.locator("h1")).to_contain_text("assumptions, Salem would have")
    expect(box).to_have_value("")
    expect(page.locator("#assumption-immigration")).to_contain_text("Multiplies with the 50%")

    thumb = slider(page, "fertility").bounding_box()
    page.mouse.move(thumb["x"] + 8, thumb["y"] + 8)
    page.mouse.down()
    page.mouse.move(thumb["x"] + 400, thumb["y"] + 8, steps=3)
    expect(page.get_by_text("175%", exact=True)).to_be_visible()
    page.mouse.up()
    expect(page.locator(".in-force")).to_contain_text("Fertility at 175% of baseline in Salem")

    salem = page.locator("#map .choroplethlocation").last
    width = salem.bounding_box()["width"]
    page.get_by_role("button", name="Zoom to").click()
    page.get_by_role("option", name="Essex County").click()
    page.wait_for_function(
        f"() => [...document.querySelectorAll('#map .choroplethlocation')].at(-1)"
        f".getBoundingClientRect().width > {2 * width}"
    )


def test_a_server_that_does_not_answer_is_reported(page, site, faults):
    visit(page, site)
    page.wait_for_load_state("networkidle")
    page.route("**/_dash-update-component*", lambda route: route.fulfill(status=502))
    slider(page, "fertility").press("ArrowRight")
    expect(page.locator("#connection")).to_contain_text("do not include your last change")
    page.unroute("**/_dash-update-component*")
    slider(page, "fertility").press("ArrowRight")
    expect(page.locator("h1")).to_contain_text("With your assumptions")
    expect(page.locator("#connection")).to_be_empty()
    faults.clear()


def test_the_age_table_follows_the_year_and_the_flows_carry_their_warning(page, site):
    visit(page, f"{site}?v=1&table=population&year=2035")
    assert {row[0] for row in rows_on_screen(page)} == {"2035"}
    expect(page.locator("#table-note")).to_be_hidden()
    page.locator("#table label", has_text="Migration flows").click()
    expect(page.locator("#table-note")).to_contain_text("5.25 years")
    expect(page.locator("#table .ag-cell[col-id=flow]").first).to_have_text("In from other states")


def test_the_first_load_is_small_and_has_the_tables_numbers_without_the_grid(page, site):
    page.route("**", lambda route: route.continue_())  # any route turns the cache off
    visit(page, f"{site}?v=1&place=town:worcester")
    expect(page.locator("#table td").nth(1)).to_have_text("206,518")
    expect(page.locator("#trend .legend")).to_contain_text("Census Bureau estimate")
    page.wait_for_load_state("networkidle")
    sizes = page.evaluate("performance.getEntries().map(entry => entry.transferSize ?? 0)")
    assert 1_000_000 < sum(sizes) < 2_300_000
