"""Levers, changes and options in plain words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from layouts.view import View
from layouts.words.wording import rounded
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN, Place, Places
from projection_engine.methods.method import Option
from projection_engine.results.provenance import (
    homes_in_words,
    is_stacked,
    scale_in_words,
    school_settings,
)
from projection_engine.scenarios.change import OLDEST_AGE, Change
from projection_engine.scenarios.housing import OPTIONS as HOUSING_OPTIONS
from projection_engine.scenarios.levers import LEVERS, Lever
from projection_engine.scenarios.presets import presets
from projection_engine.scenarios.scenario import RACE_OPTIONS

# Levers whose scale multiplies something that runs against their label.
SCALED_INSTEAD = {"mortality": "Death rates"}
_SEX_WORDS = {"female": "women", "male": "men"}
_MAX_NAMED = 4


def is_switch(option: Option) -> bool:
    """Return whether an option is only on or off."""
    return option.whole and option.limits == (0, 1)


def option_value(option: Option, value: float) -> str:
    """Format an option's value."""
    if is_switch(option):
        return "on" if value else "off"
    return f"{value:,.0f}" if option.whole else f"{value:,.4g}"


def lever_label(lever: Lever, dataset: Dataset) -> str:
    """Return a lever's label, naming the dataset's own levels where it says who moves."""
    words = dataset.places.words
    return {
        "in_migration": f"Arrivals from {words.other_states}",
        "out_migration": f"Departures to {words.other_states}",
        "attraction": f"Arrivals from other {words.towns}",
    }.get(lever.name, lever.label)


def lever_unit(lever: Lever) -> str:
    """Return a lever's unit as it reads after the lever's label."""
    return lever.unit.removesuffix(f" of {lever.label.lower()}")


def lever_amount(lever: Lever, amount: float) -> str:
    """Format a lever's level, to three significant figures unless it has decimals."""
    return f"{amount:,.{lever.decimals}f}" if lever.decimals else f"{float(f'{amount:.3g}'):,.0f}"


def scaled_label(lever: Lever) -> str:
    """Return the name of what a lever's scale multiplies."""
    return SCALED_INSTEAD.get(lever.name, lever.label)


def join_names(names: Sequence[str]) -> str:
    """Join names with commas and "and". A long list ends in a count of the rest."""
    if len(names) > _MAX_NAMED:
        names = [*names[: _MAX_NAMED - 1], f"{len(names) - _MAX_NAMED + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _size(change: Change, where: str, stacked: bool) -> str:
    """Say how large a change is, and where it acts."""
    lever = LEVERS[change.lever]
    if change.total is not None:
        return f"A known total of {change.total:,.0f} people in {where}"
    if change.scale is not None:
        return f"{scaled_label(lever)} at {scale_in_words(change.scale, stacked, 4)} in {where}"
    value = change.value or 0
    if lever.scale_limits is None:
        people = "resident" if abs(value) == 1 else "residents"
        return f"{abs(value):,.10g} {'fewer' if value < 0 else 'more'} {people} in {where}"
    return f"{lever.label} at {value:,g} {lever_unit(lever)} in {where}"


def _size_and_span(change: Change, where: str, stacked: bool) -> list[str]:
    """Return the phrases for a change's size, sex, ages and years."""
    words = [_size(change, where, stacked)]
    if change.sex:
        is_rate = change.scale is not None
        words.append(f"{_SEX_WORDS[change.sex]} only" if is_rate else f"all {change.sex}")
    if change.ages:
        low, high = change.ages
        words.append(f"ages {low} and over" if high == OLDEST_AGE else f"ages {low} to {high}")
    if change.start:
        words.append(f"{'from' if change.total is None else 'in'} {change.start:g}")
    if change.end:
        words.append(f"until {change.end:g}")
    return words


def change_in_words(change: Change, places: Places, among: Sequence[Change] = ()) -> str:
    """Describe a change. `among` are the scenario's, whose earlier ones it may multiply."""
    stacked = is_stacked(change, among, places)
    names = [places.resolve(place).name for place in change.places] or [places.state.name]
    if change.changes_homes:
        words = homes_in_words(change, join_names(names))
    else:
        words = _size_and_span(change, join_names(names), stacked)
    if change.phase_in:
        words.append(f"phased in over {change.phase_in:g} year{'s' * (change.phase_in != 1)}")
    return ", ".join(words)


def labor_force_difference(year: int, workers: int, baseline: int) -> str:
    """Say how a scenario's labor force differs from the baseline's."""
    if not (gap := workers - baseline):
        return f"The labor force in {year} is the same as in the baseline."
    size = "larger" if gap > 0 else "smaller"
    return f"The labor force in {year} is about {rounded(gap)} {size} than in the baseline."


def option_place_words(place: Place) -> str:
    """Say where a method's option acts: in a town, or in every town of a place."""
    return place.name if place.level == TOWN else f"every town of {place.name}"


def options_in_words(view: View) -> Iterator[tuple[str, str, str | None]]:
    """Yield each option that is set: in words, by name, and with its place if it has one."""
    declared = {**view.method.options, **HOUSING_OPTIONS}
    for name, chosen in {**view.scenario.options, **view.scenario.housing_options}.items():
        option = declared[name]
        if not isinstance(chosen, Mapping):
            yield f"{option.label}: {option_value(option, chosen)}", name, None
            continue
        for typed, number in chosen.items():
            place, size = view.places.resolve(typed), option_value(option, number)
            # A place's beds are shared among its towns, where a method's option holds in each.
            where = place.name if name in HOUSING_OPTIONS else option_place_words(place)
            yield f"{option.label}: {size} in {where}", name, place.id
    yield from school_settings(view.scenario, view.places)
    yield from ((RACE_OPTIONS[name].label, name, None) for name in view.scenario.race)


def assumptions_in_words(view: View) -> list[str]:
    """Name each way in which the scenario departs from the baseline. A preset goes by its title."""
    scenario, named = view.scenario, []
    changes, housing = list(scenario.changes), dict(scenario.housing)
    for preset in presets(view.dataset).values():
        if preset.is_on(scenario) and all(change in changes for change in preset.changes):
            named.append(preset.title)
            for change in preset.changes:
                changes.remove(change)
            housing = {name: value for name, value in housing.items() if name not in preset.housing}
    rest = replace(view, scenario=scenario.but(housing=housing))
    return [
        *named,
        *(change_in_words(change, view.places) for change in changes),
        *(words for words, _, _ in options_in_words(rest)),
    ]


def combined_with(others: Sequence[Change], places: Places) -> str:
    """Say how a slider combines with the scenario's other changes to its lever."""
    first = others[0]
    counted = f"{len(others)} other change{'s' * (len(others) > 1)}"
    if first.scale is None or any(other.scale is None for other in others):
        return f"Acts together with {counted}."
    if len(others) > 1:
        return f"Multiplies with {counted}."
    names = [places.resolve(place).name for place in first.places] or [places.state.name]
    return f"Multiplies with the {first.scale:.0%} set for {join_names(names)}."
