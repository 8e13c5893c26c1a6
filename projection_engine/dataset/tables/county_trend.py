"""The table of how long a county's growth stays apart from the nation's."""

from collections.abc import Mapping

from projection_engine.dataset.schema import RATE, TableSpec

TABLES: Mapping[str, TableSpec] = {
    "county_trend": TableSpec(
        "the part of the gap between a county's growth and the nation's that lasts a decade",
        ("parameter",),
        {"value": RATE},
        labels={"parameter": ("carried_on",)},
    ),
}
