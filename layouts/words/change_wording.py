"""Levers, changes and options in plain words."""

from collections.abc import Sequence

from projection_engine.dataset.places import Places
from projection_engine.methods.method import Option
from projection_engine.results.homes_wording import homes_in_words
from projection_engine.scenarios.change import OLDEST_AGE, Change
from projection_engine.scenarios.levers import LEVERS, Lever

# Levers whose scale multiplies something that runs against their label.
SCALED_INSTEAD = {"mortality": "Death rates"}
_MOST_NAMED = 4


def is_switch(option: Option) -> bool:
    return option.whole and option.limits == (0, 1)


def option_value(option: Option, value: float) -> str:
    if is_switch(option):
        return "on" if value else "off"
    return f"{value:,.0f}" if option.whole else f"{value:,.4g}"


def lever_unit(lever: Lever) -> str:
    """The unit as it reads after the lever's label."""
    return lever.unit.removesuffix(f" of {lever.label.lower()}")


def lever_amount(lever: Lever, amount: float) -> str:
    return f"{amount:,.{lever.decimals}f}" if lever.decimals else f"{float(f'{amount:.3g}'):,.0f}"


def scaled_label(lever: Lever) -> str:
    """What a scale multiplies."""
    return SCALED_INSTEAD.get(lever.name, lever.label)


def listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _size(change: Change, where: str) -> str:
    lever = LEVERS[change.lever]
    if change.total is not None:
        return f"A known total of {change.total:,.0f} people in {where}"
    if change.scale is not None:
        return f"{scaled_label(lever)} at {change.scale * 100:.4g}% of baseline in {where}"
    value = change.value or 0
    if lever.scale_limits is None:
        people = "resident" if abs(value) == 1 else "residents"
        return f"{abs(value):,.10g} {'fewer' if value < 0 else 'more'} {people} in {where}"
    return f"{lever.label} at {value:,g} {lever_unit(lever)} in {where}"


def _size_and_span(change: Change, where: str) -> list[str]:
    words = [_size(change, where)]
    if change.sex:
        words.append(f"all {change.sex}")
    if change.ages:
        low, high = change.ages
        words.append(f"ages {low} and over" if high == OLDEST_AGE else f"ages {low} to {high}")
    if change.start:
        words.append(f"{'from' if change.total is None else 'in'} {change.start:g}")
    if change.end:
        words.append(f"until {change.end:g}")
    return words


def change_in_words(change: Change, places: Places) -> str:
    names = [places.resolve(place).name for place in change.places] or [places.state.name]
    describe = homes_in_words if change.lever == "new_homes" else _size_and_span
    words = describe(change, listed(names))
    if change.phase_in:
        words.append(f"phased in over {change.phase_in:g} year{'s' * (change.phase_in != 1)}")
    return ", ".join(words)
