"""Solves for a target, says the answer, and adds it to the scenario."""

from collections.abc import Mapping
from typing import Any

from callbacks.components import typed
from callbacks.editing import scenario_edits
from callbacks.page import Action, Outcome, Press, Run
from layouts.components.forms import HERE
from layouts.pages import scenario as page
from layouts.pages.scenario import SOLVE
from layouts.painting import Stroke
from layouts.words import caveats, change_wording, wording
from projection_engine import InputError
from projection_engine.dataset.age_bands import EVERYONE
from projection_engine.errors import unknown
from projection_engine.results.analysis import Question, Solution, solve
from projection_engine.results.lever_levels import lever_level
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import RATE_LEVERS


def _change(run: Run, values: Mapping[str, Any]) -> Change:
    view, name = run.view, str(values["lever"])
    if name not in RATE_LEVERS:
        raise unknown("lever", name, RATE_LEVERS)
    statewide = view.is_state or values["where"] != HERE
    if statewide and RATE_LEVERS[name].needs_places:
        raise InputError(f"{RATE_LEVERS[name].label} needs a place smaller than the state.")
    return Change(name, scale=1, places=() if statewide else (view.place.id,))


def _target(run: Run, question: Question, values: Mapping[str, Any]) -> tuple[int, str]:
    """The number of people, and how to speak of it."""
    dataset = run.view.dataset
    if not typed.is_blank(values["people"]):
        if not typed.is_blank(values["level"]):
            raise InputError(
                "Give a year to match or a number to reach, and leave the other empty."
            )
        people = int(typed.number("The number to reach", values["people"], (0, 1e9), whole=True))
        return people, f"the target of {people:,}"
    # Later years would move with the answer.
    known = (dataset.launch_year, dataset.first_change_year)
    year = typed.year("The year to match", values["level"], known) or known[-1]
    people = run.result.count(run.view.place, year, question.ages)
    return people, f"its {year} level of about {wording.rounded(people)}"


def _level(run: Run, solution: Solution) -> str:
    view, change = run.view, solution.change
    lever, place = RATE_LEVERS[change.lever], view.place if change.places else view.places.state
    before, after = (
        change_wording.lever_amount(lever, lever_level(result, lever.name, place))
        for result in (run.result, solution.result)
    )
    return f"That is {after} {lever.unit} on average, against {before} without it."


def _in_words(run: Run, question: Question, target: str, solution: Solution) -> str:
    view, change = run.view, solution.change
    ages = "" if question.ages == EVERYONE else f" aged {question.ages.label}"
    whose = f"{view.place.name}’s population{ages}"
    lever = change_wording.scaled_label(RATE_LEVERS[change.lever]).lower()
    words = change_wording.change_in_words(change, view.places)
    earlier = [other for other in view.scenario.changes if other.lever == change.lever]
    multiplies = f"The percentage multiplies this scenario’s other changes to {lever}."
    if zero := next((other for other in earlier if 0 in (other.scale, other.value)), None):
        multiplies = (
            f"This scenario has “{change_wording.change_in_words(zero, view.places)}”, and any "
            "percentage of zero is zero. Switch that off or remove it, and solve again."
        )
    if not solution.reached:
        nearest = "no change" if change.scale == 1 else words[0].lower() + words[1:]
        return (
            f"No level of {lever} within its limits brings {whose} to {target} in "
            f"{question.year}. The nearest is about {wording.rounded(solution.people)}, "
            f"with {nearest}. {multiplies if earlier else ''}"
        ).strip()
    if change.scale == 1:
        return f"No change is needed: {whose} is already at {target} in {question.year}."
    sentences = [f"{words} would bring {whose} to {target} in {question.year}."]
    if earlier:
        sentences.append(multiplies)
    caution = caveats.interpolated(view.dataset, question.year, question.ages)
    return " ".join([*sentences, _level(run, solution), caution]).strip()


def _solve(run: Run, press: Press) -> Outcome:
    view, dataset, values = run.view, run.view.dataset, SOLVE.values(press.fields)

    def attempt() -> Outcome:
        future = (dataset.first_change_year + 1, dataset.years[-1])
        year = typed.year("Target year", values["year"], future) or future[-1]
        question = Question(view.place.id, year, typed.ages(values["ages"], dataset))
        people, target = _target(run, question, values)
        solution = solve(view.scenario, dataset, _change(run, values), question, people)
        answer: list[Any] = [page.reply(_in_words(run, question, target, solution))]
        if solution.reached and solution.change.scale != 1:
            answer.append(page.apply_button(solution.change.to_dict()))
        return Outcome(view, [Stroke(SOLVE.part("reply"), children=answer)])

    return typed.answered(run, SOLVE, attempt)


def _apply(run: Run, press: Press) -> Outcome:
    view, change = run.view, Change.from_dict(press.argument)
    # A double click must not multiply the answer by itself.
    if view.scenario.changes[-1:] != (change,):
        view = scenario_edits.with_change(view, len(view.scenario.changes), change)
    words = f"Added: {change_wording.change_in_words(change, view.places)}."
    return Outcome(view, [typed.reply(SOLVE, words)])


ACTIONS: dict[str, Action] = {"solve": _solve, "apply_solution": _apply}
