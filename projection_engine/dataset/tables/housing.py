"""The tables that turn people into households and homes, and homes into people."""

from collections.abc import Mapping

from projection_engine.dataset.schema import FACTOR, PEOPLE, RATE, TableSpec
from projection_engine.dataset.tables import accuracy

TENURES = ("owner", "renter")
TYPES = ("family", "non-family")
SIZES = ("1", "2 to 3", "4 or more")
INCOMES = ("under 30%", "30% to 50%", "50% to 80%", "80% to 100%", "over 100%")
STRUCTURES = ("single-family", "small multi-family", "medium multi-family", "large multi-family")
BEDROOM_LABELS = ("0 to 1", "2", "3", "4 or more")
HOME_KINDS = ("single-family", "multi-family")
HOUSEHOLDER_AGES = (15, 25, 35, 45, 55, 65, 75, 85)
ALONE_AGES = (15, 65)  # the census counts people who live alone in these two bands

# Columns for households of each tenure and type, in that order.
HEADS = tuple(f"{tenure}_{kind.replace('-', '')}" for tenure in TENURES for kind in TYPES)

_LABELS = {
    "tenure": TENURES,
    "type": TYPES,
    "size": SIZES,
    "income": INCOMES,
    "structure": STRUCTURES,
    "bedrooms": BEDROOM_LABELS,
    "home": HOME_KINDS,
    "householder_age": tuple(map(str, HOUSEHOLDER_AGES)),
}

HOME_STRUCTURES = ("detached", "attached", "2 to 4", "5 to 49", "50 or more")
BEDROOMS = ("1", "2", "3", "4")  # 1 includes studios, and 4 is four or more

_KIND_LABELS = {
    "built": ("newer", "any year"),
    "age_restricted": ("no", "yes"),
    "structure": HOME_STRUCTURES,
    "tenure": TENURES,
    "bedrooms": BEDROOMS,
}


def _table(about: str, axes: tuple[str, ...], **columns: tuple[float, float]) -> TableSpec:
    return TableSpec(about, axes, columns, labels=_LABELS)


TABLES: Mapping[str, TableSpec] = {
    # Households and homes
    "headship": _table(
        "households per person who is not in group quarters",
        ("town_id", "age"),
        **dict.fromkeys(HEADS, RATE),
    ),
    "earlier_headship": _table(
        "young adults' headship at the census before the launch, over that at the launch",
        ("age",),
        factor=FACTOR,
    ),
    "household_mix": _table(
        "the state's households by size and income, as shares of each tenure, age and type",
        ("tenure", "householder_age", "type", "size", "income"),
        share=RATE,
    ),
    "structure_mix": _table(
        "the state's homes by structure, as shares of each tenure and age",
        ("tenure", "householder_age", "structure"),
        share=RATE,
    ),
    "structure_factors": _table(
        "how much more common each structure is for a household than for its age and tenure",
        ("tenure", "householder_age", "type", "size", "income", "structure"),
        factor=(1e-6, 1e6),
    ),
    "town_alone_weights": _table(
        "how much more common living alone is at each age than a town's household sizes imply",
        ("town_id",),
        under_65=(1e-6, 1e6),
        from_65=(1e-6, 1e6),
    ),
    "town_bedrooms": _table(
        "the shares of a town's homes by bedrooms", ("town_id", "bedrooms"), share=RATE
    ),
    **{
        f"town_{axis}_weights": _table(
            f"how much more common each {axis} is in a town than its ages and tenure imply",
            ("town_id", axis),
            weight=(1e-6, 1e6),
        )
        for axis in ("size", "income", "structure")
    },
    # Only datasets from earlier releases have it. `home_residents` is used in its place.
    "new_home_residents": _table(
        "those who move into one home of each kind, and the households that they head",
        ("home", "age"),
        female=FACTOR,
        male=FACTOR,
        **dict.fromkeys(HEADS, RATE),
    ),
    "housing_units": _table("homes at the launch, occupied or not", ("town_id",), units=PEOPLE),
    "permits": _table("homes permitted a year over ten years", ("town_id", "home"), units=PEOPLE),
    "homes_since_launch": _table(
        "homes permitted since the launch, early enough to stand by the latest year of data",
        ("town_id",),
        permitted=PEOPLE,
    ),
    "pipeline": _table(
        "homes in known projects: completed since the launch or already due to start, and to come",
        ("town_id",),
        completed=PEOPLE,
        committed=PEOPLE,
        proposed=PEOPLE,
    ),
    # Who lives in each kind of home
    "home_residents": TableSpec(
        "the people and the householders in an occupied home of each kind",
        (*_KIND_LABELS, "age"),
        {"people": FACTOR, "householders": RATE},
        labels=_KIND_LABELS,
    ),
    "home_rates": TableSpec(
        "each kind of home's share of its structure, and its children and pupils, with their "
        "standard deviations between projects",
        tuple(_KIND_LABELS),
        {
            "share": RATE,
            "family_share": RATE,
            **dict.fromkeys(("school_age", "pupils"), FACTOR),
            **dict.fromkeys(("people_sd", "school_age_sd", "pupils_sd"), FACTOR),
        },
        labels=_KIND_LABELS,
    ),
    # The housing shortage, and ranges for households
    "past_headship": TableSpec(
        "households per person not in group quarters, in the year that a shortage is measured from",
        ("town_id", "age"),
        {"rate": FACTOR},
    ),
    "headship_errors": TableSpec(
        "a decade's 80% log error in households at fixed headship: the state's, a town's own, "
        "and the correlation of towns' errors within a county",
        ("people",),
        {"state": RATE, "town": RATE, "correlation": RATE},
        labels={"people": tuple(map(str, accuracy.SIZES))},
    ),
    # Zoning laws
    "zoning": TableSpec(
        "multi-family homes that a law requires each town to zone for, built or not",
        ("town_id",),
        {"capacity": PEOPLE},
    ),
}
