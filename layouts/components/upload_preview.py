"""What was understood of an uploaded file, or what is wrong with it."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from dash import dcc, html

from layouts.figures.base import CONFIG
from layouts.figures.pyramid import pyramid
from layouts.words.change_wording import join_names
from layouts.words.table_names import MAIN, plain_name
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN
from projection_engine.importing.differences import (
    MAX_LISTED,
    Difference,
    changed_tables,
    differences,
    towns_with_new_ages,
)
from projection_engine.results.comparisons import DistrictChange, ImportedTotal, PlaceChange

USE, DISCARD = "use-upload", "discard-upload"
_TABLE_NOTES = ("Replaced ", "Added ")  # the preview has these as a table
_MAX_YEARS_NAMED = 4


def _list(lines: Iterable[str]) -> html.Ul:
    return html.Ul([html.Li(line) for line in lines])


def _table(label: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> html.Div:
    head = html.Thead(html.Tr([html.Th(text) for text in headings]))
    body = [html.Tr([html.Th(first, scope="row"), *map(html.Td, rest)]) for first, *rest in rows]
    region: dict[str, Any] = {"role": "region", "aria-label": label}
    return html.Div(html.Table([head, html.Tbody(body)]), className="changes", tabIndex=0, **region)


def _discard() -> html.Button:
    return html.Button("Discard", id=DISCARD, type="button", className="button")


def refused(name: str, problems: Sequence[str]) -> list[Any]:
    """Return the preview of a file that cannot be used."""
    return [
        html.H3(f"{name} cannot be used"),
        _list(problems),
        html.P(
            "Nothing has changed. This page takes figures for the places that the site already "
            "has. For other places, use massproj data import on the command line."
        ),
        html.Div(_discard(), className="form-row"),
    ]


def unchanged(name: str, notes: Sequence[str]) -> list[Any]:
    """Return the preview of a file that holds the figures already in use."""
    return [html.H3(f"{name} holds the figures already in use"), _list(notes)]


def _table_change(name: str, before: Dataset, after: Dataset) -> list[str]:
    """Return a table's row: its name, how many values change, and its kind and years."""
    old, new = before.grids.get(name), after.grids.get(name)
    changed = "All"
    if old and new and all(old[c].shape == new[c].shape for c in new.columns):
        differ = sum(np.count_nonzero(old[c] != new[c]) for c in new.columns)
        changed = f"{differ:,} of {sum(values.size for values in new.columns.values()):,}"
    infos = (dataset.tables.get(name) for dataset in (before, after))
    kinds = (f"{info.kind}, {info.years}" if info else "none" for info in infos)
    return [plain_name(name, after), changed, *kinds]


def _pupils(districts: Sequence[DistrictChange]) -> list[Any]:
    falls = districts[0].pupils
    headings = [f"{fall} {when}" for fall in falls for when in ("before", "after")]
    rows = ([d.name, *(f"{n:,}" for pair in d.pupils.values() for n in pair)] for d in districts)
    return [
        html.P("Pupils in K to 12, in the districts whose forecasts move most."),
        _table("Pupils before and after", ["District", *headings], rows),
    ]


def _difference(difference: Difference) -> list[Any]:
    table = _table(difference.measure, [difference.measure, "Before", "After"], difference.largest)
    return [table, *_more(difference.more)]


def _more(count: int) -> list[html.P]:
    return [html.P(f"And {count:,} more, with smaller changes.", className="note")] if count else []


def _ages(before: Dataset, after: Dataset) -> list[Any]:
    """Return a pyramid of the town whose ages change most, if any do."""
    towns = towns_with_new_ages(before, after)
    if not towns:
        return []
    name = after.places.at_level(TOWN)[towns[0]].name
    people = np.rint([before.launch[towns[0]], after.launch[towns[0]]]).astype(np.int64)
    labels: list[Any] = ["before", "after"]
    figure = pyramid(people, labels, 1, after.ages.labels)
    which = f" Its ages change most of the {len(towns):,} that differ." if towns[1:] else ""
    return [
        html.P(f"{name} by age and sex in {after.launch_year}.{which}"),
        html.Div(dcc.Graph(figure=figure, config=CONFIG, responsive=True), className="chart"),
    ]


def _projected(dataset: Dataset, places: Sequence[PlaceChange]) -> list[Any]:
    """Return the last projected totals before and after the upload.

    `places` is the state, and then each town whose total moves.
    """
    if not places[1:]:
        return [
            html.P(f"No {dataset.places.words.town}’s projected total moves by more than 0.1%.")
        ]
    year = dataset.years[-1]
    rows = ([p.name, f"{p.before:,}", f"{p.after:,}"] for p in places[: MAX_LISTED + 1])
    return [
        html.P("The projection, by the default method with no scenario."),
        _table("Projected people", [f"People in {year}", "Before", "After"], rows),
        *_more(len(places[MAX_LISTED + 1 :])),
    ]


def _comparison(dataset: Dataset, totals: Sequence[ImportedTotal]) -> list[Any]:
    """Return an imported projection's places and years, and its largest totals beside ours."""
    if not (other := dataset.comparison):
        return []
    count, years = len(other.totals), other.years
    when = join_names(list(map(str, years)))
    if len(years) > _MAX_YEARS_NAMED:
        when = f"{len(years)} years from {years[0]} to {years[-1]}"
    about = f"It has totals for {count:,} {'place' if count == 1 else 'places'}, in {when}."
    if not totals:
        return [html.P(f"{about} None of its years is one that we project.")]
    rows = (
        [
            f"{total.name}, {total.year}",
            f"{total.theirs:,}",
            f"{total.ours:,}",
            f"{total.theirs - total.ours:+,}".replace("-", "−"),
        ]
        for total in totals[:MAX_LISTED]
    )
    shown = [
        html.P(about),
        _table("Your import beside ours", ["People", "Yours", "Ours", "Gap"], rows),
    ]
    more = len(totals) - MAX_LISTED
    note = f"And {more:,} more, with fewer people. " if more > 0 else ""
    return [*shown, html.P(f"{note}Ours is the default method with no scenario.", className="note")]


def accepted(
    name: str,
    notes: Sequence[str],
    before: Dataset,
    after: Dataset,
    places: Sequence[PlaceChange],
    districts: Sequence[DistrictChange] = (),
    imported: Sequence[ImportedTotal] = (),
) -> list[Any]:
    """Return the preview of a usable file: what it holds, and what it would change."""
    found = differences(before, after)
    in_tables = {str(difference) for difference in found}
    changed = changed_tables(before, after)
    tables = _table(
        "Tables before and after",
        ["Table", "Values changed", "Before", "After"],
        (_table_change(t, before, after) for t in dict.fromkeys([*MAIN, *changed]) if t in changed),
    )
    use = html.Button("Use this file", id=USE, type="button", className="button primary")
    return [
        html.H3(f"What was understood of {name}"),
        _list(n for n in notes if n not in in_tables and not n.startswith(_TABLE_NOTES)),
        *(_comparison(after, imported) if after.comparison != before.comparison else []),
        html.H3("What would change"),
        *(part for difference in found for part in _difference(difference)),
        *_ages(before, after),
        *(_pupils(districts) if districts else []),
        *_projected(after, places),
        html.Details([html.Summary(f"Tables that change ({len(changed)})"), tables]),
        html.Div([use, _discard()], className="form-row"),
    ]
