import json

from playwright.sync_api import expect

from tests.project.test_stored_formats import V1


def test_what_a_browser_kept_in_version_1_still_opens(page, site):
    kept = json.loads((V1 / "browser-storage.json").read_bytes())
    page.add_init_script(
        f"for (const [key, value] of Object.entries({json.dumps(kept)}))"
        "  localStorage.setItem(key, JSON.stringify(value));"
    )
    page.goto(f"{site}share?v=1&place=town:acton")
    expect(page.get_by_text("These figures use your upload: totals.csv")).to_be_visible(
        timeout=20_000
    )
    expect(page.get_by_text("Every kind of entry")).to_be_visible()
