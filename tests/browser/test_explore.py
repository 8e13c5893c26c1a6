import re
from itertools import pairwise

from playwright.sync_api import expect

from tests.browser.steps import (
    click_on_map,
    downloaded_rows,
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
    expect(slider(page, "immigration")).to_be_in_viewport()

    requests = []
    page.on("request", lambda request: requests.append(request.url))
    track = page.locator("#assumption-fertility .dash-slider-track")
    track.click(position={"x": track.bounding_box()["width"] - 4, "y": 1})
    expect(page.locator("#difference")).to_contain_text("more people in 2050 than the baseline")
    expect(page.locator("#assumption-fertility .readout")).to_have_text(
        re.compile(r"baseline \d\.\d\d → \d\.\d\d children per woman")
    )
    expect(page.locator("h1")).not_to_have_text(headline)
    expect(page.locator("#trend .legend")).to_contain_text("Your scenario")
    expect(page.locator("#table .ag-cell").last).not_to_have_text(f"{int(before[-1][-1]):,}")
    after = rows_on_screen(page)
    assert len(requests) == 1
    assert after[0] == before[0]
    assert int(after[1][2]) > int(before[1][2])

    header, *rows = downloaded_rows(page, "#table-download")
    assert header[5] == "births"
    assert [[f"{row[2]}–{row[3][2:]}", *row[4:]] for row in rows] == after
    everywhere = downloaded_rows(page, "#all-towns-download")
    assert [row for row in everywhere if row[0] == "town:worcester"] == rows


def test_assumptions_follow_to_another_place_and_survive_reload_back_and_reset(page, site):
    visit(page, site)
    expect(slider(page, "fertility")).to_be_visible()
    expect(slider(page, "attraction")).to_be_hidden()
    search(page, "Amherst")
    expect(slider(page, "attraction")).to_be_visible()
    slider(page, "fertility").press("ArrowRight")
    changes = page.locator(".changes")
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

    page.get_by_role("link", name="About").click()
    expect(page.locator("h1")).to_have_text("About these projections")
    page.get_by_role("link", name="Explore").click()
    expect(changes).to_contain_text("in Amherst")
    page.get_by_role("link", name="Reset all").click()
    expect(changes).to_be_empty()
    expect(page.locator("h1")).to_contain_text("Suffolk County")


def test_a_damaged_link_says_so_and_keeps_the_rest(page, site):
    visit(page, f"{site}?v=1&place=town:amherst&year=2020&scenario=eyJ2ZXJz")
    expect(page.get_by_role("alert")).to_contain_text("scenario is damaged")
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


def test_a_phone_reaches_the_sliders_at_once_and_sees_their_effect(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, f"{site}?v=1&place=town:amherst")
    page.get_by_role("button", name="What if").click()
    expect(slider(page, "fertility")).to_be_in_viewport()
    hint = "label => getComputedStyle(label, '::after').content"
    assert "Swipe for more" in page.locator(".assumptions > .field-label").evaluate(hint)
    slider(page, "fertility").press("End")
    expect(page.locator("h1")).to_contain_text("With your assumptions")
    headline, drawer = (page.locator(part).bounding_box() for part in ("h1", ".assumptions"))
    assert 0 < headline["y"] < drawer["y"] - headline["height"]

    page.get_by_role("button", name="What if").click()
    rows_on_screen(page)
    expect(page.locator("#table .ag-header-cell", has_text="Deaths")).to_be_in_viewport(ratio=0.9)
    ticks = [tick.bounding_box() for tick in page.locator("#components .xtick text").all()]
    assert len(ticks) == 6
    assert all(left["x"] + left["width"] + 4 < right["x"] for left, right in pairwise(ticks))


def test_the_search_finds_codes_and_other_spellings(page, site):
    visit(page, site)
    page.get_by_role("button", name="Find a place").click()
    for typed, name in {
        "2501501325": "Amherst",
        "Foxboro": "Foxborough",
        "N. Andover": "North Andover",
        "Metropolitan Area Planning": "Boston Region RPA (MAPC)",
    }.items():
        page.get_by_role("searchbox").fill(typed)
        expect(page.locator(".dash-dropdown-content [role=option]")).to_have_text([name])


def test_the_table_has_its_numbers_before_it_is_scrolled_to(page, site):
    visit(page, f"{site}?v=1&place=town:worcester")
    expect(page.locator("#table td").nth(1)).to_have_text("206,518")
    expect(page.locator("#table td").first).not_to_be_in_viewport()
    expect(page.locator("#limits")).to_contain_text("mostly follows its county")
    expect(page.locator("#trend .legend")).to_contain_text("Census Bureau estimate")


def test_the_age_table_follows_the_year_and_the_flows_carry_their_warning(page, site):
    visit(page, f"{site}?v=1&table=population&year=2035")
    assert {row[0] for row in rows_on_screen(page)} == {"2035"}
    expect(page.locator("#table .warning")).to_be_hidden()
    page.locator("#table label", has_text="Migration flows").click()
    expect(page.locator("#table .warning")).to_contain_text("5.25 years")
    expect(page.locator("#table .ag-cell[col-id=flow]").first).to_have_text("In from other states")


def test_the_first_load_is_under_two_megabytes(page, site):
    page.route("**", lambda route: route.continue_())  # any route turns the cache off
    visit(page, site)
    page.wait_for_load_state("networkidle")
    sizes = page.evaluate("performance.getEntries().map(entry => entry.transferSize ?? 0)")
    assert 1_000_000 < sum(sizes) < 2_000_000


def test_typing_at_the_place_search_filters_at_once(page, site):
    visit(page, site)
    find = page.get_by_role("button", name="Find a place")
    openers = {"Pelham": find.click, "Gosnold": lambda: find.press("Enter"), "Nahant": find.focus}
    for town, start in openers.items():
        start()
        page.keyboard.type(town)
        expect(page.get_by_role("searchbox")).to_have_value(town)
        expect(page.locator(".dash-dropdown-content [role=option]")).to_have_text([town])
        page.keyboard.press("Enter", delay=150)
        expect(page.locator("h1")).to_contain_text(town)
        expect(page.get_by_role("searchbox")).to_have_count(0)


def test_the_maps_quick_colors_are_those_that_plotly_then_draws(page, site):
    visit(page, f"{site}?v=1&place=town:lynn")
    page.evaluate("""() => {
      const shapes = () => [...document.querySelectorAll("#map .choroplethlocation")];
      const fills = () => shapes().map((shape) => getComputedStyle(shape).fill);
      window.drawings = [];
      document.addEventListener("painted", () => (window.quick = fills()));
      const plot = document.querySelector("#map .js-plotly-plot");
      plot.on("plotly_afterplot", () => window.quick && (drawings[window.move] = fills()));
    }""")
    for move, toggle in enumerate(("High immigration", "No immigration")):
        page.evaluate(f"window.quick = null; window.move = {move}")
        page.get_by_role("button", name=toggle).click()
        page.wait_for_function("() => drawings[move]")
    before, drawn, quick = page.evaluate("[...drawings, quick]")
    assert before != quick == drawn
    background = "label => getComputedStyle(label).backgroundColor"
    chosen, other = page.locator("#assumptions-scope label").all()
    assert chosen.evaluate(background) != other.evaluate(background)


def test_a_map_whose_turn_comes_after_its_page_is_left_is_not_painted(page, site):
    page.goto(f"{site}about")
    expect(page.get_by_role("link", name="Explore")).to_be_visible()
    late = {"id": {"picker": "map"}, "props": {"figure": {"data": []}}}
    painting = {"title": "Painted", "strokes": [late], "once": []}
    paint = "painting => { dash_clientside.massproj.paint(painting); return document.title; }"
    assert page.evaluate(paint, painting) == "Painted"


def test_a_first_load_asks_twice_and_leaves_the_grid_until_it_is_in_sight(page, site):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    visit(page, f"{site}?v=1&place=town:worcester")
    expect(page.get_by_role("button", name="Find a place: Worcester")).to_be_visible()
    page.locator("#components .bars").first.wait_for()
    assert sum("_dash-update-component" in address for address in asked) == 2
    assert not any("ag_grid" in address for address in asked)
    assert rows_on_screen(page)
