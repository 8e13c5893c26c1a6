"""Warnings for a method's figures that are known artifacts, or are easily misquoted."""

from projection_engine.dataset.default_rates import MOVES, uses_default_rates
from projection_engine.dataset.places import Place
from projection_engine.methods import METHODS
from projection_engine.methods.method import Flows, Method
from projection_engine.methods.parts.group_quarters import missed_students
from projection_engine.results.result import Result

_STUDENT_AGES = (15, 24)
_COLLEGE_TOWN_SHARE = 0.2  # of its people at those ages; about 0.13 is usual
_LARGE_CORRECTION = 0.02  # of its people
_STUDENTS_KEPT = 0.8
_EXTREME_FACTOR = 1.4  # up or down, over the whole projection

STUDENTS = (
    "Do not quote this as a forecast: many people here are of student age, and the method loses "
    "over a fifth of them because it ties students to the number of local children, not to "
    "enrollment."
)
EXTREME = (
    "Do not quote this as a forecast: so large a {change} comes from repeating one past decade "
    "again and again, with nothing to slow it."
)
CORRECTION = (
    "About {people:,.0f} of the change since {year} is not growth: they are students whom the "
    "Census Bureau added to its {year} count afterward."
)
RESIDUAL = (
    "Net migration from abroad includes all that the method’s other rates fail to explain, so do "
    "not quote it as immigration."
)
_FLOWS = {
    Flows.MOVES: (
        "The method’s flows count moves, not movers: someone who moves twice in a period counts "
        "twice."
    ),
    Flows.BORROWED: (
        "The method has no births, deaths or moves of its own. Those shown come from the "
        "dataset’s rates, and moves within the US are what is left over."
    ),
}


def cautions(result: Result, place: Place) -> list[str]:
    """Return the warnings about a place's total and flows.

    Flows from default rates are never shown, so they get no warning.
    """
    dataset = result.dataset
    flows = (
        [] if uses_default_rates(dataset, *MOVES) else about_flows(METHODS[result.scenario.method])
    )
    return [*about_total(result, place), *flows]


def about_total(result: Result, place: Place) -> list[str]:
    """Return the warnings about a place's total.

    They are judged on the baseline, since a change's effects are not the method's doing.
    """
    method = METHODS[result.scenario.method]
    people = (result.baseline if result.scenario.changes else result).population(place).sum(axis=1)
    first, last = people[[0, -1]].sum(axis=1)
    students = people @ result.dataset.ages.coverage(*_STUDENT_AGES)
    found = []
    missed = missed_students(result.dataset)[place.towns].sum()
    if missed > _LARGE_CORRECTION * first:
        found.append(CORRECTION.format(people=round(missed, -1), year=result.dataset.launch_year))
    if (
        method.students_follow_children
        and students[0] >= _COLLEGE_TOWN_SHARE * first
        and students[-1] < _STUDENTS_KEPT * students[0]
    ):
        found.append(STUDENTS)
    elif method.repeats_a_decade and max(first, last) > _EXTREME_FACTOR * min(first, last):
        found.append(EXTREME.format(change="gain" if last > first else "loss"))
    return found


def about_flows(method: Method) -> list[str]:
    """Return the warnings about how a method's births, deaths and moves should be read."""
    residual = [RESIDUAL] if method.residual_as_international else []
    return residual + ([_FLOWS[method.flows]] if method.flows in _FLOWS else [])
