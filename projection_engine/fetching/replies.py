"""Check the Census Bureau's replies against a dataset's places."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN, Place, Places
from projection_engine.errors import InputError, quoted
from projection_engine.fetching.catalog import CensusTable
from projection_engine.fetching.service import fetch_failure
from projection_engine.importing.report import Report, some

_CODE_WIDTHS = {"state": 2, "county": 3, "county subdivision": 5}
_WATER = "00000"  # the subdivision code of open water


def geoids(town: Place) -> list[str]:
    """Return a town's GEOIDs: two digits for the state, three for the county, five for the town."""
    return [alias for alias in town.aliases if re.fullmatch(r"[0-9]{10}", alias)]


def counties_by_state(places: Places) -> dict[str, list[str]]:
    """Return the FIPS codes of the counties that hold the dataset's towns, by state code."""
    towns = places.at_level(TOWN)
    if uncoded := [town.name for town in towns if not geoids(town)]:
        raise InputError(
            "The fetch finds towns by the ten-digit GEOID of a county subdivision, and there is "
            f"none for {some(uncoded)}. Add it to the aliases in towns.csv, or download the "
            "tables yourself and use massproj data import."
        )
    counties = defaultdict(list)
    for code in sorted({geoid[:5] for town in towns for geoid in geoids(town)}):
        counties[code[:2]].append(code[2:])
    return dict(counties)


class Subdivision(NamedTuple):
    """One row of a reply. A county subdivision is the Bureau's term for a town."""

    geoid: str
    name: str
    counts: list[int] | None  # the total and its parts; None if any is missing


def subdivisions(text: str, table: CensusTable) -> list[Subdivision]:
    """Parse the API's JSON reply into rows."""
    try:
        header, *rows = json.loads(text)
        records = [dict(zip(header, row, strict=True)) for row in rows]
        return [_subdivision(record, table) for record in records]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise fetch_failure(table.name, "the reply was cut short, or is not the table") from None


def _subdivision(record: Mapping[str, object], table: CensusTable) -> Subdivision:
    geoid = "".join(str(record[part]).zfill(width) for part, width in _CODE_WIDTHS.items())
    values = [str(record[variable]) for variable in table.variables]
    # The Bureau marks a missing figure with null, or a number such as -666666666.
    is_whole = all(re.fullmatch(r"[0-9]{1,9}", value) for value in values)
    return Subdivision(geoid, str(record["NAME"]), list(map(int, values)) if is_whole else None)


def town_table(
    rows: Sequence[Subdivision], table: CensusTable, dataset: Dataset, report: Report
) -> bytes:
    """Check a reply's rows, and return them as JSON for the importer, under the dataset's codes."""
    towns = _match_towns(
        [row for row in rows if not row.geoid.endswith(_WATER)], table, dataset, report
    )
    counts = {town: row.counts for town, row in towns.items() if row.counts}
    if not counts:
        raise InputError(f"{table.name} came with every town's figures marked as missing.")
    if uneven := [town.name for town, (total, *parts) in counts.items() if sum(parts) != total]:
        raise InputError(f"In {table.name}, the ages of {some(uneven)} do not add to the total.")
    if missing := [town.name for town in towns if town not in counts]:
        report.note(f"{table.name} marks figures as missing for {some(missing)}: not replaced.")
    body = [[geoids(town)[-1], table.year, *own[1:]] for town, own in counts.items()]
    return json.dumps([["GEOID", "year", *table.variables[1:]], *body]).encode()


def _match_towns(
    rows: Sequence[Subdivision], table: CensusTable, dataset: Dataset, report: Report
) -> dict[Place, Subdivision]:
    """Return each town's row, and refuse a reply that lacks a town.

    Match by code first, since codes change less often than names, then by name, and last by the
    town's census count.
    """
    towns = dataset.places.at_level(TOWN)
    by_code = {geoid: town for town in towns for geoid in geoids(town)}
    found: dict[Place, Subdivision] = {}
    for row in rows:
        if (town := by_code.get(row.geoid)) and found.setdefault(town, row) != row:
            raise InputError(f"{table.name} has two different rows for {town.name}.")
    unmatched = [row for row in rows if row.geoid not in by_code]
    for is_same in (_has_name, _has_count):
        for town in (town for town in towns if town not in found):
            counties = tuple(geoid[:5] for geoid in geoids(town))
            near = (row for row in unmatched if row.geoid.startswith(counties))
            fitting = [row for row in near if is_same(row, town, table, dataset)]
            if len(fitting) == 1:
                found[town] = row = fitting[0]
                unmatched.remove(row)
                report.note(f"{table.name}: took {_label(row)} as {town.name}.")
    unmatched_names = some([_label(row) for row in unmatched])
    if absent := [town.name for town in towns if town not in found]:
        hint = f" If one is {unmatched_names}, add that code to its aliases in towns.csv."
        raise InputError(f"{table.name} has no row for {some(absent)}.{hint if unmatched else ''}")
    if unmatched:
        report.note(f"{table.name}: left out {unmatched_names}, not in the dataset.")
    return found


def _has_name(row: Subdivision, town: Place, _table: CensusTable, dataset: Dataset) -> bool:
    return town in dataset.places.named(row.name.partition(",")[0])


def _has_count(row: Subdivision, town: Place, table: CensusTable, dataset: Dataset) -> bool:
    census = dataset.grids.get("census_totals")
    if not (row.counts and census and table.year in census.years):
        return False
    count = census.at(table.year, "population")[town.towns[0]]
    return table.replaces == "population" and row.counts[0] == count


def _label(row: Subdivision) -> str:
    return f"{quoted(row.name.partition(',')[0])} ({row.geoid})"
