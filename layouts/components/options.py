"""The choice of method, and each method's options. Only the chosen method's are shown."""

import math
from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components.fields import setting, slider
from layouts.words import caveats, change_wording
from projection_engine.dataset.model import Dataset
from projection_engine.methods import METHODS
from projection_engine.methods.method import Method, Option
from projection_engine.scenarios.housing import OPTIONS as HOUSING_OPTIONS

_MIN_STOPS = 20
HOUSING = "housing"  # replaces the method's name in the keys of the housing options


def option_key(method: str, name: str) -> str:
    """Return an option's key. It names the method, since two may share an option's name."""
    return f"{method}-{name}"


def group_id(method: str) -> str:
    """Return the id of the box that holds a method's options."""
    return f"options-{method}"


OPTIONS = {
    option_key(method.name, name): (method.name, option)
    for method in METHODS.values()
    for name, option in method.options.items()
}
HOUSING_KEYS = {option_key(HOUSING, name): (HOUSING, o) for name, o in HOUSING_OPTIONS.items()}


def slider_step(option: Option) -> float:
    """Return the largest round step that gives a slider enough stops."""
    largest = (option.limits[1] - option.limits[0]) / _MIN_STOPS * (1 + 1e-9)
    sizes = (float(f"{digit}e{math.floor(math.log10(largest))}") for digit in (5, 2, 1))
    step = next(size for size in sizes if size <= largest)
    # Presets set housing options in whole points, so each of those needs a stop.
    return min(step, 1) if option.name in HOUSING_OPTIONS else step


def _control(key: str, option: Option) -> html.Div:
    """Return a switch, a number box or a slider, as the option needs."""
    control = ids.control(ids.OPTION, key)
    if change_wording.is_switch(option):
        choices: list[Any] = [{"value": 0, "label": "Off"}, {"value": 1, "label": "On"}]
        switch = dcc.RadioItems(id=control, options=choices, className="segments")
        return setting(key, option.label, option.help, switch)
    if option.whole:
        # The box sets no limits of its own, so that the engine says why a number is refused.
        box = dcc.Input(id=control, type="number", debounce=True)
        return setting(key, option.label, option.help, box)
    return slider(
        control,
        option.label,
        option.help,
        limits=option.limits,
        step=slider_step(option),
        baseline=option.default,
    )


def _group(method: Method, dataset: Dataset) -> html.Div:
    """Return one method's controls, hidden until it is chosen."""
    # An option that cannot act on this dataset is hidden, since a callback still writes to it.
    controls = [
        html.Div(
            _control(option_key(method.name, option.name), option),
            hidden=option.table not in dataset.grids,
        )
        for option in method.options.values()
    ]
    any_acts = any(option.table in dataset.grids for option in method.options.values())
    note = f"Options hold for all places unless they name one. {caveats.when_options_act(dataset)}"
    if any(option.by_place for option in method.options.values()):
        town = dataset.places.words.town
        note += f" To adjust another {town} or community type, choose it in Find a place."
    body = [*controls, html.P(note if any_acts else "It has no options.", className="note")]
    return html.Div(
        body, id=group_id(method.name), className="option-group", hidden=True, tabIndex=-1
    )


def housing_controls() -> list[html.Div]:
    """Return a control for each housing option."""
    return [_control(key, option) for key, (_, option) in HOUSING_KEYS.items()]


def groups(dataset: Dataset) -> list[html.Div]:
    """Return a hidden box of controls for each method."""
    return [_group(method, dataset) for method in METHODS.values()]
