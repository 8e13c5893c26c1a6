"""Import a housing pipeline: a list of projects, such as MassBuilds, or towns' homes by stage."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN, Place, Places
from projection_engine.errors import InputError
from projection_engine.importing.edits import source_of, towns_of, with_columns
from projection_engine.importing.reading import cells, labels
from projection_engine.importing.reading.row_places import placed_rows
from projection_engine.importing.reading.sheets import Row, Sheet
from projection_engine.importing.reading.table import Table, header_row, table_under
from projection_engine.importing.report import Report, some

STAGES = {
    "completed": r"completed?|built|occupied",
    "committed": r"committed|(under |in )?construction|approved|permitted",
    "proposed": r"proposed|planning|planned|projected|under review|in review",
}
_DROPPED = r"stalled|cancell?ed|withdrawn|denied"
_UNITS = r"((total|net|new|net new|residential|housing|dwelling) )*(units|homes|dwellings)|hu"
_YEAR = r"(start |completion )?year( compl| completed| built)?"
_PROJECTS = re.compile(
    r"\b(status|stage|pipeline|projects?|developments?|proposed|planned|new (units|homes))\b"
)
_MAX_HOMES = 100_000
_MASSBUILDS_COLUMNS = ("municipal(ity)?", "status", "hu", "year compl", "stalled")


def is_pipeline(table: Table) -> bool:
    """Return whether a table's words say that its homes are new, and not the stock."""
    words = cells.words(" ".join([*table.header, *labels.labels(table)]))
    is_list = has_homes(table) and bool(_PROJECTS.search(words))
    return (is_list or _has_stages(table)) and not {"age", "sex"} & set(table.roles)


def has_homes(table: Table) -> bool:
    return table.column(_UNITS) is not None


def _has_stages(table: Table) -> bool:
    return any(table.column(stage) is not None for stage in STAGES)


def read_pipeline(tables: Sequence[Table], dataset: Dataset, report: Report) -> Dataset:
    """Return the dataset with the whole pipeline replaced in each town that is named."""
    if not tables:
        return dataset
    homes = np.zeros((len(STAGES), len(dataset.launch)))
    named: dict[Place, str] = {}
    for table in tables:
        _add(table, homes, named, dataset, report)
    if not named:
        return dataset
    report.note(f"Read a pipeline of {homes.sum():,.0f} homes for {some(list(named.values()))}.")
    if old := dataset.grids.get("pipeline"):
        others = ~towns_of(named, dataset)
        homes[:, others] = [old[stage][others] for stage in STAGES]
    columns = dict(zip(STAGES, homes, strict=True))
    # A list of projects has no year of its own, and is as of its import.
    source, year = source_of(table.name for table in tables), str(datetime.now(UTC).year)
    return with_columns(dataset, "pipeline", columns, source, year)


def _add(
    table: Table, homes: Floats, named: dict[Place, str], dataset: Dataset, report: Report
) -> None:
    """Add one table's homes to `homes`, by stage and town, and its towns to `named`."""
    is_list = not _has_stages(table)
    if is_list and not has_homes(table):
        raise InputError(f"{table.name} has no column of homes. Call it units.")
    if is_list and table.column("status|stage") is None:
        report.note(f"{table.name} has no status column, so its homes are taken as proposed.")
    left_out = []
    for number, row, place in placed_rows(table, dataset.places, report):
        with report.collecting():
            if place.level != TOWN:
                raise InputError(f"{table.at(number)}: {place.name} is not a town. Give one.")
            if place in named and not is_list:
                raise InputError(f"{table.at(number)}: {place.name} comes twice. Keep one.")
            named[place] = place.name
            stages = list(_stages(table, number, row, dataset, is_list=is_list))
            left_out += [number] * (not stages)
            for stage, at in stages:
                units = table.parsed(number, row, at, _units)
                homes[list(STAGES).index(stage), place.towns] += units
    if left_out:
        report.note(
            f"{table.name}: left out projects that are stalled, canceled or built before "
            f"{dataset.launch_year}, in rows {some(left_out)}."
        )


def _stages(
    table: Table, number: int, row: Row, dataset: Dataset, *, is_list: bool
) -> Iterator[tuple[str, int]]:
    """Yield each stage that a row counts toward, with the column of its homes."""
    if not is_list:
        yield from ((s, at) for s in STAGES if (at := table.column(s)) is not None)
        return
    status, stalled, year = map(table.column, ("status|stage", "stalled", _YEAR))
    is_dropped = status is not None and re.fullmatch(_DROPPED, cells.words(row[status]))
    if is_dropped or (stalled is not None and row[stalled].casefold() in ("true", "yes", "1")):
        return
    stage = "proposed" if status is None else table.parsed(number, row, status, _stage)
    # Homes that stood at the launch are in its count already.
    built = row[year][:4] if year is not None and stage == "completed" else ""
    if not (re.fullmatch("[0-9]{4}", built) and int(built) < dataset.launch_year):
        yield stage, table.column(_UNITS) or 0


def _stage(text: str) -> str:
    for stage, form in STAGES.items():
        if re.fullmatch(form, cells.words(text)):
            return stage
    raise InputError("is not a stage. Write completed, committed, proposed or canceled")


def _units(text: str) -> float:
    units = cells.number(text)
    if units % 1 or units > _MAX_HOMES:
        raise InputError(f"must be a whole number of homes, up to {_MAX_HOMES:,}")
    return units


def read_massbuilds(sheet: Sheet, places: Places, report: Report) -> Table | None:
    """Return a MassBuilds export's projects that have homes, as a plain list.

    In that export, `name` is the project and `municipal` is its town.
    """
    at = header_row(sheet, "municipal(ity)?", "status", "hu")
    if at is None:
        return None
    table = table_under(sheet, at, report)
    kept = [column for form in _MASSBUILDS_COLUMNS if (column := table.column(form)) is not None]
    rows = [(number, [row[column] for column in kept]) for number, row in table.rows]
    rows = [
        (number, row) for number, row in rows if row[_MASSBUILDS_COLUMNS.index("hu")].strip("0.")
    ]
    # Some projects have no town, or are in Devens, which is none.
    if stray := [number for number, row in rows if not places.named(row[0])]:
        report.note(f"{table.name}: left out projects in no known town, in rows {some(stray)}.")
    in_towns = [(number, row) for number, row in rows if number not in stray]
    return Table(table.name, [table.header[column] for column in kept], in_towns)
