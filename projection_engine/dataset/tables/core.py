"""The tables that all methods share."""

from collections.abc import Mapping

from projection_engine.dataset.schema import FACTOR, NET_PEOPLE, PEOPLE, RATE, TableSpec

_BIRTH_RATE = (0, 0.5)

TABLES: Mapping[str, TableSpec] = {
    "census_totals": TableSpec(
        "each town's population at past censuses",
        ("year", "town_id"),
        {"population": PEOPLE},
        whole=True,
    ),
    "population": TableSpec(
        "the launch population",
        ("town_id", "sex", "age"),
        {"population": PEOPLE},
        whole=True,
    ),
    "own_launch": TableSpec(
        "1 for the towns whose imported launch population differs from their census count",
        ("town_id",),
        {"differs": (0, 1)},
        whole=True,
    ),
    "children": TableSpec(
        "each town's people under 18 at the launch",
        ("town_id",),
        {"population": PEOPLE},
        whole=True,
    ),
    "observed": TableSpec(
        "what happened in each county in the first period, and its population before and after",
        ("county",),
        {
            "base": PEOPLE,
            "population": PEOPLE,
            "births": PEOPLE,
            "deaths": PEOPLE,
            "net_international": NET_PEOPLE,
        },
        whole=True,
    ),
    "town_observed": TableSpec(
        "each town's births in the first period, its population at the end, and the students "
        "among those whom the census had missed",
        ("town_id",),
        {"population": PEOPLE, "births": PEOPLE, "missed_students": PEOPLE},
        whole=True,
    ),
    "fertility": TableSpec("births a year per woman", ("county", "age"), {"rate": _BIRTH_RATE}),
    "fertility_trend": TableSpec(
        "what multiplies fertility in the period that ends in each year",
        ("year", "age"),
        {"factor": FACTOR},
    ),
    "mortality": TableSpec(
        "deaths a year per person", ("county", "sex", "age"), {"rate": (1e-7, 1)}
    ),
    "mortality_trend": TableSpec(
        "what multiplies mortality in the period that ends in each year",
        ("year", "sex", "age"),
        {"factor": (0.01, 100)},
    ),
    "town_fertility": TableSpec(
        "births a year per woman, from each town's own records",
        ("town_id", "age"),
        {"rate": _BIRTH_RATE},
    ),
    "town_mortality": TableSpec(
        "deaths a year per person, from each town's own records",
        ("town_id", "sex", "age"),
        {"rate": (1e-7, 1)},
    ),
    "event_factors": TableSpec(
        "the factors by which imported births and deaths have multiplied each town's rates",
        ("town_id", "sex", "age"),
        dict.fromkeys(("births", "deaths"), (1e-9, 1e9)),
    ),
    "original_births": TableSpec(
        "each town's births in the first period, from before any were imported",
        ("town_id",),
        {"births": PEOPLE},
        whole=True,
    ),
    "town_factors": TableSpec(
        "each town's fertility and immigration rate relative to its county's",
        ("town_id",),
        {"fertility": (0.01, 100), "immigration": (0.01, 100)},
    ),
    "town_movers": TableSpec(
        "how often each town's people move, and move between states, relative to its county's",
        ("town_id",),
        {"all_moves": (0.01, 100), "other_states": (0.01, 100)},
    ),
    "move_rates": TableSpec(
        "moves a year per resident, averaged over the period in which a cohort reaches each age",
        ("county", "sex", "age"),
        {
            "in_other_states": RATE,
            "out_other_states": RATE,
            "in_other_counties": RATE,
            "out_other_counties": RATE,
            "within_county": RATE,
        },
    ),
    "international": TableSpec(
        "long-run arrivals from abroad a year, and departures a year per resident",
        ("county", "sex", "age"),
        {"immigration": PEOPLE, "emigration_rate": RATE},
    ),
    "base_migration": TableSpec(
        "survivors and net migrants in an average period of the decade before the launch",
        ("county", "sex", "age"),
        {"survivors": PEOPLE, "net": NET_PEOPLE},
    ),
    "destinations": TableSpec(
        "where those who leave a county for another one go",
        ("county", "destination"),
        {"share": RATE},
    ),
    "nation_totals": TableSpec(
        "the rest of the nation's total at the census before the launch, and from the launch on",
        ("year",),
        {"population": (1, 1e10)},
    ),
    "migrant_pool": TableSpec(
        "the population of the rest of the nation, past and projected",
        ("year", "sex", "age"),
        {"population": PEOPLE},
    ),
}
