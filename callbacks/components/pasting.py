"""Read a pasted projection for the trend chart, and say how far it is from ours."""

from dataclasses import replace
from typing import Any

import pandas as pd
from dash import Input, Output, State, no_update

from callbacks.components import other_projection
from callbacks.page import VIEW_STATE, Content, Run, Site, new_link, require_click
from layouts.pages import population as page
from layouts.view import Series, View
from layouts.words import wording
from projection_engine import InputError
from projection_engine.dataset.ages import EVERYONE
from projection_engine.importing.pasted_totals import read_totals
from projection_engine.results.history import history
from projection_engine.scenarios.change import checked_name

# A series this many times ours, or ours this many times it, is for another place or in thousands.
IMPLAUSIBLE = 10
_MAX_PEOPLE = 10**10  # a link may hold any number

OUTPUTS = {
    "hidden": Output(page.SERIES_GAP, "hidden"),
    "gap": Output(page.SERIES_GAP_TEXT, "children"),
    "cannot_remove": Output(page.REMOVE_SERIES, "hidden"),
}


def shown_totals(view: View) -> dict[int, int]:
    """Return the other projection's totals for the place and the ages on screen."""
    series = other_projection.series(view)
    return {y: total for y, total in series.totals if 0 <= total < _MAX_PEOPLE} if series else {}


def read_series(run: Run, name: str, text: str) -> Series:
    """Parse pasted totals. Raise InputError if they cannot be the chosen place's."""
    place = run.view.place
    name = checked_name("Its name", name).strip()
    totals = read_totals(text)
    table = history(run.result, place, also=totals)
    ours = dict(zip(table["year"].tolist(), table["population"].tolist(), strict=True))
    shared = [year for year in totals if year in ours]
    if not shared:
        first, last = run.view.dataset.years[0], run.view.dataset.years[-1]
        raise InputError(f"None of its years can be compared. Give one from {first} to {last}.")
    for year in shared:
        if ours[year] and not 1 / IMPLAUSIBLE < totals[year] / ours[year] < IMPLAUSIBLE:
            raise InputError(
                f"It has {totals[year]:,} people in {year}, and {place.name} has about "
                f"{wording.rounded(ours[year])}. Choose its place first, and give whole numbers "
                "of people, not thousands."
            )
    return Series(name or "The other projection", place.id, tuple(totals.items()))


def _gap(view: View, series: Series, trend: pd.DataFrame) -> str:
    """Say how far the other projection is from ours, in its nearest year to the chosen one."""
    both = trend.dropna(subset="other_population") if "other_population" in trend else trend[:0]
    sentence = ""
    if len(both):
        row = min(both.to_dict("records"), key=lambda r: (abs(r["year"] - view.year), -r["year"]))
        sentence = wording.gap(series.name, row["year"], row["other_population"], row["population"])
    if left_out := len(series.totals) - len(both):
        years = "year" if left_out == 1 else "years"
        sentence += f" Left out: {left_out} {years} for which there is no figure here."
    return sentence.strip()


def content(view: View, trend: pd.DataFrame) -> Content:
    """Return the line under the trend chart about a pasted or imported projection."""
    pasted, shown = view.series, other_projection.series(view)
    sentences = [_gap(view, shown, trend)] if shown else []
    if pasted and pasted is not shown:
        place = next((p.name for p in view.places.all if p.id == pasted.place_id), "another place")
        sentences.append(f"{pasted.name} is hidden: it is for all ages in {place}.")
    elif pasted and other_projection.imported(view, view.place):
        sentences.append("It takes the place of your import on this chart.")
    elif view.dataset.comparison and not shown:
        holds = f"no total for {view.place.name}" if view.ages == EVERYONE else "only all ages"
        sentences.append(f"Your import is hidden: it has {holds}.")
    return {"hidden": not sentences, "gap": " ".join(sentences), "cannot_remove": not pasted}


def register(site: Site) -> None:
    """Add the callbacks of the form that adds and removes a pasted projection."""

    @site.app.callback(
        new_link(),
        Output(page.SERIES_PROBLEM, "children"),
        Input(page.ADD_SERIES, "n_clicks"),
        State(page.SERIES_NAME, "value"),
        State(page.SERIES_TOTALS, "value"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def add(
        _: int, name: str | None, text: str | None, query: str | None, uploads: str | None
    ) -> tuple[Any, str]:
        require_click()
        run = site.run(query, uploads)
        try:
            series = read_series(run, name or "", text or "")
            return site.link(replace(run.view, series=series, ages=EVERYONE)), ""
        except InputError as error:
            return no_update, str(error)

    @site.app.callback(
        new_link(), Input(page.REMOVE_SERIES, "n_clicks"), *VIEW_STATE, prevent_initial_call=True
    )
    def remove(_: int, query: str | None, uploads: str | None) -> str:
        require_click()
        return site.link(replace(site.view(query, uploads), series=None))
