"""Read and write manifest.json: a dataset's years, levels and the source of each table."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from pydantic import BaseModel, Field, ValidationError, field_validator, model_validator

from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.model import Assumptions, TableInfo
from projection_engine.dataset.places import COUNTY, STATE, TOWN, Level
from projection_engine.dataset.table_ends import TableEnd
from projection_engine.errors import InputError, input_error, unknown

FILE_NAME = "manifest.json"
FORMAT_VERSION = 1
KINDS = ("count", "estimate", "assumption")


class _LevelNames(BaseModel, extra="forbid"):
    label: str
    plural: str


class _ManifestFile(BaseModel, coerce_numbers_to_str=True):
    """The entries of manifest.json, in the order in which they are written.

    Users edit the file by hand, so a table's years may be a number, and other entries are ignored.
    """

    version: int
    name: str
    launch_year: int = Field(ge=1800, le=2200)
    end_year: int = Field(ge=1800, le=2300)
    step: int = Field(ge=1, le=10)
    open_age: int = Field(ge=60, le=100)
    levels: Mapping[str, _LevelNames]
    assumptions: Assumptions = Assumptions()
    tables: Mapping[str, TableInfo]
    table_ends: Mapping[str, TableEnd] = {}

    @model_validator(mode="before")
    @classmethod
    def _check_version(cls, entries: object) -> object:
        """Refuse another version first, since any of its entries may differ from these."""
        if isinstance(entries, dict) and entries.get("version", FORMAT_VERSION) != FORMAT_VERSION:
            raise InputError(
                f"the format version is {entries['version']}, and this massproj reads version "
                f"{FORMAT_VERSION}. A newer massproj may open it."
            )
        return entries

    @field_validator("levels")
    @classmethod
    def _check_levels(cls, levels: Mapping[str, _LevelNames]) -> Mapping[str, _LevelNames]:
        if missing := {STATE, TOWN, COUNTY} - set(levels):
            raise InputError(f"levels lacks {', '.join(sorted(missing))}.")
        return levels

    @field_validator("tables")
    @classmethod
    def _check_kinds(cls, tables: Mapping[str, TableInfo]) -> Mapping[str, TableInfo]:
        for info in tables.values():
            if info.kind not in KINDS:
                raise unknown("kind of table", info.kind, KINDS)
        return tables

    @model_validator(mode="after")
    def _check_steps(self) -> Self:
        span = self.end_year - self.launch_year
        if span < 2 * self.step or span % self.step or self.open_age % self.step:
            raise InputError(
                "end_year must be two or more whole steps after launch_year, and open_age a "
                "multiple of step."
            )
        return self


@dataclass(frozen=True)
class Manifest:
    """A manifest in the form that the engine uses."""

    name: str
    years: tuple[int, ...]
    ages: AgeGroups
    levels: Mapping[str, Level]
    tables: Mapping[str, TableInfo]
    assumptions: Assumptions
    table_ends: Mapping[str, TableEnd] = field(default_factory=dict)  # older datasets have none

    def to_json(self) -> str:
        """Return the text of manifest.json. It is validated when it is read back."""
        file = _ManifestFile.model_construct(
            version=FORMAT_VERSION,
            name=self.name,
            launch_year=self.years[0],
            end_year=self.years[-1],
            step=self.ages.width,
            open_age=self.ages.open_age,
            levels={i: _LevelNames(label=v.label, plural=v.plural) for i, v in self.levels.items()},
            assumptions=self.assumptions,
            tables=self.tables,
            table_ends=self.table_ends,
        )
        return json.dumps(file.model_dump(), indent=2, ensure_ascii=False) + "\n"


def read_manifest(folder: Path) -> Manifest:
    """Read a folder's manifest, or raise an InputError that names the entry at fault."""
    path = folder / FILE_NAME
    if not path.is_file():
        raise InputError(f"{folder} is not a dataset: it has no {FILE_NAME}.")
    try:
        file = _ManifestFile.model_validate(json.loads(path.read_bytes()))
    except ValidationError as error:
        problem = input_error(error, _ManifestFile.model_json_schema(), "The manifest")
        raise InputError(f"{FILE_NAME}: {problem}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{FILE_NAME} is not valid JSON: {error}") from error
    return Manifest(
        file.name,
        tuple(range(file.launch_year, file.end_year + 1, file.step)),
        AgeGroups(file.step, file.open_age),
        {i: Level(i, names.label, names.plural) for i, names in file.levels.items()},
        file.tables,
        file.assumptions,
        file.table_ends,
    )
