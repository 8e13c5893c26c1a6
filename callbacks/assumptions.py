"""Paints the panel of assumptions."""

from collections.abc import Iterator, Mapping

from callbacks import scenario_edits
from callbacks.page import Run
from layouts import change_wording, ids, links, wording
from layouts.components import assumptions
from layouts.components.fields import options
from layouts.components.options import group_id, option_key
from layouts.components.slider import readout, readout_id, row_id
from layouts.painting import Stroke
from layouts.view import View
from projection_engine.methods import METHODS
from projection_engine.results.lever_levels import lever_level
from projection_engine.results.profile import net_domestic_a_year
from projection_engine.scenarios.levers import RATE_LEVERS

# Options whose own number says little, so the migration that they lead to is shown with it.
_READ_AS_MIGRATION = {"recent_weight"}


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
    for name, lever in RATE_LEVERS.items():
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
        yield Stroke(
            readout_id(name), children=readout(baseline, chosen, change_wording.lever_unit(lever))
        )


def _options(run: Run) -> Iterator[Stroke]:
    view = run.view
    for name in METHODS:
        yield Stroke(group_id(name), hidden=name != view.method.name)
    for name, option in view.method.options.items():
        key = option_key(view.method.name, name)
        where = f"for {view.target.name}" if option.by_place else ""
        values = (option.default, scenario_edits.option(view, key))
        default, now = (change_wording.option_value(option, value) for value in values)
        words = readout(default, now, where)
        if name in _READ_AS_MIGRATION:
            baseline, chosen = (
                wording.signed(net_domestic_a_year(result, view.place))
                for result in (run.baseline, run.result.baseline)
            )
            unit = f"net movers a year to {view.place.name} from the rest of the US"
            words += ["\n", *readout(baseline, chosen, unit)]
        yield Stroke(readout_id(key), children=words)


def _changes(view: View) -> Iterator[tuple[str, View]]:
    """Each assumption in words, with the view that lacks it."""
    for index, change in enumerate(view.scenario.changes):
        words = change_wording.change_in_words(change, view.places)
        yield words, scenario_edits.without_change(view, index)
    for name, chosen in view.scenario.options.items():
        option = view.method.options[name]
        if not isinstance(chosen, Mapping):
            words = f"{option.label}: {change_wording.option_value(option, chosen)}"
            yield words, scenario_edits.without_option(view, name)
            continue
        for typed, number in chosen.items():
            place = view.places.resolve(typed)
            rest = scenario_edits.without_option(view, name, place.id)
            yield (
                f"{option.label}: {change_wording.option_value(option, number)} in {place.name}",
                rest,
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
    yield from _options(run)
    items = [assumptions.change_item(words, links.query(rest)) for words, rest in _changes(view)]
    yield Stroke(assumptions.CHANGES, children=items)
