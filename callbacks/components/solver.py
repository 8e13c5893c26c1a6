"""Solve for a target, describe the answer, and add it to the scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from dash import Input, Output, State, html
from dash.exceptions import PreventUpdate

from callbacks.editing import parsing, scenario_edits
from callbacks.page import VIEW_INPUTS, VIEW_STATE, Content, Run, Site, new_link, require_click
from layouts.components.fields import options
from layouts.pages import scenario as page
from layouts.view import View
from layouts.words import caveats, change_wording, wording
from layouts.words.comparison_wording import people_label
from projection_engine import InputError
from projection_engine.dataset.ages import EVERYONE
from projection_engine.errors import unknown
from projection_engine.results.analysis import Question, Solution, lever_level, solve
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import LEVERS, RATE_LEVERS


def _change(run: Run, values: Mapping[str, Any]) -> Change:
    """Return the change whose scale the solver is to find."""
    view, name = run.view, str(values["lever"])
    if name not in (levers := page.solver_levers(view.dataset, values["target"])):
        raise unknown("lever", name, levers)
    statewide = view.is_state or values["where"] == "state"
    if statewide and LEVERS[name].needs_places:
        raise InputError(f"{LEVERS[name].label} needs a place smaller than the state.")
    return Change(name, scale=1, places=() if statewide else (view.place.id,))


def _target(run: Run, question: Question, values: Mapping[str, Any]) -> tuple[int, str]:
    """Return the number of people, and how to speak of it."""
    dataset = run.view.dataset
    if not parsing.is_blank(values["people"]):
        if not parsing.is_blank(values["level"]):
            raise InputError(
                "Give a year to match or a number to reach, and leave the other empty."
            )
        people = int(parsing.number("The number to reach", values["people"], (0, 1e9), whole=True))
        return people, f"the target of {people:,}"
    # Later years would move with the answer.
    known = (dataset.launch_year, dataset.first_change_year)
    year = parsing.year("The year to match", values["level"], known) or known[-1]
    people = replace(question, year=year).ask(run.result)
    return people, f"its {year} level of about {wording.rounded(people)}"


def _level(run: Run, question: Question, solution: Solution) -> tuple[str, str]:
    """Return the answer, in the lever's unit if it has one, and a sentence to compare it with."""
    view, change = run.view, solution.change
    if change.lever not in RATE_LEVERS:
        return (
            change_wording.change_in_words(change, view.places, view.scenario.changes),
            f"Without it, the labor force is about {wording.rounded(question.ask(run.result))}.",
        )
    lever, place = LEVERS[change.lever], view.place if change.places else view.places.state
    after, before, baseline = (
        change_wording.lever_amount(lever, lever_level(result, lever.name, place))
        for result in (solution.result, run.result, run.baseline)
    )
    level = f"{lever.label} at an average of {after} {change_wording.lever_unit(lever)}"
    so_far = "" if before == baseline else f", and this scenario so far has {before}"
    return f"{level} in {place.name}", f"The baseline has {baseline}{so_far}."


def _in_words(run: Run, question: Question, target: str, solution: Solution) -> str:
    """Describe a solution, or say why the target cannot be reached."""
    view, change = run.view, solution.change
    ages = "" if question.ages == EVERYONE else f" aged {question.ages.label}"
    whose = f"{view.place.name}’s {'labor force' if question.labor_force else 'population'}{ages}"
    lever = change_wording.scaled_label(LEVERS[change.lever]).lower()
    words, comparison = _level(run, question, solution)
    earlier = [other for other in view.scenario.changes if other.lever == change.lever]
    why_not = ""
    if zero := next((other for other in earlier if 0 in (other.scale, other.value)), None):
        why_not = (
            f"This scenario has “{change_wording.change_in_words(zero, view.places)}”, and any "
            "percentage of zero is zero. Switch that off or remove it, and solve again."
        )
    if not solution.reached:
        nearest = "no change" if change.scale == 1 else words[0].lower() + words[1:]
        return (
            f"No level of {lever} within its limits brings {whose} to {target} in "
            f"{question.year}. The nearest is about {wording.rounded(solution.people)}, "
            f"with {nearest}. {why_not}"
        ).strip()
    if change.scale == 1:
        return f"No change is needed: {whose} is already at {target} in {question.year}."
    if solution.is_rough:
        target = f"{solution.people:,}, near {target},"
    sentences = [f"{words} would bring {whose} to {target} in {question.year}."]
    if solution.is_rough:
        sentences.append("With so many changes, the search stops early.")
    caution = caveats.interpolated(view.dataset, question.year, question.ages)
    return " ".join([*sentences, comparison, caution]).strip()


def _usual_year(view: View) -> int:
    """Return the chosen year, if a change can act by then."""
    return view.year if view.year > view.dataset.first_change_year else view.dataset.years[-1]


def about(view: View, target: str = page.POPULATION) -> str:
    """Say what the solver aims at, and what it varies."""
    what = (
        "labor force, of all ages,"
        if target == page.LABOR_FORCE
        else f"number of {people_label(view)}"
    )
    return (
        f"The target is the {what} in {view.place.name}. This finds one steady "
        f"change from {view.dataset.first_change_year}, on top of the others, that meets it "
        "in the target year. The years before it may be higher or lower."
    )


def answer(run: Run, values: Mapping[str, Any]) -> tuple[str, Change | None]:
    """Solve for the chosen place. Return the answer in words, and any change to add."""
    view, dataset = run.view, run.view.dataset
    future = (dataset.first_change_year + 1, dataset.years[-1])
    year = parsing.year("Target year", values["year"], future) or _usual_year(view)
    if values["target"] == page.LABOR_FORCE:
        question = Question(view.place.id, year, labor_force=True)
    else:
        question = Question(view.place.id, year, view.ages)
    people, target = _target(run, question, values)
    solution = solve(view.scenario, dataset, _change(run, values), question, people, run.result)
    is_useful = solution.reached and solution.change.scale != 1
    return _in_words(run, question, target, solution), solution.change if is_useful else None


def _reply_outputs(**settings: bool) -> dict[str, Output]:
    return {
        "reply": Output(page.SOLVE_REPLY, "children", **settings),
        "no_button": Output(page.APPLY, "hidden", **settings),
        "solution": Output(page.SOLUTION, "data", **settings),
    }


def register(site: Site) -> None:
    """Add the callbacks of the solver's form."""
    app, fields = site.app, page.SOLVE_FIELDS
    headings = {
        "about": Output(page.SOLVE_ABOUT, "children"),
        "year": Output(fields["year"], "placeholder"),
    }
    no_reply = {"reply": [], "no_button": True, "solution": None}
    target = Input(fields["target"], "value")

    @app.callback(output=headings | _reply_outputs(), inputs=[target, *VIEW_INPUTS])
    def render(target: str, query: str | None, uploads: str | None) -> Content:
        """Describe the target, and clear the reply, which was for another view or target."""
        view = site.view(query, uploads)
        return {"about": about(view, target), "year": str(_usual_year(view)), **no_reply}

    @app.callback(
        Output(fields["lever"], "options"),
        Output(fields["lever"], "value"),
        target,
        State(fields["lever"], "value"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def offer_levers(
        target: str, lever: str, query: str | None, uploads: str | None
    ) -> tuple[list[Any], str | None]:
        levers = page.solver_levers(site.view(query, uploads).dataset, target)
        usual = "immigration" if "immigration" in levers else next(iter(levers), None)
        return options(levers), lever if lever in levers else usual

    @app.callback(
        output=_reply_outputs(allow_duplicate=True),
        inputs={
            "_": [
                Input(page.SOLVE, "n_clicks"),
                *(Input(fields[name], "n_submit") for name in ("year", "level", "people")),
            ]
        },
        state={"values": {n: State(at, "value") for n, at in fields.items()}, "at": VIEW_STATE},
        prevent_initial_call=True,
    )
    def find(_: Any, values: Mapping[str, Any], at: Sequence[str | None]) -> Content:
        require_click()
        try:
            words, change = answer(site.run(*at), values)
        except InputError as error:
            return no_reply | {
                "reply": html.P(parsing.error_message(error), className="form-problem")
            }
        solution = {"change": change.to_dict(), "query": at[0]} if change else None
        return {"reply": html.P(words), "no_button": not change, "solution": solution}

    @app.callback(
        new_link(),
        Input(page.APPLY, "n_clicks"),
        State(page.SOLUTION, "data"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def add(_: int, solution: dict[str, Any] | None, query: str | None, uploads: str | None) -> str:
        require_click()
        # A double click must not multiply the answer by itself.
        if not solution or solution["query"] != query:
            raise PreventUpdate
        view, change = site.view(query, uploads), Change.from_dict(solution["change"])
        return site.link(scenario_edits.with_change(view, len(view.scenario.changes), change))
