"""Add up each year's records by where people live (PUMA) and lived a year ago (migration PUMA)."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from projection_engine.arrays import FEMALE, SEXES, Floats, Ints
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.tables.methods import OLDEST_SINGLE_AGE
from projection_engine.errors import InputError
from projection_engine.files import APP_ROOT
from projection_engine.importing.pums.records import Records, Stream, read_records, refuse

_CODES = APP_ROOT / "data" / "pumas.json"

# An axis of places has those within the state first, and ends with these.
BORDER, DISTANT, ABROAD = -3, -2, -1
OUTSIDE = 3
STATES = frozenset(range(1, 57)) - {3, 7, 14, 43, 52}  # FIPS codes, with the District of Columbia
_PUERTO_RICO = 72
_FEMALE_CODE = 2
_CELLS = (len(SEXES), OLDEST_SINGLE_AGE + 1)
_NAMES = {"puma": "PUMA", "earlier_puma": "migration PUMA"}
_SURVEY_SPANS = (3, 5)
_PLAUSIBLE = (0.8, 1.2)  # of the dataset's nation, which may be fifteen years away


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
    """A state's FIPS code, its neighbors' codes, its largest city and its PUMAs."""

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
    """Return the PUMA codes for a dataset, or refuse one that has none."""
    codes = json.loads(_CODES.read_bytes())
    if dataset.name != codes["dataset"]:
        raise InputError(
            f"massproj has PUMA codes only for {codes['dataset']}, and not for {dataset.name}."
        )
    vintages = [Vintage(**vintage) for vintage in codes["vintages"]]
    return Geography(codes["state"], codes["border_states"], codes["city"], vintages)


@dataclass(eq=False)
class Sample:
    """One year's survey, in weighted people."""

    year: int
    vintage: Vintage
    people: Floats  # (place now, place a year ago, not in college or in it, sex, single age)
    city: Floats  # (sex, single age): the city's residents
    records: int = 0
    city_records: int = 0
    mover_records: Ints = field(default_factory=lambda: np.zeros(2, np.int64))  # city: out, in
    states: set[int] = field(default_factory=set)
    knows_college: bool = True
    from_multi_year_file: bool = False

    @property
    def has_students(self) -> bool:
        """Return whether every file had a column of grades, and someone is in college."""
        return self.knows_college and bool(self.people[:, :, 1].any())


def tally(tables: Sequence[Stream], geography: Geography) -> list[Sample]:
    """Return a sample for each year, on the vintage that its codes belong to."""
    # A year can come on either of two vintages, and the state's records, which show which, may be
    # far into the file. Until then the year is added up on both.
    candidates: dict[int, list[Sample]] = {}
    for table in tables:
        years: set[int] = set()
        for records in read_records(table):
            for year in sorted(map(int, records.numbers["year"].unique())):
                years.add(year)
                samples = candidates.get(year) or _empty_samples(records, year, geography)
                candidates[year] = _best_fitting(samples, records, geography.state)
                for sample in candidates[year]:
                    _add(sample, records, geography)
        if not years:
            raise InputError(f"{table.file.name} has no records.")
        for year in years:
            for sample in candidates[year]:
                sample.from_multi_year_file |= len(years) > 1
    return [candidates[year][0] for year in sorted(candidates)]


def _best_fitting(samples: list[Sample], records: Records, state: int) -> list[Sample]:
    """Keep the samples of a year whose vintage knows the most of these records' codes."""
    if len(samples) == 1:
        return samples
    rows = records.numbers[records.numbers["year"] == samples[0].year]
    pumas = rows["puma"][rows["state"] == state]
    origins = rows["earlier_puma"][rows["earlier_state"] == state]
    known = [
        pumas.isin(list(sample.vintage.place_of_puma)).sum()
        + origins.isin(list(sample.vintage.place_of_migpuma)).sum()
        for sample in samples
    ]
    return [sample for sample, count in zip(samples, known, strict=True) if count == max(known)]


def weigh_to_the_nation(sample: Sample, nation: float) -> None:
    """Refuse anything but the whole nation, once. A multi-year file's weights become a year's."""
    if missing := sorted(STATES - sample.states):
        raise InputError(
            f"The {sample.year} records lack {len(missing)} of the {len(STATES)} states, such as "
            f"FIPS code {missing[0]}. People who moved away are surveyed where they now live, so "
            "give every part of the national file (csv_pus.zip), or an extract of all states."
        )
    by_place = sample.people.sum(axis=(2, 3, 4))
    if not by_place[~np.eye(len(by_place), dtype=bool)].any():
        raise InputError(
            f"Nobody in the {sample.year} records moved. Check that MIGSP or MIGPLAC1 has values."
        )
    total = sample.people.sum()
    for span in (1, *_SURVEY_SPANS * sample.from_multi_year_file):
        if _PLAUSIBLE[0] < span * total / nation < _PLAUSIBLE[1]:
            sample.people *= span
            sample.city *= span
            return
    raise InputError(
        f"The {sample.year} records stand for {total:,.0f} people, and the nation has about "
        f"{round(nation, -6):,.0f}. Give each year once, with movers and non-movers of all ages."
    )


def _empty_samples(records: Records, year: int, geography: Geography) -> list[Sample]:
    samples = []
    for vintage in geography.vintages_of(year):
        places = len(vintage.migpumas) + OUTSIDE
        people = np.zeros((places, places, 2, *_CELLS))
        samples.append(Sample(year, vintage, people, np.zeros(_CELLS)))
    if not samples:
        first, last = geography.vintages[0].years[0], geography.vintages[-1].years[1]
        raise InputError(
            f"{records.file} has records of {year}. massproj knows the PUMAs of {first} to {last}."
        )
    return samples


def _add(sample: Sample, records: Records, geography: Geography) -> None:
    """Add the records of the sample's year to its totals."""
    numbers, vintage = records.numbers, sample.vintage
    chosen = (numbers["year"] == sample.year) & (numbers["state"] != _PUERTO_RICO)
    rows = numbers[chosen]
    refuse(records.file, ~rows["state"].isin(STATES), rows["state"], "is not a state's FIPS code")

    def place(state: str, puma: str, known: Mapping[int, int]) -> Ints:
        within, found = rows[state] == geography.state, rows[puma].map(dict(known))
        why = (
            f"is not one of the state's areas of the {vintage.census} census, on which the "
            f"{sample.year} records are read. Check the survey's year, and give each year once"
        )
        refuse(records.file, within & found.isna(), rows[puma].rename(_NAMES[puma]), why)
        kinds = [within, rows[state].isin(geography.border_states), rows[state].isin(STATES)]
        return np.select(kinds, [found, BORDER, DISTANT], ABROAD).astype(np.int64)

    now = place("state", "puma", vintage.place_of_puma)
    before = place("earlier_state", "earlier_puma", vintage.place_of_migpuma)
    before = np.where(rows["earlier_state"] == 0, now, before)
    sex = np.where(rows["sex"] == _FEMALE_CODE, FEMALE, 1 - FEMALE)
    age = np.minimum(rows["age"].to_numpy(np.int64), OLDEST_SINGLE_AGE)
    college = np.zeros_like(age) if records.in_college is None else records.in_college[chosen]
    weight = rows["weight"].to_numpy()
    in_city = (
        (rows["state"] == geography.state) & rows["puma"].isin(vintage.city_pumas)
    ).to_numpy()

    np.add.at(sample.people, (now, before, college, sex, age), weight)
    np.add.at(sample.city, (sex, age), weight * in_city)
    sample.records += len(rows)
    sample.city_records += int(in_city.sum())
    area = vintage.place_of_migpuma[vintage.city_migpuma]
    moved = (now != before) & (before != ABROAD)
    sample.mover_records += [(moved & (end == area)).sum() for end in (before, now)]
    sample.states.update(map(int, pd.unique(rows["state"])))
    sample.knows_college &= records.in_college is not None
