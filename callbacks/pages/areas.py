"""Paints the page of own areas, and answers its buttons."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from dash import html

from callbacks.editing import area_edits
from callbacks.editing.area_edits import TownList
from callbacks.page import Outcome, Page, Press, Run
from layouts import ids, links
from layouts.components import answer
from layouts.figures.town_maps import picked_towns
from layouts.pages import areas
from layouts.painting import Stroke
from layouts.view import View
from layouts.words import wording
from layouts.words.level_words import reworded
from projection_engine import InputError
from projection_engine.dataset.counts import COUNT
from projection_engine.dataset.places import Place, area_id
from projection_engine.results.history import kind_of_total

NOT_SAVED = "Not saved."


def _counted(view: View, towns: Sequence[Place]) -> str:
    people = sum(view.dataset.launch[town.towns].sum() for town in towns)
    if any(kind_of_total(view.dataset, t, view.dataset.launch_year) != COUNT for t in towns):
        return f"an estimated {people:,.0f} people in {view.dataset.launch_year}"
    return f"{people:,.0f} people in the {view.dataset.launch_year} census"


def _entry(run: Run, name: str) -> html.Li:
    area = run.view.places.resolve(area_id(name))
    view, towns = replace(run.view, place=area), area_edits.towns_of(run.view, name)
    people = f"{_counted(view, towns).capitalize()}."
    last = view.dataset.years[-1]
    basis = "Projected" if view.is_baseline else "With your assumptions, projected"
    people += f" {basis} to have about {wording.rounded(run.result.count(area, last))} in {last}."
    query = links.query(view)
    pages = {"See its projection": f"./{query}", "Profile": f"./profile{query}"}
    return areas.entry(view.places, area, towns, people, pages)


def paint(run: Run) -> Iterator[Stroke]:
    yield Stroke(
        answer.HEADLINE, children=run.view.places.worded("Make your own areas out of towns")
    )
    entries = [_entry(run, name) for name in run.view.scenario.areas]
    yield Stroke(
        areas.LIST,
        children=areas.listing(entries)
        if entries
        else reworded(areas.listing([]), run.view.places),
    )


def _text(press: Press, field: str) -> str:
    return str(press.fields.get(field) or "")


def _draft(view: View, text: str, read: TownList, said: str = "") -> list[Stroke]:
    """The map and the count for a list as typed."""
    count = f"{areas.town_count(read.towns, view.places)}, with {_counted(view, read.towns)}."
    status = [html.P(said or (count if read.towns else view.places.worded(areas.NO_TOWNS)))]
    status += [html.P(problem, className="warning") for problem in read.problems]
    if not view.dataset.outlines:
        return [Stroke(areas.STATUS, children=status)]
    chart = picked_towns(view, read.towns)
    if not read.problems:
        # With these a click can take out a town that was listed by another name, or in a county.
        chart["layout"]["meta"] = {"text": text, "towns": [town.name for town in read.towns]}
    return [Stroke(areas.MAP, figure=chart), Stroke(areas.STATUS, children=status)]


def _form(view: View, name: str = "", said: str = "") -> Outcome:
    """The form holding an area, or empty."""
    towns = area_edits.towns_of(view, name) if name else ()
    text = "\n".join(town.name for town in towns)
    values = {areas.NAME: name, areas.EDITING: name, areas.TOWNS: text}
    strokes = [Stroke(ids.form_field(field), value=value) for field, value in values.items()]
    strokes.append(Stroke(areas.FORM_TITLE, children=f"Edit {name}" if name else areas.NEW))
    return Outcome(view, [*strokes, *_draft(view, text, TownList(towns), said)])


def _preview(run: Run, press: Press) -> Outcome:
    text = _text(press, areas.TOWNS)
    read = area_edits.read_towns(text, run.view.dataset.places)
    return Outcome(run.view, _draft(run.view, text, read))


def _save(run: Run, press: Press) -> Outcome:
    text, name = _text(press, areas.TOWNS), " ".join(_text(press, areas.NAME).split())
    read = TownList(())
    try:
        read = area_edits.read_towns(text, run.view.dataset.places)
        if read.problems:
            return Outcome(run.view, _draft(run.view, text, read, NOT_SAVED))
        view = area_edits.saved(run.view, name, read.towns, _text(press, areas.EDITING))
    except InputError as error:
        refused = replace(read, problems=(str(error),))
        return Outcome(run.view, _draft(run.view, text, refused, NOT_SAVED))
    view = replace(view, place=view.places.resolve(area_id(name)))
    return _form(view, said=f"Saved {name}. It is now the chosen place on every page.")


def _delete(run: Run, press: Press) -> Outcome:
    name = str(press.argument)
    view, said = area_edits.deleted(run.view, name), f"Deleted {name}."
    if _text(press, areas.EDITING) == name:
        return _form(view, said=said)
    return Outcome(view, [Stroke(areas.STATUS, children=said)])


PAGE = Page(
    "areas",
    "Own areas",
    areas.layout,
    paint,
    actions={
        "preview_area": _preview,
        "save_area": _save,
        "edit_area": lambda run, press: _form(run.view, str(press.argument)),
        "clear_area": lambda run, _: _form(run.view),
        "delete_area": _delete,
    },
)
