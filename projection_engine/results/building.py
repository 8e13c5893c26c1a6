"""What a scenario's new homes and caps do: the same scenario with and without them."""

from collections.abc import Sequence

import numpy as np

from projection_engine.arrays import Ints
from projection_engine.dataset.places import COUNTY, Place
from projection_engine.results.measures import measure
from projection_engine.results.result import Result, project


class BuildingEffect:
    def __init__(self, result: Result) -> None:
        changes = result.scenario.changes
        homes = [change for change in changes if change.lever == "new_homes"]
        others = [change for change in changes if change.lever != "new_homes"]
        self.places = list(dict.fromkeys(result.place(p) for c in homes for p in c.places))
        self.built = self.without = result
        if self.places:
            self.without = project(result.scenario.but(changes=others), result.dataset)

    def added(self, name: str, place: Place, years: Sequence[int]) -> Ints:
        """The difference made to a measure that is a count, in each year."""
        built, without = (measure(r, name, [place], years)[0] for r in (self.built, self.without))
        return (built - without).astype(int)

    def by_county(self, place: Place, year: int) -> dict[Place, int]:
        """People gained in each county's towns outside `place`. One town's would be rounding."""
        gained, counties = self._gained(year), self.built.dataset.places.at_level(COUNTY)
        rests = {county: np.setdiff1d(county.towns, place.towns) for county in counties}
        return {county: int(gained[rest].sum()) for county, rest in rests.items() if len(rest)}

    def outside_state(self, year: int) -> int:
        """People gained by the rest of the world, which loses those whom the state gains."""
        return -int(self._gained(year).sum())

    def _gained(self, year: int) -> Ints:
        built, without = (r.any_year.groups(year) for r in (self.built, self.without))
        return (built - without).sum(axis=(1, 2))
