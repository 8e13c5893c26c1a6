"""A scenario: the same in a file, a link and Python."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from projection_engine.dataset.model import Dataset
from projection_engine.errors import InputError, quoted, unknown
from projection_engine.methods import METHODS, default_method
from projection_engine.methods.method import OptionValue, checked_options
from projection_engine.scenarios.change import (
    MAX_BYTES,
    MAX_CHANGES,
    Change,
    checked_areas,
    checked_name,
)
from projection_engine.scenarios.housing import TARGET, checked_housing, target_of
from projection_engine.scenarios.race import RACE_OPTIONS
from projection_engine.scenarios.schools import checked_schools

FORMAT_VERSION = 1
DEFAULT_METHOD = "recommended"

_KEYS = ("version", "name", "method", "options", "changes", "areas", "housing", "schools", "race")


@dataclass(frozen=True, init=False)
class Scenario:
    """A method, its options, and changes to its baseline that apply in order."""

    name: str
    method: str
    options: Mapping[str, OptionValue] = field(hash=False)
    changes: tuple[Change, ...]
    areas: Mapping[str, tuple[str, ...]] = field(hash=False)
    housing: Mapping[str, Any] = field(hash=False)
    schools: Mapping[str, Any] = field(hash=False)
    race: Mapping[str, OptionValue] = field(hash=False)
    names_method: bool = field(compare=False, repr=False)

    def __init__(
        self,
        *,
        name: str = "",
        method: str | None = None,
        options: Mapping[str, OptionValue] | None = None,
        changes: Sequence[Change | Mapping[str, Any]] = (),
        areas: Mapping[str, Sequence[str | int]] | None = None,
        housing: Mapping[str, Any] | None = None,
        schools: Mapping[str, Any] | None = None,
        race: Mapping[str, OptionValue] | None = None,
        version: int = FORMAT_VERSION,
    ) -> None:
        _check_version(version)
        checked_name("A scenario's name", name)
        names_method = method is not None
        method = DEFAULT_METHOD if method is None else method
        if not isinstance(method, str) or method not in METHODS:
            raise unknown("method", method, METHODS)
        if not isinstance(changes, list | tuple):
            raise InputError(f'"changes" must be a list, in square brackets: {quoted(changes)}.')
        if len(changes) > MAX_CHANGES:
            raise InputError(
                f"A scenario may have {MAX_CHANGES} changes, and this has {len(changes):,}."
            )
        checked = []
        for index, change in enumerate(changes):
            with in_change(index):
                given = change.to_dict() if isinstance(change, Change) else change
                checked.append(Change.from_dict(given))
        # The class is frozen, so its fields cannot be assigned.
        vars(self).update(
            name=name,
            method=method,
            names_method=names_method,
            changes=tuple(checked),
            options=METHODS[method].checked({} if options is None else options),
            areas=checked_areas({} if areas is None else areas),
            housing=checked_housing({} if housing is None else housing),
            schools=checked_schools({} if schools is None else schools),
            race=checked_options("race option", RACE_OPTIONS, {} if race is None else race),
        )

    @property
    def housing_options(self) -> dict[str, OptionValue]:
        """The `housing` entry without its target, which changes no projection."""
        return {name: value for name, value in self.housing.items() if name != TARGET}

    def but(self, **entries: Any) -> "Scenario":
        """A copy with some entries replaced. Another method starts from its own options."""
        if entries.get("method", self.method) != self.method:
            entries.setdefault("options", {})
        own = {**vars(self), "method": self.method if self.names_method else None}
        del own["names_method"]
        return Scenario(**{**own, **entries})

    def for_dataset(self, dataset: Dataset) -> "Scenario":
        """With the dataset's default method, if the scenario chooses none."""
        target_of(dataset, self.housing)  # refuses a place or a year that the dataset lacks
        default = default_method(dataset).name
        chosen = self.names_method or self.options or self.method == default
        return self if chosen else self.but(method=default)

    @classmethod
    def from_dict(cls, given: object) -> "Scenario":
        if not isinstance(given, Mapping):
            raise InputError('A scenario is a JSON object, such as {"version": 1, "changes": []}.')
        # A newer version may have entries that this one does not know, so it is named first.
        _check_version(given.get("version", FORMAT_VERSION))
        for key in given:
            if key not in _KEYS:
                raise unknown("scenario entry", key, _KEYS)
        return cls(**{key: value for key, value in given.items() if value is not None})

    @classmethod
    def from_json(cls, text: str | bytes) -> "Scenario":
        if len(text) > MAX_BYTES:
            raise InputError(f"A scenario may take {MAX_BYTES:,} bytes, and this is larger.")
        if isinstance(text, str):
            text = text.removeprefix("\ufeff")
        try:
            document = json.loads(text, object_pairs_hook=_once_each)
        except json.JSONDecodeError as error:
            where = f"line {error.lineno}, column {error.colno}"
            raise InputError(f"The scenario is not valid JSON at {where}: {error.msg}.") from error
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
            raise InputError("The scenario is not JSON text. Save it as UTF-8.") from error
        return cls.from_dict(document)

    def to_dict(self) -> dict[str, Any]:
        """The version, and whatever differs from the defaults."""
        entries = {
            "version": FORMAT_VERSION,
            "name": self.name,
            "method": self.method if self.method != DEFAULT_METHOD else None,
            "options": dict(self.options),
            "changes": [change.to_dict() for change in self.changes],
            "areas": {name: list(towns) for name, towns in self.areas.items()},
            "housing": dict(self.housing),
            "schools": dict(self.schools),
            "race": dict(self.race),
        }
        return {key: value for key, value in entries.items() if value}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), separators=(",", ":"))


@contextmanager
def in_change(index: int) -> Iterator[None]:
    """Say which change an error is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Change {index + 1}: {error}") from error


def _check_version(version: object) -> None:
    if type(version) is int and version > FORMAT_VERSION:
        raise InputError(
            f"The scenario is version {version}, from a newer massproj. "
            f"This one reads version {FORMAT_VERSION}."
        )
    if version != FORMAT_VERSION:
        raise InputError(f'"version" must be the number {FORMAT_VERSION}, not {quoted(version)}.')


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise InputError(f"The scenario gives {quoted(key)} twice in one object. Keep one.")
        entries[key] = value
    return entries
