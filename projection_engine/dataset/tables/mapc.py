"""Group quarters, and the tables of the method with ten-year steps."""

from collections.abc import Mapping

from projection_engine.dataset.schema import PEOPLE, RATE, TableSpec

_REGIONS = {"model_region": ("core", "rest")}

TABLES: Mapping[str, TableSpec] = {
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
}
