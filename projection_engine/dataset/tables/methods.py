"""The tables that only some methods need."""

from collections.abc import Mapping

from projection_engine.dataset.schema import FACTOR, NET_PEOPLE, PEOPLE, RATE, TableSpec

_NET_RATE = (-1, 1000)
_YES_OR_NO = (0, 1)

_REGIONS = {"model_region": ("core", "rest")}

OLDEST_SINGLE_AGE = 85  # and over
_SINGLE_AGES = {"single_age": tuple(map(str, range(OLDEST_SINGLE_AGE + 1)))}


def _moves(level: str, when: str = "") -> TableSpec:
    """Return the spec of a table of moves into and out of each place at a level.

    `age` is a cohort's at the period's end, so the rates are already averaged over two groups.
    The first age is not read: newborns live where their mothers end the period.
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
    # Counties' growth trends
    "county_trend": TableSpec(
        "the part of the gap between a county's growth and the nation's that lasts a decade",
        ("parameter",),
        {"value": RATE},
        labels={"parameter": ("carried_on",)},
    ),
    # Gross migration between regions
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
    # Towns' residual net migration, and college students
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
    # Cohort-change ratios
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
    # Group quarters, and the decade's migration in a core region and the rest
    "group_quarters": TableSpec(
        "the part of the launch population that lives in dormitories, prisons, nursing homes and "
        "other group quarters",
        ("town_id", "sex", "age"),
        {"population": PEOPLE},
        whole=True,
    ),
    "decade_areas": TableSpec(
        "1 for the towns of the core region, and 1 for those of the metro area that follows it",
        ("town_id",),
        {"core": (0, 1), "metro": (0, 1)},
        whole=True,
    ),
    "intercensal_population": TableSpec(
        "the core region and the rest in the five years up to the launch, adjusted to the censuses",
        ("model_region", "sex", "age"),
        {"population": PEOPLE},
        labels=_REGIONS,
    ),
    "intercensal_levels": TableSpec(
        "what multiplies fertility and mortality to give their levels shortly before the launch",
        ("model_region",),
        {"fertility": (0.1, 10), "mortality": (0.1, 10)},
        labels=_REGIONS,
    ),
    "decade_migration": TableSpec(
        "each town's net migration in the decade before the launch, by age at its end: people "
        "gained, or the share of the cohort lost",
        ("town_id", "sex", "age"),
        {"gain": PEOPLE, "loss_rate": RATE},
    ),
    # One city's migration, from microdata
    "city": TableSpec(
        "1 for the town whose rates are in city_migration.csv, and 0 for the others",
        ("town_id",),
        {"modelled": (0, 1)},
        whole=True,
    ),
    "city_migration": TableSpec(
        "moves a year out of the city per resident, moves into it per person in the rest of the "
        "nation, and each year of age's share of its age group",
        ("sex", "single_age"),
        {"out_rate": RATE, "in_rate": RATE, "share": RATE},
        labels=_SINGLE_AGES,
    ),
    "city_migration_samples": TableSpec(
        "the city's rates over last year's sample, and both kinds' standard deviations over the "
        "years; 0 where `years` is too few",
        ("sex", "single_age"),
        {
            "years": (0, 100),
            "two_sample_out_rate": FACTOR,  # two samples do not keep a rate below 1
            "two_sample_in_rate": FACTOR,
            "synthetic_out_sd": FACTOR,
            "two_sample_out_sd": FACTOR,
            "synthetic_in_sd": FACTOR,
            "two_sample_in_sd": FACTOR,
        },
        labels=_SINGLE_AGES,
    ),
}
