import io

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.helpers.browser import (
    card_menu,
    click_on_map,
    downloaded_rows,
    open_tab,
    search,
    violations,
)


def printed_pages(page):
    return len(PdfReader(io.BytesIO(page.pdf(format="Letter"))).pages)


def test_a_committee_finds_its_district_sets_seats_and_ratios_and_prints(page, site):
    page.goto(f"{site}schools")
    headline, spans = page.locator("h1"), page.locator("#grade-spans")
    expect(headline).to_contain_text("The school districts of Massachusetts")
    page.locator("#enrollment-map .choroplethlocation").first.wait_for()
    click_on_map(page, "town:petersham", "#enrollment-map")
    expect(headline).to_contain_text("Petersham is projected to enroll")
    page.get_by_role("radio", name="Ralph C").click()
    expect(headline).to_contain_text("Mahar")
    page.reload()
    expect(page.get_by_role("radio", name="Ralph C")).to_be_checked()

    search(page, "Nashoba")
    expect(headline).to_contain_text("Nashoba is projected to enroll")
    spans.get_by_label("Grades", exact=True).fill("K-15")
    spans.get_by_role("button", name="Set span").click()
    expect(spans.get_by_role("alert")).to_contain_text("Write grades as")
    spans.get_by_label("Grades", exact=True).fill("K-5")
    spans.get_by_label("Seats (optional)").fill("9,000")
    page.keyboard.press("Enter")
    expect(spans).to_contain_text("Has room through 2040")
    spans.get_by_role("button", name="Remove 6 to 8").click()
    expect(spans.locator("tbody tr")).to_have_count(2)

    page.get_by_label("Grade", exact=True).fill("k")
    page.get_by_label("Your ratio").fill("2")
    page.get_by_role("button", name="Set ratio").click()
    expect(headline).to_contain_text("With your assumptions, Nashoba would")
    page.get_by_role("button", name="Base period").click()
    page.get_by_role("option", name="The last three years").click()
    expect(page.locator("#grade-ratios")).to_contain_text("The last three years (in use)")
    page.get_by_label("Public-school share").fill("60")
    page.keyboard.press("Enter")
    expect(page.locator("#schools-changes")).to_contain_text("Public-school share of 60%")

    assert printed_pages(page) == 2
    assert violations(page) == []
    header, first, *_ = downloaded_rows(page, card_menu(page, "#grade-spans", "CSV"))
    assert first[header.index("seats")] == "9000"

    open_tab(page, "Population")
    expect(headline).to_contain_text("Nashoba is projected to have")
    open_tab(page, "Schools")
    expect(headline).to_contain_text("With your assumptions")
    page.get_by_role("button", name="Reset all").click()
    expect(headline).to_contain_text("Nashoba is projected to enroll")
    expect(spans).to_contain_text("9,000")
