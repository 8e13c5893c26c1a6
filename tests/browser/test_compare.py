from playwright.sync_api import expect

from layouts import links
from layouts.view import View
from projection_engine import Scenario, project

MARKUP = "<b>Hill</b> & vale"


def test_two_scenarios_are_compared_on_a_phone(page, site, dataset):
    half = Scenario(name=MARKUP, changes=[{"lever": "immigration", "scale": 0.5}])
    babies = Scenario(name="Babies", changes=[{"lever": "fertility", "scale": 1.2}])
    view = View.default(dataset).with_scenarios([half, babies], 0)
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{site}compare{links.query(view)}&place=town:lynn")
    expect(page.locator("#compare-trend .legendtext")).to_have_text(["Baseline", MARKUP, "Babies"])
    expect(page.locator("#compare-pyramids .scatterlayer .trace")).to_have_count(3)

    page.get_by_role("button", name="Babies", exact=True).press("Enter")
    before, after = (
        project(s, dataset).table("totals", places="Lynn", years=2050)["population"].item()
        for s in (Scenario(), babies)
    )
    expect(page.locator("#compare-steps b")).to_have_text(f"{after - before:+,}")
    expect(page.locator("#compare-map-title")).to_contain_text("Babies against the baseline")
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    toggle = page.get_by_role("checkbox", name="No immigration")
    toggle.press("Space")
    expect(toggle).to_be_checked()
    expect(page.locator("#compare-steps li")).to_have_count(2)
    numbers = page.locator("#compare-waterfall .annotation-text")
    expect(numbers).to_have_count(3)
    labels = [tick.bounding_box() for tick in page.locator("#compare-waterfall .ytick").all()]
    for number in (each.bounding_box() for each in numbers.all()):
        assert max(label["x"] + label["width"] for label in labels) < number["x"]
        assert number["x"] + number["width"] < 390
