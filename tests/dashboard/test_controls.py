from dataclasses import replace

import pytest

from callbacks import assumptions, controls, scenario_edits
from callbacks.page import Run
from layouts import ids, links
from projection_engine import Scenario


@pytest.fixture
def amherst(dataset):
    return links.read("?v=1&place=town:amherst", dataset)[0]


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
        {"id": ids.control(ids.PARAMETER, "place"), "value": "town:boston"},
        {"id": ids.control(ids.LEVER, "immigration"), "value": 0},
    ]
    view = controls.apply(amherst, shown, [None])
    assert view.place.name == "Boston"
    assert changes(view) == [("immigration", 0, ("town:amherst",))]


def test_a_method_option_shows_as_a_difference_from_the_baseline(amherst):
    run = Run.of(scenario_edits.with_option(amherst, "recommended-recent_weight", 1))
    assert "people in 2050 than the baseline" in assumptions.effect(run)
