"""What each kind of control shows of the view, and what it does to it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from callbacks.editing import scenario_edits, school_edits
from layouts import ids, links
from layouts.components.fields import USUAL_BANDS
from layouts.view import View


@dataclass(frozen=True)
class Kind:
    """How one kind of control reads its value from a view, and writes a new one to it."""

    read: Callable[[View, str], Any]
    write: Callable[[View, str, Any], View]


def _usual_ages(view: View, _: str) -> str | None:
    return view.ages.text if view.ages in USUAL_BANDS.values() else None


# In the order applied: a slider belongs to the place that was on screen when it moved.
KINDS = {
    ids.LEVER: Kind(scenario_edits.scale, scenario_edits.with_scale),
    ids.PRESETS: Kind(
        lambda view, _: scenario_edits.presets_on(view),
        lambda view, _, names: scenario_edits.with_presets(view, names),
    ),
    ids.OPTION: Kind(scenario_edits.option, scenario_edits.with_option),
    ids.METHOD: Kind(
        lambda view, _: view.scenario.method,
        lambda view, _, name: scenario_edits.with_method(view, name),
    ),
    ids.HOUSING_MAP: Kind(lambda view, _: view.housing_measure, links.with_parameter),
    ids.HOUSING_SPAN: Kind(scenario_edits.span_year, scenario_edits.with_span_year),
    ids.HOUSING_YEAR: Kind(lambda view, _: str(view.year), scenario_edits.with_year),
    ids.SCHOOLS: Kind(school_edits.value, school_edits.with_value),
    ids.WORK_MAP: Kind(lambda view, _: view.work_measure, links.with_parameter),
    ids.RACE: Kind(scenario_edits.race_option, scenario_edits.with_race_option),
    ids.RANKING: Kind(lambda view, _: view.ranking, links.with_parameter),
    ids.SCORED_METHOD: Kind(lambda view, _: view.scored_method.name, links.with_parameter),
    ids.USUAL_AGES: Kind(
        _usual_ages, lambda view, _, text: links.with_parameter(view, "ages", text)
    ),
    ids.PARAMETER: Kind(links.parameter, links.with_parameter),
}


def value(view: View, control: Mapping[str, str]) -> Any:
    """Return the value that a control should show."""
    return KINDS[control["control"]].read(view, control["name"])


def apply(
    view: View, shown: Iterable[tuple[Mapping[str, str], Any]], clicks: Sequence[Any]
) -> View:
    """Return the view edited by every control that differs from it, and by any click on a map.

    `shown` pairs each control's id with its value, which is None until it has been filled in.
    Checking every control keeps an edit whose own request was overtaken by a later one.
    """
    moved = [(control, now) for control, now in shown if now not in (None, value(view, control))]
    for name, kind in KINDS.items():
        for control, now in moved:
            if control["control"] == name:
                view = kind.write(view, control["name"], now)
    for click in filter(None, clicks):
        view = links.with_parameter(view, "place", click["points"][0]["location"])
    return view
