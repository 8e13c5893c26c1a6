from playwright.sync_api import expect

from projection_engine import Scenario, project
from tests.browser.steps import downloaded_rows


def test_a_planner_builds_homes_changes_an_option_and_edits_the_homes(page, site, dataset):
    page.goto(f"{site}housing?v=1&place=town:mattapoisett&year=2035")
    expect(page.locator("h1")).to_contain_text("Mattapoisett is projected to need")
    form = page.locator("#build-form")
    for label, text in {"More homes": "300", "By year": "2035", "% multi-family": "67"}.items():
        form.get_by_label(label, exact=True).fill(text)
    form.get_by_role("button", name="Build them").click()
    expect(page.locator("#housing-built")).to_contain_text("more school-age children")

    homes = {"value": 300, "places": ["Mattapoisett"], "to": 2035, "multifamily_share": 0.67}
    built = project(Scenario(changes=[{"lever": "new_homes", **homes}]), dataset)
    town = built.place("Mattapoisett")
    rows = downloaded_rows(page, "#building-adds-download")
    row = dict(zip(rows[0], next(row for row in rows if "2035" in row), strict=True))
    assert int(row["residents"]) == built.count(town, 2035) - built.baseline.count(town, 2035)

    page.locator("#assumption-housing-multifamily_shift_older [role=slider]").press("ArrowRight")
    changes = page.locator("#scenario-changes li span")
    expect(changes.first).to_have_text("Shift to multi-family, 65 and over (points): 1")
    page.get_by_role("button", name="Undo").click()
    expect(changes).to_have_count(1)

    page.get_by_role("link", name="Scenario", exact=True).click()
    expect(page.locator("#scenario-effect")).to_contain_text("more people")
    page.get_by_role("button", name="Edit: 300 more homes in Mattapoisett by 2035, 67%").click()
    expect(form.get_by_label("% multi-family")).to_have_value("67")
    form.get_by_label("More homes").fill("200")
    form.get_by_role("button", name="Save change").click()
    expect(changes).to_contain_text(["200 more homes in Mattapoisett by 2035, 67% multi-family"])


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
    heading, first, *_ = downloaded_rows(page, "#race-by-year-download")
    assert first[heading.index("total")] == "809829"  # the 2020 census
