"""How the Schools page reads and edits a scenario's `schools` entry."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from callbacks.editing import parsing
from callbacks.page import Run
from layouts import links
from layouts.view import View
from projection_engine import InputError
from projection_engine.dataset.places import TOWN, Place
from projection_engine.dataset.tables.schools import GRADES, K
from projection_engine.scenarios.schools import (
    DEFAULT_BASE_PERIOD,
    MAX_RATIO,
    grades_label,
    parse_grades,
)
from projection_engine.schools.facts import SchoolFacts

_USUAL_YEARS_AHEAD = 10


def town_districts(view: View) -> list[Place]:
    """Return a chosen town's districts, the youngest grades' first. Other places have none."""
    if view.place.level != TOWN:
        return []
    districts = view.dataset.places.districts
    by_grade = districts.of_town[view.place.towns[0]].tolist()
    # PK comes last, since a high school may run a preschool.
    return [districts.all[at] for at in dict.fromkeys([*by_grade[K:], *by_grade[:K]]) if at >= 0]


def shown_place(view: View) -> Place:
    """Return the chosen place, or for a town the chosen one of its districts."""
    districts = town_districts(view)
    return next((d for d in districts if d.id == view.district), (*districts, view.place)[0])


def shown_fall(view: View) -> int:
    """Return the chosen fall, or by default the one ten years after the latest count."""
    falls = view.falls
    return view.fall or falls[min(_USUAL_YEARS_AHEAD, len(falls) - 1)]


def value(view: View, name: str) -> str:
    """Return what one of the page's menus shows."""
    if name == "base_period":
        return str(view.scenario.schools.get(name, DEFAULT_BASE_PERIOD))
    return shown_place(view).id if name == "district" else str(shown_fall(view))


def with_value(view: View, name: str, chosen: str) -> View:
    """Apply a choice from one of the page's menus."""
    if name == "base_period":
        return _edited(view, base_period=chosen)
    return links.with_parameter(view, name, chosen)


def with_public_share(view: View, percent: object) -> View:
    """Set the public-school share. An empty box restores each district's own."""
    if parsing.is_blank(percent):
        return _edited(view, public_share=None)
    share = parsing.number("The public-school share", str(percent).strip().rstrip("%"), (0, 100))
    if 0 < share < 1 and "%" not in str(percent):
        raise InputError(f"Type the share in percent: {100 * share:g} for {share:.0%}.")
    return _edited(view, public_share=round(share / 100, 6))


def with_ratio(view: View, grade: object, ratio: object) -> View:
    """Set one grade's ratio. An empty box restores the base period's."""
    if parsing.is_blank(grade):
        raise InputError("Type a grade, such as K or 9.")
    grade = str(grade).strip().upper()
    district = _district(view)
    own: dict[str, float] = {}
    for name, ratios in view.scenario.schools.get("ratios", {}).items():
        if view.places.districts.named(name) == district:
            own |= ratios
    if parsing.is_blank(ratio) and grade in own:
        del own[grade]
    else:
        own[grade] = parsing.number("The ratio", ratio, (0, MAX_RATIO))
    return _with_entry(view, "ratios", own)


def with_span(view: View, grades: object, seats: object) -> View:
    """Add a span of grades, or give one that is there other seats."""
    facts, span = SchoolFacts(Run.of(view).result, _district(view)), parse_grades(grades or "")
    for end in (span.start, span.stop - 1):
        if end not in facts.taught:
            raise InputError(f"{facts.place.name} has no grade {GRADES[end]}.")
    count = None
    if not parsing.is_blank(seats):
        count = parsing.number("The number of seats", seats, (1, 1e6), whole=True)
    spans = {**facts.spans, grades_label(span): count}
    in_order = sorted(spans, key=lambda label: parse_grades(label).indices(len(GRADES)))
    return _with_entry(view, "spans", {label: spans[label] for label in in_order})


def without_span(view: View, label: str) -> View:
    """Remove a span. Removing the last one brings back the usual spans."""
    spans = SchoolFacts(Run.of(view).result, _district(view)).spans
    return _with_entry(view, "spans", {own: seats for own, seats in spans.items() if own != label})


def _district(view: View) -> Place:
    """Return the shown district. Raise InputError if the page shows a larger area."""
    if (place := shown_place(view)) not in view.places.districts:
        raise InputError("Choose one school district first.")
    return place


def _with_entry(view: View, key: str, entry: Mapping[str, Any]) -> View:
    """Replace the shown district's ratios or spans, however the scenario spells its name."""
    district, named = _district(view), view.places.districts.named
    given = view.scenario.schools.get(key, {})
    others = {name: own for name, own in given.items() if named(name) != district}
    return _edited(view, **{key: {**others, district.id: entry}})


def _edited(view: View, **entries: Any) -> View:
    """Return the view with these school settings. Raise InputError if they cannot be projected."""
    view = replace(view, scenario=view.scenario.but(schools={**view.scenario.schools, **entries}))
    _ = Run.of(view).result.enrollment.pupils
    return view
