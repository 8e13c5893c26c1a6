"""The measures that can be taken of one age band."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.age_bands import EVERYONE, AgeBand
from projection_engine.dataset.places import Place
from projection_engine.results.measures import MEASURES, Measure, People
from projection_engine.results.result import Result

OF_A_BAND = ("change", "population")


def of_band(name: str, band: AgeBand) -> Measure:
    """A measure that names its own ages, such as a dependency ratio, stays as it is."""
    whole = MEASURES[name]
    if band == EVERYONE or name not in OF_A_BAND:
        return whole

    def count(people: People) -> Floats:
        return people.aged(band)

    def change(people: People) -> Floats:
        """From nobody there is no percentage."""
        return 100 * (ratio(count(people), count(people.at_launch), np.nan) - 1)

    formula = change if name == "change" else count
    return replace(whole, label=f"{whole.label} aged {band.label}", formula=formula)


def share_of(band: AgeBand) -> Measure:
    def share(people: People) -> Floats:
        return 100 * ratio(people.aged(band), people.aged(), np.nan)

    return Measure("share", f"Share aged {band.label}", "%", 1, share)


def take(measure: Measure, result: Result, places: Sequence[Place], years: Sequence[int]) -> Floats:
    """(place, year)"""
    return measure.formula(People(result, places, years))
