"""The uploaded figures here are made up."""

from playwright.sync_api import expect

from tests.browser.steps import downloaded_rows

NAME = "<b>lee.csv"
FILL_STORAGE = """() => {
  for (let size = 1 << 22, text = ""; size; size >>= 1) {
    const longer = text + "x".repeat(size);
    try { localStorage.setItem("filler", longer); text = longer; } catch {}
  }
}"""


def test_an_upload_is_used_in_this_browser_alone_until_it_is_removed(page, browser, site):
    page.goto(f"{site}data?place=Lee&year=2020")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a table").click()
    content = b"town,year,population\nLee,2020,6100\n"
    chooser.value.set_files({"name": NAME, "mimeType": "text/csv", "buffer": content})
    expect(page.locator("#upload-preview")).to_contain_text("Lee5,7886,100")

    page.evaluate(FILL_STORAGE)
    page.get_by_role("button", name="Use this file").click()
    expect(page.locator("#upload-status")).to_contain_text("storage is full")
    page.evaluate("localStorage.removeItem('filler')")
    page.get_by_role("button", name="Use this file").click()
    expect(page.locator("#upload-banner")).to_contain_text(NAME)

    page.get_by_role("link", name="Explore").click()
    expect(page.locator("h1")).to_contain_text("6,100")
    expect(page.locator("#upload-banner")).to_contain_text(NAME)
    rows = downloaded_rows(page, "#table-download", source=True)
    assert "6100" in rows[1]
    assert NAME in rows[1][-1]
    page.locator("#trend [data-table]").click()
    expect(page.locator("#trend .chart-table")).to_contain_text("6,100")

    with browser.new_context() as other_browser:
        other = other_browser.new_page()
        other.goto(page.url)
        expect(other.locator("h1")).to_contain_text("5,788")
        expect(other.locator("#upload-banner")).to_be_empty()

    page.get_by_role("link", name="Data", exact=True).click()
    page.get_by_role("button", name=f"Remove {NAME}").click()
    expect(page.locator("#upload-banner")).to_be_empty()
    page.get_by_role("link", name="Explore").click()
    expect(page.locator("h1")).to_contain_text("5,788")
