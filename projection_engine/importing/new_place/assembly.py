"""Make a dataset for another place from a list of places and two censuses."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from projection_engine.arrays import SEXES, Floats
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.default_rates import VITAL, what_to_add
from projection_engine.dataset.folder import bundled_dataset, check_dataset
from projection_engine.dataset.model import Assumptions, Dataset, Grid, TableInfo
from projection_engine.dataset.places import COUNTY, TOWN, Places
from projection_engine.dataset.writing import files_of, write_folder
from projection_engine.demography.cohorts import comparable
from projection_engine.errors import InputError
from projection_engine.importing.choices import Choices
from projection_engine.importing.contents import recognize
from projection_engine.importing.edits import source_of
from projection_engine.importing.importer import imported
from projection_engine.importing.kinds.population import read_population, whole_people
from projection_engine.importing.new_place.default_rates import with_default_rates
from projection_engine.importing.new_place.place_list import read_places
from projection_engine.importing.reading import headings
from projection_engine.importing.reading.cells import ALL_AGES, OPEN, Band
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.reading.observations import FigureTable, Observation, read_figures
from projection_engine.importing.reading.row_places import placed_rows
from projection_engine.importing.reading.segments import by_place_and_years, segments, span_of
from projection_engine.importing.report import Report, some
from projection_engine.methods.parts.cohort_change import CENSUS_INTERVAL

_STEP, _HORIZON = 5, 30
_OPEN_AGES = (60, 85)
_FEW = 100  # beside a larger cell than this, a missing row is a mistake and not a zero
_NEEDED = (
    "A new place needs its population by sex and five-year age group at two censuses ten years "
    "apart, with columns for place, year, sex, age and population."
)
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".gz")
_DATA = (*_TABLES, ".zip", ".json", ".geojson", ".gpkg")
_NO_DATA = (".", "~", "readme", "scenario", "massproj-template")


def empty_dataset(places: Places) -> Dataset:
    """Return a dataset with only places, which is enough to read tables against."""
    ages = AgeGroups(_STEP, _OPEN_AGES[0])
    return Dataset(places.state.name, (), ages, places, {}, {}, Assumptions(), {}, "")


def with_people(dataset: Dataset, found: Sequence[Observation], report: Report) -> Dataset:
    """Return the dataset with its censuses, age groups and years, launched from the latest."""
    by_year: dict[int, list[Observation]] = defaultdict(list)
    for observation in found:
        if not observation.years or len(observation.years) > 1:
            where = f"{observation.table}, row {observation.row}"
            raise InputError(f"{where}: give a population one year. {_NEEDED}")
        if observation.place.level == TOWN:
            by_year[observation.years[0]].append(observation)
    years = _census_years(by_year)
    launch = years[-1]
    if unused := sorted({o.years[0] for o in found if o.years and o.years[0] < launch} - {*years}):
        report.note(f"Left out {some(unused)}: only censuses by age, ten years apart, are used.")
    oldest = min(max(o.age.low for o in by_year[year]) for year in years)
    if oldest < _OPEN_AGES[0]:
        raise InputError(
            f"{found[0].table}: give age groups up to {_OPEN_AGES[0]} and over at least."
        )
    ages = AgeGroups(_STEP, min(oldest, _OPEN_AGES[1]) // _STEP * _STEP)
    dataset = replace(dataset, ages=ages, years=tuple(range(launch, launch + _HORIZON + 1, _STEP)))
    exact = np.stack([_cells(dataset, year, by_year[year], report) for year in years])
    report.refuse_if_any()

    cells = whole_people(exact)
    totals, source = cells.sum(axis=(2, 3)), source_of(o.table for y in years for o in by_year[y])
    kind = "count" if (cells == exact).all() else "estimate"
    source += ", and taken as census counts" if kind == "count" else ", and rounded to whole people"
    report.note(
        f"Read the population of {len(totals[0]):,} places in {some(years)}. The projection "
        f"starts from {totals[-1].sum():,.0f} people in {launch}."
    )
    grids = (
        Grid("population", {"population": cells[-1]}),
        Grid("earlier_population", {"population": cells[:-1]}, tuple(years[:-1])),
        Grid("census_totals", {"population": totals}, tuple(years)),
    )
    dataset = dataset.with_tables(
        (grid, TableInfo(source, span_of(grid.years or [launch]), kind)) for grid in grids
    )
    return _with_notes(dataset, years, totals, report)


def _census_years(by_year: dict[int, list[Observation]]) -> list[int]:
    now = datetime.now(UTC).year
    aged = {y for y, own in by_year.items() if y <= now and any(o.age != ALL_AGES for o in own)}
    launch = max((year for year in aged if year - CENSUS_INTERVAL in aged), default=None)
    if launch is None:
        raise InputError(f"{_NEEDED} These files have ages for {some(sorted(aged)) or 'no year'}.")
    return sorted(y for y in aged if y <= launch and (launch - y) % CENSUS_INTERVAL == 0)


def _cells(dataset: Dataset, year: int, found: Sequence[Observation], report: Report) -> Floats:
    """Return one census by (town, sex, age), and report places that are missing or too coarse."""
    towns, ages = dataset.places.at_level(TOWN), dataset.ages
    cells = np.zeros((len(towns), len(SEXES), len(ages)))
    by_place = {place: own for (place, _), own in by_place_and_years(found).items()}
    usual = sorted({(o.part, o.age) for o in found if o.part is not None})
    omitted, coarse = 0, []
    for town in towns:
        if town in report.incomplete:
            continue
        if town not in by_place:
            report.problem(
                f"{found[0].table} has no rows for {town.name} in {year}. Add them, or 0 for "
                "each if the place did not exist, or take it out of the list of places."
            )
            continue
        empty = list(_omitted(by_place[town], usual))
        omitted += len(empty)
        for parts, groups, value, _ in segments([*by_place[town], *empty], ages, report):
            cell = cells[town.towns[0], parts, groups]
            cell[:] = value
            if cell.size > 1:
                coarse.append(town.name)
    if coarse:
        names = some(list(dict.fromkeys(coarse)))
        report.problem(
            f"{found[0].table}: the {year} figures for {names} are too coarse. {_NEEDED}"
        )
    if omitted:
        report.note(f"{omitted:,} cells of {year} have no row and few people nearby: taken as 0.")
    return cells


def _omitted(
    own: Sequence[Observation], usual: Sequence[tuple[int, Band]]
) -> Iterator[Observation]:
    """Yield a zero for each cell that a small place lacks, since files often leave those out."""
    given = {(o.part, o.age): o.value or 0 for o in own}
    for at, (part, age) in enumerate(usual):
        if (part, age) in given:
            continue
        bands = [band for p, band in given if p == part and band != ALL_AGES]
        overlaps = any(band.low <= age.high and age.low <= band.high for band in bands)
        beside = [given.get(key, 0) for key in usual[max(at - 1, 0) : at + 2] if key[0] == part]
        other_sex = given.get((1 - part, age), 0)
        is_group = age.high - age.low < _STEP or (age.high == OPEN and age.low)
        if is_group and not overlaps and max(*beside, other_sex) <= _FEW:
            yield own[0]._replace(part=part, age=age, value=0.0)


def _with_notes(dataset: Dataset, years: Sequence[int], totals: Floats, report: Report) -> Dataset:
    notes, towns = [""] * len(totals[0]), dataset.places.at_level(TOWN)
    for at in np.flatnonzero(~comparable(totals[-2], totals[-1])):
        notes[at] = (
            f"{towns[at].name} has {totals[-2, at]:,.0f} people in {years[-2]} and "
            f"{totals[-1, at]:,.0f} in {years[-1]}, which looks like a new border or an error. "
            "Its own trend is not used: it follows its parent's."
        )
        report.note(notes[at])
    return replace(dataset, places=replace(dataset.places, facts={"note": notes}))


def _is_place_list(path: Path) -> bool:
    return path.name.casefold().partition(".")[0] == "places" and path.suffix.lower() in _TABLES


def is_another_place(paths: Sequence[Path]) -> bool:
    """Return whether the files describe a new place, and not the bundled one.

    A list of the bundled towns is only a grouping of them, unless their ages come with it.
    """
    lists = [path for path in paths if _is_place_list(path)]
    if not lists:
        return False
    trial = Report()
    listed = recognize([InputFile(path.name, path) for path in lists], trial).groupings
    ours: list[object] = []
    for table in listed:
        with trial.collecting():
            ours += placed_rows(table, bundled_dataset().places, trial)
    if 2 * len(ours) <= sum(len(table.rows) for table in listed):
        return True
    others = recognize([InputFile(path.name, path) for path in paths if path not in lists], trial)
    return any(map(_has_ages, filter(_is_population, others.figures)))


def _has_ages(figures: FigureTable) -> bool:
    return "age" in figures.table.roles or any(column.age for column in figures.columns.values())


def read_plain_folder(folder: Path) -> Dataset:
    """Return the dataset that an import of a folder's files would write."""
    paths = [
        path
        for path in sorted(folder.iterdir())
        if path.suffix.lower() in _DATA and not path.name.casefold().startswith(_NO_DATA)
    ]
    if not any(map(_is_place_list, paths)):
        raise InputError(
            f"{folder} is not a dataset: it has no manifest.json, and no places.csv to make one "
            "from."
        )
    files, loaded = files_of(new_dataset(paths, Report())), []
    with tempfile.TemporaryDirectory() as scratch:
        write_folder(
            files, Path(scratch) / "dataset", lambda new: loaded.append(check_dataset(new))
        )
    return loaded[0]


def new_dataset(paths: Sequence[Path], report: Report, choices: Choices | None = None) -> Dataset:
    """Return a dataset made from places.csv, two censuses and any other files."""
    lists = [path for path in paths if _is_place_list(path)]
    if len(lists) > 1:
        raise InputError(f"{lists[0].name} and {lists[1].name} both list places. Keep one.")
    places = read_places(InputFile(lists[0].name, lists[0]), report)
    counts = (
        f"{len(places.at_level(level)):,} at the level {places.levels[level].label}"
        for level in (TOWN, COUNTY)
    )
    report.note(f"{lists[0].name} starts a new dataset, {places.state.name}: {', '.join(counts)}.")
    others = sorted(set(paths) - set(lists), key=lambda path: path.name)
    contents = recognize([InputFile(path.name, path) for path in others], report, choices, places)
    dataset, found = empty_dataset(places), list[Observation]()
    for table in filter(_is_population, contents.figures):
        with report.collecting():
            found += read_figures(table, dataset, report)
    report.refuse_if_any()

    dataset = with_people(dataset, found, report)
    listed = TableInfo(source_of([lists[0].name]), str(dataset.launch_year), "count")
    dataset = replace(dataset, tables={"towns": listed, "areas": listed, **dataset.tables})
    dataset = with_default_rates(dataset)
    later = [o for o in found if o.years and o.years[0] > dataset.launch_year]
    if totals := [o for o in later if o.years and o.years[0] in dataset.years]:
        dataset = read_population(totals, dataset, report)
    if len(totals) < len(later):
        report.note(f"Left out figures after {dataset.launch_year} that are for no projected year.")
    contents.figures = [table for table in contents.figures if not _is_population(table)]
    if any(vars(contents).values()):
        dataset = imported(contents, dataset, report)
    report.refuse_if_any()
    if advice := what_to_add(dataset, *VITAL):
        report.note(f"Only hamilton-perry can run, and recommended needs more. {advice}")
    return dataset


def _is_population(figures: FigureTable) -> bool:
    return figures.measures == [headings.POPULATION]
