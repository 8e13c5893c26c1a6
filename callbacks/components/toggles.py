"""Switches presets on and off."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from callbacks.page import Action, Outcome, Press, Run
from layouts.components.toggles import toggle_id
from layouts.painting import Stroke
from layouts.view import View
from projection_engine.errors import unknown
from projection_engine.scenarios.presets import presets, switched


def paint(view: View) -> Iterator[Stroke]:
    for preset in presets(view.dataset).values():
        pressed: dict[str, Any] = {"aria-pressed": str(preset.is_on(view.scenario)).lower()}
        yield Stroke(toggle_id(preset), **pressed)


def _toggle(run: Run, press: Press) -> Outcome:
    view, known = run.view, presets(run.view.dataset)
    if str(press.argument) not in known:
        raise unknown("ready-made change", press.argument, known)
    preset, scenario = known[press.argument], view.scenario
    on = not preset.is_on(scenario)
    return Outcome(replace(view, scenario=switched(scenario, view.dataset, preset, on=on)))


ACTIONS: dict[str, Action] = {"toggle_preset": _toggle}
