"""Another projection on the trend chart: taking it in, and saying how far it is from ours."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from callbacks.page import Outcome, Press, Run
from callbacks.sheets.explore import pasted
from layouts.components import pasting
from layouts.painting import Stroke
from layouts.view import Series, View
from layouts.words import wording
from projection_engine import InputError
from projection_engine.dataset.age_bands import EVERYONE
from projection_engine.importing.pasted_totals import read_totals
from projection_engine.results.history import history
from projection_engine.scenarios.limits import checked_name

# A series this many times ours, or ours this many times it, is for another place or in thousands.
IMPLAUSIBLE = 10


def _series(run: Run, press: Press) -> Series:
    place = run.view.place
    name = checked_name("Its name", press.fields.get(pasting.NAME) or "").strip()
    totals = read_totals(str(press.fields.get(pasting.TOTALS) or ""))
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


def add(run: Run, press: Press) -> Outcome:
    """A refusal shows beside the form, since the page's notice is out of sight from there."""
    try:
        view, problem = replace(run.view, series=_series(run, press), ages=EVERYONE), ""
    except InputError as error:
        view, problem = run.view, str(error)
    return Outcome(view, [Stroke(pasting.PROBLEM, children=problem)])


def remove(run: Run, _: Press) -> Outcome:
    return Outcome(replace(run.view, series=None))


def _gap(view: View, series: Series, trend: pd.DataFrame) -> str:
    if not pasted(view):
        place = next((p.name for p in view.places.all if p.id == series.place_id), "another place")
        return f"{series.name} is hidden: it is for all ages in {place}."
    both = trend.dropna(subset="other_population") if "other_population" in trend else trend[:0]
    sentence = ""
    if len(both):
        row = min(both.to_dict("records"), key=lambda r: (abs(r["year"] - view.year), -r["year"]))
        sentence = wording.gap(series.name, row["year"], row["other_population"], row["population"])
    if left_out := len(series.totals) - len(both):
        years = "year" if left_out == 1 else "years"
        sentence += f" Left out: {left_out} {years} for which there is no figure here."
    return sentence.strip()


def paint(view: View, trend: pd.DataFrame) -> Iterator[Stroke]:
    yield Stroke(pasting.GAP, hidden=view.series is None)
    yield Stroke(pasting.GAP_TEXT, children=_gap(view, view.series, trend) if view.series else "")
