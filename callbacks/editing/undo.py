"""The history behind Undo: each state of the open scenarios as a query string, the latest last."""

from dataclasses import replace

from layouts import links
from layouts.view import View

_MAX_STEPS = 20


def record(history: list[str], view: View) -> list[str]:
    """Return the history with the view's scenarios at its end."""
    if history:
        latest = links.read(history[-1], view.dataset)[0]
        if latest.scenario.areas != view.scenario.areas:
            history = []  # an earlier change may name an area that is gone
        elif latest.scenarios == view.scenarios:
            history = history[:-1]  # showing another open scenario is no step
    scenarios = {name: getattr(view, name) for name in ("scenario", "others", "slot")}
    return [*history[-_MAX_STEPS:], links.query(replace(View.default(view.dataset), **scenarios))]


def restored(view: View, entry: str) -> View:
    """Return the view with the scenarios of an earlier entry."""
    earlier = links.read(entry, view.dataset)[0]
    return view.with_scenarios(earlier.scenarios, earlier.slot)
