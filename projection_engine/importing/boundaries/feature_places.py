"""Which place each feature of a layer is, by the Census Bureau's fields or anyone else's."""

import re
from collections.abc import Iterable

from projection_engine.dataset.places import TOWN, Place, Places
from projection_engine.importing.boundaries.layers import Layer
from projection_engine.importing.reading import cells, headings, workbooks
from projection_engine.importing.reading.row_places import placed_rows
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import Report

_VINTAGE = re.compile(r"(?<=[a-z]) ?(00|10|20)$")  # as in GEOID20
_STATE_NAMES = ("state", "state name", "stusps", "state abbr", "st")
_GEOID = re.compile(r"(?:\d{7}US)?(\d{1,2})(?:\d{3}|\d{8})")  # a county's, or a subdivision's
_ROWS_AT_ONCE = 90  # under the number of unknown names at which a table is given up


def place_table(layer: Layer, places: Places) -> Table:
    """The fields that name a place, for the features that they do not put in another state."""
    columns = {
        _VINTAGE.sub("", cells.words(name)): [_text(value) for value in values]
        for name, values in layer.fields.items()
    }
    ours = _in_the_state(columns, len(layer.shapes), places)
    used = {
        name: own for name, own in columns.items() if headings.role(name) in headings.PLACE_ROLES
    }
    if not {"name", "geoid", "town_id", "cousub"} & {headings.role(name) for name in used}:
        named = {name: _towns_named(own, places) for name, own in columns.items()}
        if any(named.values()):
            used["town"] = columns[max(named, key=named.__getitem__)]
    header = sorted(used, key=lambda name: name == "name")  # TOWN says more than NAME
    return Table(layer.name, header, [(at + 1, [used[h][at] for h in header]) for at in ours])


def feature_places(table: Table, places: Places) -> dict[int, Place]:
    """By position in the layer. An unknown name is no fault yet, as it may be over the border."""
    found: dict[int, Place] = {}
    for start in range(0, len(table.rows) if table.header else 0, _ROWS_AT_ONCE):
        part = Table(table.name, table.header, table.rows[start : start + _ROWS_AT_ONCE])
        found |= {number - 1: place for number, _, place in placed_rows(part, places, Report())}
    return found


def report_unknown(table: Table, features: Iterable[int], places: Places, report: Report) -> None:
    numbers = {at + 1 for at in features}
    rows = [(number, row) for number, row in table.rows if number in numbers]
    list(placed_rows(Table(table.name, table.header, rows), places, report))


def _in_the_state(columns: dict[str, list[str]], count: int, places: Places) -> list[int]:
    geoids = (alias for place in places.all for alias in place.aliases if len(alias) in (5, 10))
    codes = set(map(_state_of, geoids)) - {""}
    ours = list(range(count))
    for name, values in columns.items():
        if name in _STATE_NAMES:
            known = {value for value in set(values) if not value.isdigit() and places.named(value)}
            ours = [at for at in ours if not known or values[at] in known or not values[at]]
        elif codes and name == "statefp":
            ours = [at for at in ours if values[at].lstrip("0") in codes or not values[at]]
        elif codes and name in ("geoid", "geo id"):
            is_whole = [len(value) >= 9 and _state_of(value) for value in values]
            ours = [at for at in ours if not is_whole[at] or is_whole[at] in codes]
    return ours


def _state_of(geoid: str) -> str:
    match = _GEOID.fullmatch(geoid)
    return match[1].lstrip("0") if match else ""


def _towns_named(values: Iterable[str], places: Places) -> int:
    names = (value for value in set(values) if value[:1].isalpha())
    return sum(any(place.level == TOWN for place in places.named(name)) for name in names)


def _text(value: object) -> str:
    is_nan = value != value
    return "" if is_nan else cells.cleaned(workbooks.as_text(value))
