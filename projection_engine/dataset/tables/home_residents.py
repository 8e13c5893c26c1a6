"""The tables that say who lives in each kind of home."""

from collections.abc import Mapping

from projection_engine.dataset.schema import FACTOR, RATE, TableSpec
from projection_engine.dataset.tables.housing import TENURES

HOME_STRUCTURES = ("detached", "attached", "2 to 4", "5 to 49", "50 or more")
BEDROOMS = ("1", "2", "3", "4")  # 1 includes studios, and 4 is four or more

_LABELS = {
    "built": ("newer", "any year"),
    "age_restricted": ("no", "yes"),
    "structure": HOME_STRUCTURES,
    "tenure": TENURES,
    "bedrooms": BEDROOMS,
}

TABLES: Mapping[str, TableSpec] = {
    "home_residents": TableSpec(
        "the people and the householders in an occupied home of each kind",
        (*_LABELS, "age"),
        {"people": FACTOR, "householders": RATE},
        labels=_LABELS,
    ),
    "home_rates": TableSpec(
        "each kind of home's share of its structure, and its children and pupils, with their "
        "standard deviations between projects",
        tuple(_LABELS),
        {
            "share": RATE,
            "family_share": RATE,
            **dict.fromkeys(("school_age", "pupils"), FACTOR),
            **dict.fromkeys(("people_sd", "school_age_sd", "pupils_sd"), FACTOR),
        },
        labels=_LABELS,
    ),
}
