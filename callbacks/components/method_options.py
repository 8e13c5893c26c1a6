"""Paints the chosen method's options, and lists those that are set."""

from collections.abc import Iterator, Mapping

from callbacks.editing import scenario_edits
from callbacks.page import Action, Outcome, Press, Run
from layouts.components.options import group_id, option_key
from layouts.components.slider import readout, readout_id
from layouts.painting import Stroke
from layouts.view import View
from layouts.words import change_wording, wording
from projection_engine import InputError
from projection_engine.dataset.places import TOWN, Place
from projection_engine.dataset.stand_ins import MOVES, stands_in
from projection_engine.housing.options import OPTIONS as HOUSING_OPTIONS
from projection_engine.methods import offered
from projection_engine.results.profile import net_domestic_a_year

# Options whose own number says little, so the migration that they lead to is shown with it.
_READ_AS_MIGRATION = {"recent_weight"}


def _where(place: Place) -> str:
    return place.name if place.level == TOWN else f"every town of {place.name}"


def paint(run: Run) -> Iterator[Stroke]:
    view = run.view
    for name in offered(view.dataset):
        yield Stroke(group_id(name), hidden=name != view.method.name)
    for name, option in view.method.options.items():
        key = option_key(view.method.name, name)
        where = f"in {_where(scenario_edits.option_place(view, name))}" if option.by_place else ""
        values = (option.default, scenario_edits.option(view, key))
        default, now = (change_wording.option_value(option, value) for value in values)
        words = readout(default, now, where)
        if name in _READ_AS_MIGRATION and not stands_in(view.dataset, *MOVES):
            baseline, chosen = (
                wording.signed(net_domestic_a_year(result, view.place))
                for result in (run.baseline, run.result.baseline)
            )
            unit = f"net movers a year to {view.place.name} from the rest of the US"
            words += ["\n", *readout(baseline, chosen, unit)]
        yield Stroke(readout_id(key), children=words)


def in_words(view: View) -> Iterator[tuple[str, str, str | None]]:
    """Each option that is set: in words, by name, and with its place if it has one."""
    declared = {**view.method.options, **HOUSING_OPTIONS}
    for name, chosen in {**view.scenario.options, **view.scenario.housing}.items():
        option = declared[name]
        if not isinstance(chosen, Mapping):
            yield f"{option.label}: {change_wording.option_value(option, chosen)}", name, None
            continue
        for typed, number in chosen.items():
            place, size = view.places.resolve(typed), change_wording.option_value(option, number)
            # A place's beds are shared among its towns, where a method's option holds in each.
            where = place.name if name in HOUSING_OPTIONS else _where(place)
            yield f"{option.label}: {size} in {where}", name, place.id


def _remove(run: Run, press: Press) -> Outcome:
    for _, name, place_id in in_words(run.view):
        if [name, place_id] == press.argument:
            return Outcome(scenario_edits.without_option(run.view, name, place_id))
    raise InputError("That option is no longer set in this scenario.")


ACTIONS: dict[str, Action] = {"remove_option": _remove}
