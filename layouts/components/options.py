"""The sliders of each method's options. Only the chosen method's are shown."""

import math

from dash import html

from layouts import caveats, ids
from layouts.components.slider import slider
from projection_engine.dataset.model import Dataset
from projection_engine.methods import METHODS
from projection_engine.methods.method import Method, Option

_FEWEST_STOPS = 20


def option_key(method: str, name: str) -> str:
    """Two methods may each have an option of one name."""
    return f"{method}-{name}"


def group_id(method: str) -> str:
    return f"options-{method}"


OPTIONS = {
    option_key(method.name, name): (method.name, option)
    for method in METHODS.values()
    for name, option in method.options.items()
}


def step(option: Option) -> float:
    """The largest round step that gives enough stops, with the default and both limits on one."""
    low, high = option.limits
    largest = (high - low) / _FEWEST_STOPS
    power = math.floor(math.log10(largest))
    sizes = [float(f"{digit}e{power - finer}") for finer in range(3) for digit in (5, 2, 1)]
    if option.whole:
        sizes = [size for size in sizes if size >= 1] or [1]
    for size in sizes:
        stops = [(value - low) / size for value in (option.default, high)]
        if size <= largest and all(math.isclose(stop, round(stop)) for stop in stops):
            return size
    return sizes[-1]


def _group(method: Method, dataset: Dataset) -> html.Div:
    sliders = [
        slider(
            ids.control(ids.OPTION, option_key(method.name, name)),
            option.label,
            option.help,
            limits=option.limits,
            step=step(option),
            baseline=option.default,
        )
        for name, option in method.options.items()
    ]
    note = f"Options hold for all places unless they name one. {caveats.when_options_act(dataset)}"
    body = [html.H3("This method’s options"), *sliders, html.P(note, className="note")]
    return html.Div(body if sliders else [], id=group_id(method.name), hidden=True)


def groups(dataset: Dataset) -> list[html.Div]:
    return [_group(method, dataset) for method in METHODS.values()]
