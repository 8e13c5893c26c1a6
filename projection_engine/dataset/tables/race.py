"""The tables of race and ethnicity. Every group but Hispanic is of people who are not Hispanic."""

from collections.abc import Mapping

from projection_engine.dataset.schema import FACTOR, PEOPLE, RATE, TableSpec

GROUPS = (
    "White",
    "Black",
    "American Indian or Alaska Native",
    "Asian",
    "Native Hawaiian or Pacific Islander",
    "Two or more races",
    "Hispanic",
)
COUNTED_GROUPS = (*GROUPS, "Some other race")

TABLES: Mapping[str, TableSpec] = {
    "race_counts": TableSpec(
        "each town's children and adults by race and ethnicity at the launch",
        ("town_id", "group"),
        {"children": PEOPLE, "adults": PEOPLE},
        whole=True,
        labels={"group": COUNTED_GROUPS},
    ),
    "race_ages": TableSpec(
        "each group's share of a county's people at the launch, before the fit to the counts, and "
        "its cohorts' change over a period against everyone's",
        ("county", "group", "sex", "age"),
        {"share": RATE, "change": FACTOR},
        labels={"group": GROUPS},
    ),
    "race_immigrants": TableSpec(
        "each group's share of a county's arrivals from abroad, by age at the period's end",
        ("county", "group", "sex", "age"),
        {"share": RATE},
        labels={"group": GROUPS},
    ),
}
