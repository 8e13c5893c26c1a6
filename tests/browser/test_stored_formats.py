import json

from playwright.sync_api import expect

from callbacks.hosting import responses
from projection_engine import Scenario
from tests.helpers.stored import V1


def download(page, button):
    with page.expect_download() as started:
        page.get_by_role("button", name=button, exact=True).click()
    return started.value.path().read_bytes()


def test_what_a_browser_kept_in_version_1_still_opens(page, site, monkeypatch):
    kept = json.loads((V1 / "browser-storage.json").read_bytes())
    page.add_init_script(
        f"for (const [key, value] of Object.entries({json.dumps(kept)}))"
        "  localStorage.setItem(key, JSON.stringify(value));"
    )
    page.goto(f"{site}share?v=1&place=town:acton")
    expect(page.locator("#saved-list")).to_contain_text("Every kind of entry", timeout=20_000)
    expect(page.get_by_text("These figures use your upload: totals.csv")).to_be_visible(
        timeout=20_000
    )

    # A file is made from the upload, whether a callback sends it or the route.
    small = download(page, "Totals, All towns: long CSV")
    assert b"Acton,2030,25000" in small
    monkeypatch.setattr(responses, "MAX_WHOLE_BYTES", 1000)
    assert download(page, "Totals, All towns: long CSV") == small

    page.get_by_role("button", name="Open", exact=True).click()
    expect(page.locator("#share-citation")).to_contain_text("Every kind of entry", timeout=20_000)
    [old] = kept["massproj.scenarios"]["saved"]
    opened = Scenario.from_json(download(page, "Scenario file"))
    assert opened == Scenario.from_dict(old["scenario"])

    page.get_by_label("Name (optional)").fill("New")
    page.keyboard.press("Enter")
    expect(page.locator("#saved-list")).to_contain_text("New")
    assert json.loads(page.evaluate("localStorage['massproj-scenarios']"))["saved"][1:] == [old]
