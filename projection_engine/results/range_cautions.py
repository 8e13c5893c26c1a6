"""Where the backtest found the 80% ranges too narrow."""

from collections.abc import Iterable

from projection_engine.dataset.age_bands import AgeBand
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.dataset.model import Dataset
from projection_engine.results.accuracy import backtest_scores
from projection_engine.results.ranges import has_ranges

_FEWEST_HELD = 75  # percent of towns; one decade can leave a sound 80% range this far short


def range_caution(dataset: Dataset, method: str, bands: Iterable[AgeBand]) -> str:
    """Empty if the method's ranges held for these ages, or were never scored."""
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
    if not counts:
        return ""
    which = "under this method" if held["towns"] < _FEWEST_HELD else "for children"
    return (
        f"The 80% ranges {which} are probably too narrow. Tested from {scores['launch']} to "
        f"{scores['target']}, they held only {' and '.join(counts)}."
    )


def _is_mostly_children(ages: AgeBand) -> bool:
    return ages.high is not None and (ages.low + ages.high) / 2 < ADULT_AGE
