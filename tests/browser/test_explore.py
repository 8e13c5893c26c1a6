import csv
import re
from pathlib import Path

from playwright.sync_api import expect

expect.set_options(timeout=20_000)


def visit(page, address):
    page.goto(address)
    page.locator("#map .choroplethlocation").first.wait_for()


def slider(page, lever):
    return page.locator(f"#assumption-{lever} [role=slider]")


def search(page, text):
    page.get_by_role("button", name="Find a place").click()
    page.get_by_role("searchbox").fill(text)
    page.get_by_role("option", name=text, exact=True).click()


def click_on_map(page, place_id):
    shapes = page.locator("#map .choroplethlocation")
    index = shapes.evaluate_all("(all, id) => all.findIndex(s => s.__data__.loc === id)", place_id)
    box = shapes.nth(index).bounding_box()
    centre = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*centre)
    page.locator("#map .hovertext").wait_for()
    page.mouse.click(*centre)


def rows_on_screen(page):
    page.locator("#table").scroll_into_view_if_needed()
    page.locator("#table .ag-cell").first.wait_for()
    rows = page.locator("#table .ag-row:has(.ag-cell)").all()
    return [[t.replace(",", "") for t in row.locator(".ag-cell").all_inner_texts()] for row in rows]


def downloaded_rows(page, link):
    with page.expect_download() as download:
        page.locator(link).click()
    return list(csv.reader(Path(download.value.path()).read_text("utf-8-sig").splitlines()))


def test_choose_a_town_move_a_slider_and_download_what_is_on_screen(page, site):
    visit(page, site)
    expect(page.locator("h1")).to_contain_text("Massachusetts is projected to have about")
    click_on_map(page, "town:worcester")
    expect(page.locator("h1")).to_contain_text("Worcester is projected")
    headline, before = page.locator("h1").inner_text(), rows_on_screen(page)
    assert before[0][:3] == ["2020", "2025", "206518"]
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
    assert int(after[1][3]) > int(before[1][3])

    header, *rows = downloaded_rows(page, "#table-download")
    assert header[5] == "births"
    assert rows == [["town:worcester", "Worcester", *row] for row in after]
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
    page.locator(".field-year label", has_text="2035").click()
    expect(page.locator("#map h2")).to_have_text("Median age, 2035")
    assert len(rows_on_screen(page)) == 6
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_first_load_is_under_two_megabytes(page, site):
    visit(page, site)
    page.wait_for_load_state("networkidle")
    sizes = page.evaluate("performance.getEntries().map(entry => entry.transferSize ?? 0)")
    assert 1_000_000 < sum(sizes) < 2_000_000
