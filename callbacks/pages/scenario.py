"""Paints the Scenario page."""

from collections.abc import Collection, Iterator

from callbacks.components import (
    assumptions,
    change_forms,
    method_options,
    scenario_tabs,
    solver,
    toggles,
)
from callbacks.page import Page, Run
from layouts import links
from layouts.components.forms import HERE, Form
from layouts.components.search import place_options
from layouts.pages import scenario as page
from layouts.painting import Stroke
from layouts.view import View
from layouts.words import caveats, change_wording, wording
from projection_engine.dataset.age_bands import EVERYONE
from projection_engine.results.lever_levels import lever_level
from projection_engine.scenarios.levers import rate_levers


def _outcome(run: Run) -> str:
    view = run.view
    people = wording.rounded(run.result.count(view.place, view.year, view.ages))
    ages = "" if view.ages == EVERYONE else f" aged {view.ages.label}"
    baseline = (
        f"The baseline gives {view.place.name} about {people} people{ages} in {view.year}. "
        "Make a change to see its effect."
    )
    caution = caveats.interpolated(view.dataset, view.year, view.ages)
    return f"{assumptions.effect(run, view.ages) or baseline} {caution}".strip()


def changes(view: View, forms: Collection[Form]) -> Stroke:
    """Every assumption. A change can be edited if its form is among the page's `forms`."""
    rows = [
        page.change_row(
            change_wording.change_in_words(change, view.places),
            change_forms.reference(view, index),
            form if (form := change_forms.form_of(change)) in forms else None,
        )
        for index, change in enumerate(view.scenario.changes)
    ]
    options = [page.option_row(*option) for option in method_options.in_words(view)]
    return Stroke(page.CHANGES, children=[*options, *rows] or [page.no_changes()])


def _levels(run: Run) -> Stroke:
    view, dataset = run.view, run.view.dataset
    lines = []
    for name, lever in rate_levers(dataset).items():
        if lever.value_limits:
            level = lever_level(run.result.baseline, name, view.place)
            amount = change_wording.lever_amount(lever, level)
            lines.append(f"{lever.label}: {amount} {change_wording.lever_unit(lever)}")
    years = wording.period(dataset.first_change_year, dataset.years[-1])
    title = f"Baseline levels for {view.place.name}, averaged over {years}"
    return Stroke(page.LEVELS, children=page.levels(title, lines))


def editors(view: View, forms: Collection[Form]) -> Iterator[Stroke]:
    here = {"value": HERE, "label": f"{view.place.name} (chosen place)"}
    places = [here, *place_options(view)]
    for form in forms:
        yield Stroke(form.field_id("places"), options=places)
        # A reply is about the view that it was given for.
        yield Stroke(form.part("reply"), children=[])


def _forms(view: View) -> Iterator[Stroke]:
    yield from editors(view, page.editors_of(view.dataset))
    yield Stroke(page.SOLVE.part("reply"), children=[])
    yield Stroke(page.SOLVE_TITLE, children=f"Solve for a target in {view.place.name}")


def paint(run: Run) -> Iterator[Stroke]:
    view = run.view
    yield from scenario_tabs.paint(run)
    yield Stroke(page.EFFECT, children=_outcome(run))
    yield changes(view, page.editors_of(view.dataset))
    yield Stroke(page.ONWARD, children=page.onward(links.query(view)))
    yield from toggles.paint(view)
    yield _levels(run)
    yield from _forms(view)
    yield from method_options.paint(run)


_PARTS = (scenario_tabs, toggles, change_forms, solver, method_options)
PAGE = Page(
    "scenario",
    "Scenario",
    page.layout,
    paint,
    actions={name: action for part in _PARTS for name, action in part.ACTIONS.items()},
)
