"""The tables of past errors. Each is the log error that 80% of past projections stayed within."""

from collections.abc import Mapping

from projection_engine.dataset.schema import RATE, TableSpec

HORIZONS = (10, 20, 30)
SIZES = (500, 2_500, 7_000, 15_000, 60_000, 500_000)  # the typical people of each size class
BROAD_AGES = (0, 20, 40, 65)
# The first ages of 0-17, 18-39, 40-64, 65+ and 75+. The last two overlap.
TOWN_AGES = (0, 18, 40, 65, 75)

_LABELS = {
    name: tuple(map(str, values))
    for name, values in (
        ("horizon", HORIZONS),
        ("people", SIZES),
        ("broad_age", BROAD_AGES),
        ("from_age", TOWN_AGES),
    )
}
_ERROR = (0, 5)

TABLES: Mapping[str, TableSpec] = {
    "shared_errors": TableSpec(
        "past errors in totals and in counties' shares, and the correlation of nearby towns'",
        ("horizon",),
        {"state": _ERROR, "county": _ERROR, "neighbours": RATE},
        labels=_LABELS,
    ),
    "town_errors": TableSpec(
        "past errors in towns' shares of their counties",
        ("horizon", "people"),
        {"error": _ERROR},
        labels=_LABELS,
    ),
    "age_errors": TableSpec(
        "past errors in broad ages' shares of a place",
        ("horizon", "broad_age", "people"),
        {"error": _ERROR},
        labels=_LABELS,
    ),
    "town_age_errors": TableSpec(
        "past errors in towns' shares of their counties' people of an age",
        ("horizon", "from_age", "people"),
        {"error": _ERROR},
        labels=_LABELS,
    ),
}
