"""The tables of the regional gross-migration step."""

from collections.abc import Mapping

from projection_engine.dataset.schema import NET_PEOPLE, PEOPLE, RATE, TableSpec


def _moves(level: str, when: str = "") -> TableSpec:
    """`age` is a cohort's at the period's end, so the rates are already averaged over two groups.

    The first age is not read: the newborn live where their mothers end the period.
    """
    return TableSpec(
        f"moves a year into and out of each {level}{when}, for the cohort that reaches each age",
        (level, "sex", "age"),
        {
            "out_other_states": RATE,  # this and the next are per resident
            "out_within_state": RATE,
            "in_nearby": RATE,  # per resident of the border states and the rest of the state
            "in_distant": RATE,  # per resident of the rest of the nation
            "nearby_within_state": RATE,  # the share of in_nearby who come from within the state
            "immigration": PEOPLE,
        },
    )


TABLES: Mapping[str, TableSpec] = {
    "region_moves": _moves("region"),
    "region_moves_earlier": _moves("region", " in an earlier survey period"),
    "migpuma_moves": _moves("migpuma"),
    "region_base": TableSpec(
        "each region's starting population, survivors and net migrants in an average period of "
        "the decade before the launch",
        ("region", "sex", "age"),
        {"start": PEOPLE, "survivors": PEOPLE, "net": NET_PEOPLE},
    ),
    "origin_pools": TableSpec(
        "the population of the border states and of the rest of the nation, past and projected",
        ("year", "sex", "age"),
        {"border": PEOPLE, "distant": PEOPLE},
    ),
}
