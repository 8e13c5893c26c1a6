"""Turn a table of figures, long or wide, into one observation for each of its numbers."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import COUNTY, Place
from projection_engine.errors import InputError
from projection_engine.importing.reading import cells
from projection_engine.importing.reading.cells import ALL_AGES, OPEN, Band, T
from projection_engine.importing.reading.headings import BIRTHS, DEATHS, POPULATION, Figures
from projection_engine.importing.reading.row_places import placed_rows, with_standard_headings
from projection_engine.importing.reading.sheets import Row
from projection_engine.importing.reading.table import Table
from projection_engine.importing.reading.total_rows import note_uneven_totals
from projection_engine.importing.report import (
    GIVE_KIND,
    GIVE_YEAR,
    NotEstablishedError,
    Report,
    some,
)

_SAME_TOTAL = 0.01
_SURVEY_YEARS = 5
_NEAR_POPULATION, _MIN_PLACES_AS_PROOF = (0.9, 1.4), 3
_POOLED_BELOW = 100_000  # people in a county, under which CDC WONDER does not name it
_SUPPRESSED = re.compile(r"suppressed|< ?([2-9]|10)|1 ?(-|to) ?[4-9]")


class Observation(NamedTuple):
    """One number in a table, with what it counts and where it stands."""

    measure: str
    place: Place
    years: range | None
    part: int | None  # the sex, or for households the tenure; None is both
    age: Band
    value: float | None  # None is a number from 1 to 9 that was suppressed
    table: str
    row: int
    column: int
    counted: bool = False  # by a census


@dataclass(frozen=True, eq=False)
class FigureTable:
    """A table whose measure and universe are established. Every reader returns one."""

    table: Table
    columns: Mapping[int, Figures]
    years: range | None = None  # of the figures whose row and heading give none
    censuses: tuple[int, ...] = ()  # those that it may be from, if it is a census table
    is_survey: bool = False  # its years are a five-year window
    means: tuple[str, ...] = ()  # the measures that are yearly means over a span, and not sums
    # The counties behind names that stand for several. None listed means the small ones.
    pools: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    check_against_population: bool = (
        False  # it is of people only if the figures are near the places' own
    )
    only_future_years: bool = False  # it may not replace the launch or a census
    chosen_year: int | None = None

    @property
    def measures(self) -> list[str]:
        return sorted({figures.measure or POPULATION for figures in self.columns.values()})

    def dated(self, year: int | None) -> "FigureTable":
        """Return the table with the user's year, which comes before one in a title or name."""
        return replace(self, years=range(year, year + 1), chosen_year=year) if year else self


def read_figures(figures: FigureTable, dataset: Dataset, report: Report) -> list[Observation]:
    """Return one observation for each of a table's numbers."""
    table = with_standard_headings(figures.table, dataset.places)
    for note in figures.notes:
        report.note(note)
    pooled = {name: _pool(counties, dataset) for name, counties in figures.pools.items()}
    found = list(_observations(table, figures.columns, dataset, report, pooled))
    if table.rows and not found and not report.problems:
        raise InputError(f"{table.name} has only totals. Give a row for each place.")
    if figures.check_against_population:
        (low, high), places = _NEAR_POPULATION, len({o.place for o in found})
        if places < _MIN_PLACES_AS_PROOF or not low < share_of_people(found, dataset) < high:
            raise unknown_measure(table.name)
    found = _dated(found, figures, dataset, report)
    if figures.only_future_years:
        later = [o for o in found if o.years and o.years[0] > dataset.launch_year]
        if not later:
            raise InputError(f"{table.name} needs a year after {dataset.launch_year}: {GIVE_YEAR}.")
        if len(later) < len(found):
            report.note(f"{table.name}: left out {dataset.launch_year} and earlier.")
        found = later
    return [
        observation._replace(years=years, counted=bool(figures.censuses))
        for observation in found
        for years in _each_year(observation, figures, report)
    ]


def unknown_measure(table: str) -> NotEstablishedError:
    """Return the error for a table that does not say what it counts."""
    return NotEstablishedError(
        f"{table} does not say what its figures count. Put that in their headings, as in "
        f"Population 2030, or {GIVE_KIND}."
    )


def share_of_people(found: Sequence[Observation], dataset: Dataset) -> float:
    """Return the median share of a place's launch population that a year's figures add up to."""
    totals: dict[tuple[Place, range | None], float] = defaultdict(float)
    for observation in found:
        totals[observation.place, observation.years] += observation.value or 0
    people = dataset.launch.sum(axis=(1, 2))
    return float(np.median([n / max(people[p.towns].sum(), 1) for (p, _), n in totals.items()]))


def census_matching(found: Sequence[Observation], dataset: Dataset) -> int | None:
    """Return the census whose count each place's figures add up to, if there is just one."""
    census, totals = dataset.grids.get("census_totals"), {o.place: 0.0 for o in found}
    details = [o for o in found if o.part is not None and o.age != ALL_AGES]
    for observation in details or (o for o in found if o.part is None and o.age == ALL_AGES):
        totals[observation.place] += observation.value or 0
    if census is None or not totals:
        return None
    counts = np.stack([census["population"][:, place.towns].sum(axis=1) for place in totals], 1)
    misses = np.abs(counts - list(totals.values())).sum(axis=1) / max(sum(totals.values()), 1)
    # The Bureau corrects a few counts after it publishes their ages.
    best, *others = np.argsort(misses)
    limit = _SAME_TOTAL if details else 0
    is_clear = misses[best] <= limit and all(misses[o] > 5 * misses[best] for o in others)
    return census.years[best] if is_clear else None


def _pool(names: Sequence[str], dataset: Dataset) -> Place:
    places = dataset.places
    counties = [places.resolve_town_or_area(f"{COUNTY}:{name}") for name in names] or [
        county
        for county in places.at_level(COUNTY)
        if dataset.launch[county.towns].sum() < _POOLED_BELOW
    ]
    towns = np.concatenate([county.towns for county in counties] or [np.array([], dtype=np.int64)])
    return Place("pooled", some([county.name for county in counties]), COUNTY, np.sort(towns))


def _dated(
    found: list[Observation], figures: FigureTable, dataset: Dataset, report: Report
) -> list[Observation]:
    """Give undated figures the year that the user, the census or a label establishes."""
    name, years, chosen = figures.table.name, figures.years, figures.chosen_year
    stated = {o.years for o in found if o.years}
    if len(figures.censuses) == 1:
        stated = {range(figures.censuses[0], figures.censuses[0] + 1)}
    if chosen and stated and not any(chosen in span for span in stated):
        raise InputError(f"{name} gives its own years, and {chosen} is not among them.")
    if figures.censuses or figures.is_survey:
        if len(stated) > 1:
            raise InputError(f"{name} has several years. Give each its own file.")
        year = None if stated or chosen else census_matching(found, dataset)
        if year and year in figures.censuses:
            years = range(year, year + 1)
        years = _published_year(name, stated.pop() if stated else years, figures, dataset, report)
        return [o._replace(years=years) for o in found]
    if years and not chosen and not all(o.years for o in found):
        said = f"{years[0]}" if len(years) == 1 else f"{years[0]} to {years[-1]}"
        report.note(f"{name} has no column of years, so {said} is taken from its title or name.")
    return [o._replace(years=o.years or years) for o in found]


def _published_year(
    name: str, years: range | None, figures: FigureTable, dataset: Dataset, report: Report
) -> range:
    """Return the year of a census table, or the launch for a survey whose window holds it."""
    launch = dataset.launch_year
    if figures.censuses:
        if not years or len(years) > 1 or years[0] not in figures.censuses:
            either = " or ".join(map(str, figures.censuses))
            raise InputError(f"{name} is from the census of {either}. To say which, {GIVE_YEAR}.")
        return years
    if not years:
        raise InputError(f"{name} is a survey of five years. For the last of them, {GIVE_YEAR}.")
    window = range(years[-1] - _SURVEY_YEARS + 1, years[-1] + 1)
    about = f"{name} is the American Community Survey of {window[0]}-{window[-1]}"
    if launch not in window:
        raise InputError(f"{about}. Only five years that include {launch} can set its ages.")
    report.note(f"{about}, an estimate over five years. It sets the {launch} ages.")
    return range(launch, launch + 1)


def _each_year(
    observation: Observation, figures: FigureTable, report: Report
) -> list[range | None]:
    """Return an observation's years. A yearly mean of events stands for each year of its span."""
    span = observation.years
    if span and len(span) > 1 and observation.measure in figures.means:
        report.note(f"{observation.table}: took its {observation.measure} as a mean for each year.")
        return [range(year, year + 1) for year in span]
    return [span]


def _observations(
    table: Table,
    columns: Mapping[int, Figures],
    dataset: Dataset,
    report: Report,
    others: Mapping[str, Place],
) -> Iterator[Observation]:
    """Yield an observation for each readable number, and report the others."""
    used = [*columns, *table.roles.values()]
    table = replace(table, rows=[(n, row) for n, row in table.rows if any(row[at] for at in used)])
    mark = cells.decimal_mark(row[at] for _, row in table.rows for at in columns)
    widen = _widening(table, columns, dataset)
    read_count, read_events = partial(cells.number, mark=mark), partial(_events, mark=mark)
    age_column, unstated, placed = table.roles.get("age"), 0, []

    for number, row, place in placed_rows(table, dataset.places, report, others):
        placed.append((row, place))
        if age_column is not None and cells.NOT_STATED.fullmatch(row[age_column].casefold()):
            unstated += 1
            continue
        try:
            years, part, age = _years_part_and_age(table, number, row)
        except InputError as error:
            report.problem(str(error))
            report.incomplete.add(place)
            continue
        for at, figures in columns.items():
            parse = read_events if figures.measure in (BIRTHS, DEATHS) else read_count
            try:
                value = table.parsed(number, row, at, parse)
            except InputError as error:
                report.problem(str(error))
                report.incomplete.add(place)
                continue
            yield Observation(
                figures.measure or POPULATION,
                place,
                range(figures.year, figures.year + 1) if figures.year else years,
                part if figures.part is None else figures.part,
                widen(figures.age or age),
                value,
                table.name,
                number,
                at,
            )
    note_uneven_totals(table, columns, placed, mark, report)
    if unstated:
        report.note(f"{table.name}: left out {unstated} rows whose age is not stated.")


def _years_part_and_age(
    table: Table, number: int, row: Row
) -> tuple[range | None, int | None, Band]:
    def read(role: str, parse: Callable[[str], T]) -> T | None:
        at = table.roles.get(role)
        return None if at is None else table.parsed(number, row, at, parse)

    years, sex = read("year", cells.years), read("sex", cells.sex)
    part = read("tenure", cells.tenure) if "tenure" in table.roles else sex
    return years, part, read("age", cells.age) or ALL_AGES


def _events(text: str, mark: str | None) -> float | None:
    if _SUPPRESSED.fullmatch(text.casefold()):
        return None
    if re.fullmatch(r"\*+|--\d?|-", text):
        raise InputError("is not a number. Write 0, or suppressed for a hidden 1 to 9")
    return cells.number(text, mark)


def _widening(
    table: Table, columns: Mapping[int, Figures], dataset: Dataset
) -> Callable[[Band], Band]:
    """Return a function that widens bare ages: 0, 5, 10 start groups, and the oldest is open."""
    bands = {figures.age for figures in columns.values() if figures.age}
    if "age" in table.roles:
        labels = set(table.cells(table.roles["age"]))
        bands.update(filter(None, (cells.parsed_or_none(cells.age, label) for label in labels)))
    ages, bare = dataset.ages, sorted(band.low for band in bands if band.low == band.high)
    width = ages.width if len(bare) > 1 and not any(age % ages.width for age in bare) else 1
    wider = {Band(age, age): Band(age, age + width - 1) for age in bare}
    if bare and bare[-1] >= max(ages.open_age, *(band.low for band in bands)):
        wider[Band(bare[-1], bare[-1])] = Band(bare[-1], OPEN)
    return lambda band: wider.get(band, band)
