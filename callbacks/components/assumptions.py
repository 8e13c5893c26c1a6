"""Paints the front page's panel of assumptions."""

from collections.abc import Iterator

from callbacks.components import method_options, scenario_tabs, toggles
from callbacks.editing import scenario_edits
from callbacks.page import Run
from layouts import ids, links
from layouts.components import assumptions
from layouts.components.fields import options
from layouts.components.slider import readout, readout_id, row_id
from layouts.painting import Stroke
from layouts.view import View
from layouts.words import change_wording, wording
from projection_engine.dataset.age_bands import EVERYONE, AgeBand
from projection_engine.results.lever_levels import lever_level
from projection_engine.scenarios.levers import rate_levers


def effect(run: Run, ages: AgeBand = EVERYONE) -> str:
    """The difference that the scenario makes to the place, or nothing for the baseline."""
    view = run.view
    if view.is_baseline:
        return ""
    people, baseline = (r.count(view.place, view.year, ages) for r in (run.result, run.baseline))
    return wording.difference(view.place.name, view.year, people, baseline, ages)


def _levers(run: Run) -> Iterator[Stroke]:
    view = run.view
    changed = {change.lever for change in view.scenario.changes}
    for name, lever in rate_levers(view.dataset).items():
        hidden = lever.needs_places and scenario_edits.is_statewide(view)
        yield Stroke(row_id(name), hidden=hidden)
        if hidden:
            continue
        baseline = chosen = change_wording.lever_amount(
            lever, lever_level(run.baseline, name, view.target)
        )
        # An untouched lever's count drifts with the population, which is no assumption.
        if name in changed or view.scenario.options:
            chosen = change_wording.lever_amount(lever, lever_level(run.result, name, view.target))
        unit = change_wording.lever_unit(lever)
        if chosen != baseline and scenario_edits.has_other_changes(view, name):
            unit += ", with changes listed below"
        yield Stroke(readout_id(name), children=readout(baseline, chosen, unit))


def _changes(view: View) -> Iterator[tuple[str, View]]:
    """Each assumption in words, with the view that lacks it."""
    for index, change in enumerate(view.scenario.changes):
        words = change_wording.change_in_words(change, view.places)
        yield words, scenario_edits.without_change(view, index)
    for words, name, place_id in method_options.in_words(view):
        yield words, scenario_edits.without_option(view, name, place_id)


def paint(run: Run) -> Iterator[Stroke]:
    view = run.view
    invitation = f"Press a button or move a slider to rerun the projection for {view.place.name}."
    if not (has_levers := bool(rate_levers(view.dataset))):
        invitation = f"This is the baseline for {view.place.name}."
    yield Stroke(
        assumptions.EFFECT,
        children=effect(run, view.ages) or invitation,
        className="effect" if view.is_baseline else "effect chosen",
    )
    yield Stroke(
        assumptions.RESET,
        href=links.query(scenario_edits.reset(view)),
        style={"visibility": "hidden" if view.is_baseline else "visible"},
    )
    yield Stroke(assumptions.SCOPE, hidden=view.is_state or not has_levers)
    scopes = {"place": view.place.name, "state": view.places.worded("Whole state")}
    yield Stroke(ids.control(ids.PARAMETER, "scope"), options=options(scopes))
    yield from _levers(run)
    yield from toggles.paint(view)
    yield scenario_tabs.paint_undo(view)
    yield Stroke(assumptions.MORE, href=f"./scenario{links.query(view)}")
    to_options = assumptions.options_link(view.method.name, f"./scenario{links.query(view)}")
    yield Stroke(assumptions.METHOD_OPTIONS, children=to_options)
    name = wording.scenario_name(view.scenario, view.slot)
    is_named = bool(view.others or view.scenario.name)
    yield Stroke(assumptions.EDITING, children=f"Editing {name}", hidden=not is_named)
    items = [assumptions.change_item(words, links.query(rest)) for words, rest in _changes(view)]
    yield Stroke(assumptions.CHANGES, children=items)
