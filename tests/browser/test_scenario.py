"""That the Scenarios page's controls are wired up. dashboard/test_editing.py has their logic."""

import re

from playwright.sync_api import expect

from tests.helpers.browser import slider


def open_page(page, site, query=""):
    page.goto(f"{site}scenario?v=1&{query}")
    expect(page.locator("#scenario-list")).to_contain_text("None yet")


def button(scope, name):
    return scope.get_by_role("button", name=name, exact=True)


def fill(form, **entries):
    for label, text in entries.items():
        form.get_by_role("textbox", name=label.replace("_", " "), exact=True).fill(text)


def choose(page, form, menu, choice):
    form.get_by_role("button", name=f"{menu}:").click()
    page.get_by_role("option", name=choice, exact=True).click()


def changes(page):
    return page.locator("#scenario-list li span")


def unfold(page, title):
    page.locator("summary", has_text=title).click()


def test_a_change_is_refused_added_edited_removed_and_restored_on_a_phone(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    open_page(page, site)
    form, where = page.locator("#change-form"), page.locator("#change-where")
    choose(page, form, "What changes", "Fertility")
    expect(page.locator("#change-hint")).to_contain_text("children per woman")
    choose(page, form, "Measured in", "children per woman")
    expect(where).to_contain_text("Massachusetts")
    fill(form, Places="Amherst, MA")
    page.keyboard.press("Enter")
    expect(where.get_by_role("button")).to_have_text(["Amherst"])
    for town in ("Lee", "Hadley"):
        fill(form, Places=town)
        button(form, f"Pick {town}").click()
        expect(where).to_contain_text(town)
    button(form, "Take out Lee").click()
    expect(where.get_by_role("button")).to_have_text(["Amherst", "Hadley"])
    fill(form, New_level="1.8", From_year="2010", Years_to_phase_in="10")
    page.keyboard.press("Enter")
    expect(form.get_by_role("alert")).to_contain_text("must be from 2025 to 2050")
    fill(form, From_year="2030")
    page.keyboard.press("Enter")
    words = "children per woman in Amherst and Hadley, from 2030, phased in over 10 years"
    expect(changes(page)).to_have_text([f"Fertility at 1.8 {words}"])
    expect(where).not_to_contain_text("Hadley")
    expect(page.locator("#scenario-trend .legend")).to_contain_text("Scenario A")

    page.get_by_role("button", name="Edit:").press("Enter")
    expect(form.get_by_role("heading", name="Edit a change")).to_be_focused()
    expect(form.get_by_label("New level")).to_have_value("1.8")
    fill(form, New_level="2")
    button(form, "Save change").click()
    expect(changes(page)).to_have_text([f"Fertility at 2 {words}"])
    page.get_by_role("button", name="Remove:").click()
    expect(page.locator("#scenario-list")).to_contain_text("None yet")
    button(page, "Undo").click()
    expect(changes(page)).to_have_text([f"Fertility at 2 {words}"])
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_local_knowledge_and_a_solved_target_are_added_from_their_forms(page, site):
    open_page(page, site, "place=county:suffolk&ages=20-64")
    form = page.locator("#change-form")
    choose(page, form, "What changes", "A dormitory, prison or nursing home")
    fill(form, People="2,000", From_year="2030", Ages="20-24")
    button(form, "Add change").click()
    expect(page.locator(".difference")).to_contain_text("2,000 more people aged 20 to 64 in 2050")
    choose(page, form, "What changes", "A newer population total")
    fill(form, Total_population="810,000", In_year="2025")
    expect(form.get_by_role("textbox")).to_have_count(3)
    button(form, "Add change").click()
    expect(changes(page)).to_have_count(2)

    unfold(page, "Solve for a target")
    form = page.locator("#solve-card")
    fill(form, Or_reach_this_many="9,000,000")
    page.keyboard.press("Enter")
    expect(form.get_by_role("status")).to_contain_text("No level of arrivals from abroad within")
    fill(form, Or_reach_this_many="")
    button(form, "Find the value").click()
    button(form, "Add this change to the scenario").click()
    expect(changes(page)).to_have_count(3)


def test_four_scenarios_are_named_copied_switched_and_closed(page, site):
    open_page(page, site)
    tabs, name = page.locator(".scenario-tabs .tab:visible"), "<b>Low</b> & slow"
    unfold(page, "New, copy, rename or close")
    expect(tabs).to_have_text(["Scenario A"])
    page.get_by_label("Scenario name").fill(name)
    page.keyboard.press("Enter")
    expect(tabs).to_have_text([name])
    unfold(page, "Ready-made changes")
    page.get_by_role("checkbox", name="No immigration").press("Space")
    expect(changes(page)).to_have_count(1)
    for count, label in enumerate(["Make a copy", "New scenario", "New scenario"], 2):
        button(page, label).click()
        expect(tabs).to_have_count(count)
    expect(changes(page)).to_have_count(0)
    button(page, "New scenario").click()
    expect(page.locator("#notice")).to_contain_text("4 scenarios can be open")

    tabs.nth(1).press("Enter")
    expect(page.get_by_label("Scenario name")).to_have_value(f"Copy of {name}")
    expect(tabs.nth(1)).to_be_focused()
    expect(changes(page)).to_have_count(1)
    page.locator("#scenario-close").click()
    expect(tabs).to_have_text([name, "Scenario C", "Scenario D"])
    button(page, "Undo").click()
    expect(tabs).to_have_text([name, f"Copy of {name}", "Scenario C", "Scenario D"])


def test_each_kind_of_option_reruns_its_method_and_goes_with_it(page, site):
    open_page(page, site, "place=town:boston")
    unfold(page, "Method and options")
    card = page.locator("#options-card")
    slider(page, "recommended-recent_weight").press("End")
    expect(page.locator("#assumption-recommended-recent_weight .readout")).to_have_text(
        re.compile(r"0.35 → 1\s+baseline −[\d,]+ → −[\d,]+ net movers a year to Boston")
    )
    choose(page, card, "Method", "UMDI 2022")
    expect(slider(page, "recommended-recent_weight")).to_be_hidden()
    page.locator("#assumption-umdi-2022-college_fix label", has_text="Off").click()
    expect(page.locator(".difference")).to_contain_text("than the UMDI 2022 baseline")
    box = page.locator("#assumption-umdi-2022-migration_rates_from input")
    box.fill("-5")
    box.press("Enter")
    expect(page.locator("#notice")).to_contain_text("must be from 0 to")
    expect(page.locator("#notice")).to_be_in_viewport()
    box.fill("3500")
    box.press("Enter")
    expect(changes(page)).to_contain_text(["College fix: off", "3,500"])

    choose(page, card, "Method", "UMDI 2015")
    expect(changes(page)).to_have_count(0)
    for key, count in (("ArrowLeft", 1), ("ArrowRight", 0)):
        slider(page, "umdi-2015-emigrant_share").press(key)
        expect(changes(page)).to_have_count(count)

    choose(page, card, "Method", "MAPC 2014")
    expect(slider(page, "mapc-2014-type_adjustment_20_to_34")).to_be_visible()
    slider(page, "mapc-2014-type_adjustment_20_to_34").press("ArrowRight")
    expect(changes(page)).to_contain_text(["0.05 in every town of Inner Core communities"])
    page.get_by_role("button", name="Remove:").click()
    expect(changes(page)).to_have_count(0)
