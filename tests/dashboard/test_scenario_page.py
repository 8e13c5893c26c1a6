from dataclasses import replace

import pytest

from callbacks.components import change_forms, scenario_tabs, solver
from callbacks.editing import parsing, scenario_edits, typed_changes
from callbacks.page import Run
from callbacks.pages import scenario as page
from layouts import links
from layouts.components.forms import CAP, HOMES, RESIDENTS, TOTAL
from layouts.components.options import OPTIONS, slider_step
from layouts.words.change_wording import change_in_words
from layouts.words.wording import scenario_name
from projection_engine import InputError, Scenario
from projection_engine.results.provenance import provenance
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.presets import presets
from tests.helpers.pages import solve, submit


def pick(view, *names):
    picked = []
    for name in names:
        picked = typed_changes.with_place(view, picked, view.places.resolve(name))
    return picked


def shown_names(view):
    return [scenario_name(scenario, slot) for slot, scenario in enumerate(view.scenarios)]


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
    homes = {"lever": "new_homes", "places": ["town:lee"], "to": 2035}
    built = [homes | {"cap": 0}, homes | {"value": 40, "multifamily_share": 0.01, "phase_in": 2}]
    for change in [*ready, *map(Change.from_dict, [*WORDS.values(), *built])]:
        values = typed_changes.values_of(change, amherst)
        assert typed_changes.change_from(values, amherst) == change


@pytest.mark.parametrize(
    ("kind", "entries", "reason"),
    [
        ("immigration", {}, "is empty"),
        ("immigration", {"amount": "0.5"}, "type 50. If you do mean 0.5% of it, type 0.5%"),
        ("immigration", {"amount": "-50"}, "For 50% less, type 50."),
        ("immigration", {"amount": "+20%"}, "For 20% more, type 120."),
        ("immigration", {"amount": "1,8"}, "must be a number"),
        ("immigration", {"amount": "9" * 400}, "from 0 to 500"),
        ("immigration", {"amount": "50", "to": "2025"}, "later than 2025"),
        ("immigration", {"amount": "50", "ages": "teens"}, "not an age band"),
        ("attraction", {"amount": "90", "places": ["state"]}, "smaller than"),
        ("fertility", {"amount": "90", "ages": "70+"}, "No mothers"),
        (RESIDENTS, {"amount": "9,000", "direction": "fewer", "ages": "85+"}, "removes 9,000"),
        (TOTAL, {"amount": "41,000"}, "Give the year"),
        (RESIDENTS, {"amount": "100", "sex": "male"}, "give their ages too"),
        (RESIDENTS, {"amount": "100", "search": "Lowell"}, "is not picked yet"),
        (HOMES, {"amount": "100", "multifamily_share": "0.5"}, "for 50%, type 50"),
        (CAP, {"amount": "2.5"}, "whole number"),
        ("weather", {"amount": "5"}, "kind of change"),
    ],
)
def test_a_slip_is_explained(amherst, kind, entries, reason):
    with pytest.raises(InputError) as refused:
        submit(amherst, kind, **entries)
    assert reason in parsing.error_message(refused.value)


@pytest.mark.parametrize(
    ("entries", "reason"),
    [({"year": "2025"}, "from 2026 to 2050"), ({"level": "2020", "people": "5"}, "other empty")],
)
def test_a_slip_in_the_solver_is_explained(amherst, entries, reason):
    with pytest.raises(InputError, match=reason):
        solve(amherst, **entries)


def test_a_kind_shows_and_reads_only_the_fields_that_it_needs(amherst):
    hidden = change_forms.content(amherst, TOTAL, [], None)["hidden"]
    assert [name for name in hidden if not hidden[name]] == ["amount", "from"]
    left_over = {"ages": "18-22", "to": "1900", "direction": "fewer", "phase_in": "x"}
    [change] = submit(
        amherst, TOTAL, amount="41,000", **{"from": "2024"}, **left_over
    ).scenario.changes
    assert change == Change("residents", total=41_000, start=2024, places=("town:amherst",))


@pytest.mark.parametrize("kind", [RESIDENTS, HOMES, CAP, TOTAL])
def test_a_local_change_is_not_spread_over_the_state_by_default(dataset, kind):
    with pytest.raises(InputError, match="Choose the place"):
        submit(links.read("", dataset)[0], kind, amount="500", **{"from": "2030"})


def test_picked_places_replace_the_state_and_the_place_on_screen(amherst, dataset):
    state = links.read("", dataset)[0]
    towns = pick(state, "state", "Amherst", "Hadley")
    view = submit(state, amount="150", places=towns)
    assert view.scenario.changes[0].places == ("town:amherst", "town:hadley")
    assert pick(state, "Amherst", "Lee", "Hampshire County") == ["town:lee", "county:hampshire"]

    dormitory = submit(amherst, RESIDENTS, amount="500", places=pick(amherst, "Lowell"))
    assert dormitory.scenario.changes[0].places == ("town:lowell",)
    where = str(change_forms.content(amherst, RESIDENTS, ["town:lowell"], None)["where"])
    assert "Lowell" in where
    assert "Amherst" not in where


@pytest.mark.parametrize("level", ["0%", "200"])
def test_each_undo_goes_one_step_further_back(amherst, level):
    views, history = [amherst], []
    for amount in ("50", level, "120"):
        views.append(submit(views[-1], amount=amount))
    for view in views:
        history = scenario_edits.record_history(
            history, links.read(links.query(view), view.dataset)[0]
        )
    for earlier in reversed(views[:-1]):
        view = scenario_edits.restore_history(view, history[-2])
        history = scenario_edits.record_history(history[:-1], view)
        assert view.scenario == earlier.scenario
    assert len(history) == 1


def test_a_toggle_keeps_the_users_own_changes_to_its_lever(amherst):
    own = submit(submit(amherst, amount="90"), amount="60", places=["state"])
    view = scenario_edits.with_presets(own, ["immigration-low"])
    assert [change.scale for change in view.scenario.changes] == [0.9, 0.6, 0.5]
    assert scenario_edits.with_presets(view, []) == own


def test_the_solver_uses_and_names_the_chosen_ages_and_year(dataset):
    view = links.read("place=Lynn&ages=5-17&year=2040", dataset)[0]
    words, change = solve(view, people="20,000")
    assert "people aged 5 to 17 in Lynn" in solver.about(view)
    assert "Lynn’s population aged 5 to 17 to the target of 20,000 in 2040" in words
    result = Run.of(scenario_edits.with_change(view, 0, change)).result
    children = result.table(places="Lynn", years=2040, ages="5-17")["population"].sum()
    assert children == pytest.approx(20_000, abs=3)


def test_the_solver_says_when_it_is_multiplying_zero(amherst):
    view = submit(amherst, amount="0", places=["state"])
    assert "any percentage of zero is zero" in solve(view)[0]


def test_a_second_press_of_remove_spares_the_change_that_moved_up(amherst):
    view = scenario_edits.with_presets(amherst, ["more-leave", "longer-lives"])
    first = typed_changes.reference(view, 0)
    view = page.without_change(view, first)
    with pytest.raises(InputError, match="no longer"):
        page.without_change(view, first)


def test_an_edit_follows_its_change_and_is_kept_if_that_has_gone(amherst):
    view = submit(submit(amherst, amount="50"), amount="60")
    second = typed_changes.reference(view, 1)
    for gone, scales in ((0, [0.7]), (1, [0.5, 0.7])):
        edited = submit(scenario_edits.without_change(view, gone), amount="70", editing=second)
        assert [change.scale for change in edited.scenario.changes] == scales


def test_closing_a_scenario_renames_no_other_and_a_new_one_takes_a_free_name(amherst):
    three = scenario_tabs.new_scenario(scenario_tabs.new_scenario(amherst))
    two = scenario_tabs.close_scenario(scenario_tabs.show_scenario(three, 0))
    assert shown_names(two) == ["Scenario B", "Scenario C"]
    four = scenario_tabs.copy_scenario(
        scenario_tabs.show_scenario(scenario_tabs.new_scenario(two), 0)
    )
    assert shown_names(four) == ["Scenario B", "Scenario C", "Scenario A", "Copy of Scenario B"]


def test_two_open_scenarios_cannot_be_given_one_name(amherst):
    view = scenario_tabs.new_scenario(scenario_tabs.rename_scenario(amherst, "Scenario B"))
    assert shown_names(view) == ["Scenario B", "Scenario A"]
    for name in ("scenario b ", ""):
        with pytest.raises(InputError, match="Another open scenario"):
            scenario_tabs.rename_scenario(view, name)


def test_an_own_area_takes_a_change_and_a_target(amherst):
    view = amherst.with_areas({"Our district": ["Amherst", "Pelham"]})
    view = submit(replace(view, place=view.places.resolve("Our district")), amount="50%")
    assert "at 50% of baseline in Our district" in str(page.content(Run.of(view))["changes"])
    assert "would bring Our district’s population to its 2025 level" in solve(view)[0]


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
    entries = {"kind": "fertility", "amount": "120", "from": "2030", "to": "2035"}
    with pytest.raises(InputError, match="may be 5 at most"):
        submit(amherst, **entries, phase_in="6")
    assert submit(amherst, **entries, phase_in="5").scenario.changes[0].phase_in == 5

    change = {"lever": "fertility", "scale": 1.2, "from": 2030, "to": 2035, "phase_in": 6}
    stored = replace(amherst, scenario=Scenario(changes=[change]))
    opened, problems = links.read(links.query(stored), amherst.dataset)
    assert not problems
    assert Run.of(opened).result.scenario.changes[0].phase_in == 6


def test_a_change_in_participation_is_added_read_and_edited(amherst):
    view = submit(amherst, "participation", amount="110", ages="55-69", sex="female")
    (change,) = view.scenario.changes
    assert change_in_words(change, view.places) == (
        "Labor force participation at 110% of baseline in Amherst, women only, ages 55 to 69"
    )
    assert typed_changes.change_from(typed_changes.values_of(change, view), view) == change
    assert "larger than in the baseline" in str(page.content(Run.of(view))["answer"])


@pytest.mark.parametrize("lever", ["immigration", "participation"])
def test_the_solver_keeps_the_labor_force_level_whatever_ages_are_chosen(dataset, lever):
    view = links.read("?place=Lynn&ages=5-17", dataset)[0]
    words, change = solve(view, target="labor_force", lever=lever)
    assert "Lynn’s labor force to its 2025 level" in words
    result = Run.of(scenario_edits.with_change(view, 0, change)).result
    table = result.table("labor_force", places="Lynn", years=[2025, 2050])
    then, later = table.groupby("year")["labor_force"].sum()
    assert abs(later - then) < 10


def test_the_solver_says_when_no_participation_is_enough(amherst):
    words, change = solve(amherst, target="labor_force", lever="participation", people="90000")
    assert change is None
    assert words.startswith("No level of labor force participation within its limits")


def test_the_solver_leads_with_the_level_and_calls_no_multiple_a_percent_of_baseline(dataset):
    view = submit(links.read("place=Lynn", dataset)[0], amount="50%", places=["state"])
    words, change = solve(view, target="labor_force")
    run = Run.of(scenario_edits.with_change(view, 1, change))
    flows = run.result.table("migration", places="Lynn").query("start_year >= 2025")
    a_year = flows[flows["flow"] == "immigration"]["people"].sum() / 25
    said = words.removeprefix("Arrivals from abroad at an average of ").split()[0]
    assert float(said.replace(",", "")) == pytest.approx(a_year, rel=0.01)
    assert "% of baseline" not in words
    for listed in (str(page.content(run)["changes"]), provenance(run.view.scenario, dataset)):
        assert "50% of baseline" in listed
        assert "times the level after earlier changes in Lynn" in listed


def test_the_form_calls_no_multiple_of_an_earlier_change_a_percent_of_baseline(amherst):
    def unit(view, kind="immigration", places=(), editing=None):
        form = change_forms.content(view, kind, places, editing)
        return form["units"][0]["label"], "earlier changes" in form["hint"]

    view, plain = submit(amherst, amount="50"), ("% of baseline", False)
    assert unit(amherst) == plain
    assert unit(view) == unit(view, places=["state"]) == ("% of the level so far", True)
    assert unit(view, "fertility") == unit(view, places=["town:lee"]) == plain
    assert unit(view, editing=typed_changes.reference(view, 0)) == plain
