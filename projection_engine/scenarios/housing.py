"""A scenario's `housing` entry: its options and its target."""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field, StrictStr

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import STATE, Place
from projection_engine.errors import InputError
from projection_engine.methods.method import Option, by_name, options_model
from projection_engine.validators import Entries, between

TARGET = "target"
HOMES_LIMITS = (0, 10_000_000)
DEFAULT_YEARS = 10

# The vacancy (%) that lets people move, in owned and in rented homes (MAPC, 2014).
NORMAL_VACANCY = (1.5, 7.0)
YEARS_TO_ADJUST = 10

SHIFT_AGES = {"young": (15, 34), "middle": (35, 64), "older": (65, 120)}

_Homes = Annotated[int, between(*HOMES_LIMITS, whole=True)]
_Year = Annotated[int, between(1900, 2200, whole=True)]


class Span(NamedTuple):
    """The years between which a need is measured."""

    start: int
    end: int


class Target(NamedTuple):
    """A housing target, with its place and years looked up in a dataset."""

    homes: int
    place: Place
    span: Span


def span_of(dataset: Dataset, start: int | None = None, end: int | None = None) -> Span:
    """Return a checked span. By default it is the ten years after the latest estimates."""
    first, last = dataset.launch_year, dataset.years[-1]
    start = dataset.first_change_year if start is None else start
    end = min(start + DEFAULT_YEARS, last) if end is None else end
    if not first <= start < end <= last:
        raise InputError(
            f"The need cannot run from {start} to {end}. "
            f"Choose two years from {first} to {last}, the earlier one first."
        )
    return Span(start, end)


def target_of(dataset: Dataset, housing: Mapping[str, Any]) -> Target | None:
    """Return the target in a scenario's `housing` entry, with its place and years looked up."""
    if (given := housing.get(TARGET)) is None:
        return None
    try:
        place = dataset.places.resolve(given.get("place", STATE))
        return Target(given["homes"], place, span_of(dataset, given.get("from"), given.get("to")))
    except InputError as error:
        raise InputError(f"The housing target: {error}") from error


def _shift(name: str, who: str) -> Option:
    """Return the option that shifts one age group of householders to multi-family homes."""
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
        "At 0, added households choose tenure and structure as the place's do now. At 1 they "
        "choose as the region's do: the metro area's, or the remaining places'.",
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


class TargetEntry(Entries):
    """The homes that a place aims to add between two years."""

    homes: _Homes
    start: _Year | None = Field(None, alias="from")
    end: _Year | None = Field(None, alias="to")
    place: StrictStr | None = None


def _target_as_object(given: object) -> object:
    """Read a bare number as the target's `homes`."""
    return given if isinstance(given, Mapping) else {"homes": given}


_Target = Annotated[
    TargetEntry,
    BeforeValidator(_target_as_object, json_schema_input_type=TargetEntry | _Homes),
    AfterValidator(TargetEntry.chosen),
]
HOUSING_MODEL = options_model("The housing options", OPTIONS, target=(_Target | None, None))
