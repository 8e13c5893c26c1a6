"""A scenario's `housing` options."""

from collections.abc import Mapping
from typing import Any

from projection_engine.housing.target import TARGET, checked_target
from projection_engine.methods.method import Option, by_name, checked_options

# What a market needs for people to be able to move (MAPC, 2014), for owners and for renters.
NORMAL_VACANCY = (1.5, 7.0)
YEARS_TO_ADJUST = 10

SHIFT_AGES = {"young": (15, 34), "middle": (35, 64), "older": (65, 120)}


def _shift(name: str, who: str) -> Option:
    return Option(
        f"multifamily_shift_{name}",
        f"Shift to multi-family, {who} (points)",
        f"Percentage points of householders {who} who live in multi-family homes in place of "
        "single-family ones by the last year. Negative is the reverse.",
        default=0,
        limits=(-20, 20),
    )


OPTIONS: Mapping[str, Option] = by_name(
    Option(
        "owner_vacancy",
        "Target vacancy, homes for sale (%)",
        f"The share of owners' homes that should stand empty, reached in {YEARS_TO_ADJUST} years.",
        default=NORMAL_VACANCY[0],
        limits=(0, 10),
    ),
    Option(
        "rental_vacancy",
        "Target vacancy, homes for rent (%)",
        f"The share of rental homes that should stand empty, reached in {YEARS_TO_ADJUST} years.",
        default=NORMAL_VACANCY[1],
        limits=(0, 20),
    ),
    Option(
        "young_headship",
        "Young adults form households as they used to (0 to 1)",
        "At 1, people under 35 head households as often as at the census before the launch, "
        f"within {YEARS_TO_ADJUST} years. At 0 they keep the launch's rates.",
        default=0,
        limits=(0, 1),
    ),
    Option(
        "regional_preference",
        "Follow the region's housing preferences (0 to 1)",
        "At 0, added households choose tenure and structure as the town's do now. At 1 they "
        "choose as the region's do: the metro area's, or the rest of the state's.",
        default=0,
        limits=(0, 1),
    ),
    _shift("young", "under 35"),
    _shift("middle", "aged 35 to 64"),
    _shift("older", "65 and over"),
    Option(
        "dormitory_beds",
        "Change in dormitory beds (people)",
        "People of 15 to 24 who move from households into group quarters by the last year. The "
        "population stays the same; to add students, use known residents.",
        default=0,
        limits=(-20_000, 20_000),
        whole=True,
        by_place=True,
    ),
    Option(
        "group_quarters_share",
        "Change in the share in nursing homes and other group quarters (%)",
        "How much the share of people in group quarters changes by the last year, at all ages "
        "but 15 to 24.",
        default=0,
        limits=(-100, 100),
    ),
)


def checked_housing(given: object) -> dict[str, Any]:
    """Return a scenario's `housing` entry: the options that are not at default, and any target."""
    if not isinstance(given, Mapping):
        return checked_options("housing option", OPTIONS, given)  # which refuses it
    options = {name: value for name, value in given.items() if name != TARGET}
    target = {} if given.get(TARGET) is None else {TARGET: checked_target(given[TARGET])}
    return {**checked_options("housing option", OPTIONS, options), **target}
