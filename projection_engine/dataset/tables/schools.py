"""The tables of school enrollment. A year is the fall in which a school year starts."""

from collections.abc import Mapping

from projection_engine.dataset.schema import PEOPLE, TableSpec

GRADES = ("PK", "K", *map(str, range(1, 13)))
PK, K = 0, 1  # their positions
# The spans that have tested ranges.
SPANS = {
    "K to 12": slice(1, 14),
    "K to 5": slice(1, 7),
    "6 to 8": slice(7, 10),
    "9 to 12": slice(10, 14),
}
BASE_PERIODS = {
    "weighted": "The last eight years, the latest counting most",
    "last-3-years": "The last three years",
    "before-2020": "The five years before the pandemic",
}
FALLS_PER_PERIOD = 5  # past counts are stored for periods that end in a multiple of this
HORIZONS = (1, 3, 5, 10)
SIZES = (50, 150, 500, 1_500, 4_500)  # pupils; the errors of other sizes are interpolated

_LABELS = {
    "grade": GRADES,
    "base_period": tuple(BASE_PERIODS),
    "horizon": tuple(map(str, HORIZONS)),
    "grades": tuple(SPANS),
    "pupils": tuple(map(str, SIZES)),
}

TABLES: Mapping[str, TableSpec] = {
    "enrollment": TableSpec(
        "each school district's pupils by grade in the latest fall",
        ("year", "district", "grade"),
        {"students": PEOPLE},
        whole=True,
        labels=_LABELS,
    ),
    "imported_enrollment": TableSpec(
        "pupils by grade in other falls, or -1 where a district's count was not imported",
        ("year", "district", "grade"),
        {"students": (-1, PEOPLE[1])},
        whole=True,
        labels=_LABELS,
    ),
    "enrollment_totals": TableSpec(
        "each district's pupils in K to 12 every fifth fall, or 0 if its grades or towns differed",
        ("year", "district"),
        {"students": PEOPLE},
        whole=True,
    ),
    "grade_ratios": TableSpec(
        "a grade's pupils over those a grade below a year before; for PK and K, over their births",
        ("base_period", "district", "grade"),
        {"ratio": (0, 20)},
        labels=_LABELS,
    ),
    "kindergarten_cohorts": TableSpec(
        "the births in a district's towns of the children who reach kindergarten in each fall",
        ("year", "district"),
        {"births": PEOPLE},
        whole=True,
    ),
    "kindergarten_periods": TableSpec(
        "kindergarten pupils, and their births, in the five falls that end in each year",
        ("year", "district"),
        {"births": PEOPLE, "students": PEOPLE},
        whole=True,
    ),
    "past_enrollment_forecasts": TableSpec(
        "the latest fall's pupils in K to 12, as projected from earlier falls, or 0 if untested",
        ("year", "district"),
        {"students": PEOPLE},
        whole=True,
    ),
    "enrollment_errors": TableSpec(
        "the log error that 80% of past enrollment forecasts stayed within",
        ("horizon", "grades", "pupils"),
        {"error": (0, 5)},
        labels=_LABELS,
    ),
}
