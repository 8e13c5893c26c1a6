"""What a law asks of each town."""

from collections.abc import Mapping

from projection_engine.dataset.schema import PEOPLE, TableSpec

TABLES: Mapping[str, TableSpec] = {
    "zoning": TableSpec(
        "multi-family homes that a law requires each town to zone for, built or not",
        ("town_id",),
        {"capacity": PEOPLE},
    ),
}
