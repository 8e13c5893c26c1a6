from dataclasses import replace

import pytest

from callbacks.components import change_forms
from callbacks.editing import scenario_edits
from callbacks.page import Press, Run
from callbacks.pages.scenario import PAGE
from layouts import links
from layouts.components.options import OPTIONS, slider_step
from layouts.pages.scenario import CHANGE, EVENT, SOLVE, TOTAL
from layouts.words.change_wording import change_in_words
from projection_engine import InputError, Scenario
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.presets import presets


@pytest.fixture
def amherst(dataset):
    return links.read("?v=1&place=town:amherst", dataset)[0]


def press(view, action, argument=None):
    return PAGE.actions[action](Run.of(view), Press(argument, {})).view


def submit(view, form, **typed):
    """The view afterward, and the form's reply."""
    fields = {form.part(name): value for name, value in {**form.blank, **typed}.items()}
    action = PAGE.actions["solve" if form is SOLVE else "save_change"]
    outcome = action(Run.of(view), Press(form.name, fields))
    return outcome.view, str(outcome.strokes[-1].props["children"])


WORDS = {
    "Fertility at 0.5% of baseline in Massachusetts": {"lever": "fertility", "scale": 0.005},
    "Death rates at 93% of baseline in Massachusetts, ages 65 and over, until 2040": {
        "lever": "mortality",
        "scale": 0.93,
        "ages": [65, 120],
        "to": 2040,
    },
    "Arrivals from abroad at 0 people a year in Lynn and Salem": {
        "lever": "immigration",
        "value": 0,
        "places": ["town:lynn", "town:salem"],
    },
    "1,200 fewer residents in Concord, ages 20 to 64, from 2024": {
        "lever": "residents",
        "value": -1200,
        "places": ["town:concord"],
        "ages": [20, 64],
        "from": 2024,
    },
    "A known total of 41,000 people in Amherst, in 2024": {
        "lever": "residents",
        "total": 41000,
        "places": ["town:amherst"],
        "from": 2024,
    },
}


@pytest.mark.parametrize("words", WORDS)
def test_a_change_reads_in_plain_words(dataset, words):
    assert change_in_words(Change.from_dict(WORDS[words]), dataset.places) == words


def test_a_change_opened_in_its_form_and_saved_is_the_same_change(amherst):
    ready = [change for preset in presets(amherst.dataset).values() for change in preset.changes]
    for change in [*ready, *map(Change.from_dict, WORDS.values())]:
        form, values = change_forms.form_of(change), change_forms.values_of(change, amherst)
        assert change_forms.change_from(form, values, amherst) == change


@pytest.mark.parametrize(
    ("form", "typed", "reason"),
    [
        (CHANGE, {}, "is empty"),
        (CHANGE, {"amount": "0.5"}, "type 50. If you do mean 0.5% of it, type 0.5%"),
        (CHANGE, {"amount": "-50"}, "For 50% less than the baseline, type 50."),
        (CHANGE, {"amount": "+20%"}, "For 20% more than the baseline, type 120."),
        (TOTAL, {"amount": "41,000", "from": "2024"}, "Choose the place"),
        (CHANGE, {"amount": "1,8"}, "must be a number"),
        (CHANGE, {"amount": "9" * 400}, "from 0 to 500"),
        (CHANGE, {"amount": "50", "to": "2025"}, "later than 2025"),
        (CHANGE, {"amount": "50", "ages": "teens"}, "not an age band"),
        (CHANGE, {"amount": "90", "what": "attraction:scale", "places": []}, "smaller than"),
        (CHANGE, {"amount": "90", "what": "fertility:scale", "ages": "70+"}, "No mothers"),
        (EVENT, {"amount": "100", "places": []}, "Choose the place"),
        (EVENT, {"amount": "9,000", "direction": "fewer", "ages": "85+"}, "removes 9,000"),
        (TOTAL, {"amount": "41,000"}, "Give the year"),
        (SOLVE, {"year": "2025"}, "from 2026 to 2050"),
        (SOLVE, {"level": "2020", "people": "5"}, "leave the other empty"),
    ],
)
def test_a_slip_is_explained_beside_its_form_and_changes_nothing(amherst, form, typed, reason):
    view, reply = submit(amherst, form, **typed)
    assert view == amherst
    assert reason in reply


def test_a_dormitory_is_not_spread_over_the_state_by_default(dataset):
    assert "Choose the place" in submit(links.read("", dataset)[0], EVENT, amount="500")[1]


def test_the_solver_says_when_it_is_multiplying_zero(amherst):
    view, _ = submit(amherst, CHANGE, amount="0", places=[])
    assert "any percentage of zero is zero" in submit(view, SOLVE)[1]


def test_a_second_press_of_remove_spares_the_change_that_moved_up(amherst):
    view = press(press(amherst, "toggle_preset", "more-leave"), "toggle_preset", "longer-lives")
    first = change_forms.reference(view, 0)
    view = press(view, "remove_change", first)
    with pytest.raises(InputError, match="no longer"):
        press(view, "remove_change", first)


def test_a_toggle_replaces_the_statewide_sliders_change_but_not_a_towns(amherst):
    view = scenario_edits.with_scale(amherst, "immigration", 0.9)
    view = scenario_edits.with_scale(replace(view, scope="state"), "immigration", 0.6)
    view = press(view, "toggle_preset", "immigration-low")
    assert [change.scale for change in view.scenario.changes] == [0.9, 0.5]


def test_an_own_area_takes_a_change_and_a_target(amherst):
    view = amherst.with_areas({"Our district": ["Amherst", "Pelham"]})
    view = replace(view, place=view.places.resolve("Our district"))
    view, reply = submit(view, CHANGE, amount="50%")
    assert "Arrivals from abroad at 50% of baseline in Our district" in reply
    assert "would bring Our district’s population to its 2025 level" in submit(view, SOLVE)[1]


@pytest.mark.parametrize("key", [key for key, (_, option) in OPTIONS.items() if not option.whole])
def test_the_stop_nearest_an_options_default_is_its_default(amherst, key):
    method, option = OPTIONS[key]
    low, step = option.limits[0], slider_step(option)
    stop = low + step * round((option.default - low) / step)
    view = scenario_edits.with_method(amherst, method)
    assert scenario_edits.with_option(view, key, stop).is_baseline
    assert not scenario_edits.with_option(view, key, stop + step).is_baseline


def test_a_community_type_option_acts_on_the_chosen_towns_type(dataset):
    view = replace(links.read("place=Boston", dataset)[0], scenario=Scenario(method="mapc-2014"))
    view = scenario_edits.with_option(view, "mapc-2014-type_adjustment_under_20", 0.1)
    assert view.scenario.options == {"type_adjustment_under_20": {"type:inner-core": 0.1}}


def test_a_phase_in_longer_than_its_change_is_refused_but_opens_from_a_link(amherst):
    typed = {"what": "fertility:scale", "amount": "120", "from": "2030", "to": "2035"}
    view, reply = submit(amherst, CHANGE, **typed, phase_in="6")
    assert not view.scenario.changes
    assert "may be 5 at most" in reply
    assert submit(amherst, CHANGE, **typed, phase_in="5")[0].scenario.changes[0].phase_in == 5

    change = {"lever": "fertility", "scale": 1.2, "from": 2030, "to": 2035, "phase_in": 6}
    stored = replace(amherst, scenario=Scenario(changes=[change]))
    opened, problems = links.read(links.query(stored), amherst.dataset)
    assert not problems
    assert Run.of(opened).result.scenario.changes[0].phase_in == 6
