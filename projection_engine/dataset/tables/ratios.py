"""The tables that cohort-change ratios come from."""

from collections.abc import Mapping

from projection_engine.dataset.schema import PEOPLE, TableSpec

TABLES: Mapping[str, TableSpec] = {
    "earlier_population": TableSpec(
        "the population by sex and age at censuses before the launch",
        ("year", "town_id", "sex", "age"),
        {"population": PEOPLE},
        whole=True,
    ),
    "cohort_ratios": TableSpec(
        "each cohort's size over its size ten years before; for children under 10, over the women "
        "who could be their mothers",
        ("year", "town_id", "sex", "age"),
        {"ratio": (0, 1e6)},
    ),
}
