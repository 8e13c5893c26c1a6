"""The note that warns when the backtest found the 80% ranges too narrow."""

from collections.abc import Iterable

from projection_engine.dataset.ages import ADULT_AGE, AgeBand
from projection_engine.dataset.model import Dataset, per_dataset
from projection_engine.dataset.places import TOWN, Place
from projection_engine.housing.need import seasonal_homes
from projection_engine.population.ranges import has_ranges
from projection_engine.results.accuracy import backtest_scores

_MIN_HELD = 75  # percent of towns; one decade can leave a sound 80% range this far short
_RESORT = 0.25  # of a place's homes are seasonal
_SCORED = {
    "towns": "totals",
    "under_18": "counts of children",
    "65+": "survey figures at 65 and over",
    "75+": "survey figures at 75 and over",
}


def range_caution(
    dataset: Dataset, method: str, bands: Iterable[AgeBand], places: Iterable[Place]
) -> str:
    """Return a warning if the method's ranges were too narrow for these ages and places.

    It is empty if they held, or were never scored.
    """
    scores, bands = backtest_scores(dataset), list(bands)
    if scores is None or not has_ranges(dataset):
        return ""
    entry = next((e for e in scores["projections"] if e["name"] == method), None)
    if entry is None:
        return ""
    if "town_age_errors" not in dataset.grids and any(map(_is_mostly_children, bands)):
        return (
            "The 80% ranges for children are probably too narrow. This dataset has no past errors "
            "in towns’ ages, so it borrows those of counties."
        )
    held = entry["in_range"]
    counts = [
        f"{held[scored]:.0f}% of towns’ {_SCORED[scored]}"
        for scored in dict.fromkeys(["towns", *map(_scored_as, bands)])
        if round(held[scored]) < _MIN_HELD
    ]
    which = "under this method" if round(held["towns"]) < _MIN_HELD else "for these ages"
    has_resort = not counts and any(_is_resort(dataset, place) for place in places)
    if has_resort and (percent := _held_in_resorts(dataset)) < _MIN_HELD:
        which = "where a quarter of homes or more are seasonal"
        counts.append(f"{percent:.0f}% of such towns’ totals")
    if not counts:
        return ""
    return (
        f"The 80% ranges {which} are probably too narrow. Tested from {scores['launch']} to "
        f"{scores['target']}, they held only {' and '.join(counts)}."
    )


def _is_resort(dataset: Dataset, place: Place) -> bool:
    """Return whether a quarter or more of a place's homes are seasonal."""
    seasonal = seasonal_homes(dataset)[place.towns].sum()
    return bool(
        seasonal and seasonal >= _RESORT * dataset.grid("housing_units")["units"][place.towns].sum()
    )


@per_dataset
def _held_in_resorts(dataset: Dataset) -> float:
    """Return the percent of resort towns whose count fell in its range, in a scored dataset."""
    scores = backtest_scores(dataset) or {}
    towns, spans = dataset.places.at_level(TOWN), scores["ranges"]["places"]
    inside = [
        spans[town.id][0] <= count <= spans[town.id][1]
        for town, count in zip(towns, scores["counted"], strict=True)
        if _is_resort(dataset, town)
    ]
    return 100 * sum(inside) / len(inside)


def _scored_as(ages: AgeBand) -> str:
    """Return which of the backtest's tests of the ranges speaks for an age band."""
    if ages.low >= 65:
        return "75+" if ages.low >= 75 else "65+"
    return "under_18" if _is_mostly_children(ages) else "towns"


def _is_mostly_children(ages: AgeBand) -> bool:
    return ages.high is not None and (ages.low + ages.high) / 2 < ADULT_AGE
