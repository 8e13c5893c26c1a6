"""Another projection beside ours: its totals for a trend chart, and the map of its gap."""

from collections.abc import Sequence

import pandas as pd

from callbacks.page import VIEW_INPUTS, Content, Run, Site
from layouts.figures.base import Trace
from layouts.figures.map import gap_by_place
from layouts.figures.trend import other_line
from layouts.pages.population import GAP_MAP
from layouts.view import Series, View
from layouts.words import caveats
from projection_engine.dataset.ages import EVERYONE
from projection_engine.dataset.places import TOWN, Place
from projection_engine.results.comparisons import gap_percent
from projection_engine.results.history import kind_of_total

IMPORTED = "imported"  # the `kind` of its rows in a CSV


def name(view: View) -> str:
    """Return the imported projection's label, or "" if there is none."""
    return f"Your import: {view.dataset.comparison.name}" if view.dataset.comparison else ""


def imported(view: View, place: Place) -> dict[int, int]:
    """Return the imported people by year. There are none for an age band."""
    other = view.dataset.comparison
    return other.of(place) if other and view.ages == EVERYONE else {}


def series(view: View) -> Series | None:
    """Return what goes beside the chosen place's trend: its pasted totals, or else the import."""
    if view.series and view.series.place_id == view.place.id and view.ages == EVERYONE:
        return view.series
    totals = imported(view, view.place)
    return Series(name(view), view.place.id, tuple(totals.items())) if totals else None


def rows(view: View, place: Place) -> pd.DataFrame:
    """Return the imported totals from the launch to the last projected year."""
    first, last = view.dataset.years[0], view.dataset.years[-1]
    totals = [(y, IMPORTED, n) for y, n in imported(view, place).items() if first <= y <= last]
    return pd.DataFrame(totals, columns=["year", "kind", "population"])


def lines(view: View) -> list[Trace]:
    """Return the chosen place's imported line, if it has one."""
    table = rows(view, view.place)
    return [other_line(name(view), table["year"], table["population"])] if len(table) else []


def appended(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    """Return one table of both. Whole numbers stay whole where the import has no figure."""
    if theirs.empty:
        return ours
    whole = dict.fromkeys(ours.select_dtypes("integer").columns, "Int64")
    return pd.concat([ours.astype(whole), theirs], ignore_index=True)


def _map_year(view: View) -> int:
    """Return the import's year that is nearest to the chosen one."""
    other, ours = view.dataset.comparison, view.dataset.years
    years = [year for year in (other.years if other else []) if ours[0] <= year <= ours[-1]]
    return min(years, key=lambda year: (abs(year - view.year), -year), default=view.year)


def _map_places(view: View) -> Sequence[Place]:
    """Return the places of the main map's level, or of the import's if it covers none of them."""
    other, year = view.dataset.comparison, _map_year(view)
    places = view.dataset.places.at_level(view.level)
    if not other or any(year in other.of(place) for place in places):
        return places
    levels = (place.level for place, by_year in other.totals.items() if year in by_year)
    drawn = (level for level in levels if level in view.dataset.outlines)
    return view.dataset.places.at_level(next(drawn, TOWN))


def gap_data(run: Run) -> pd.DataFrame:
    """Return each place's people of all ages. The import's are blank where it has none."""
    view, other = run.view, run.view.dataset.comparison
    year, places = _map_year(view), _map_places(view)
    ours = pd.Series([run.result.count(place, year) for place in places])
    theirs = pd.Series([other.of(p).get(year) if other else None for p in places], dtype="Int64")
    return pd.DataFrame(
        {
            "place_id": [place.id for place in places],
            "place": [place.name for place in places],
            "year": year,
            "kind": [
                kind_of_total(view.dataset, p, year, EVERYONE, [view.scenario]) for p in places
            ],
            "population": ours,
            "other_name": name(view),
            "other_population": theirs,
            "other_less_ours": theirs - ours,
            "other_less_ours_percent": gap_percent(theirs - ours, ours),
        }
    )


def gap_content(run: Run) -> Content:
    """Return the card that maps the import's gap from our projection."""
    view = run.view
    if not view.dataset.comparison or GAP_MAP.missing_data(view.dataset):
        return GAP_MAP.content()
    table, year = gap_data(run), _map_year(view)
    gaps = table["other_less_ours"].dropna()
    title = f"{name(view)}, against ours: all ages in {year}"
    note = f"It is higher than ours in {(gaps > 0).sum():,} of {len(gaps):,} places, shown in blue."
    if gaps.empty:
        note = "It has no figure for a place on this map."
    if year != view.year:
        note += f" {year} is its nearest year to {view.year}."
    table = table.assign(gap=table["other_less_ours"], gap_percent=table["other_less_ours_percent"])
    chart = gap_by_place(view, _map_places(view), table)
    return GAP_MAP.content(
        chart, title, f"{note} {caveats.interpolated(view.dataset, year)}".strip()
    )


def register(site: Site) -> None:
    """Add the callbacks of the map of the gap."""

    # The card is on the page only when the dataset has a comparison.
    @site.app.callback(output=GAP_MAP.chart_outputs, inputs=list(VIEW_INPUTS))
    def render_gap(query: str | None, uploads: str | None) -> Content:
        return gap_content(site.run(query, uploads))
