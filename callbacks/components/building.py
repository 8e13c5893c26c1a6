"""What a scenario's new homes and caps do: the same scenario with and without them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from callbacks.page import Run, Sheet
from callbacks.sheets.housing import later_year
from layouts.figures import lines
from layouts.figures.bars import bars
from layouts.pages import housing as page
from layouts.painting import Stroke
from layouts.words import caveats, housing_wording
from layouts.words.change_wording import listed
from projection_engine import project
from projection_engine.arrays import Ints
from projection_engine.dataset.places import COUNTY, TOWN, Place
from projection_engine.results.measures import measure

_ADDED = {"population": "residents", "school_age": "school_age", "households": "households"}
_LEGEND = {"residents": "Residents", "school_age": "School age", "households": "Households"}
_MOST_COUNTIES = 5


class Building:
    def __init__(self, run: Run) -> None:
        self.run, view = run, run.view
        changes = view.scenario.changes
        self.places = list(
            dict.fromkeys(
                view.places.resolve(place)
                for change in changes
                if change.lever == "new_homes"
                for place in change.places
            )
        )
        others = [change for change in changes if change.lever != "new_homes"]
        without = view.scenario.but(changes=others)
        self.without = project(without, view.dataset) if self.places else run.result
        self.place = self._subject() if self.places else view.place

    def _subject(self) -> Place:
        """The towns that build or cap: those in the chosen place, or else all of them."""
        view = self.run.view
        towns = np.unique(np.concatenate([place.towns for place in self.places]))
        inside = np.intersect1d(towns, view.place.towns)
        named = self.places
        if 0 < len(inside) < len(towns):
            every = view.places.at_level(TOWN)
            towns, named = inside, [every[town] for town in inside]
        ids, names = "+".join(p.id for p in named), listed([p.name for p in named])
        return replace(named[0], id=ids, name=names, towns=towns)

    def added(self) -> pd.DataFrame:
        run, place = self.run, self.place
        frame = pd.DataFrame({"place_id": place.id, "place": place.name, "year": run.years})
        for name, column in _ADDED.items():
            built, without = (
                measure(result, name, [place], run.years)[0]
                for result in (run.result, self.without)
            )
            frame[column] = (built - without).astype(int)
        return frame

    def elsewhere(self) -> pd.DataFrame:
        """By county, since a single town's loss is no larger than its rounding."""
        view, year = self.run.view, later_year(self.run.view)
        built, without = (r.any_year.groups(year) for r in (self.run.result, self.without))
        gap: Ints = (built - without).sum(axis=(1, 2))
        by_county = {}
        for county in view.places.at_level(COUNTY):
            rest = np.setdiff1d(county.towns, self.place.towns)
            if len(rest):
                name = county.name if len(rest) == len(county.towns) else f"Rest of {county.name}"
                by_county[name] = int(gap[rest].sum())
        rows = sorted(by_county.items(), key=lambda row: -abs(row[1]))
        if smaller := rows[_MOST_COUNTIES:]:
            rows[_MOST_COUNTIES:] = [("Other counties", sum(people for _, people in smaller))]
        rows.append(("Outside the state", -int(gap.sum())))
        frame = pd.DataFrame(rows, columns=["elsewhere", "residents"])
        named = frame.assign(place_id=self.place.id, place=self.place.name, year=year)
        return named[["place_id", "place", "year", *frame]]


def paint(run: Run) -> Iterator[Stroke]:
    view, building = run.view, Building(run)
    yield Stroke(page.BUILT_CHARTS, hidden=not building.places)
    if not building.places:
        invitation = "Build or cap homes to see the residents, children and households they move."
        yield Stroke(page.BUILT, children=invitation)
        return
    added, name = building.added(), building.place.name
    now = added[added["year"] == view.year].iloc[0]
    sentence = housing_wording.built(name, view.year, *now[list(_LEGEND)])
    yield Stroke(page.BUILT, children=sentence)
    long = added.rename(columns=_LEGEND).melt("year", list(_LEGEND.values()), "what", "population")
    chart = lines.by_year(long, "what", from_zero=True)
    chart["layout"]["xaxis"]["tickvals"] = view.dataset.years
    caution = caveats.interpolated(view.dataset, view.year)
    yield from page.ADDED.paint(view, f"The difference it makes to {name}", chart, caution=caution)
    chart = bars(building.elsewhere(), "elsewhere", {"residents": "Residents"})
    yield from page.ELSEWHERE.paint(view, f"{page.ELSEWHERE.topic}, {later_year(view)}", chart)


SHEETS: dict[str, Sheet] = {
    page.ADDED.name: lambda run: Building(run).added(),
    page.ELSEWHERE.name: lambda run: Building(run).elsewhere(),
}
