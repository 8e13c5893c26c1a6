"""A scenario's changes and own areas, as a user writes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from projection_engine.arrays import SEXES
from projection_engine.dataset.spelling import slugify
from projection_engine.dataset.tables.housing import BEDROOMS, HOME_STRUCTURES, TENURES
from projection_engine.errors import InputError, checked_number, quoted, unknown
from projection_engine.scenarios.levers import LEVERS, NEW_HOMES_SHARES, SPREADS, Lever

MAX_CHANGES = 100
MAX_AREAS = 50
MAX_PLACES = 5_000  # in one change or area
MAX_NAME_LENGTH = 120
MAX_BYTES = 500_000


def checked_name(what: str, name: object) -> str:
    if not isinstance(name, str):
        raise InputError(f"{what} must be text, not {quoted(name)}.")
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"{what} may have {MAX_NAME_LENGTH} characters, and has {len(name):,}.")
    if any(ord(c) < 32 or 0xD800 <= ord(c) <= 0xDFFF or c in "\ufffe\uffff" for c in name):
        raise InputError(f"{what} must be one line of plain text: {quoted(name)}.")
    return name


_KEYS = ("lever", "scale", "value", "places", "from", "to", "ages", "phase_in", "total", "sex")
_KIND_KEYS = ("multifamily_share", "structure", "tenure", "bedrooms", "age_restricted")
_HOMES_KEYS = ("cap", *_KIND_KEYS, "within_state_share", "spread")
_CHOICES = {"structure": HOME_STRUCTURES, "tenure": TENURES, "spread": SPREADS}
_MAX_HOMES = 2_000_000
_YEARS = (1800, 2300)
OLDEST_AGE = 120
_AGES = (0, OLDEST_AGE)


@dataclass(frozen=True)
class Change:
    lever: str
    scale: float | None = None
    value: float | None = None
    places: tuple[str, ...] = ()
    start: float | None = None
    end: float | None = None
    ages: tuple[int, int] | None = None
    phase_in: float = 0
    total: float | None = None
    cap: float | None = None
    multifamily_share: float | None = None
    within_state_share: float | None = None
    sex: str | None = None
    structure: str | None = None
    tenure: str | None = None
    bedrooms: tuple[tuple[str, float], ...] | None = None
    age_restricted: bool | None = None
    spread: str | None = None

    @property
    def builds(self) -> bool:
        """Whether it adds a number of homes, or sets their total."""
        return self.lever == "new_homes" and (bool(self.value) or self.total is not None)

    @property
    def names_a_kind(self) -> bool:
        """Whether it says what kind of homes are built."""
        return bool(self.age_restricted) or any(
            getattr(self, key) is not None for key in _KIND_KEYS if key != "age_restricted"
        )

    @classmethod
    def from_dict(cls, given: object) -> "Change":
        if not isinstance(given, Mapping):
            example = '{"lever": "fertility", "scale": 1.1}'
            raise InputError(f"A change looks like {example}, not {quoted(given)}.")
        for key in given:
            if key not in _KEYS + _HOMES_KEYS:
                raise unknown("entry", key, _KEYS + _HOMES_KEYS)
        given = {key: value for key, value in given.items() if value is not None}
        if "lever" not in given:
            raise InputError(f"It names no lever. The levers are: {', '.join(LEVERS)}.")
        if not isinstance(given["lever"], str) or given["lever"] not in LEVERS:
            raise unknown("lever", given["lever"], LEVERS)
        lever = LEVERS[given["lever"]]
        start, end = (
            checked_number(f'"{key}"', given[key], _YEARS) if key in given else None
            for key in ("from", "to")
        )
        if start is not None and end is not None and end <= start:
            raise InputError(f'"to" ({end}) must be later than "from" ({start}).')
        scale, value = _scale_or_value(lever, given)
        return cls(
            lever.name,
            scale=scale,
            value=value,
            places=_places(lever, given.get("places")),
            start=start,
            end=end,
            ages=_ages(given.get("ages")),
            phase_in=checked_number('"phase_in"', given.get("phase_in", 0), (0, 100)),
            total=_total(lever, given),
            sex=_sex(lever, given),
            **_homes(lever, given),
        )

    def to_dict(self) -> dict[str, Any]:
        entries = {
            "lever": self.lever,
            "scale": self.scale,
            "value": self.value,
            "places": list(self.places) or None,
            "from": self.start,
            "to": self.end,
            "ages": self.ages and list(self.ages),
            "phase_in": self.phase_in or None,
            "total": self.total,
            "sex": self.sex,
            "cap": self.cap,
            "multifamily_share": self.multifamily_share,
            "within_state_share": self.within_state_share,
            "structure": self.structure,
            "tenure": self.tenure,
            "bedrooms": self.bedrooms and dict(self.bedrooms),
            "age_restricted": self.age_restricted,
            "spread": self.spread,
        }
        return {key: value for key, value in entries.items() if value is not None}


def _scale_or_value(lever: Lever, given: Mapping[str, object]) -> tuple[float | None, float | None]:
    if "total" in given or "cap" in given:
        return None, None
    if ("value" not in given or "scale" in given) and lever.scale_limits is None:
        raise InputError(f'{lever.name} takes a "value" ({lever.unit}), and no "scale".')
    if "value" in given and lever.value_limits is None:
        raise InputError(f'{lever.name} takes only "scale", not "value".')
    if ("scale" in given) == ("value" in given):
        raise InputError(f'Give {lever.name} either a "scale" or a "value" ({lever.unit}).')
    if lever.scale_limits and "scale" in given:
        what = f"The scale of {lever.name}"
        return checked_number(what, given["scale"], lever.scale_limits), None
    what = f"The value of {lever.name} ({lever.unit})"
    return None, checked_number(what, given["value"], lever.value_limits or (0, 0))


def _total(lever: Lever, given: Mapping[str, object]) -> float | None:
    if "total" not in given:
        return None
    if lever.name == "new_homes":
        return checked_number('"total"', given["total"], (0, _MAX_HOMES))
    if lever.name != "residents":
        raise InputError(f'Only residents and new_homes take a "total", and {lever.name} does not.')
    if others := [key for key in ("scale", "value", "ages", "phase_in", "to") if key in given]:
        raise InputError(f'A "total" is everyone in one year, so it takes no "{others[0]}".')
    return checked_number('"total"', given["total"], (1, 1e9))


def _sex(lever: Lever, given: Mapping[str, object]) -> str | None:
    if "sex" not in given:
        return None
    if lever.name != "participation" and (lever.name != "residents" or "ages" not in given):
        raise InputError(
            'Only participation, and residents with "ages" such as a prison’s, can have a "sex".'
        )
    if given["sex"] not in SEXES:
        raise unknown("sex", given["sex"], SEXES)
    return str(given["sex"])


def _homes(lever: Lever, given: Mapping[str, object]) -> dict[str, Any]:
    """Return the entries that only `new_homes` takes, checked."""
    if lever.name != "new_homes":
        what, unusable = lever.name, list(_HOMES_KEYS)
    elif "cap" in given:
        what, unusable = "A cap", ["scale", "value", "total", "ages", "phase_in", *_HOMES_KEYS[1:]]
    elif "total" in given:
        what, unusable = "A total of homes", ["scale", "value", "ages"]
    else:
        what, unusable = lever.name, ["ages"]
    if extra := [key for key in unusable if key in given]:
        raise InputError(f'{what} takes no "{extra[0]}".')
    if "structure" in given and "multifamily_share" in given:
        raise InputError('Give either a "structure" or a "multifamily_share", and not both.')

    return {key: _homes_entry(key, given[key]) for key in _HOMES_KEYS if key in given}


def _homes_entry(key: str, value: object) -> object:
    if key == "bedrooms":
        return _bedrooms(value)
    if key == "cap":
        return checked_number('"cap"', value, (0, 1e7))
    if key in NEW_HOMES_SHARES:
        return checked_number(f'"{key}"', value, NEW_HOMES_SHARES[key].limits)
    if key in _CHOICES and value not in _CHOICES[key]:
        raise unknown(key, value, _CHOICES[key])
    if key == "age_restricted" and not isinstance(value, bool):
        raise InputError(f'"age_restricted" must be true or false, not {quoted(value)}.')
    return value


def _bedrooms(given: object) -> tuple[tuple[str, float], ...]:
    if not isinstance(given, Mapping):
        example = '{"1": 0.5, "2": 0.5}'
        raise InputError(f'"bedrooms" are shares, such as {example}, not {quoted(given)}.')
    shares = {}
    for count, share in given.items():
        if str(count) not in BEDROOMS:
            raise InputError(
                f'"bedrooms" has {quoted(count)}, but takes 1 (with studios), 2, 3 and 4 (or more).'
            )
        what = f'The share for "{count}" in "bedrooms" (half is 0.5)'
        shares[str(count)] = checked_number(what, share, (0, 1))
    if abs(sum(shares.values()) - 1) > 0.011:  # three thirds may be typed as 0.33 each
        raise InputError(f'The shares of "bedrooms" add up to {sum(shares.values()):g}, and not 1.')
    return tuple(sorted(shares.items()))


def _places(lever: Lever, given: object) -> tuple[str, ...]:
    if given is not None:
        return place_list('"places"', given)
    if lever.needs_places:
        raise InputError(f'{lever.name} needs "places": name the towns that it is about.')
    return ()


def place_list(what: str, given: object) -> tuple[str, ...]:
    places = [given] if isinstance(given, str) else given
    if not isinstance(places, Sequence) or not all(type(p) in (str, int) for p in places):
        raise InputError(f"{what} must be a list of names or ids, not {quoted(given)}.")
    if not places:
        raise InputError(f"{what} is empty. Name at least one place.")
    if len(places) > MAX_PLACES:
        raise InputError(f"{what} may list {MAX_PLACES:,} places, and lists {len(places):,}.")
    return tuple(str(place) for place in places)


def _ages(given: object) -> tuple[int, int] | None:
    if given is None:
        return None
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise InputError(f'"ages" must be [low, high], such as [20, 34], not {quoted(given)}.')
    low, high = (checked_number("An age", age, _AGES) for age in given)
    if low > high or low % 1 or high % 1:
        raise InputError(f'"ages" must be whole years, the lower first, not {quoted(given)}.')
    return int(low), int(high)


def checked_areas(given: object) -> dict[str, tuple[str, ...]]:
    if not isinstance(given, Mapping):
        raise InputError('"areas" must map names to lists of towns: {"My district": ["Lee"]}.')
    if len(given) > MAX_AREAS:
        raise InputError(f"A scenario may have {MAX_AREAS} areas, and this has {len(given):,}.")
    by_slug: dict[str, str] = {}
    for name in given:
        slug = slugify(checked_name("An area's name", name))
        if not slug:
            raise InputError(f"The area {quoted(name)} needs a letter or a digit in its name.")
        if by_slug.setdefault(slug, name) != name:
            raise InputError(
                f"The areas {quoted(by_slug[slug])} and {quoted(name)} would both be area:{slug}. "
                "Rename one."
            )
    return {name: place_list(f"The area {quoted(name)}", towns) for name, towns in given.items()}
