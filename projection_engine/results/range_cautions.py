"""Where the backtest found the 80% ranges too narrow."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from projection_engine.dataset.age_bands import AgeBand
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN, Place
from projection_engine.housing.model import HouseholdModel
from projection_engine.housing.need import stock_of
from projection_engine.results.accuracy import backtest_scores
from projection_engine.results.ranges import has_ranges

_FEWEST_HELD = 75  # percent of towns; one decade can leave a sound 80% range this far short
_RESORT = 0.25  # of a town's homes are seasonal


def range_caution(
    dataset: Dataset, method: str, bands: Iterable[AgeBand], places: Iterable[Place]
) -> str:
    """Empty if the method's ranges held for these ages and places, or were never scored."""
    scores = backtest_scores(dataset)
    if scores is None or not has_ranges(dataset):
        return ""
    entry = next((e for e in scores["projections"] if e["name"] == method), None)
    if entry is None:
        return ""
    held, counts = entry["in_range"], []
    if held["towns"] < _FEWEST_HELD:
        counts.append(f"{held['towns']:.0f}% of towns’ totals")
    if held["under_18"] < _FEWEST_HELD and any(map(_is_mostly_children, bands)):
        counts.append(f"{held['under_18']:.0f}% of towns’ counts of children")
    which = "under this method" if held["towns"] < _FEWEST_HELD else "for children"
    resorts, resorts_held = _resorts(dataset)
    if not counts and resorts_held < _FEWEST_HELD and any(resorts[p.towns].all() for p in places):
        which = "for towns where a quarter of homes or more are seasonal"
        counts.append(f"{resorts_held:.0f}% of such towns’ totals")
    if not counts:
        return ""
    return (
        f"The 80% ranges {which} are probably too narrow. Tested from {scores['launch']} to "
        f"{scores['target']}, they held only {' and '.join(counts)}."
    )


@lru_cache(maxsize=4)
def _resorts(dataset: Dataset) -> tuple[NDArray[np.bool_], float]:
    """Which towns are resorts, and the percent of them whose count fell in its range."""
    scores, towns = backtest_scores(dataset), dataset.places.at_level(TOWN)
    if scores is None or "headship" not in dataset.grids:
        return np.zeros(len(towns), dtype=bool), 100
    households = HouseholdModel(dataset, dataset.places, {}).households(
        dataset.launch, dataset.launch_year
    )
    units = dataset.grid("housing_units")["units"]
    resorts = stock_of(dataset, households).seasonal >= _RESORT * units
    low, high = np.transpose([scores["ranges"]["places"][town.id] for town in towns])
    inside = (low <= scores["counted"]) & (high >= scores["counted"])
    return resorts, 100 * float(inside[resorts].mean()) if resorts.any() else 100


def _is_mostly_children(ages: AgeBand) -> bool:
    return ages.high is not None and (ages.low + ages.high) / 2 < ADULT_AGE
