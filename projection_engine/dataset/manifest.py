"""manifest.json: a dataset's format version, years, levels and the origin of each table."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.model import Assumptions, TableInfo
from projection_engine.dataset.places import COUNTY, STATE, TOWN, Level
from projection_engine.dataset.table_ends import TableEnd
from projection_engine.errors import InputError, checked_number, unknown

FILE_NAME = "manifest.json"
FORMAT_VERSION = 1
KINDS = ("count", "estimate", "assumption")

_ASSUMPTION_LIMITS = {
    "transition_factor": (0.05, 1.0),
    "change_town_share": (0.01, 1.0),
    "boys_per_girl": (0.8, 1.3),
    "observed_extra_years": (0.0, 1.0),
}


@dataclass(frozen=True)
class Manifest:
    name: str
    years: tuple[int, ...]
    ages: AgeGroups
    levels: Mapping[str, Level]
    tables: Mapping[str, TableInfo]
    assumptions: Assumptions
    table_ends: Mapping[str, TableEnd] = field(default_factory=dict)  # older datasets have none

    def to_json(self) -> str:
        document = {
            "version": FORMAT_VERSION,
            "name": self.name,
            "launch_year": self.years[0],
            "end_year": self.years[-1],
            "step": self.ages.width,
            "open_age": self.ages.open_age,
            "levels": {i: {"label": v.label, "plural": v.plural} for i, v in self.levels.items()},
            "assumptions": asdict(self.assumptions),
            "tables": {name: asdict(info) for name, info in self.tables.items()},
            "table_ends": {name: asdict(end) for name, end in self.table_ends.items()},
        }
        return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def read_manifest(folder: Path) -> Manifest:
    path = folder / FILE_NAME
    if not path.is_file():
        raise InputError(f"{folder} is not a dataset: it has no {FILE_NAME}.")
    try:
        return _parse(json.loads(path.read_bytes()))
    except KeyError as error:
        raise InputError(f"{FILE_NAME} lacks the entry {error}.") from error
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(f"{FILE_NAME}: {error}") from error


def _parse(document: Mapping[str, Any]) -> Manifest:
    if document["version"] != FORMAT_VERSION:
        raise InputError(
            f"the format version is {document['version']}, and this massproj reads version "
            f"{FORMAT_VERSION}. A newer massproj may open it."
        )
    launch, end, step, open_age = (
        int(checked_number(key, document[key], limits))
        for key, limits in {
            "launch_year": (1800, 2200),
            "end_year": (1800, 2300),
            "step": (1, 10),
            "open_age": (60, 100),
        }.items()
    )
    if end < launch + 2 * step or (end - launch) % step or open_age % step:
        raise InputError(
            "end_year must be two or more whole steps after launch_year, and open_age a multiple "
            "of step."
        )
    levels = {i: Level(i, **names) for i, names in document["levels"].items()}
    if missing := {STATE, TOWN, COUNTY} - set(levels):
        raise InputError(f"levels lacks {', '.join(sorted(missing))}.")
    tables = {name: TableInfo(**info) for name, info in document["tables"].items()}
    for info in tables.values():
        if info.kind not in KINDS:
            raise unknown("kind of table", info.kind, KINDS)
    assumptions = document.get("assumptions", {})
    for name, value in assumptions.items():
        if name not in _ASSUMPTION_LIMITS:
            raise unknown("assumption", name, _ASSUMPTION_LIMITS)
        checked_number(name, value, _ASSUMPTION_LIMITS[name])
    return Manifest(
        str(document["name"]),
        tuple(range(launch, end + 1, step)),
        AgeGroups(step, open_age),
        levels,
        tables,
        Assumptions(**assumptions),
        {
            name: TableEnd(int(end["lines"]), str(end["last_line"]))
            for name, end in document.get("table_ends", {}).items()
        },
    )
