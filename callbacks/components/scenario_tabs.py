"""Opens, names, copies, switches and closes scenarios, and undoes any edit to them."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from callbacks.page import Action, Outcome, Press, Run
from layouts import ids
from layouts.components import scenario_tabs
from layouts.painting import Stroke
from layouts.view import MOST_SCENARIOS, View
from layouts.words import wording
from projection_engine import InputError, Scenario
from projection_engine.scenarios.limits import LONGEST_NAME


def paint_undo(view: View) -> Stroke:
    state: dict[str, Any] = {
        "data-scenarios": json.dumps([s.but(areas={}).to_dict() for s in view.scenarios]),
        "data-slot": view.slot,
        "data-areas": json.dumps(list(view.scenario.areas)),
    }
    return Stroke(scenario_tabs.UNDO, **state)


def paint(run: Run) -> Iterator[Stroke]:
    view = run.view
    names = [wording.scenario_name(scenario, at) for at, scenario in enumerate(view.scenarios)]
    for slot in range(MOST_SCENARIOS):
        pressed: dict[str, Any] = {"aria-pressed": str(slot == view.slot).lower()}
        name = names[slot] if slot < len(names) else ""
        yield Stroke(scenario_tabs.tab_id(slot), children=name, hidden=not name, **pressed)
    yield Stroke(
        ids.form_field(scenario_tabs.NAME), value=view.scenario.name, placeholder=names[view.slot]
    )
    yield Stroke(scenario_tabs.CLOSE, disabled=not view.others)
    yield paint_undo(view)


def _show(run: Run, press: Press) -> Outcome:
    scenarios = run.view.scenarios
    if type(press.argument) is not int or press.argument not in range(len(scenarios)):
        raise InputError("That scenario is no longer open.")
    return Outcome(run.view.with_scenarios(scenarios, press.argument))


def _opened(view: View, scenario: Scenario) -> Outcome:
    return Outcome(view.with_scenarios([*view.scenarios, scenario], len(view.scenarios)))


def _new(run: Run, _: Press) -> Outcome:
    return _opened(run.view, Scenario(method=run.view.scenario.method))


def _copy(run: Run, _: Press) -> Outcome:
    scenario = run.view.scenario
    name = scenario.name and _unused(f"Copy of {scenario.name}"[: LONGEST_NAME - 2], run.view)
    return _opened(run.view, scenario.but(name=name))


def _unused(name: str, view: View) -> str:
    taken = {scenario.name for scenario in view.scenarios}
    numbered = (f"{name} {number}" for number in range(2, MOST_SCENARIOS + 2))
    return next(choice for choice in (name, *numbered) if choice not in taken)


def _rename(run: Run, press: Press) -> Outcome:
    view = run.view
    name = str(press.fields.get(scenario_tabs.NAME) or "").strip()
    others = [
        wording.scenario_name(s, at) for at, s in enumerate(view.scenarios) if at != view.slot
    ]
    if name in others:
        raise InputError(f'Another open scenario is called "{name}". Choose a different name.')
    return Outcome(replace(view, scenario=view.scenario.but(name=name)))


def _close(run: Run, _: Press) -> Outcome:
    view = run.view
    if not view.others:
        raise InputError("This is the only open scenario, so it stays open.")
    return Outcome(view.with_scenarios(view.others, max(view.slot - 1, 0)))


def _restore(run: Run, press: Press) -> Outcome:
    match press.argument:
        case {"scenarios": list(documents), "slot": int(slot)} if 0 <= slot < len(documents):
            scenarios = [Scenario.from_dict(document) for document in documents]
            return Outcome(run.view.with_scenarios(scenarios, slot))
    raise InputError("There is nothing to undo.")


ACTIONS: dict[str, Action] = {
    "show_scenario": _show,
    "new_scenario": _new,
    "copy_scenario": _copy,
    "rename_scenario": _rename,
    "close_scenario": _close,
    "restore_scenarios": _restore,
}
