"""The tables of the residual net migration methods, and of the college fix."""

from collections.abc import Mapping

from projection_engine.dataset.schema import NET_PEOPLE, RATE, TableSpec

_NET_RATE = (-1, 1000)
_YES_OR_NO = (0, 1)

TABLES: Mapping[str, TableSpec] = {
    "town_migration": TableSpec(
        "net migrants in an average period between the last two censuses, and per person in the "
        "cohort at the period's start",
        ("town_id", "sex", "age"),
        {"net": NET_PEOPLE, "rate": _NET_RATE},
    ),
    "precensus_town_migration": TableSpec(
        "the towns' net migrants and rates, ending at the estimates made before the last census",
        ("town_id", "sex", "age"),
        {"net": NET_PEOPLE, "rate": _NET_RATE},
    ),
    "precensus_county_migration": TableSpec(
        "the counties' net migration rates, ending at the estimates made before the last census",
        ("county", "sex", "age"),
        {"rate": _NET_RATE},
    ),
    "town_exceptions": TableSpec(
        "1 for a small college town that keeps its own fertility",
        ("town_id",),
        {"college_bedroom": _YES_OR_NO},
        whole=True,
    ),
    "migpuma_models": TableSpec(
        "1 where a migration area is projected by gross migration, and where with the college fix",
        ("migpuma",),
        {"gross": _YES_OR_NO, "college_fix": _YES_OR_NO},
        whole=True,
    ),
    # A move's `age` is the cohort's at the period's end, as in migpuma_moves.
    "college": TableSpec(
        "each migration area's college students, and the moves a year of its other residents",
        ("migpuma", "sex", "age"),
        {
            "enrolled": RATE,  # the area's students of this age, over the nation's people of it
            "out_to_college": RATE,  # this and the next two are per resident not in college
            "out_other_states": RATE,
            "out_within_state": RATE,
            "in_nearby": RATE,  # arrivals not in college, per person in the whole pool
            "in_distant": RATE,
            "nearby_within_state": RATE,
        },
    ),
    "graduates": TableSpec(
        "the share of a migration area's students who reach each age there, out of college",
        ("migpuma", "sex", "age"),
        {"stay": RATE},
    ),
}
