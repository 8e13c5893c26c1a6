"""What the front page's panel of assumptions says beside its sliders."""

from dash import Output

from callbacks.editing import scenario_edits
from callbacks.page import Content, Run
from layouts import ids
from layouts.components import assumptions
from layouts.components.fields import options, readout, readout_id, row_id
from layouts.words import change_wording, wording
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.results.analysis import lever_level
from projection_engine.scenarios.levers import RATE_LEVERS, Lever, rate_levers

OUTPUTS = {
    "editing": Output(assumptions.EDITING, "children"),
    "no_scope": Output(assumptions.SCOPE, "hidden"),
    "scopes": Output(ids.control(ids.PARAMETER, "scope"), "options"),
    "levers": {
        name: {
            "hidden": Output(row_id(name), "hidden"),
            "line": Output(readout_id(name), "children"),
        }
        for name in RATE_LEVERS
    },
}


def effect(run: Run, ages: AgeBand = EVERYONE) -> str:
    """Say what difference the scenario makes to the place, or nothing for the baseline."""
    view = run.view
    if view.is_baseline:
        return ""
    people, baseline = (r.count(view.place, view.year, ages) for r in (run.result, run.baseline))
    against = wording.the_baseline(view)
    words = wording.difference(view.place.name, view.year, people, baseline, ages, against)
    if not any(change.changes_labor_force for change in view.scenario.changes):
        return words
    # Participation moves no people, so the population alone would hide its effect.
    workers = (r.labor_force.count(view.place, view.year) for r in (run.result, run.baseline))
    return f"{words} {change_wording.labor_force_difference(view.year, *workers)}"


def _lever(run: Run, lever: Lever) -> Content:
    """Return whether a lever's slider is hidden, and the line that gives its level."""
    view = run.view
    if lever.name not in rate_levers(view.dataset) or (
        lever.needs_places and scenario_edits.is_statewide(view)
    ):
        return {"hidden": True, "line": ""}
    baseline = chosen = change_wording.lever_amount(
        lever, lever_level(run.baseline, lever.name, view.target)
    )
    # An untouched lever's count drifts with the population, which is no assumption.
    if view.scenario.options or any(c.lever == lever.name for c in view.scenario.changes):
        chosen = change_wording.lever_amount(
            lever, lever_level(run.result, lever.name, view.target)
        )
    line = readout(baseline, chosen, change_wording.lever_unit(lever))
    others = scenario_edits.other_changes(view, lever.name)
    if others:
        line.append(f"\n{change_wording.combined_with(others, view.places)}")
    return {"hidden": False, "line": line}


def content(run: Run) -> Content:
    """Return the panel's heading, its choice of scope, and each slider's readout."""
    view = run.view
    name = wording.scenario_name(view.scenario, view.slot)
    return {
        "editing": f"Editing {name}" if view.others or view.scenario.name else "",
        "no_scope": view.is_state or not rate_levers(view.dataset),
        "scopes": options({"place": view.place.name, "state": f"Whole {view.places.words.state}"}),
        "levers": {name: _lever(run, lever) for name, lever in RATE_LEVERS.items()},
    }
