import re

from playwright.sync_api import expect

from tests.helpers.browser import card_menu, click_on_map, downloaded_rows, open_tab, search

MARKUP = "<b>Hill</b> & vale"


def test_an_area_is_pasted_picked_kept_found_renamed_and_deleted(page, site):
    page.goto(f"{site}areas")
    page.locator("#area-map .choroplethlocation").first.wait_for()
    status, towns = page.locator("#area-status"), page.get_by_label("Towns, one a line")
    name, listed = page.get_by_label("Name of the area"), page.locator("#area-list h3")
    towns.fill("Amherst, Plymuth")
    expect(status).to_contain_text("Did you mean Plymouth")
    towns.fill("Amherst, Middleboro")
    expect(status).to_contain_text("2 towns")
    expect(page.locator("#area-readings")).to_contain_text("is the town of Middleborough")
    page.locator("#area-map").scroll_into_view_if_needed()
    click_on_map(page, "town:middleborough", "#area-map")
    expect(status).to_have_text("1 town, with 39,263 people in the 2020 census.")
    click_on_map(page, "town:petersham", "#area-map")
    expect(status).to_have_text("2 towns, with 40,457 people in the 2020 census.")
    name.fill(MARKUP)
    name.press("Enter")
    expect(listed).to_have_text(MARKUP)
    expect(status).to_contain_text("Saved")
    page.go_back()
    expect(status).to_have_text("No towns chosen yet.")
    expect(listed).to_have_text(MARKUP)

    page.goto(f"{site}places")
    expect(page.locator("h1")).to_contain_text("in Massachusetts")
    search(page, MARKUP)
    expect(page.locator("h1")).to_contain_text(MARKUP)
    page.get_by_role("link", name="Own areas").click()
    page.get_by_role("button", name="Edit or rename").press("Enter")
    expect(towns).to_have_value("Amherst\nPetersham")
    expect(name).to_be_focused()
    name.fill("Quabbin")
    page.get_by_role("button", name="Save area").press("Enter")
    expect(listed).to_have_text("Quabbin")
    expect(page).to_have_title(re.compile("^Quabbin"))
    page.get_by_role("button", name="Delete: Quabbin").press("Enter")
    expect(page.locator("#area-list")).to_contain_text("None yet")
    expect(name).to_have_value("Quabbin")
    expect(towns).to_have_value("Amherst\nPetersham")
    page.go_back()
    expect(listed).to_have_text("Quabbin")
    page.get_by_role("button", name="Keep in this browser").click()
    expect(page.locator("#area-list")).not_to_contain_text("Only this link")
    open_tab(page, "Population")
    expect(page.locator("h1")).to_contain_text("Quabbin")


def test_places_are_added_indexed_ranked_and_filtered(page, site):
    page.goto(f"{site}places?v=1&place=town:lee")
    expect(page.locator("h1")).to_contain_text("in Lee")
    add, legend = page.get_by_label("Add a place"), page.locator("#places-trend .legendtext")
    add.fill("Salem")
    expect(page.locator("#add-place-results a")).to_have_text(["SalemEnter", "New Salem"])
    add.press("Enter")
    expect(legend).to_have_text(["Lee", "Salem"])
    expect(add).to_have_value("")
    page.get_by_role("radio", name="Index").click()
    expect(page.locator("#ranking-title")).to_contain_text("percent change")
    page.get_by_role("link", name="Remove Lee").press("Enter")
    expect(legend).to_have_text(["Salem"])

    page.get_by_role("button", name="Rank by").click()
    page.get_by_role("option", name="Smallest share").click()
    first = page.locator("#ranking [row-index='0']")
    expect(first.locator("[col-id=town]")).to_have_text("Gosnold")
    expect(first.locator("[col-id=rank]")).to_have_text("1")
    expect(first.locator("[col-id=share_percent]")).to_have_text(re.compile(r"^0\.\d{3}$"))
    page.get_by_role("button", name="Who").click()
    page.get_by_role("option", name="Older adults").click()
    expect(first.locator("[col-id=share_percent]")).to_have_text(re.compile(r"^\d+\.\d$"))
    leader = first.locator("[col-id=town]").inner_text()

    page.get_by_label("County Filter Input").fill("Suffolk")
    expect(page.locator("#ranking .ag-cell[col-id=town]")).to_have_count(4)
    heading, *rows = downloaded_rows(page, card_menu(page, "#ranking", "CSV"))
    assert len(rows) == 351
    assert rows[0][heading.index("place")] == leader
