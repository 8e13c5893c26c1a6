"""Where the backtest found the 80% ranges too narrow."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.age_bands import AgeBand
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN, Place
from projection_engine.housing.model import HouseholdModel
from projection_engine.housing.need import stock_of
from projection_engine.results.accuracy import backtest_scores
from projection_engine.results.ranges import has_ranges

_FEWEST_HELD = 75  # percent of towns; one decade can leave a sound 80% range this far short
_RESORT = 0.25  # of a place's homes are seasonal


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
    has_resort = not counts and any(_is_resort(dataset, place) for place in places)
    if has_resort and (percent := _held_in_resorts(dataset)) < _FEWEST_HELD:
        which = "where a quarter of homes or more are seasonal"
        counts.append(f"{percent:.0f}% of such towns’ totals")
    if not counts:
        return ""
    return (
        f"The 80% ranges {which} are probably too narrow. Tested from {scores['launch']} to "
        f"{scores['target']}, they held only {' and '.join(counts)}."
    )


@lru_cache(maxsize=4)
def _seasonal_homes(dataset: Dataset) -> Floats:
    if "headship" not in dataset.grids:
        return np.zeros(len(dataset.launch))
    model = HouseholdModel(dataset, dataset.places, {})
    return stock_of(dataset, model.households(dataset.launch, dataset.launch_year)).seasonal


def _is_resort(dataset: Dataset, place: Place) -> bool:
    seasonal = _seasonal_homes(dataset)[place.towns].sum()
    return bool(
        seasonal and seasonal >= _RESORT * dataset.grid("housing_units")["units"][place.towns].sum()
    )


@lru_cache(maxsize=4)
def _held_in_resorts(dataset: Dataset) -> float:
    """The percent of resort towns whose count fell in its range. The dataset has been scored."""
    scores = backtest_scores(dataset) or {}
    towns, spans = dataset.places.at_level(TOWN), scores["ranges"]["places"]
    inside = [
        spans[town.id][0] <= count <= spans[town.id][1]
        for town, count in zip(towns, scores["counted"], strict=True)
        if _is_resort(dataset, town)
    ]
    return 100 * sum(inside) / len(inside)


def _is_mostly_children(ages: AgeBand) -> bool:
    return ages.high is not None and (ages.low + ages.high) / 2 < ADULT_AGE
