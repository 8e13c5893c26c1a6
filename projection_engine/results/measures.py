"""The list of every measure, and how to evaluate one by name. Each topic declares its own."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.places import Place
from projection_engine.errors import unknown
from projection_engine.housing import measures as housing
from projection_engine.labor import measures as labor
from projection_engine.population import measures as population
from projection_engine.population.measures import Measure, People
from projection_engine.population.projection import Projection

MEASURES: Mapping[str, Measure] = {
    each.name: each for each in (*population.MEASURES, *housing.MEASURES, *labor.MEASURES)
}
OF_A_BAND = ("change", "population")  # the measures that can be limited to an age band


def measure(
    result: Projection, name: str, places: Sequence[Place], years: Sequence[int] | None = None
) -> Floats:
    """Return a named measure by (place, year), by default for the projected years."""
    if name not in MEASURES:
        raise unknown("measure", name, MEASURES)
    return MEASURES[name].formula(People(result, places, years or result.dataset.years))


def of_band(name: str, band: AgeBand) -> Measure:
    """Return a measure limited to an age band. One with its own ages is returned unchanged."""
    whole = MEASURES[name]
    if band == EVERYONE or name not in OF_A_BAND:
        return whole

    def count(people: People) -> Floats:
        return people.aged(band)

    def change(people: People) -> Floats:
        """Return the percent change since the launch, or NaN from 0."""
        return 100 * (ratio(count(people), count(people.at_launch), np.nan) - 1)

    formula = change if name == "change" else count
    return replace(whole, label=f"{whole.label} aged {band.label}", formula=formula)
