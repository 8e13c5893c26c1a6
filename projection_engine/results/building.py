"""What a scenario's new homes and caps do: the same scenario with and without them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from projection_engine.arrays import Ints
from projection_engine.dataset.places import COUNTY, Place
from projection_engine.housing.building import built_in, weights_of
from projection_engine.housing.tables import rates_per_home
from projection_engine.results.measures import measure
from projection_engine.results.result import Result, project
from projection_engine.scenarios.change import DEFAULT_HOMES, Change

_WITH_RANGES = ("population", "school_age", "pupils")
_Z_80 = 1.2816  # standard deviations on each side of an 80% range


def _towns_that_build(result: Result, change: Change, text: str) -> Place:
    """Return one of a change's places, less the towns that its `spread` gives no homes."""
    place, weights = result.place(text), weights_of(change, result.dataset)
    if weights is None or change.total is not None or weights[place.towns].all():
        return place
    towns = place.towns[weights[place.towns] > 0]
    return replace(place, name=f"the towns of {place.name} that build", towns=towns)


class BuildingEffect:
    """The difference between a scenario's results with and without its new homes and caps."""

    def __init__(self, result: Result) -> None:
        changes = result.scenario.changes
        homes = [change for change in changes if change.changes_homes]
        others = [change for change in changes if not change.changes_homes]
        self.places = list(
            dict.fromkeys(_towns_that_build(result, c, p) for c in homes for p in c.places)
        )
        self.built = self.without = result
        if self.places:
            self.without = project(result.scenario.but(changes=others), result.dataset)

    def added(self, name: str, place: Place, years: Sequence[int]) -> Ints:
        """Return the difference made in each year to "pupils", or to a measure that is a count."""
        if name == "pupils":
            children = self.added("school_age", place, years).tolist()
            pupils = [self._pupils(n, place, year) for n, year in zip(children, years, strict=True)]
            return np.rint(pupils).astype(int)
        built, without = (measure(r, name, [place], years)[0] for r in (self.built, self.without))
        return (built - without).astype(int)

    def range(self, name: str, place: Place, year: int) -> tuple[int, int] | None:
        """Return a rough 80% range of what is added, or None if no homes of a known kind are.

        It allows for the differences between projects, and for chance in who takes each home.
        """
        built, at = built_in(self.built.run, year), _WITH_RANGES.index(name)
        if not built or not built.homes[place.towns].any():
            return None
        expected = (built.people, built.school_age, built.pupils)[at][place.towns].sum()
        between_projects = built.deviations[place.towns, at].sum()
        margin = _Z_80 * np.sqrt(between_projects**2 + expected)
        middle = int(self.added(name, place, [year])[0])
        if middle < expected / 2:  # a total takes back most of what these homes add
            return None
        return round(middle - min(margin, expected)), round(middle + margin)

    def _pupils(self, children: int, place: Place, year: int) -> float:
        """Return the public pupils among added children: new homes' own, and the usual share."""
        if (share := self.built.scenario.schools.get("public_share")) is not None:
            return float(children * share)
        pupils = 0.0
        if built := built_in(self.built.run, year):
            pupils = built.pupils[place.towns].sum()
            children -= round(built.school_age[place.towns].sum())
        return float(pupils + children * self._usual_public_share)

    @cached_property
    def _usual_public_share(self) -> float:
        """Return the share of school-age children in the default mix who are in public school."""
        usual = rates_per_home(self.built.dataset, DEFAULT_HOMES).iloc[-1]
        return float(usual["pupils"] / usual["school_age"])

    def by_county(self, place: Place, year: int) -> dict[Place, int]:
        """Return the people gained in each county's towns outside `place`.

        The gain of a single town would be mostly rounding.
        """
        gained, counties = self._gained(year), self.built.dataset.places.at_level(COUNTY)
        rests = {county: np.setdiff1d(county.towns, place.towns) for county in counties}
        return {county: int(gained[rest].sum()) for county, rest in rests.items() if len(rest)}

    def outside_state(self, year: int) -> int:
        """Return the people gained outside the state, which is the opposite of the state's gain."""
        return -int(self._gained(year).sum())

    def _gained(self, year: int) -> Ints:
        """Return the people that each town gains by a year."""
        built, without = (r.interpolator.groups(year) for r in (self.built, self.without))
        return (built - without).sum(axis=(1, 2))
