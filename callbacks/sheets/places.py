"""The numbers behind the comparison of places and the ranking of towns."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from callbacks.page import Run, ChartData
from layouts.components.search import place_labels
from layouts.pages import places
from layouts.view import View
from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.age_bands import EVERYONE
from projection_engine.dataset.places import COUNTY, TOWN, Place
from projection_engine.results.history import kind_of_total
from projection_engine.results.measures import People
from projection_engine.results.ranges import has_ranges, ranges

COLUMNS = {"count": "population", "share": "share_percent", "index": "index"}


def shown(view: View) -> tuple[Place, ...]:
    return view.compared or (view.place,)


def _bases(run: Run, chosen: Sequence[Place], years: Sequence[int]) -> dict[str, Floats]:
    """Each is (place, year), and missing where it would divide by nobody."""
    view, people = run.view, People(run.result, chosen, years)
    count = people.aged(view.ages)
    whole = People(run.result, [view.places.state], years) if view.ages == EVERYONE else people
    return {
        "count": count,
        "share": 100 * ratio(count, whole.aged(), np.nan),
        "index": 100 * ratio(count, count[:, :1], np.nan),
    }


def _share_decimals(view: View) -> int:
    """Most towns are a small fraction of one percent of a state."""
    return 3 if view.ages == EVERYONE else 1


def trend(run: Run) -> pd.DataFrame:
    view, years = run.view, run.years
    chosen, labels = shown(view), place_labels(view.places)
    bases = _bases(run, chosen, years)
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


def values(run: Run) -> dict[str, float]:
    """Each shown place's figure in the chosen year, unrounded, by its label."""
    view, labels = run.view, place_labels(run.view.places)
    figures = _bases(run, shown(view), [view.dataset.launch_year, view.year])[view.basis][:, 1]
    pairs = zip(shown(view), figures.tolist(), strict=True)
    return {labels[place.id]: figure for place, figure in pairs if not np.isnan(figure)}


def ranking(run: Run) -> pd.DataFrame:
    """Highest first, by the view's basis."""
    view = run.view
    towns, counties = view.places.at_level(TOWN), view.places.at_level(COUNTY)
    bases = _bases(run, towns, [view.dataset.launch_year, view.year])
    start, end = bases["count"].astype(int).T
    ranks = pd.Series(bases[view.basis][:, 1]).rank(
        method="min", ascending=False, na_option="bottom"
    )
    table = pd.DataFrame(
        {
            "place_id": [town.id for town in towns],
            "rank": ranks.astype(int),
            "place": [town.name for town in towns],
            "county": [counties[at].name for at in view.dataset.places.counties.parent_of],
            "year": view.year,
            "age": view.ages.label,
            "launch_population": start,
            "population": end,
            "change": end - start,
            "change_percent": (bases["index"][:, 1] - 100).round(1) + 0.0,
            "share_percent": bases["share"][:, 1].round(_share_decimals(view)),
        }
    )
    return table.sort_values(["rank", "place"], ignore_index=True)


SHEETS: dict[str, ChartData] = {places.TREND.name: trend, places.RANKING.name: ranking}
