"""What was understood of an uploaded file, or what is wrong with it."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from dash import html

from layouts.words.table_names import MAIN, plain_name
from projection_engine.dataset.model import Dataset

USE, DISCARD = "use-upload", "discard-upload"
_TABLE_NOTES = ("Replaced ", "Added ")  # the preview has these as a table


class PlaceChange(NamedTuple):
    name: str
    launch_before: int
    launch_after: int
    end_before: int
    end_after: int


class DistrictChange(NamedTuple):
    name: str
    pupils: dict[int, list[int]]  # by fall: before and after


def _list(lines: Iterable[str]) -> html.Ul:
    return html.Ul([html.Li(line) for line in lines])


def _table(label: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> html.Div:
    head = html.Thead(html.Tr([html.Th(text) for text in headings]))
    body = [html.Tr([html.Th(first, scope="row"), *map(html.Td, rest)]) for first, *rest in rows]
    region: dict[str, Any] = {"role": "region", "aria-label": label}
    return html.Div(html.Table([head, html.Tbody(body)]), className="changes", tabIndex=0, **region)


def refused(name: str, problems: Sequence[str]) -> list[Any]:
    return [
        html.H3(f"{name} cannot be used"),
        _list(problems),
        html.P(
            "Nothing has changed. This page takes figures for the places that the site already "
            "has. For other places, use massproj data import on the command line."
        ),
    ]


def unchanged(name: str, notes: Sequence[str]) -> list[Any]:
    return [html.H3(f"{name} holds the figures already in use"), _list(notes)]


def _table_change(name: str, before: Dataset, after: Dataset) -> list[str]:
    old, new = before.grids.get(name), after.grids.get(name)
    changed = "All"
    if old and new and all(old[c].shape == new[c].shape for c in new.columns):
        differ = sum(np.count_nonzero(old[c] != new[c]) for c in new.columns)
        changed = f"{differ:,} of {sum(values.size for values in new.columns.values()):,}"
    infos = (dataset.tables.get(name) for dataset in (before, after))
    return [plain_name(name), changed, *(f"{i.kind}, {i.years}" if i else "none" for i in infos)]


def _pupils(districts: Sequence[DistrictChange]) -> list[Any]:
    falls = districts[0].pupils
    headings = [f"{fall} {when}" for fall in falls for when in ("before", "after")]
    rows = ([d.name, *(f"{n:,}" for pair in d.pupils.values() for n in pair)] for d in districts)
    return [
        html.P("Pupils in K to 12, in the districts whose forecasts move most."),
        _table("Pupils before and after", ["District", *headings], rows),
    ]


def understood(
    name: str,
    notes: Sequence[str],
    before: Dataset,
    after: Dataset,
    places: Sequence[PlaceChange],
    districts: Sequence[DistrictChange] = (),
) -> list[Any]:
    years = before.launch_year, before.years[-1]
    people = _table(
        "People before and after",
        ["Place", *(f"{year} {when}" for year in years for when in ("before", "after"))],
        ([place, *(f"{count:,}" for count in counts)] for place, *counts in places),
    )
    changed = [
        table
        for table in dict.fromkeys([*MAIN, *after.tables])
        if after.tables.get(table) is not before.tables.get(table)
    ]
    tables = _table(
        "Tables before and after",
        ["Table", "Values changed", "Before", "After"],
        (_table_change(table, before, after) for table in changed),
    )
    buttons = [
        html.Button("Use this file", id=USE, type="button", className="button primary"),
        html.Button("Discard", id=DISCARD, type="button", className="button"),
    ]
    moved = "The towns that move most are listed." if places[1:] else "No town’s total moves."
    return [
        html.H3(f"What was understood of {name}"),
        _list(note for note in notes if not note.startswith(_TABLE_NOTES)),
        html.H3("What would change"),
        *(_pupils(districts) if districts else []),
        html.P(f"People of all ages, by the default method with no scenario. {moved}"),
        people,
        tables,
        html.Div(buttons, className="form-row"),
    ]
