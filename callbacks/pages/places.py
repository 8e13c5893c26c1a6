"""The callbacks of the comparison of places and the ranking of towns, and their data."""

from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
from dash import ClientsideFunction, Input, Output, State, html
from dash.exceptions import PreventUpdate

from callbacks.components import other_projection
from callbacks.page import VIEW_INPUTS, VIEW_STATE, ChartData, Content, Page, Run, Site, new_link
from layouts import ids, links, stored_areas
from layouts.components import search
from layouts.components.search import place_labels
from layouts.figures import comparison
from layouts.figures.trend import other_line
from layouts.pages import places as page
from layouts.view import MAX_COMPARED_PLACES, View
from layouts.words import caveats, comparison_wording
from layouts.words.comparison_wording import basis_title, people_label
from projection_engine import InputError
from projection_engine.arrays import ratio
from projection_engine.dataset.ages import EVERYONE
from projection_engine.dataset.places import COUNTY, TOWN, Place
from projection_engine.population.ranges import has_ranges, ranges
from projection_engine.results.cautions import about_total
from projection_engine.results.comparisons import counts_shares_and_indexes
from projection_engine.results.history import kind_of_total
from projection_engine.results.notes import range_caution

_COLUMNS = {"count": "population", "share": "share_percent", "index": "index"}
_AXES: dict[str, dict[str, Any]] = {
    "count": {"rangemode": "tozero"},
    "share": {"rangemode": "tozero", "ticksuffix": "%"},
    "index": {},
}
# For each of the view's RANKINGS: the column that ranks, and whether the lowest comes first.
_ORDERS = {
    "count": ("population", False),
    "fewest": ("population", True),
    "growth": ("change_percent", False),
    "decline": ("change_percent", True),
    "gain": ("change", False),
    "loss": ("change", True),
    "share": ("share_percent", False),
    "least-share": ("share_percent", True),
}


def shown_places(view: View) -> tuple[Place, ...]:
    """Return the compared places, or the chosen one if there are none."""
    return view.compared or (view.place,)


def _share_decimals(view: View) -> int:
    """Return more for all ages, where most towns are a small fraction of one percent of a state."""
    return 3 if view.ages == EVERYONE else 1


def trend_data(run: Run) -> pd.DataFrame:
    """Return each shown place's count, share and index by year, with their ranges."""
    view, years = run.view, run.years
    chosen, labels = shown_places(view), place_labels(view.places)
    bases = counts_shares_and_indexes(run.result, chosen, years, view.ages)
    frame = pd.DataFrame(
        {
            "place_id": [place.id for place in chosen for _ in years],
            "place": [labels[place.id] for place in chosen for _ in years],
            "year": years * len(chosen),
            "age": view.ages.label,
            "kind": [
                kind_of_total(view.dataset, place, year, view.ages, [view.scenario])
                for place in chosen
                for year in years
            ],
            "population": bases["count"].ravel().astype(int),
            "share_percent": bases["share"].ravel().round(_share_decimals(view)),
            "index": bases["index"].ravel().round(1),
        }
    )
    if has_ranges(view.dataset):
        found = ranges(run.result, chosen, years, view.ages)
        for end, people in (("low", found.low), ("high", found.high)):
            frame[f"{end}_80"] = people.ravel()
            index = 100 * ratio(people.astype(np.float64), bases["count"][:, :1], np.nan)
            frame[f"index_{end}_80"] = index.ravel().round(1)
    return frame


def _imported(view: View, place: Place) -> pd.DataFrame:
    """Return the import's rows. Its share needs its own state total, and its index its launch."""
    rows = other_projection.rows(view, place)
    people = rows["population"].to_numpy(dtype=float)
    state = other_projection.imported(view, view.places.state)
    whole = np.array([state.get(year, 0) for year in rows["year"]], dtype=float)
    start = other_projection.imported(view, place).get(view.dataset.launch_year, 0)
    return rows.assign(
        place_id=place.id,
        place=place_labels(view.places)[place.id],
        age=view.ages.label,
        share_percent=(100 * ratio(people, whole, np.nan)).round(_share_decimals(view)),
        index=(100 * ratio(people, np.full_like(people, start), np.nan)).round(1),
        other_name=other_projection.name(view),
    )


def _trend_with_import(run: Run) -> pd.DataFrame:
    theirs = (_imported(run.view, place) for place in shown_places(run.view))
    return reduce(other_projection.appended, theirs, trend_data(run))


def _values(run: Run) -> dict[str, float]:
    """Return each shown place's figure in the chosen year, unrounded, by its label."""
    view, labels = run.view, place_labels(run.view.places)
    years = [view.dataset.launch_year, view.year]
    figures = counts_shares_and_indexes(run.result, shown_places(view), years, view.ages)[
        view.basis
    ][:, 1]
    pairs = zip(shown_places(view), figures.tolist(), strict=True)
    return {labels[place.id]: figure for place, figure in pairs if not np.isnan(figure)}


def ranking_data(run: Run) -> pd.DataFrame:
    """Return every town in the chosen order. Ranks come from the unrounded figures."""
    view = run.view
    towns, counties = view.places.at_level(TOWN), view.places.at_level(COUNTY)
    bases = counts_shares_and_indexes(
        run.result, towns, [view.dataset.launch_year, view.year], view.ages
    )
    start, end = bases["count"].astype(int).T
    table = pd.DataFrame(
        {
            "place_id": [town.id for town in towns],
            "place": [town.name for town in towns],
            "county": [counties[at].name for at in view.dataset.places.counties.parent_of],
            "year": view.year,
            "age": view.ages.label,
            "launch_population": start,
            "population": end,
            "change": end - start,
            "change_percent": bases["index"][:, 1] - 100,
            "share_percent": bases["share"][:, 1],
        }
    )
    column, ascending = _ORDERS[view.ranking]
    ranks = table[column].rank(method="min", ascending=ascending, na_option="bottom")
    table.insert(1, "rank", ranks.astype(int))
    table["change_percent"] = table["change_percent"].round(1) + 0.0
    table["share_percent"] = table["share_percent"].round(_share_decimals(view))
    return table.sort_values(["rank", "place"], ignore_index=True)


def with_compared(view: View, place: Place) -> View:
    """Return the view with one more place on the chart."""
    # The state is only the default place, and its count would flatten every town's line.
    before = view.compared or (() if view.is_state else (view.place,))
    compared = tuple(dict.fromkeys((*before, place)))
    if len(compared) > MAX_COMPARED_PLACES:
        raise InputError(f"{MAX_COMPARED_PLACES} places can be compared at once. Remove one.")
    return replace(stored_areas.including(view, place), compared=compared)


def _chosen(view: View) -> list[Any]:
    """Return links that take each compared place away, and that add the likely next ones."""
    labels = place_labels(view.places)
    if not view.compared and view.larger_places:
        larger = view.larger_places[::-1]
        # As counts, the state's line would flatten the others.
        beside = replace(view, compared=(view.place, *larger), basis="index")
        names = " and ".join(labels[place.id] for place in larger)
        return [page.chip(f"Compare with {names}", links.query(beside))]
    chips = []
    for place in view.compared:
        rest = replace(view, compared=tuple(other for other in view.compared if other != place))
        chips.append(page.chip(labels[place.id], links.query(rest), removes=True))
    if view.place not in view.compared and 0 < len(view.compared) < MAX_COMPARED_PLACES:
        added = links.query(with_compared(view, view.place))
        chips.append(page.chip(f"Add {labels[view.place.id]}", added))
    return chips


def _answer(run: Run) -> Content:
    """Return the headline that compares the places, and each place's warnings."""
    view = run.view
    # The answer adds the chosen place's own warnings, so it is given one of those on the chart.
    first, *others = shown_places(view)
    baseline = run.result.baseline
    text = {*about_total(baseline, first), first.note}
    notes = [note for place in others for note in (*about_total(baseline, place), place.note)]
    warnings = [note for note in dict.fromkeys(notes) if note not in text]
    if view.basis != "share":
        warnings.append(
            range_caution(view.dataset, view.method.name, [view.ages], shown_places(view))
        )
    span = None
    if view.basis == "count" and not others and has_ranges(view.dataset):
        found = ranges(run.result, [first], [view.year], view.ages)
        span = int(found.low.item()), int(found.high.item())
    headline = comparison_wording.places(view, _values(run), span)
    return page.ANSWER.content(replace(view, place=first), headline, warnings=warnings)


def _trend(run: Run) -> Content:
    """Return the card of the places over time."""
    view, labels = run.view, place_labels(run.view.places)
    styles = {labels[p.id]: comparison.place_style(at) for at, p in enumerate(shown_places(view))}
    column, yaxis = _COLUMNS[view.basis], _AXES[view.basis]
    chart = comparison.trends(
        trend_data(run), "place", column, styles, view.dataset, styles, **yaxis
    )
    for place in shown_places(view):
        rows, label = _imported(view, place).dropna(subset=column), labels[place.id]
        if len(rows):
            name = f"Your import: {label}"
            chart["data"].append(other_line(name, rows["year"], rows[column], styles[label].color))
    note = caveats.interpolated(view.dataset, view.year, view.ages) or page.TREND_NOTE
    return page.TREND.content(chart, basis_title(view), note)


def _ranking(view: View, table: pd.DataFrame) -> Content:
    """Return the card that ranks all towns."""
    column, ascending = _ORDERS[view.ranking]
    period = f"{view.dataset.launch_year} to {view.year}"
    by = {
        "population": f"{people_label(view)} in {view.year}",
        "change": f"change in {people_label(view)}, {period}",
        "change_percent": f"percent change in {people_label(view)}, {period}",
        "share_percent": f"{basis_title(replace(view, basis='share')).lower()} in {view.year}",
    }[column]
    towns = view.places.words.towns
    title = f"All {len(table):,} {towns}, ranked by {by}" + (", lowest first" if ascending else "")
    decimals = {"change_percent": 1, "share_percent": _share_decimals(view)}
    grid = page.ranking_grid(view, table, column, decimals)
    note = f"Sort with Rank by. Small {towns}’ percentages rest on few people."
    return page.RANKING.content(grid, title, note)


def _standing(view: View, table: pd.DataFrame) -> str:
    """Say where the shown towns rank."""
    ranks = dict(zip(table["place_id"], table["rank"], strict=True))
    towns = [p for p in dict.fromkeys((*view.compared, view.place)) if p.level == TOWN]
    standing = ", ".join(f"{town.name} is number {ranks[town.id]}" for town in towns)
    return standing and f"{standing}."


OUTPUTS = {
    "answer": page.ANSWER.outputs,
    "chosen": Output(page.CHOSEN, "children"),
    "trend": page.TREND.chart_outputs,
    "ranking": page.RANKING.table_outputs,
    "standing": Output(page.STANDING, "children"),
}


def content(run: Run) -> Content:
    """Return the values of the Places page's `OUTPUTS`."""
    table = ranking_data(run)
    return {
        "answer": _answer(run),
        "chosen": _chosen(run.view),
        "trend": _trend(run),
        "ranking": _ranking(run.view, table),
        "standing": _standing(run.view, table),
    }


def register(site: Site) -> None:
    """Add the Places page's callbacks."""
    app, own_areas = site.app, State(ids.AREAS, "data")

    @app.callback(output=OUTPUTS, inputs=list(VIEW_INPUTS))
    def render(query: str | None, uploads: str | None) -> Content:
        return content(site.run(query, uploads))

    @app.callback(
        Output(page.MATCHES, "children"),
        Input(page.ADD, "value"),
        own_areas,
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def suggest(typed: str | None, areas: object, query: str | None, uploads: str | None) -> Any:
        if not (typed and typed.strip()):
            return []
        try:
            return search.results(site.view(query, uploads), typed, areas, with_compared)
        except InputError as error:
            return html.P(str(error))

    @app.callback(
        new_link(),
        Input(page.ADD, "n_submit"),
        State(page.ADD, "value"),
        own_areas,
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def add_first(
        _: int, typed: str | None, areas: object, query: str | None, uploads: str | None
    ) -> str:
        view = site.view(query, uploads)
        if not (found := search.matching_places(stored_areas.all_places(view, areas), typed or "")):
            raise PreventUpdate
        return site.link(with_compared(view, found[0]))

    app.clientside_callback(
        ClientsideFunction("shell", "clearSearch"),
        Output(page.ADD, "value"),
        Input(ids.URL, "search"),
        State(page.ADD, "value"),
        prevent_initial_call=True,
    )


CHART_DATA: dict[str, ChartData] = {
    page.TREND.name: _trend_with_import,
    page.RANKING.name: ranking_data,
}
PAGE = Page("places", page.layout, register, CHART_DATA)
