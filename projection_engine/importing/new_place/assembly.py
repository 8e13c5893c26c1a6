"""A dataset for another place, from a list of places and two censuses."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from projection_engine.dataset.default_rates import VITAL, what_to_add
from projection_engine.dataset.folder import bundled_dataset, check_dataset
from projection_engine.dataset.model import Dataset, TableInfo
from projection_engine.dataset.places import COUNTY, TOWN
from projection_engine.dataset.writing import files_of, write_folder
from projection_engine.errors import InputError
from projection_engine.importing.choices import Choices
from projection_engine.importing.contents import recognize
from projection_engine.importing.edits import origin
from projection_engine.importing.importer import imported
from projection_engine.importing.kinds.population import read_population
from projection_engine.importing.new_place.censuses import with_people, without_people
from projection_engine.importing.new_place.default_rates import with_default_rates
from projection_engine.importing.new_place.place_list import read_places
from projection_engine.importing.reading import headings
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.reading.observations import FigureTable, Observation, read_figures
from projection_engine.importing.reading.row_places import placed_rows
from projection_engine.importing.report import Report

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".gz")
_DATA = (*_TABLES, ".zip", ".json", ".geojson", ".gpkg")
_NO_DATA = (".", "~", "readme", "scenario", "massproj-template")


def _is_place_list(path: Path) -> bool:
    return path.name.casefold().partition(".")[0] == "places" and path.suffix.lower() in _TABLES


def is_another_place(paths: Sequence[Path]) -> bool:
    """A list of the bundled towns is only a grouping of them, unless their ages come with it."""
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
    """By way of the files that an import would write, so that the two are the same dataset."""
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
    dataset, found = without_people(places), list[Observation]()
    for table in filter(_is_population, contents.figures):
        with report.collecting():
            found += read_figures(table, dataset, report)
    report.refuse_if_any()

    dataset = with_people(dataset, found, report)
    listed = TableInfo(origin([lists[0].name]), str(dataset.launch_year), "count")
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
