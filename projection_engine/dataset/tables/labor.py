"""The tables that turn people into a labor force, and that say who lives alone."""

from collections.abc import Mapping

from projection_engine.dataset.schema import FACTOR, RATE, TableSpec

WORKING_AGE = 16

TABLES: Mapping[str, TableSpec] = {
    "participation": TableSpec(
        "the share in the labor force at the launch, of those aged 16 and over who live in "
        "households, and of those in group quarters",
        ("town_id", "sex", "age"),
        {"in_households": RATE, "in_group_quarters": RATE},
    ),
    "participation_trend": TableSpec(
        "the odds of being in the labor force, over those at the launch",
        ("year", "sex", "age"),
        {"factor": FACTOR},
    ),
    "living_alone_rates": TableSpec(
        "the share of the state's people in households who live alone",
        ("sex", "age"),
        {"rate": RATE},
    ),
}
