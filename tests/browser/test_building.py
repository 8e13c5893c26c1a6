from playwright.sync_api import expect

from projection_engine import Scenario, project
from tests.helpers.browser import card_menu, downloaded_rows


def test_a_planner_builds_homes_and_then_caps_them(page, site, dataset):
    page.goto(f"{site}housing?v=1&place=town:mattapoisett&year=2035")
    expect(page.locator("h1")).to_contain_text("Mattapoisett")
    changes = page.locator("#housing-in-force li")
    page.locator("#what-if > summary").click()
    page.locator("#building-form > summary").click()
    form = page.locator("#building-form")
    for label, text in {"Homes": "300", "By year": "2035", "% multi-family": "0.67"}.items():
        form.get_by_label(label, exact=True).fill(text)
    form.get_by_role("button", name="Add to the scenario").click()
    expect(form.get_by_role("alert")).to_contain_text("for 67%, type 67")
    form.get_by_label("% multi-family").fill("67")
    form.get_by_label("% multi-family").press("Enter")
    expect(page.locator("#housing-built")).to_contain_text("more school-age children")

    homes = {"value": 300, "places": ["Mattapoisett"], "to": 2035, "multifamily_share": 0.67}
    built = project(Scenario(changes=[{"lever": "new_homes", **homes}]), dataset)
    town = built.place("Mattapoisett")
    rows = downloaded_rows(page, card_menu(page, "#building-adds", "CSV"))
    row = dict(zip(rows[0], next(row for row in rows if "2035" in row), strict=True))
    assert int(row["residents"]) == built.count(town, 2035) - built.baseline.count(town, 2035)

    form.locator("#building-kind").click()
    page.get_by_role("option", name="A cap on new homes").click()
    expect(form.get_by_label("% multi-family")).to_be_hidden()
    form.get_by_label("Homes", exact=True).fill("0")
    form.get_by_role("button", name="Add to the scenario").click()
    expect(form.get_by_role("alert")).to_contain_text("cannot have both new homes and a cap")
    page.get_by_role("button", name="Reset all").click()
    expect(page.locator("#building-adds")).to_be_hidden()
    expect(form.get_by_role("alert")).to_be_hidden()
    form.get_by_role("button", name="Add to the scenario").click()
    expect(changes).to_contain_text(["A cap of 0 more homes in Mattapoisett"])


def test_a_planner_takes_a_start_and_edits_it_on_the_scenarios_page(page, site):
    page.goto(f"{site}housing?v=1&place=town:acton&year=2035")
    page.locator("#what-if > summary").click()
    starts = page.locator("#building-starts")
    expect(starts).to_contain_text("zoning for 1,383 multi-family homes here. Zoning is not")
    starts.get_by_label("% of capacity").fill("150")
    starts.get_by_role("button", name="Build this share").click()
    expect(starts.get_by_role("alert")).to_contain_text("from 0 to 100")
    starts.get_by_label("% of capacity").fill("100")
    starts.get_by_role("button", name="Build this share").click()
    expect(page.locator("#housing-built")).to_contain_text("more public school pupils (")
    expect(starts).to_contain_text("Added: 1,383 more homes in Acton by 2035")
    expect(starts.get_by_role("alert")).to_be_hidden()
    expect(page.locator("#building-rates")).to_contain_text("Rutgers")

    page.get_by_role("link", name="Edit or remove these homes").click()
    page.locator("[id*=edit-change]").click()
    form = page.locator("#change-form")
    expect(form.get_by_label("More homes")).to_have_value("1383")
    form.locator("#change-structure").click()
    page.get_by_role("option", name="Buildings of 50 or more").click()
    expect(form.get_by_label("% multi-family")).to_be_hidden()
    form.get_by_text("Bedrooms, age limit and more").click()
    form.get_by_label("% with 2 bedrooms").fill("100")
    form.get_by_role("button", name="Save change").click()
    expect(page.locator("main")).to_contain_text("in buildings of 50 or more, 100% with 2 bedrooms")
