"""Open a link, send a form and draw a page, without a browser."""

from dataclasses import replace
from importlib import import_module

from plotly.io.json import to_json_plotly

from callbacks.components import change_forms, solver
from callbacks.page import Run
from layouts import links
from layouts.components.forms import BLANK
from projection_engine import Scenario

LACKS = ("has no housing tables", "has no tables of race")


def view_of(dataset, query="", **scenario):
    """Return the view of a sound link. Any keywords make a scenario that replaces the link's."""
    view, problems = links.read(query, dataset)
    assert not problems
    return replace(view, scenario=Scenario(**scenario)) if scenario else view


def run_of(dataset, query="", **scenario):
    """Return the projection that a page would draw for such a view."""
    return Run.of(view_of(dataset, query, **scenario))


def submit(view, kind="immigration", **entries):
    """Return the view after the form for a change is sent with these entries."""
    return Run.of(
        change_forms.apply_form(view, {**BLANK, "kind": kind, "places": [], **entries})
    ).view


def solve(view, **entries):
    """Return the solver's sentence and its change, if it found one."""
    blank = {"lever": "immigration", "where": "place", "year": "", "level": "", "people": ""}
    return solver.answer(Run.of(view), {"target": "population"} | blank | entries)


def drawn(page, run):
    """Return a page's layout and content, as JSON text."""
    dataset = run.view.dataset
    layout = to_json_plotly(page.layout(dataset))
    if any(lack in layout for lack in LACKS):  # and then the callbacks draw nothing
        return layout
    module = import_module(f"callbacks.pages.{page.path or 'population'}")
    parts = [getattr(module, name, None) for name in ("content", "lower_content")]
    return layout + to_json_plotly([content(run) for content in parts if content])
