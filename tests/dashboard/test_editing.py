"""Edits to a scenario, one after another, as a visitor makes them on the Scenarios page."""

import pytest

from callbacks.components import method_options, scenario_tabs
from callbacks.editing import scenario_edits, school_edits, typed_changes
from callbacks.page import Run
from layouts.components.forms import RESIDENTS, TOTAL
from layouts.words.change_wording import change_in_words, options_in_words
from projection_engine import InputError
from tests.helpers.pages import solve, submit, view_of
from tests.helpers.results import people, total


def listed(view):
    """Return the scenario's changes and options, in the page's words."""
    changes = [change_in_words(change, view.places) for change in view.scenario.changes]
    return [*changes, *(words for words, _, _ in options_in_words(view))]


def test_a_change_is_refused_added_edited_removed_and_restored(dataset):
    start, towns = view_of(dataset), ["town:amherst", "town:hadley"]
    form = {"kind": "fertility", "unit": "value", "places": towns, "phase_in": "10"}
    with pytest.raises(InputError, match="must be from 2025 to 2050"):
        submit(start, **form, amount="1.8", **{"from": "2010"})
    form["from"] = "2030"
    added = submit(start, **form, amount="1.8")
    edited = submit(added, **form, amount="2", editing=typed_changes.reference(added, 0))
    view = scenario_edits.without_change(edited, 0)
    assert listed(view) == []

    history = []
    for each in (start, added, edited, view):
        history = scenario_edits.record_history(history, each)
    words = "children per woman in Amherst and Hadley, from 2030, phased in over 10 years"
    for level in ("2", "1.8"):
        view = scenario_edits.restore_history(view, history[-2])
        history = scenario_edits.record_history(history[:-1], view)
        assert listed(view) == [f"Fertility at {level} {words}"]
    assert view.scenario.changes[0].places == tuple(towns)


def test_local_knowledge_and_a_solved_target_reach_the_projection(dataset):
    view = view_of(dataset, "place=county:suffolk&ages=20-64")
    view = submit(view, RESIDENTS, amount="2,000", ages="20-24", **{"from": "2030"})
    view = submit(view, TOTAL, amount="810,000", **{"from": "2025"})
    words, change = solve(view, people="9,000,000")
    assert change is None
    assert "No level of arrivals from abroad within" in words

    result = Run.of(scenario_edits.with_change(view, 2, solve(view)[1])).result
    assert len(result.scenario.changes) == 3
    assert total(result, "county:suffolk", 2025) == 810_000
    then, later = (people(result, "county:suffolk", year, "20-64") for year in (2025, 2050))
    assert abs(later - then) < 10


def test_a_ready_made_change_replaces_another_of_its_row(dataset):
    view = scenario_edits.with_presets(view_of(dataset), ["immigration-high"])
    for words, percent in zip(listed(view), ("153%", "185%", "285%", "500%"), strict=True):
        assert percent in words
    view = scenario_edits.with_presets(view, ["immigration-high", "immigration-zero"])
    assert scenario_edits.presets_on(view) == ["immigration-zero"]
    assert len(listed(view)) == 1


def test_a_copy_keeps_the_changes_and_a_fifth_scenario_is_refused(amherst):
    view = scenario_tabs.rename_scenario(
        scenario_edits.with_scale(amherst, "fertility", 1.1), "Low"
    )
    view = scenario_tabs.copy_scenario(view)
    view = scenario_tabs.new_scenario(scenario_tabs.new_scenario(view))
    assert scenario_tabs.names(view) == ["Low", "Copy of Low", "Scenario C", "Scenario D"]
    assert [len(scenario.changes) for scenario in view.scenarios] == [1, 1, 0, 0]
    with pytest.raises(InputError, match="4 scenarios can be open"):
        scenario_tabs.new_scenario(view)


def test_undo_reopens_a_closed_scenario_and_passes_over_a_change_of_tab(amherst):
    two = scenario_tabs.copy_scenario(scenario_tabs.rename_scenario(amherst, "Low"))
    first = scenario_tabs.show_scenario(two, 0)
    one, history = scenario_tabs.close_scenario(first), []
    for view in (two, first, one):
        history = scenario_edits.record_history(history, view)
    assert len(history) == 2
    assert scenario_edits.restore_history(one, history[-2]).scenarios == two.scenarios


def test_a_switch_and_a_number_are_checked_listed_and_dropped_with_their_method(amherst):
    view = scenario_edits.with_method(amherst, "umdi-2022")
    view = scenario_edits.with_option(view, "umdi-2022-college_fix", 0)
    with pytest.raises(InputError, match="must be from 0 to"):
        Run.of(scenario_edits.with_option(view, "umdi-2022-migration_rates_from", -5))
    view = scenario_edits.with_option(view, "umdi-2022-migration_rates_from", 3500)
    assert sorted(listed(view)) == ["College fix: off", "Smallest town with migration rates: 3,500"]
    assert listed(scenario_edits.with_method(view, "umdi-2015")) == []


def test_an_option_for_a_community_type_stays_with_it_when_another_town_is_chosen(dataset):
    name = "type_adjustment_20_to_34"
    key = f"mapc-2014-{name}"
    boston = view_of(dataset, "place=Boston", method="mapc-2014")
    boston = scenario_edits.with_option(boston, key, 0.05)
    weston = view_of(dataset, "place=Weston").with_scenarios(boston.scenarios, 0)
    assert scenario_edits.option(weston, key) == 0
    assert "Maturing Suburb" in str(method_options.content(Run.of(weston))["lines"][key])
    [(words, _, place)] = options_in_words(weston)
    assert "0.05 in every town of Inner Core communities" in words
    assert scenario_edits.without_option(weston, name, place).is_baseline


def test_an_empty_box_takes_back_a_grades_ratio_or_the_public_share(dataset):
    start = view_of(dataset, "place=Lexington")
    view = school_edits.with_public_share(school_edits.with_ratio(start, "k", "2"), "60")
    assert view.scenario.schools == {
        "ratios": {"district:lexington": {"K": 2}},
        "public_share": 0.6,
    }
    view = school_edits.with_public_share(school_edits.with_ratio(view, "K", ""), "")
    assert view.scenario == start.scenario
