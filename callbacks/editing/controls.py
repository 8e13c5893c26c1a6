"""What each kind of control shows of the view, and what it does to it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from callbacks.editing import scenario_edits
from layouts import ids, links
from layouts.view import View


@dataclass(frozen=True)
class Kind:
    read: Callable[[View, str], Any]
    write: Callable[[View, str, Any], View]


# In the order applied: a slider belongs to the place that was on screen when it moved.
KINDS = {
    ids.LEVER: Kind(scenario_edits.scale, scenario_edits.with_scale),
    ids.OPTION: Kind(scenario_edits.option, scenario_edits.with_option),
    ids.METHOD: Kind(
        lambda view, _: view.scenario.method,
        lambda view, _, name: scenario_edits.with_method(view, name),
    ),
    ids.HOUSING_MAP: Kind(lambda view, _: view.housing_measure, links.with_parameter),
    ids.PARAMETER: Kind(links.parameter, links.with_parameter),
}


def value(view: View, control: Mapping[str, str]) -> Any:
    return KINDS[control["control"]].read(view, control["name"])


def apply(view: View, shown: Sequence[Mapping[str, Any]], clicks: Sequence[Any]) -> View:
    """Take in every control that differs from the view, and any click on a map.

    Looking at all of them, not only the last one moved, keeps a move whose request was overtaken.
    """
    moved = [item for item in shown if item.get("value") not in (None, value(view, item["id"]))]
    for name, kind in KINDS.items():
        for item in moved:
            if item["id"]["control"] == name:
                view = kind.write(view, item["id"]["name"], item["value"])
    for click in filter(None, clicks):
        view = links.with_parameter(view, "place", click["points"][0]["location"])
    return view
