from dataclasses import replace

import pytest

from callbacks.components import assumptions
from callbacks.editing import controls, scenario_edits
from callbacks.page import Run
from layouts import ids, links
from layouts.components.options import OPTIONS
from projection_engine import Scenario


def changes(view):
    return [(change.lever, change.scale, change.places) for change in view.scenario.changes]


def test_a_slider_moved_twice_leaves_one_change_and_moved_back_leaves_none(amherst):
    view = scenario_edits.with_scale(amherst, "fertility", 1.1)
    view = scenario_edits.with_scale(view, "fertility", 1.2)
    assert changes(view) == [("fertility", 1.2, ("town:amherst",))]
    assert scenario_edits.with_scale(view, "fertility", 1).is_baseline


def test_a_statewide_change_is_kept_apart_from_the_towns(amherst):
    view = scenario_edits.with_scale(amherst, "fertility", 1.1)
    view = scenario_edits.with_scale(replace(view, scope="state"), "fertility", 0.9)
    assert changes(view) == [("fertility", 1.1, ("town:amherst",)), ("fertility", 0.9, ())]


def test_a_slider_leaves_a_change_with_its_own_years_alone(amherst):
    dated = {"lever": "fertility", "scale": 1.3, "places": ["town:amherst"], "from": 2040}
    view = replace(amherst, scenario=Scenario(changes=[dated]))
    assert scenario_edits.scale(view, "fertility") == 1
    assert len(changes(scenario_edits.with_scale(view, "fertility", 1.1))) == 2


def test_a_move_overtaken_by_a_search_still_belongs_to_the_first_place(amherst):
    shown = [
        (ids.control(ids.PARAMETER, "place"), "town:boston"),
        (ids.control(ids.LEVER, "immigration"), 0),
    ]
    view = controls.apply(amherst, shown, [None])
    assert view.place.name == "Boston"
    assert changes(view) == [("immigration", 0, ("town:amherst",))]


def test_a_method_option_shows_as_a_difference_from_the_baseline(amherst):
    run = Run.of(scenario_edits.with_option(amherst, "recommended-recent_weight", 1))
    assert "people in 2050 than the baseline" in assumptions.effect(run)


def test_another_method_keeps_the_changes_and_drops_the_options(amherst):
    view = scenario_edits.with_scale(amherst, "fertility", 1.1)
    shown = [
        (ids.control(ids.METHOD, "method"), "boston-gross"),
        (ids.control(ids.OPTION, "recommended-recent_weight"), 1),
    ]
    view = controls.apply(view, shown, [])
    assert (view.scenario.method, view.scenario.options) == ("boston-gross", {})
    assert changes(view) == [("fertility", 1.1, ("town:amherst",))]


def test_a_difference_is_against_the_chosen_methods_baseline(amherst):
    view = scenario_edits.with_method(amherst, "hamilton-perry")
    assert assumptions.effect(Run.of(view)) == ""
    run = Run.of(scenario_edits.with_scale(view, "fertility", 1.01))
    assert 0 < run.totals(run.result)[2050] - run.totals(run.baseline)[2050] < 100


@pytest.mark.parametrize("key", OPTIONS)
def test_every_option_reads_back_and_returns_to_the_baseline(amherst, key):
    method, option = OPTIONS[key]
    chosen = next(limit for limit in option.limits if limit != option.default)
    view = scenario_edits.with_option(scenario_edits.with_method(amherst, method), key, chosen)
    assert scenario_edits.option(links.read(links.query(view), view.dataset)[0], key) == chosen
    assert scenario_edits.with_option(view, key, option.default).is_baseline


def test_an_option_by_place_edits_only_the_chosen_places_entry_however_it_is_spelt(amherst):
    options = {"town_adjustment": {"Amherst": 0.1, "Lynn": -0.2}}
    view = replace(amherst, scenario=Scenario(method="mapc-2014", options=options))
    assert scenario_edits.option(view, "mapc-2014-town_adjustment") == 0.1
    view = scenario_edits.with_option(view, "mapc-2014-town_adjustment", 0)
    assert view.scenario.options == {"town_adjustment": {"town:lynn": -0.2}}


def test_undo_steps_back_through_every_edit_and_never_forward(amherst):
    views = [amherst, *(scenario_edits.with_scale(amherst, "immigration", s) for s in (0, 2))]
    history = []
    for view in views:
        history = scenario_edits.record_history(history, view)
    view = replace(views[-1], year=2030)
    for expected in views[-2::-1]:
        view = scenario_edits.restore_history(view, history[-2])
        history = scenario_edits.record_history(history[:-1], view)
        assert (view.scenario, view.year) == (expected.scenario, 2030)
    assert len(history) == 1


def test_a_toggle_keeps_the_users_own_statewide_change(amherst):
    own = scenario_edits.with_scale(replace(amherst, scope="state"), "immigration", 1.2)
    both = scenario_edits.with_presets(own, ["immigration-low"])
    assert changes(both) == [("immigration", 1.2, ()), ("immigration", 0.5, ())]
    assert "Multiplies with the 50%" in str(assumptions.content(Run.of(both)))
    assert scenario_edits.with_presets(both, []).scenario == own.scenario
