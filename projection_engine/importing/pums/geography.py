"""PUMAs, where people live, and migration PUMAs, where they lived a year ago."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from projection_engine.dataset.model import Dataset
from projection_engine.errors import InputError
from projection_engine.files import APP_ROOT

_CODES = APP_ROOT / "data" / "pumas.json"

# An axis of places has those within the state first, and ends with these.
BORDER, DISTANT, ABROAD = -3, -2, -1
OUTSIDE = 3


@dataclass(frozen=True, eq=False)
class Vintage:
    """The areas drawn after one census."""

    census: int
    years: Sequence[int]  # the first and last surveys that use them
    merged_pumas: Mapping[str, Sequence[int]]  # any other migration PUMA is one PUMA
    city_pumas: Sequence[int]
    city_migpuma: int
    level: str  # the dataset's level that can be made of whole migration PUMAs
    areas: Mapping[str, Sequence[int]]
    moves: Mapping[str, Sequence[int]]  # that level's tables, with the surveys that each takes
    note: str
    recoded_years: Sequence[int] = ()  # earlier surveys that multi-year files put on these areas

    @cached_property
    def migpumas(self) -> list[int]:
        return sorted(code for codes in self.areas.values() for code in codes)

    @cached_property
    def place_of_puma(self) -> dict[int, int]:
        return {
            puma: place
            for place, code in enumerate(self.migpumas)
            for puma in self.merged_pumas.get(str(code), [code])
        }

    @cached_property
    def place_of_migpuma(self) -> dict[int, int]:
        places = {code: place for place, code in enumerate(self.migpumas)}
        # Older IPUMS extracts drop the two zeros that end every code of a vintage.
        if not any(code % 100 for code in places):
            places |= {code // 100: place for code, place in places.items()}
        return places


@dataclass(frozen=True, eq=False)
class Geography:
    state: int
    border_states: Sequence[int]
    city: str
    vintages: Sequence[Vintage]

    def vintages_of(self, year: int) -> list[Vintage]:
        """Return the vintages that a year's records may be on, with the survey's own first."""
        return [
            v for v in self.vintages if v.years[0] <= year <= v.years[1] or year in v.recoded_years
        ]


def geography_of(dataset: Dataset) -> Geography:
    codes = json.loads(_CODES.read_bytes())
    if dataset.name != codes["dataset"]:
        raise InputError(
            f"massproj has PUMA codes only for {codes['dataset']}, and not for {dataset.name}."
        )
    vintages = [Vintage(**vintage) for vintage in codes["vintages"]]
    return Geography(codes["state"], codes["border_states"], codes["city"], vintages)
