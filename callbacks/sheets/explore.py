"""The numbers behind the front page's charts and table, as shown and as downloaded."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from callbacks.page import Run, Sheet
from layouts.components.fields import USUAL_BANDS
from layouts.figures.map import is_percent
from layouts.pages import explore
from layouts.view import HOUSING_MEASURES, YEARLY, View
from layouts.words import housing_wording
from projection_engine.dataset.age_bands import EVERYONE, AgeBand
from projection_engine.dataset.counts import COUNT
from projection_engine.results.band_measures import OF_A_BAND, of_band, take
from projection_engine.results.history import history, kind_of_total
from projection_engine.results.measures import measure
from projection_engine.results.net_moves import net_moves
from projection_engine.results.ranges import with_range

SCHOOL_LEVELS = ("elementary_age", "middle_school_age", "high_school_age")
_MOST_PEOPLE = 10**10  # a link may hold any number


def table(run: Run, name: str) -> pd.DataFrame:
    view = run.view
    years = [view.year] if name == "population" else view.table_years(name)
    return run.result.table(name, places=[view.place.id], years=years)


def ages_on_map(view: View) -> AgeBand:
    return view.ages if view.measure in OF_A_BAND else EVERYONE


def _labeled(frame: pd.DataFrame, view: View, ages: AgeBand, split: bool = False) -> pd.DataFrame:
    """Name the age band, and mark the rows that the projection does not give directly."""
    if ages != EVERYONE:
        frame.insert(list(frame).index("year") + 1, "age", ages.label)
    years = frame["year"].to_numpy()
    between = (years > view.dataset.launch_year) & ~np.isin(years, view.dataset.years)
    marked = between | split | ages.splits_a_group(view.dataset.ages)
    if "kind" in frame:
        marked &= (frame["kind"] != COUNT).to_numpy()
    return frame.assign(interpolated=np.where(marked, "yes", "no")) if marked.any() else frame


def map_values(run: Run) -> pd.DataFrame:
    view, dataset = run.view, run.view.dataset
    places, shown = dataset.places.at_level(view.level), of_band(view.measure, view.ages)
    year = dataset.launch_year if shown.name == housing_wording.OF_THE_LAUNCH else view.year
    values = pd.Series(take(shown, run.result, places, [year])[:, 0])
    values = values.round(shown.decimals)
    column = f"{shown.name.removesuffix('_percent')}_percent" if is_percent(shown) else shown.name
    if shown.diverging:
        column += f"_since_{dataset.launch_year}"
    frame = pd.DataFrame(
        {
            "place_id": [place.id for place in places],
            "place": [place.name for place in places],
            "year": year,
            column: values if shown.decimals else values.astype("Int64"),
        }
    )
    if shown.name in OF_A_BAND:
        frame["kind"] = [
            kind_of_total(dataset, place, view.year, view.ages, [view.scenario]) for place in places
        ]
    elif shown.name in HOUSING_MEASURES:
        frame["kind"] = housing_wording.kind(dataset, year)
    return _labeled(frame, view, ages_on_map(view), shown.interpolated)


def pasted(view: View) -> dict[int, int]:
    """The pasted totals, if they are for the place and the ages on screen."""
    if view.series and view.series.place_id == view.place.id and view.ages == EVERYONE:
        return {year: total for year, total in view.series.totals if 0 <= total < _MOST_PEOPLE}
    return {}


def trend(run: Run, also: Iterable[int] = ()) -> pd.DataFrame:
    view, other = run.view, pasted(run.view)
    asked = (view.place, view.ages, [view.year, *other, *also])
    frame = with_range(history(run.result, *asked), run.result, view.place, view.ages)
    if not view.is_baseline:
        baseline = history(run.baseline, *asked)
        frame["baseline_population"] = baseline["population"]
        if (baseline["kind"] != frame["kind"]).any():
            frame["baseline_kind"] = baseline["kind"]
    if other:
        frame["other_population"] = pd.array([other.get(year) for year in frame["year"]], "Int64")
        frame["other_less_ours"] = frame["other_population"] - frame["population"]
    return _labeled(frame, view, view.ages)


def yearly(run: Run) -> pd.DataFrame:
    years = run.view.dataset.years
    frame = trend(run, range(years[0], years[-1]))
    frame = frame[frame["year"] >= years[0]].reset_index(drop=True)
    if run.view.ages == USUAL_BANDS["School age"]:
        # A year at a time, since a result keeps only a few years by single age.
        children = [
            [measure(run.result, name, [run.view.place], [year]).item() for name in SCHOOL_LEVELS]
            for year in frame["year"].tolist()
        ]
        after = list(frame).index("population") + 1
        for at, name in enumerate(SCHOOL_LEVELS):
            frame.insert(after + at, name, [int(levels[at]) for levels in children])
    return frame


def pyramid(run: Run) -> pd.DataFrame:
    """The bars' year, and the outline's."""
    view = run.view
    years = [view.dataset.launch_year, view.year]
    frame = run.result.table("population", places=[view.place.id], years=years)
    return _labeled(frame, view, EVERYONE)


def components(run: Run) -> pd.DataFrame:
    terms = table(run, "components")
    return pd.DataFrame(
        {
            "start_year": terms["start_year"],
            "end_year": terms["end_year"],
            "births_less_deaths": terms["births"] - terms["deaths"],
            **net_moves(terms),
            "total_change": terms["end"] - terms["start"],
        }
    )


SHEETS: dict[str, Sheet] = {
    explore.MAP.name: map_values,
    explore.TREND.name: trend,
    explore.PYRAMID.name: pyramid,
    explore.COMPONENTS.name: components,
    YEARLY: yearly,
}
