"""One change to one lever, as a user writes it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from projection_engine.arrays import SEXES
from projection_engine.errors import InputError, checked_number, quoted, unknown
from projection_engine.scenarios.levers import LEVERS, NEW_HOMES_SHARES, Lever
from projection_engine.scenarios.limits import MOST_PLACES

_KEYS = ("lever", "scale", "value", "places", "from", "to", "ages", "phase_in", "total", "sex")
_HOMES_KEYS = ("cap", *NEW_HOMES_SHARES)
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
    if lever.name != "residents":
        raise InputError(f'Only residents takes a "total", and {lever.name} does not.')
    if others := [key for key in ("scale", "value", "ages", "phase_in", "to") if key in given]:
        raise InputError(f'A "total" is everyone in one year, so it takes no "{others[0]}".')
    return checked_number('"total"', given["total"], (1, 1e9))


def _sex(lever: Lever, given: Mapping[str, object]) -> str | None:
    if "sex" not in given:
        return None
    if lever.name != "residents" or "ages" not in given:
        raise InputError('Only residents with "ages", such as a prison’s, can have a "sex".')
    if given["sex"] not in SEXES:
        raise unknown("sex", given["sex"], SEXES)
    return str(given["sex"])


def _homes(lever: Lever, given: Mapping[str, object]) -> dict[str, float]:
    if lever.name != "new_homes":
        unusable = list(_HOMES_KEYS)
    elif "cap" in given:
        unusable = ["scale", "value", "ages", "phase_in", *NEW_HOMES_SHARES]
    else:
        unusable = ["ages"]
    if extra := [key for key in unusable if key in given]:
        what = "A cap" if lever.name == "new_homes" and "cap" in given else lever.name
        raise InputError(f'{what} takes no "{extra[0]}".')
    limits = {"cap": (0, 1e7), **{name: share.limits for name, share in NEW_HOMES_SHARES.items()}}
    chosen = [key for key in _HOMES_KEYS if key in given]
    return {key: checked_number(f'"{key}"', given[key], limits[key]) for key in chosen}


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
    if len(places) > MOST_PLACES:
        raise InputError(f"{what} may list {MOST_PLACES:,} places, and lists {len(places):,}.")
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
