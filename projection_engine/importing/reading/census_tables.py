"""The Census Bureau's tables, from its API or data.census.gov, as observations."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from projection_engine.arrays import FEMALE
from projection_engine.dataset.model import Dataset
from projection_engine.errors import InputError
from projection_engine.importing.reading import cells
from projection_engine.importing.reading.cells import OPEN, Band
from projection_engine.importing.reading.headings import (
    CENSUS_VARIABLE,
    GROUP_QUARTERS,
    HOUSEHOLDS,
    POPULATION,
    Figures,
)
from projection_engine.importing.reading.labels import year_named
from projection_engine.importing.reading.observations import Observation, observations
from projection_engine.importing.reading.sheets import Sheet
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import Report, some

_MALE, _OWNER, _RENTER = 1 - FEMALE, 0, 1
_PERSON_AGES = sorted([*range(0, 90, 5), 18, 21, 22, 62, 67])
_HOUSEHOLDER_AGES = (15, 25, 35, 45, 55, 60, 65, 75, 85)
_QUARTERS_AGES = (0, 18, 65)
_SAME_TOTAL = 0.01


def _lines(
    measure: str, ages: Sequence[int], firsts: Mapping[int, int], step: int = 1
) -> dict[int, Figures]:
    """`firsts` has each sex's or tenure's line for its youngest ages."""
    bands = [Band(low, after - 1) for low, after in pairwise([*ages, OPEN + 1])]
    return {
        first + step * at: Figures(measure, part=part, age=band)
        for part, first in firsts.items()
        for at, band in enumerate(bands)
    }


@dataclass(frozen=True, eq=False)
class CensusTable:
    variable: str  # the form of its variables' names, with the line's number as a group
    lines: Mapping[int, Figures]
    years: tuple[int, ...]  # the censuses that name it so; none for a survey


# In each table, these lines add up to line 1.
SEX_BY_AGE = _lines(POPULATION, _PERSON_AGES, {_MALE: 3, FEMALE: 27})
QUARTERS_BY_AGE = _lines(GROUP_QUARTERS, _QUARTERS_AGES, {_MALE: 3, FEMALE: 34}, 10)
TENURE_BY_AGE = _lines(HOUSEHOLDS, _HOUSEHOLDER_AGES, {_OWNER: 3, _RENTER: 13})
_TABLES = (
    CensusTable(r"P12_(\d{3})N", SEX_BY_AGE, (2020,)),
    CensusTable(r"P012(\d{3})", SEX_BY_AGE, (2000, 2010)),
    CensusTable(r"B01001_(\d{3})E", SEX_BY_AGE, ()),
    CensusTable(r"P18_(\d{3})N", QUARTERS_BY_AGE, (2020,)),
    CensusTable(r"H13_(\d{3})N", TENURE_BY_AGE, (2020,)),
)


def is_census(table: Table) -> bool:
    return any(CENSUS_VARIABLE.fullmatch(heading.upper()) for heading in table.header)


def census_observations(table: Table, dataset: Dataset, report: Report) -> Iterator[Observation]:
    read_any = False
    for known in _TABLES:
        names = [re.fullmatch(known.variable, heading.upper()) for heading in table.header]
        lines = {at: int(name[1]) for at, name in enumerate(names) if name}
        columns = {at: known.lines[line] for at, line in lines.items() if line in known.lines}
        if not columns:
            continue
        read_any = True
        found = list(observations(table, columns, dataset, report))
        year = _year(table, known.years, found, dataset)
        yield from (
            o._replace(years=range(year, year + 1), counted=bool(known.years)) for o in found
        )
    if not read_any:
        raise InputError(
            f"{table.name} is a Census table that massproj does not read. Download P12 (sex by "
            "age), P18 (group quarters) or H13 (tenure by age of householder)."
        )


def _year(table: Table, years: Sequence[int], found: list[Observation], dataset: Dataset) -> int:
    """The 2000 and 2010 censuses share their variables' names, but not their totals."""
    if len(years) == 1:
        return years[0]
    stated = {o.years[0] for o in found if o.years}
    if len(stated) > 1:
        raise InputError(f"{table.name} has several years. Give each census its own file.")
    if stated:
        return stated.pop()
    if years and (matched := census_matching(found, dataset)) in years:
        return int(matched or 0)
    named = re.search(r"(?:SF1|[15]Y)(\d{4})\.", table.name)
    year = int(named[1]) if named else max(year_named(table) or [0])
    if year and (year in years or not years):
        return year
    raise InputError(
        f"{table.name} does not say its year. Put {some(years).replace('and', 'or') or 'the year'} "
        "in the file's name, or add a column called year."
    )


def census_matching(found: Sequence[Observation], dataset: Dataset) -> int | None:
    """The census whose count each place's ages add up to, if there is just one."""
    census, totals = dataset.grids.get("census_totals"), {o.place: 0.0 for o in found}
    for observation in found:
        if observation.part is not None and observation.age != cells.ALL_AGES:
            totals[observation.place] += observation.value or 0
    if census is None or not totals:
        return None
    counts = np.stack([census["population"][:, place.towns].sum(axis=1) for place in totals], 1)
    misses = np.abs(counts - list(totals.values())).sum(axis=1) / max(sum(totals.values()), 1)
    # The Bureau corrects a few counts after it publishes their ages.
    best, *others = np.argsort(misses)
    is_clear = misses[best] < _SAME_TOTAL and all(misses[o] > 5 * misses[best] for o in others)
    return census.years[best] if is_clear else None


def from_table_view(sheet: Sheet) -> Sheet:
    """data.census.gov's table as shown, with places across, turned to have places down."""
    rows = [row for row in sheet.rows if any(row)]
    if not rows or not re.fullmatch(r"label( grouping)?", cells.words(rows[0][0])):
        return sheet
    sexes = [cells.SEX_WORDS.get(cells.words(row[0])) for row in rows]
    is_whole = len(rows) == 50 and (sexes[2], sexes[26]) == (_MALE, FEMALE)
    if not is_whole or re.search(r"(P0?12|B01001)[A-Z]", sheet.name):
        raise InputError(f"{sheet.name} is not table P12, sex by age for everyone. Download that.")
    columns = [at for at, name in enumerate(rows[0]) if at and name and "Margin" not in name]
    is_survey = any("!!Estimate" in name for name in rows[0])
    is_2020 = "DHC2020" in sheet.name.upper()
    name = "B01001_{:03}E" if is_survey else "P12_{:03}N" if is_2020 else "P012{:03}"
    header = ["NAME", *(name.format(line) for line in range(1, len(rows)))]
    turned = [
        [row[at].partition("!!")[0] if at < len(row) else "" for row in rows] for at in columns
    ]
    return Sheet(sheet.name, [header, *turned])
