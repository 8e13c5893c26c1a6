"""Paints what a scenario's new homes and caps do."""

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
from projection_engine.dataset.places import TOWN, Place
from projection_engine.results.building import BuildingEffect

_ADDED = {"population": "residents", "school_age": "school_age", "households": "households"}
_LEGEND = {"residents": "Residents", "school_age": "School age", "households": "Households"}
_MOST_COUNTIES = 5


class Building:
    def __init__(self, run: Run) -> None:
        self.run, self.effect = run, BuildingEffect(run.result)
        self.places = self.effect.places
        self.place = self._subject() if self.places else run.view.place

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
            frame[column] = self.effect.added(name, place, run.years)
        return frame

    def elsewhere(self) -> pd.DataFrame:
        year, by_county = later_year(self.run.view), {}
        for county, people in self.effect.by_county(self.place, year).items():
            is_shared = county.overlaps(self.place)
            by_county[f"Rest of {county.name}" if is_shared else county.name] = people
        rows = sorted(by_county.items(), key=lambda row: -abs(row[1]))
        if smaller := rows[_MOST_COUNTIES:]:
            rows[_MOST_COUNTIES:] = [("Other counties", sum(people for _, people in smaller))]
        rows.append(("Outside the state", self.effect.outside_state(year)))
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
