"""Paints the panel of assumptions."""

from collections.abc import Iterator

from callbacks import scenario_edits
from callbacks.page import Run
from layouts import ids, links, wording
from layouts.components import assumptions
from layouts.components.fields import options
from layouts.painting import Stroke
from layouts.view import View
from projection_engine.results.lever_levels import lever_level
from projection_engine.scenarios.levers import LEVERS


def effect(run: Run) -> str:
    """The difference that the scenario makes to the place, or nothing for the baseline."""
    view = run.view
    if view.is_baseline:
        return ""
    people, baseline = (run.totals(result)[view.year] for result in (run.result, run.baseline))
    return wording.difference(view.place.name, view.year, people, baseline)


def _levers(run: Run) -> Iterator[Stroke]:
    view = run.view
    changed = {change.lever for change in view.scenario.changes}
    for name, lever in LEVERS.items():
        hidden = lever.needs_places and scenario_edits.is_statewide(view)
        yield Stroke(assumptions.row_id(name), hidden=hidden)
        if hidden:
            continue
        baseline = chosen = wording.lever_amount(
            lever, lever_level(run.baseline, name, view.target)
        )
        # An untouched lever's count drifts with the population, which is no assumption.
        if name in changed or view.scenario.options:
            chosen = wording.lever_amount(lever, lever_level(run.result, name, view.target))
        readout = assumptions.readout(baseline, chosen, lever.unit)
        yield Stroke(assumptions.readout_id(name), children=readout)


def _options(view: View) -> Iterator[Stroke]:
    for name, option in assumptions.OPTIONS.items():
        chosen = scenario_edits.option(view, name)
        readout = assumptions.readout(f"{option.default:g}", f"{chosen:g}", "for all places")
        yield Stroke(assumptions.readout_id(name), children=readout)


def _changes(view: View) -> Iterator[tuple[str, View]]:
    """Each assumption in words, with the view that lacks it."""
    for index, change in enumerate(view.scenario.changes):
        words = wording.change_in_words(change, view.dataset)
        yield words, scenario_edits.without_change(view, index)
    for name, chosen in dict(view.scenario.options).items():
        option = assumptions.OPTIONS[name]
        yield (
            f"{option.label} at {chosen:g}",
            scenario_edits.with_option(view, name, option.default),
        )


def paint(run: Run) -> Iterator[Stroke]:
    view = run.view
    invitation = f"Move a slider to rerun the projection for {view.place.name}."
    yield Stroke(
        assumptions.EFFECT,
        children=effect(run) or invitation,
        className="effect" if view.is_baseline else "effect chosen",
    )
    yield Stroke(
        assumptions.RESET,
        href=links.query(scenario_edits.reset(view)),
        style={"visibility": "hidden" if view.is_baseline else "visible"},
    )
    yield Stroke(assumptions.SCOPE, hidden=view.is_state)
    scopes = {"place": view.place.name, "state": "Whole state"}
    yield Stroke(ids.control(ids.PARAMETER, "scope"), options=options(scopes))
    yield from _levers(run)
    yield from _options(view)
    items = [assumptions.change_item(words, links.query(rest)) for words, rest in _changes(view)]
    yield Stroke(assumptions.CHANGES, children=items)
