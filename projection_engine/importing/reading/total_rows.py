"""Compare a row of totals with the places that it stands for."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from projection_engine.dataset.places import Place
from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading import cells
from projection_engine.importing.reading.headings import BIRTH_RATE, DEATH_RATE, Figures
from projection_engine.importing.reading.row_places import is_total, total_label
from projection_engine.importing.reading.sheets import Row
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import Report, some

_ROUNDING = 0.001  # how far a subtotal may be from the sum of rounded parts, with a person a part
# "Berkshire total" and "Subtotal" do not say which rows they cover.
_OVER_ALL_ROWS = re.compile(r"(grand |state |statewide )?totals?|sum|all( towns)?")

Placed = Sequence[tuple[Row, Place]]


def beyond_rounding(total: float, added: float, parts: int) -> bool:
    """Return whether a total differs from its parts by more than rounding explains."""
    return abs(total - added) > min(parts / 2, 1 + _ROUNDING * total)


def note_uneven_totals(
    table: Table, columns: Mapping[int, Figures], placed: Placed, mark: str | None, report: Report
) -> None:
    """Note totals that differ from their places. It is no error, as they may cover more."""
    counts = [at for at, f in columns.items() if f.measure not in (BIRTH_RATE, DEATH_RATE)]
    uneven = []
    for number, row, parts in _totals_with_parts(table, placed):
        for at in counts:
            try:
                total = cells.number(row[at], mark)
                added = sum(cells.number(part[at], mark) for part in parts)
            except InputError:
                continue  # a figure is blank or suppressed
            if beyond_rounding(total, added, len(parts)):
                heading = quoted(table.header[at])
                uneven.append(f"row {number} under {heading} ({total:,.0f} against {added:,.0f})")
    if uneven:
        report.note(
            f"{table.name}: the total differs from the sum of its places in {some(uneven)}. Check "
            "the figures, unless the total covers more places."
        )


def _totals_with_parts(table: Table, placed: Placed) -> Iterator[tuple[int, Row, list[Row]]]:
    """Yield each row of totals, with the rows of the same year, sex, age and county."""
    totals: dict[tuple[int, ...], dict[tuple[str, ...], list[tuple[int, Row]]]] = {}
    for number, row in table.rows:
        label = total_label(row, [row[at] for at in table.place_columns.values()])
        if label and _OVER_ALL_ROWS.fullmatch(cells.words(label)):
            named = tuple(at for at in table.roles.values() if row[at] and not is_total(row[at]))
            key = tuple(row[at] for at in named)
            totals.setdefault(named, {}).setdefault(key, []).append((number, row))
    for named, by_key in totals.items():
        agreeing = defaultdict(list)
        for row, place in placed:
            agreeing[tuple(row[at] for at in named)].append((row, place))
        for key, ((number, row), *twins) in by_key.items():
            # Totals that read alike must each be for a block of rows.
            if not twins and (parts := _counted_once(table, agreeing[key])):
                yield number, row, parts


def _counted_once(table: Table, parts: Placed) -> list[Row]:
    """Return rows that count each person once, or none if their places are nested."""
    towns = [place.towns for place in {place for _, place in parts}]
    if not towns or np.bincount(np.concatenate(towns)).max(initial=0) > 1:
        return []
    by_place: dict[tuple[Place, str], list[Row]] = defaultdict(list)
    year = table.roles.get("year")
    for row, place in parts:
        by_place[place, "" if year is None else row[year]].append(row)
    for at in (table.roles[role] for role in ("sex", "tenure", "age") if role in table.roles):
        for key, rows in by_place.items():
            by_place[key] = [row for row in rows if is_total(row[at])] or rows
    return [row for rows in by_place.values() for row in rows]
