from playwright.sync_api import expect

from tests.helpers.browser import card_menu, downloaded_rows, rows_on_screen, search


def test_a_planner_changes_an_option_and_opens_a_breakdown(page, site):
    page.goto(f"{site}housing?v=1&place=town:mattapoisett&year=2035")
    expect(page.locator("h1")).to_contain_text("Mattapoisett is projected to need")
    expect(page.locator("#housing-spread")).to_contain_text("baselines for Mattapoisett run from")
    expect(page.locator(".chart:visible")).to_have_count(6)

    page.locator("#housing-options > summary").click()
    page.locator("#assumption-housing-multifamily_shift_older [role=slider]").press("ArrowRight")
    changes = page.locator("#housing-in-force li")
    expect(changes.last).to_have_text("Shift to multi-family, 65 and over (points): 1")
    page.get_by_role("button", name="Undo").click()
    expect(changes).to_have_count(0)

    page.get_by_role("checkbox", name="Each method").check()
    expect(page.locator("#homes-by-method .point")).to_have_count(7)
    page.get_by_role("checkbox", name="Table by year").check()
    page.locator("#assumption-housing-multifamily_shift_older [role=slider]").press("ArrowRight")
    expect(page.locator("#housing-by-year")).to_contain_text("Baseline homes needed")
    heading, *_ = downloaded_rows(page, card_menu(page, "#housing-by-year", "CSV of homes needed"))
    assert "units_needed" in heading


def test_a_town_has_counts_of_race_and_leads_to_its_countys_projection(page, site):
    page.goto(f"{site}race?v=1&place=town:lawrence")
    expect(page.locator("h1")).to_contain_text("At the 2020 census, Lawrence was 82% Hispanic")
    expect(page.locator("#race-shares")).to_be_hidden()
    page.get_by_role("link", name="Essex County").click()
    expect(page.locator("h1")).to_contain_text("Essex County is projected to be")
    expect(page.locator("#race-shares .scatterlayer .trace")).to_have_count(7)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    drawing = page.locator("#race-shares .main-svg").first
    assert drawing.get_attribute("viewBox").split()[2] == drawing.get_attribute("width")
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert drawing.get_attribute("viewBox") is None
    heading, first, *_ = downloaded_rows(page, card_menu(page, "#race-by-year", "CSV"))
    assert first[heading.index("total")] == "809829"  # the 2020 census


def test_a_regions_profile_on_a_phone_keeps_the_year_when_a_period_is_chosen(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{site}profile?v=1&place=region:cape-and-islands&year=2035")
    legends = {
        "growth": ["Cape and Islands region", "Massachusetts"],
        "age-groups": ["0 to 19", "20 to 39", "40 to 64", "65 and over"],
        "moves": ["Moves in", "Moves out"],
        "births-and-deaths": ["Births", "Deaths"],
    }
    for card, names in legends.items():
        expect(page.locator(f"#{card} .legendtext")).to_have_text(names)
    warning = page.locator("#profile-warning")
    expect(warning).to_contain_text("Seasonal residents are not counted")
    expect(page.locator("#net-migrants .point")).to_have_count(18)
    expect(page.get_by_role("radio", name="2030–35")).to_be_checked()
    page.get_by_role("radio", name="2020–25").click()
    expect(page.locator("#net-migrants-note")).to_contain_text("5.25 years")
    expect(page.get_by_role("radio", name="2020–25")).to_be_checked()
    expect(page.locator("h1")).to_contain_text("in 2035")
    assert "year=2035&period=2025" in page.url

    shown = rows_on_screen(page, "#regional-components")
    _, *rows = downloaded_rows(page, card_menu(page, "#regional-components", "CSV"))
    assert [row[4:] for row in rows] == [row[1:] for row in shown]
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    search(page, "Central region")
    expect(warning).not_to_contain_text("Seasonal residents")


def test_a_planner_chooses_a_span_and_compares_the_need_with_a_target(page, site):
    page.goto(f"{site}housing?v=1")
    expect(page.locator("h1")).to_contain_text("more homes from 2025 to 2035")
    expect(page.locator("#housing-range")).to_contain_text("The 80% range is from")
    page.locator("#target-form > summary").click()
    box = page.get_by_label("Homes for Massachusetts, 2025 to 2035")
    box.fill("many")
    box.press("Enter")
    expect(page.locator("#target-problem")).to_contain_text("must be a number")
    box.fill("222,000")
    box.press("Enter")
    expect(page.locator("#target-outcome")).to_contain_text("The target of 222,000 is about")
    assert downloaded_rows(page, card_menu(page, "#housing-target", "CSV"))[-1].count("222000") == 1

    page.locator(".field-to button").first.click()
    page.get_by_role("option", name="2040").click()
    expect(page.locator("h1")).to_contain_text("from 2025 to 2040")
    assert "span=2025-2040" in page.url
    expect(page.locator("#housing-target-title")).to_contain_text("2025 to 2035")
    page.get_by_role("button", name="Remove the target").click()
    expect(page.locator("#housing-target")).to_be_hidden()
