"""The options of a scenario's `race` entry."""

from collections.abc import Mapping

from projection_engine.methods.method import Option, by_name

GAINS_AS_COUNTS = Option(
    "gains_as_counts",
    "Racial and ethnic groups gain steady numbers by migration",
    "A group that gains by migration gains the same number in every period. Otherwise it gains "
    "at the same rate, which compounds. The total population is the same either way.",
    default=0,
    limits=(0, 1),
    whole=True,
)
RACE_OPTIONS: Mapping[str, Option] = by_name(GAINS_AS_COUNTS)
