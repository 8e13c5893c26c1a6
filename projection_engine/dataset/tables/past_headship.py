"""The tables of past headship, which give the existing shortage and the range of the need."""

from collections.abc import Mapping

from projection_engine.dataset.schema import FACTOR, RATE, TableSpec
from projection_engine.dataset.tables.accuracy import SIZES

TABLES: Mapping[str, TableSpec] = {
    "past_headship": TableSpec(
        "households per person not in group quarters, in the year that a shortage is measured from",
        ("town_id", "age"),
        {"rate": FACTOR},
    ),
    "headship_errors": TableSpec(
        "a decade's 80% log error in households at fixed headship: the state's, a town's own, "
        "and the correlation of towns' errors within a county",
        ("people",),
        {"state": RATE, "town": RATE, "correlation": RATE},
        labels={"people": tuple(map(str, SIZES))},
    ),
}
