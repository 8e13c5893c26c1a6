"""A scenario's changes and its own areas, as a user writes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    SkipValidation,
    StrictBool,
    ValidateAs,
    with_config,
)

from projection_engine.arrays import SEXES
from projection_engine.dataset.spelling import slugify
from projection_engine.dataset.tables.housing import BEDROOMS, HOME_STRUCTURES, TENURES
from projection_engine.errors import InputError, checked_number, quoted
from projection_engine.scenarios.levers import (
    AMOUNT_KEYS,
    HOME_KIND_KEYS,
    LEVERS,
    NEW_HOMES_SHARES,
    SPREADS,
    ActsOn,
    Lever,
)
from projection_engine.validators import at_most, between, one_of, validated

MAX_CHANGES = 100
MAX_AREAS = 50
MAX_PLACES = 5_000  # in one change or area
MAX_NAME_LENGTH = 120
MAX_BYTES = 500_000
OLDEST_AGE = 120

_JSON_KEYS = {"start": "from", "end": "to"}


def checked_name(what: str, name: object) -> str:
    """Return a name if it is one short line of text. `what` starts the error message."""
    if not isinstance(name, str):
        raise InputError(f"{what} must be text, not {quoted(name)}.")
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"{what} may have {MAX_NAME_LENGTH} characters, and has {len(name):,}.")
    if any(ord(c) < 32 or 0xD800 <= ord(c) <= 0xDFFF or c in "\ufffe\uffff" for c in name):
        raise InputError(f"{what} must be one line of plain text: {quoted(name)}.")
    return name


def _place_list(what: str, given: object) -> tuple[str, ...]:
    """Return one place, or a list of names and ids, as a tuple of text."""
    places = [given] if isinstance(given, str) else given
    if not isinstance(places, Sequence) or not all(type(p) in (str, int) for p in places):
        raise InputError(f"{what} must be a list of names or ids, not {quoted(given)}.")
    if not places:
        raise InputError(f"{what} is empty. Name at least one place.")
    if len(places) > MAX_PLACES:
        raise InputError(f"{what} may list {MAX_PLACES:,} places, and lists {len(places):,}.")
    return tuple(str(place) for place in places)


def _checked_areas(areas: Mapping[str, object]) -> dict[str, tuple[str, ...]]:
    """Return each area's places. No two areas may have the same id."""
    by_slug: dict[str, str] = {}
    for name in areas:
        slug = slugify(name)
        if not slug:
            raise InputError(f"The area {quoted(name)} needs a letter or a digit in its name.")
        if by_slug.setdefault(slug, name) != name:
            raise InputError(
                f"The areas {quoted(by_slug[slug])} and {quoted(name)} would both be area:{slug}. "
                "Rename one."
            )
    return {name: _place_list(f"The area {quoted(name)}", towns) for name, towns in areas.items()}


def _age_pair(given: object) -> object:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise InputError(f'"ages" must be [low, high], such as [20, 34], not {quoted(given)}.')
    return given


def _bedroom_count(given: object) -> str:
    if str(given) not in BEDROOMS:
        raise InputError(
            f'"bedrooms" has {quoted(given)}, but takes 1 (with studios), 2, 3 and 4 (or more).'
        )
    return str(given)


def _bedroom_mix(shares: dict[str, float]) -> tuple[tuple[str, float], ...]:
    """Return shares that add up to 1 as sorted pairs, so that a change can be hashed."""
    if abs(sum(shares.values()) - 1) > 0.011:  # three thirds may be typed as 0.33 each
        raise InputError(f'The shares of "bedrooms" add up to {sum(shares.values()):g}, and not 1.')
    return tuple(sorted(shares.items()))


_PlacesInJson = Annotated[list[str | int], Field(min_length=1, max_length=MAX_PLACES)] | str
_Places = Annotated[
    tuple[str, ...],
    PlainValidator(partial(_place_list, '"places"'), json_schema_input_type=_PlacesInJson),
]
_AreaName = Annotated[str, BeforeValidator(partial(checked_name, "An area's name"))]
Areas = Annotated[
    dict[_AreaName, SkipValidation[_PlacesInJson]],
    at_most(MAX_AREAS, "A scenario", "areas"),
    AfterValidator(_checked_areas),
]
_Year = Annotated[float, between(1800, 2300)]
_Age = Annotated[int, between(0, OLDEST_AGE, whole=True)]
_Amount = SkipValidation[float]  # its limits depend on the lever
_Shares = dict[Annotated[str, BeforeValidator(_bedroom_count)], Annotated[float, between(0, 1)]]
_Bedrooms = Annotated[tuple[tuple[str, float], ...], ValidateAs(_Shares, _bedroom_mix)]
_MULTIFAMILY_SHARE = between(*NEW_HOMES_SHARES["multifamily_share"].limits)
_WITHIN_STATE_SHARE = between(*NEW_HOMES_SHARES["within_state_share"].limits)


@with_config(ConfigDict(extra="forbid"))
@dataclass(frozen=True)
class Change:
    """One change to a lever, for some places, years and ages."""

    # `from_dict` and `Scenario` validate these. The constructor does not.
    lever: Annotated[str, one_of(LEVERS)]
    scale: _Amount | None = None
    value: _Amount | None = None
    places: _Places = ()
    start: Annotated[_Year | None, Field(alias="from")] = None
    end: Annotated[_Year | None, Field(alias="to")] = None
    ages: Annotated[tuple[_Age, _Age], BeforeValidator(_age_pair)] | None = None
    phase_in: Annotated[float, between(0, 100)] = 0
    total: _Amount | None = None
    sex: Annotated[str, one_of(SEXES)] | None = None
    cap: _Amount | None = None
    multifamily_share: Annotated[float, _MULTIFAMILY_SHARE] | None = None
    within_state_share: Annotated[float, _WITHIN_STATE_SHARE] | None = None
    structure: Annotated[str, one_of(HOME_STRUCTURES)] | None = None
    tenure: Annotated[str, one_of(TENURES)] | None = None
    bedrooms: _Bedrooms | None = None
    age_restricted: StrictBool | None = None
    spread: Annotated[str, one_of(SPREADS)] | None = None

    @property
    def sexes(self) -> list[bool]:
        """Whether it applies to each of `SEXES`."""
        return [self.sex in (None, sex) for sex in SEXES]

    @property
    def changes_homes(self) -> bool:
        """Whether it builds homes or caps them."""
        return LEVERS[self.lever].acts_on is ActsOn.HOMES

    @property
    def changes_residents(self) -> bool:
        """Whether it adds or removes people directly."""
        return LEVERS[self.lever].acts_on is ActsOn.RESIDENTS

    @property
    def changes_labor_force(self) -> bool:
        """Whether it changes the labor force, and leaves the population alone."""
        return LEVERS[self.lever].acts_on is ActsOn.LABOR_FORCE

    @property
    def builds(self) -> bool:
        """Whether it adds a number of homes, or sets their total."""
        return self.changes_homes and (bool(self.value) or self.total is not None)

    @property
    def names_a_kind(self) -> bool:
        """Whether it says what kind of homes are built."""
        return bool(self.age_restricted) or any(
            getattr(self, key) is not None for key in HOME_KIND_KEYS if key != "age_restricted"
        )

    @classmethod
    def from_dict(cls, given: object) -> "Change":
        """Validate a change as it is written in JSON. A null counts as a key left out."""
        if not isinstance(given, Mapping):
            example = '{"lever": "fertility", "scale": 1.1}'
            raise InputError(f"A change looks like {example}, not {quoted(given)}.")
        given = {key: v for key, v in given.items() if v is not None or key not in _KEYS}
        change = validated(cls, given, "It")
        _check_amount(LEVERS[change.lever], given)
        _check_other_keys(LEVERS[change.lever], given)
        if change.start and change.end and change.end <= change.start:
            raise InputError(f'"to" ({change.end}) must be later than "from" ({change.start}).')
        if change.ages and change.ages[0] > change.ages[1]:
            raise InputError(f'"ages" must have the lower first, not {quoted(given["ages"])}.')
        return change

    def to_dict(self) -> dict[str, Any]:
        """Return the change as it is written in JSON, without the keys that are not set."""
        entries = vars(self) | {
            "places": list(self.places) or None,
            "ages": self.ages and list(self.ages),
            "phase_in": self.phase_in or None,
            "bedrooms": self.bedrooms and dict(self.bedrooms),
        }
        return {_JSON_KEYS.get(key, key): v for key, v in entries.items() if v is not None}


_KEYS = tuple(_JSON_KEYS.get(name, name) for name in Change.__annotations__)
DEFAULT_HOMES = Change("new_homes")  # homes of no stated kind, so that every default applies


def _check_amount(lever: Lever, given: Mapping[str, object]) -> None:
    """Refuse a change unless it has one amount that its lever takes, within the limits."""
    keys = [key for key in AMOUNT_KEYS if key in given]
    if not keys or not lever.amounts.keys() >= set(keys):
        ways = " or ".join(map(quoted, lever.amounts))
        unit = f" The unit of a value is {lever.unit}." if lever.value_limits else ""
        if wrong := [key for key in keys if key not in lever.amounts]:
            raise InputError(f'{lever.name} takes only {ways}, and no "{wrong[0]}".{unit}')
        raise InputError(f"{lever.name} needs a {ways}.{unit}")
    key, amount = keys[0], lever.amounts[keys[0]]
    if keys == ["scale", "value"]:
        raise InputError(f'Give {lever.name} either a "scale" or a "value" ({lever.unit}).')
    if extra := [other for other in (*keys[1:], *amount.excludes) if other in given]:
        raise InputError(f'{amount.called} takes no "{extra[0]}".')
    checked_number(amount.called, given[key], amount.limits)


def _check_other_keys(lever: Lever, given: Mapping[str, object]) -> None:
    """Refuse keys that the lever does not take, and those that contradict each other."""
    if extra := [key for key in given if key not in lever.keys]:
        raise InputError(f'{lever.name} takes no "{extra[0]}", only: {", ".join(lever.keys)}.')
    if lever.needs_places and "places" not in given:
        raise InputError(f'{lever.name} needs "places": name the towns that it is about.')
    if lever.sex_needs_ages and "sex" in given and "ages" not in given:
        raise InputError(f'{lever.name} takes a "sex" only with "ages", such as a prison’s.')
    if "structure" in given and "multifamily_share" in given:
        raise InputError('Give either a "structure" or a "multifamily_share", and not both.')
