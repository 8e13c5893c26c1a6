"""Paints the comparison of places, and answers its buttons."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from callbacks.page import Outcome, Page, Press, Run
from callbacks.sheets import places as sheets
from layouts import ids
from layouts.components import answer
from layouts.components.search import place_labels, place_options
from layouts.figures import comparison
from layouts.pages import places
from layouts.painting import Stroke
from layouts.view import MOST_COMPARED_PLACES
from layouts.words import caveats, comparison_wording, wording
from layouts.words.comparison_wording import basis_title, who
from projection_engine import InputError
from projection_engine.dataset.places import TOWN
from projection_engine.results.cautions import cautions

_AXES: dict[str, dict[str, Any]] = {
    "count": {"rangemode": "tozero"},
    "share": {"rangemode": "tozero", "ticksuffix": "%"},
    "index": {},
}


def _answer(run: Run) -> Iterator[Stroke]:
    view, shown = run.view, sheets.shown(run.view)
    sentence = comparison_wording.places(view, sheets.values(run))
    strokes = answer.paint(view, sentence, ages=view.ages)
    yield from (stroke for stroke in strokes if stroke.component != answer.PLACE_NOTE)
    baseline = run.result.baseline
    notes = (note for place in shown for note in (*cautions(baseline, place), place.note) if note)
    yield Stroke(answer.PLACE_NOTE, children=" ".join(dict.fromkeys(notes)))
    scenario = f"With your assumptions: {wording.scenario_name(view.scenario, view.slot)}."
    yield Stroke(places.SCENARIO, children="" if view.is_baseline else scenario)


def _trend(run: Run) -> Iterator[Stroke]:
    view, labels = run.view, place_labels(run.view.places)
    yield Stroke(ids.form_field(places.ADD), options=place_options(view))
    yield Stroke(places.CHOSEN, children=places.chosen(view, labels))
    looks = {labels[p.id]: comparison.place_look(at) for at, p in enumerate(sheets.shown(view))}
    column, yaxis = sheets.COLUMNS[view.basis], _AXES[view.basis]
    chart = comparison.trends(
        sheets.trend(run), "place", column, looks, view.dataset, looks, **yaxis
    )
    narrow = "" if view.basis == "share" else run.range_caution(view.ages)
    caution = f"{narrow} {caveats.interpolated(view.dataset, view.year, view.ages)}".strip()
    yield from places.TREND.paint(
        view, view.places.worded(basis_title(view)), chart, caution=caution
    )


def _ranking(run: Run) -> Iterator[Stroke]:
    view, table = run.view, sheets.ranking(run)
    by = f"{basis_title(view).lower()} in {view.year}"
    if view.basis == "index":
        by = f"percent change in {who(view)}, {view.dataset.launch_year} to {view.year}"
    yield from places.RANKING.paint(
        view, view.places.worded(f"All {len(table):,} towns, ranked by {by}")
    )
    yield places.paint_ranking(view, table)
    ranks = dict(zip(table["place_id"], table["rank"], strict=True))
    towns = [p for p in dict.fromkeys((*view.compared, view.place)) if p.level == TOWN]
    standing = ", ".join(f"{town.name} is number {ranks[town.id]}" for town in towns)
    yield Stroke(places.STANDING, children=standing and f"{standing}.")


def paint(run: Run) -> Iterator[Stroke]:
    for part in (_answer, _trend, _ranking):
        yield from part(run)


def _add(run: Run, press: Press) -> Outcome:
    view, typed = run.view, press.argument or press.fields.get(places.ADD)
    if not typed:
        raise InputError("Choose a place to add first.")
    # The state is only the default place, and its count would flatten every town's line.
    before = view.compared or (() if view.is_state else (view.place,))
    compared = tuple(dict.fromkeys((*before, view.places.resolve(str(typed)))))
    if len(compared) > MOST_COMPARED_PLACES:
        raise InputError(f"{MOST_COMPARED_PLACES} places can be compared at once. Remove one.")
    emptied = Stroke(ids.form_field(places.ADD), value=None)
    return Outcome(replace(view, compared=compared), [emptied])


def _add_larger(run: Run, _: Press) -> Outcome:
    view = run.view
    compared = (view.place, *reversed(view.larger_places))
    # As counts, the state's line would flatten the others.
    return Outcome(replace(view, compared=compared, basis="index"))


def _remove(run: Run, press: Press) -> Outcome:
    kept = tuple(place for place in run.view.compared if place.id != press.argument)
    return Outcome(replace(run.view, compared=kept))


PAGE = Page(
    "places",
    "Compare places",
    places.layout,
    paint,
    sheets.SHEETS,
    {"compare_place": _add, "compare_larger": _add_larger, "uncompare_place": _remove},
)
