"""The Scenario class, its validation and its JSON form, which files and links share."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator, SkipValidation, ValidateAs

from projection_engine.dataset.model import Dataset
from projection_engine.errors import InputError, quoted, unknown
from projection_engine.methods import METHODS, default_method
from projection_engine.methods.method import (
    Option,
    OptionValue,
    by_name,
    checked_options,
    options_model,
)
from projection_engine.scenarios.change import (
    MAX_BYTES,
    MAX_CHANGES,
    MAX_NAME_LENGTH,
    Areas,
    Change,
    checked_name,
)
from projection_engine.scenarios.housing import HOUSING_MODEL, TARGET, target_of
from projection_engine.scenarios.schools import Schools
from projection_engine.validators import Entries, one_of, validated

FORMAT_VERSION = 1
DEFAULT_METHOD = "recommended"

GAINS_AS_COUNTS = Option(
    "gains_as_counts",
    "Racial and ethnic groups gain steady numbers by migration",
    "A group that gains by migration gains the same number in every period. Otherwise it gains "
    "at the same rate, which compounds. The total population is the same either way.",
    default=0,
    limits=(0, 1),
    whole=True,
)
RACE_OPTIONS: Mapping[str, Option] = by_name(GAINS_AS_COUNTS)
RACE_MODEL = options_model("The race options", RACE_OPTIONS)


@contextmanager
def in_change(index: int) -> Iterator[None]:
    """Start the message of any InputError with the change's number, as in "Change 2:"."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Change {index + 1}: {error}") from error


def _checked_changes(given: object) -> tuple[Change, ...]:
    """Validate changes one at a time, and stop at the first that is wrong."""
    if not isinstance(given, list | tuple):
        raise InputError(f'"changes" must be a list, in square brackets: {quoted(given)}.')
    if len(given) > MAX_CHANGES:
        raise InputError(f"A scenario may have {MAX_CHANGES} changes, and this has {len(given):,}.")
    checked = []
    for index, change in enumerate(given):
        with in_change(index):
            entries = change.to_dict() if isinstance(change, Change) else change
            checked.append(Change.from_dict(entries))
    return tuple(checked)


def _options_of(model: type[Entries]) -> PlainValidator:
    return PlainValidator(partial(checked_options, model), json_schema_input_type=model)


_ChangesInJson = Annotated[list[Change], Field(max_length=MAX_CHANGES)]


class ScenarioEntries(Entries):
    """A method, its options, and changes to its baseline that apply in order."""

    version: Literal[1] = 1
    name: Annotated[
        str,
        Field(max_length=MAX_NAME_LENGTH),
        BeforeValidator(partial(checked_name, "A scenario's name")),
    ] = ""
    method: Annotated[str, one_of(METHODS)] = DEFAULT_METHOD
    # `Scenario` validates the options, once it knows the method.
    options: SkipValidation[dict[str, Any]] = Field(default_factory=dict)
    changes: Annotated[
        tuple[Change, ...], PlainValidator(_checked_changes, json_schema_input_type=_ChangesInJson)
    ] = ()
    areas: Areas = Field(default_factory=dict)
    housing: Annotated[dict[str, Any], _options_of(HOUSING_MODEL)] = Field(default_factory=dict)
    schools: Annotated[dict[str, Any], ValidateAs(Schools, Schools.chosen)] = Field(
        default_factory=dict
    )
    race: Annotated[dict[str, Any], _options_of(RACE_MODEL)] = Field(default_factory=dict)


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
        given: dict[str, object] = {"name": name, "method": method, "options": options}
        given |= {"changes": changes, "areas": areas, "housing": housing}
        given |= {"schools": schools, "race": race}
        given = {key: entry for key, entry in given.items() if entry is not None}
        entries = validated(ScenarioEntries, given, "A scenario")
        if "options" in given:
            entries.options = checked_options(METHODS[entries.method].options_model, options)
        # The class is frozen, so its fields cannot be assigned.
        vars(self).update(vars(entries), names_method=method is not None)
        del vars(self)["version"]

    @property
    def housing_options(self) -> dict[str, OptionValue]:
        """The `housing` entry without its target, which changes no projection."""
        return {name: value for name, value in self.housing.items() if name != TARGET}

    def but(self, **entries: Any) -> "Scenario":
        """Return a copy with some entries replaced. A new method starts with no options set."""
        if entries.get("method", self.method) != self.method:
            entries.setdefault("options", {})
        own = {**vars(self), "method": self.method if self.names_method else None}
        del own["names_method"]
        return Scenario(**{**own, **entries})

    def for_dataset(self, dataset: Dataset) -> "Scenario":
        """Return the scenario with the dataset's default method, if it chooses no method."""
        target_of(dataset, self.housing)  # refuses a place or a year that the dataset lacks
        default = default_method(dataset).name
        chosen = self.names_method or self.options or self.method == default
        return self if chosen else self.but(method=default)

    @classmethod
    def from_dict(cls, given: object) -> "Scenario":
        """Build a scenario from parsed JSON. A null counts as an entry left out."""
        if not isinstance(given, Mapping):
            raise InputError('A scenario is a JSON object, such as {"version": 1, "changes": []}.')
        # A newer version may have entries that this one does not know, so it is named first.
        _check_version(given.get("version", FORMAT_VERSION))
        for key in given:
            if key not in ScenarioEntries.model_fields:
                raise unknown("scenario entry", key, ScenarioEntries.model_fields)
        return cls(**{key: value for key, value in given.items() if value is not None})

    @classmethod
    def from_json(cls, text: str | bytes) -> "Scenario":
        """Parse the text of a scenario file."""
        if len(text) > MAX_BYTES:
            raise InputError(f"A scenario may take {MAX_BYTES:,} bytes, and this is larger.")
        if isinstance(text, str):
            text = text.removeprefix("\ufeff")
        try:
            document = json.loads(text, object_pairs_hook=_without_repeated_keys)
        except json.JSONDecodeError as error:
            where = f"line {error.lineno}, column {error.colno}"
            raise InputError(f"The scenario is not valid JSON at {where}: {error.msg}.") from error
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
            raise InputError("The scenario is not JSON text. Save it as UTF-8.") from error
        return cls.from_dict(document)

    def to_dict(self) -> dict[str, Any]:
        """Return the version, and the entries that differ from the defaults."""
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
        """Return the scenario as compact JSON."""
        return json.dumps(self.to_dict(), separators=(",", ":"))


def _check_version(version: object) -> None:
    if type(version) is int and version > FORMAT_VERSION:
        raise InputError(
            f"The scenario is version {version}, from a newer massproj. "
            f"This one reads version {FORMAT_VERSION}."
        )
    if version != FORMAT_VERSION:
        raise InputError(f'"version" must be the number {FORMAT_VERSION}, not {quoted(version)}.')


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Build a JSON object, and refuse a repeated key, which would hide the earlier one."""
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise InputError(f"The scenario gives {quoted(key)} twice in one object. Keep one.")
        entries[key] = value
    return entries
