"""A workbook of a dataset's current values, and the cells that a user has edited in one."""

import json
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES, Floats
from projection_engine.dataset.default_rates import uses_default_rates
from projection_engine.dataset.folder import bundled_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import COUNTY, STATE, TOWN, Place
from projection_engine.dataset.tables.schools import GRADES
from projection_engine.errors import InputError
from projection_engine.files import APP_ROOT
from projection_engine.importing.kinds.enrollment import NOT_COUNTED, stored_counts
from projection_engine.importing.reading.cells import cleaned
from projection_engine.importing.reading.headings import BIRTH_RATE, DEATH_RATE
from projection_engine.importing.reading.sheets import Sheet, as_text
from projection_engine.importing.reading.table import Table, header_row
from projection_engine.importing.report import Report
from projection_engine.spreadsheets import to_workbook

ABOUT_SHEET = "About"
_ORIGINALS_SHEET = "Original values"
_VERSION = "massproj template version 2"
# Version 1 had no original values. These are the checksums of its rows for the bundled dataset.
_VERSION_1_ROWS = APP_ROOT / "data" / "template_1_checksums.txt"
# The columns that name a sheet's row, and how many of them name the rows that are read together.
_KEYS = {
    "Population": (("town", "year", "sex"), 2),
    "Group quarters": (("town", "year", "sex"), 2),
    "Fertility": (("county", "age"), 2),
    "Mortality": (("county", "sex", "age"), 3),
    "Pipeline": (("town",), 1),
    "Groupings": (("town",), 0),
    "Control totals": (("place", "year"), 2),
    "Enrollment": (("district code", "school year"), 2),
}
_ABOUT = (
    (
        "Edit any sheet, save, and run: massproj data import FILE --out DIR. If this "
        "workbook is from a dataset of your own, add --dataset and its folder. Or upload the "
        "workbook on the dashboard's Data page."
    ),
    (
        "Only the cells that you change count. You may sort rows, and delete sheets or the rows of "
        f"whole towns. Keep the sheet {_ORIGINALS_SHEET}, which is how your changes are found."
    ),
    "Most of these values are estimates. The Data page, or massproj data check, says which.",
    (
        "Births, Deaths, Households and Control totals take your own figures, and may stay empty. "
        "Births and deaths are by residence; a year may be a span such as 2020-2024, and the "
        "columns for age and sex may stay empty."
    ),
    "In Groupings, add a column to make a new kind of area, such as School district.",
    "In Enrollment, add a row for each of a district's other school years.",
)

Record = dict[str, str]  # a row's cells, by heading
Key = tuple[str, ...]  # a sheet's name, and then the cells that name a row


def template_workbook(dataset: Dataset) -> bytes:
    """Return an Excel workbook of the dataset's values, for a user to edit."""
    sheets = _sheets(dataset)
    # A line of JSON for each row cannot be taken for a table to edit, or be sorted apart.
    rows = [(key[0], json.dumps(record)) for key, record in _records(sheets).items()]
    originals = pd.DataFrame(rows, columns=[_VERSION, "Do not edit this sheet"])
    return to_workbook({**sheets, _ORIGINALS_SHEET: originals})


@dataclass
class TemplateEdits:
    """Finds what was edited in templates, and keeps track of the untouched cells beside it."""

    untouched: dict[tuple[str, int], tuple[Key, Record]] = field(default_factory=dict)

    def edited_sheets(self, sheets: list[Sheet], report: Report) -> list[Sheet] | None:
        """Return a template's sheets without the untouched rows, or None for any other file."""
        named = {sheet.name.rpartition(", sheet ")[2]: sheet for sheet in sheets}
        originals = _originals(named.pop(_ORIGINALS_SHEET)) if _ORIGINALS_SHEET in named else None
        rows = {name: _rows(name, sheet) for name, sheet in named.items() if name in _KEYS}
        if not originals:
            every = [(key, record) for own in rows.values() for key, record in own.values()]
            originals = {k: r for k, r in every if checksum(k[0], r) in _bundled_checksums()}
            if len(originals) <= len(every) / 2:
                return None
            report.note(
                "This template does not carry its original values. A row counts if it differs "
                "from the bundled template, of this release or the last."
            )
            # An edited town's other figures may be older estimates, so the town is taken whole.
            edited = {_group(key) for key, record in every if originals.get(key) != record}
            originals = {k: r for k, r in originals.items() if _group(k) not in edited}
        kept = (self._edited(s, rows.get(name, {}), originals) for name, s in named.items())
        return [sheet for sheet in kept if sheet]

    def _edited(
        self, sheet: Sheet, rows: Mapping[int, tuple[Key, Record]], originals: Mapping[Key, Record]
    ) -> Sheet | None:
        """Return a sheet with only its edited groups of rows, or None if nothing was edited."""
        edited = set()
        for at, (key, record) in rows.items():
            old = originals.get(key, {})
            same = {h: c for h, c in record.items() if _plain(c) == _plain(old.get(h, ""))}
            self.untouched[sheet.name, at + 1] = key, same if old else {}
            if same != record:
                edited.add(_group(key))
        if rows and not edited:
            return None
        # Rows are emptied and not removed, so that messages give the workbook's row numbers.
        gone = {at for at, (key, _) in rows.items() if _group(key) not in edited}
        return replace(sheet, rows=[[] if at in gone else r for at, r in enumerate(sheet.rows)])

    def with_current_values(self, table: Table, dataset: Dataset) -> Table:
        """Return the table with the dataset's present values in its untouched cells."""
        if not any((table.name, number) in self.untouched for number, _ in table.rows):
            return table
        present, rows = _records(_sheets(dataset)), []
        for number, row in table.rows:
            key, same = self.untouched.get((table.name, number), ((), {}))
            now = {h: cell for h, cell in present.get(key, {}).items() if h in same}
            rows.append((number, [now.get(h, c) for h, c in zip(table.header, row, strict=True)]))
        return replace(table, rows=rows)


def checksum(sheet: str, record: Record) -> str:
    """Return a checksum of a row's filled cells, in any order."""
    cells = sorted(f"{heading}={_plain(cell)}" for heading, cell in record.items() if cell)
    return f"{zlib.crc32('|'.join([sheet, *cells]).encode()):08x}"


@cache
def _bundled_checksums() -> frozenset[str]:
    present = (checksum(key[0], r) for key, r in _records(_sheets(bundled_dataset())).items())
    return frozenset([*present, *_VERSION_1_ROWS.read_text(encoding="ascii").split()])


def _originals(sheet: Sheet) -> dict[Key, Record]:
    try:
        rows = [row[:2] for row in sheet.rows if any(row)]
        records = [(name, json.loads(text)) for name, text in rows if name != _VERSION]
        return {_key(name, r): {h: str(c) for h, c in r.items()} for name, r in records}
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{sheet.name} was changed, or is from a newer massproj. Undo the change, or copy "
            "your edits to a new template."
        ) from error


def _rows(name: str, sheet: Sheet) -> dict[int, tuple[Key, Record]]:
    """Return a sheet's rows by position, or none if it lacks the template's headings."""
    top = header_row(sheet, *_KEYS[name][0])
    if top is None:
        return {}
    filled = ((at, row) for at, row in enumerate(sheet.rows) if at > top and any(row))
    records = {at: dict(zip(sheet.rows[top], row, strict=False)) for at, row in filled}
    return {at: (_key(name, record), record) for at, record in records.items()}


def _records(sheets: Mapping[str, pd.DataFrame]) -> dict[Key, Record]:
    rows = (
        (name, {cleaned(str(heading)): cleaned(as_text(cell)) for heading, cell in row.items()})
        for name, frame in sheets.items()
        if name in _KEYS
        for row in frame.to_dict("records")
    )
    return {_key(name, record): record for name, record in rows}


def _key(sheet: str, record: Record) -> Key:
    cells = {heading.casefold(): cell for heading, cell in record.items()}
    return (sheet, *(_plain(cells.get(heading, "")) for heading in _KEYS[sheet][0]))


def _group(key: Key) -> Key:
    return key[: 1 + _KEYS[key[0]][1]]


def _plain(cell: str) -> str:
    """Return a cell without the last digits that a spreadsheet may change when it saves."""
    with suppress(ValueError):
        return f"{float(cell):.10g}"
    return cell


def _sheets(dataset: Dataset) -> dict[str, pd.DataFrame]:
    """Return the template's sheets, by name."""
    grids, towns = dataset.grids, dataset.places.at_level(TOWN)
    sheets = {ABOUT_SHEET: pd.DataFrame({f"{dataset.name}: a massproj template": _ABOUT})}
    censuses = dataset.ages_by_census()
    sheets["Population"] = pd.concat(_wide(dataset, year, p) for year, p in censuses.items())
    if quarters := grids.get("group_quarters"):
        sheets["Group quarters"] = _wide(dataset, dataset.launch_year, quarters["population"])
    for name, measure in (("fertility", BIRTH_RATE), ("mortality", DEATH_RATE)):
        if name in grids and not uses_default_rates(dataset, name):
            sheets[name.capitalize()] = _rates(dataset, grids[name]["rate"], measure)
    if homes := grids.get("pipeline"):
        stages = {stage: units.astype(np.int64) for stage, units in homes.columns.items()}
        sheets["Pipeline"] = pd.DataFrame({"town": _names(towns), **stages})
    sheets["Groupings"] = pd.DataFrame({"town": _names(towns), **_groupings(dataset)})
    controls = [(c.place.id, c.year, round(c.population)) for c in dataset.controls]
    sheets["Control totals"] = pd.DataFrame(controls, columns=["place", "year", "population"])
    sheets["Births"] = pd.DataFrame(columns=["place", "year", "age of mother", "births"])
    sheets["Deaths"] = pd.DataFrame(columns=["place", "year", "sex", "age", "deaths"])
    sheets["Households"] = pd.DataFrame(columns=["town", "tenure", "age", "households"])
    if "enrollment" in grids:
        sheets["Enrollment"] = _enrollment(dataset)
    return sheets


def _names(places: Sequence[Place]) -> list[str]:
    return [place.name for place in places]


def _wide(dataset: Dataset, year: int, cells: Floats) -> pd.DataFrame:
    names = _names(dataset.places.at_level(TOWN))
    rows = pd.MultiIndex.from_product([names, [year], SEXES], names=["town", "year", "sex"])
    people = cells.reshape(len(rows), -1).astype(np.int64)
    return pd.DataFrame(people, index=rows, columns=list(dataset.ages.labels)).reset_index()


def _rates(dataset: Dataset, rates: Floats, measure: str) -> pd.DataFrame:
    axes = {
        COUNTY: _names(dataset.places.at_level(COUNTY)),
        "sex": SEXES,
        "age": dataset.ages.labels,
    }
    if measure == BIRTH_RATE:
        del axes["sex"]
    rows = pd.MultiIndex.from_product([list(labels) for labels in axes.values()], names=list(axes))
    return pd.DataFrame({measure: rates.ravel()}, index=rows).reset_index()


def _enrollment(dataset: Dataset) -> pd.DataFrame:
    counts, rows = stored_counts(dataset), []
    for fall, at in sorted(counts, key=lambda key: key[::-1]):
        district = dataset.places.districts.all[at]
        pupils = [None if n == NOT_COUNTED else int(n) for n in counts[fall, at]]
        rows.append([district.name, district.aliases[0], f"{fall}-{fall + 1}", *pupils])
    columns = ["district", "district code", "school year", *GRADES]
    return pd.DataFrame(rows, columns=columns, dtype=object)


def _groupings(dataset: Dataset) -> dict[str, list[str]]:
    return {
        level.label: [area.name if area else "" for area in dataset.places.parents(level.id)]
        for level in dataset.places.levels.values()
        if level.id not in (STATE, TOWN, COUNTY)
    }
