"""Match a file's features to towns, and return each town's shape in degrees."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
import shapely

from projection_engine.arrays import Floats
from projection_engine.dataset.places import TOWN, Place, Places
from projection_engine.errors import InputError, quoted
from projection_engine.geometry.locating import System, find_system
from projection_engine.geometry.tiling import Geometries
from projection_engine.importing.boundaries.layers import Layer
from projection_engine.importing.reading import cells, headings, sheets
from projection_engine.importing.reading.row_places import placed_rows
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import Report, some

_VINTAGE = re.compile(r"(?<=[a-z]) ?(00|10|20)$")  # as in GEOID20
_STATE_NAMES = ("state", "state name", "stusps", "state abbr", "st")
_GEOID = re.compile(r"(?:\d{7}US)?(\d{1,2})(?:\d{3}|\d{8})")  # a county's, or a subdivision's
_ROWS_AT_ONCE = 90  # under the number of unknown names at which a table is given up
_ISLAND = 0.1  # of its town's area: a smaller shape may lie far from the rest
_MIN_AREA = 0.2  # of the town as it is drawn now
Shapes = dict[Place, shapely.Geometry]


def place_table(layer: Layer, places: Places) -> Table:
    """Return the fields that name places as a table, without other states' features."""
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
    """Return the place of each known feature, by its position in the layer.

    An unknown name is not yet a problem, since its shape may lie outside the state.
    """
    found: dict[int, Place] = {}
    for start in range(0, len(table.rows) if table.header else 0, _ROWS_AT_ONCE):
        part = Table(table.name, table.header, table.rows[start : start + _ROWS_AT_ONCE])
        found |= {number - 1: place for number, _, place in placed_rows(part, places, Report())}
    return found


def report_unknown(table: Table, features: Iterable[int], places: Places, report: Report) -> None:
    """Report why each of these features matches no place."""
    numbers = {at + 1 for at in features}
    rows = [(number, row) for number, row in table.rows if number in numbers]
    list(placed_rows(Table(table.name, table.header, rows), places, report))


def _in_the_state(columns: dict[str, list[str]], count: int, places: Places) -> list[int]:
    """Return the positions of the features that no field puts in another state."""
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
    return "" if is_nan else cells.cleaned(sheets.as_text(value))


def town_shapes(
    name: str, layers: Sequence[Layer], places: Places, drawn: Geometries | None, report: Report
) -> Shapes:
    """Return towns' shapes from the layer with the most towns, and any with only others."""
    usable, reasons = [], []
    for layer in layers:
        try:
            usable.append((layer, *_towns_in(layer, places)))
        except InputError as error:
            reasons.append(str(error))
    if not usable:
        raise InputError("\n".join(reasons) or f"{name} has no layer of shapes.")
    shapes: Shapes = {}
    skipped = [layer.name for layer in layers]
    for layer, table, towns in sorted(usable, key=lambda u: (-len({*u[2].values()}), len(u[2]))):
        if shapes.keys().isdisjoint(towns.values()):
            shapes |= _placed(layer, table, towns, places, drawn, report)
            skipped.remove(layer.name)
    if skipped:
        report.note(f"Skipped {some(skipped)}: another layer has the towns.")
    return shapes


def _towns_in(layer: Layer, places: Places) -> tuple[Table, dict[int, Place]]:
    """Return a layer's table of places and each feature's town, or refuse the layer."""
    is_area = shapely.get_dimensions(layer.shapes) == 2
    if not is_area.any():
        held = "only points or lines" if shapely.is_geometry(layer.shapes).any() else "no shapes"
        raise InputError(f"{layer.name} has {held}. Give the layer of the towns' polygons.")
    table = place_table(layer, places)
    if not table.header:
        fields = some([quoted(field) for field in layer.fields]) or "none"
        raise InputError(
            f"{layer.name} has no field that names the towns (its fields: {fields}). "
            "Add one called town or GEOID."
        )
    found = {at: place for at, place in feature_places(table, places).items() if is_area[at]}
    if larger := [place.name for place in found.values() if place.level != TOWN]:
        raise InputError(
            f"{layer.name} has shapes for {some(larger)}. Give only towns, from which every "
            "larger place is drawn."
        )
    if not found:
        raise InputError(f"{layer.name} has no town of {places.state.name}.")
    return table, found


def _placed(
    layer: Layer,
    table: Table,
    towns: Mapping[int, Place],
    places: Places,
    drawn: Geometries | None,
    report: Report,
) -> Shapes:
    """Return each town's whole shape in degrees, and report features that are out of place."""
    shapes = _in_degrees(layer, towns, _known_points(places, drawn), report)
    unknown = [n - 1 for n, _ in table.rows if n - 1 not in towns and shapes[n - 1] is not None]
    if drawn is not None:
        inside = np.zeros(len(shapes), dtype=bool)
        inside[shapely.STRtree(drawn).query(shapely.point_on_surface(shapes), "within")[0]] = True
        unknown = [at for at in unknown if inside[at]]
        astray = {at for at, town in towns.items() if _is_far(shapes[at], drawn[town.towns[0]])}
        for at in sorted(at for at in astray if inside[at]):
            report.problem(
                f"{table.at(at + 1)}: this shape is far from {towns[at].name}. Correct its name."
            )
        towns = {at: town for at, town in towns.items() if at not in astray}
    if drawn is not None or len(set(towns.values())) < len(places.at_level(TOWN)):
        report_unknown(table, unknown, places, report)
    if left_out := len(shapes) - len(towns):
        report.note(
            f"{layer.name}: left out {left_out:,} of its features, as water, not polygons, or "
            f"outside {places.state.name}."
        )

    pieces = defaultdict(list)
    for at, town in towns.items():
        pieces[town].append(shapes[at])
    whole = {town: shapely.union_all(own) for town, own in pieces.items()}
    if drawn is not None and whole:
        sizes = [shape.area / drawn[town.towns[0]].area for town, shape in whole.items()]
        if np.median(sizes) < _MIN_AREA:
            raise InputError(f"{layer.name}: its shapes are too small to be whole towns.")
    return whole


def _in_degrees(
    layer: Layer, towns: Mapping[int, Place], known: Floats, report: Report
) -> Geometries:
    """Return a layer's valid polygons in degrees, with None for any other feature."""
    shapes = layer.shapes.copy()
    shapes[shapely.get_dimensions(shapes) != 2] = None
    _refuse_unless(np.isfinite(shapely.get_coordinates(shapes)).all(), layer)
    positions = np.array([town.towns[0] for town in towns.values()])
    system = find_system(shapes[list(towns)], layer.crs, positions, known[positions])
    if system is None:
        raise InputError(
            f"{layer.name}: its shapes are not where these towns are. Its coordinate system is "
            "missing or wrong, or they are another state's. Set the system in a GIS."
        )
    if system != System(layer.crs or ""):
        report.note(
            f"{layer.name}: its coordinate system is missing or wrong. It is read as {system}."
        )
    shapes = system.in_degrees(shapes)
    _refuse_unless((np.abs(shapely.get_coordinates(shapes)) <= (180, 90)).all(), layer)
    shapes = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
    for at in np.flatnonzero(
        shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    ):
        parts = shapely.get_parts(shapes[at])
        shapes[at] = shapely.union_all(parts[shapely.area(parts) > 0])
    return shapes


def _refuse_unless(is_on_earth: np.bool_, layer: Layer) -> None:
    if not is_on_earth:
        raise InputError(f"{layer.name} has points that are not on the earth. Export it again.")


def _known_points(places: Places, drawn: Geometries | None) -> Floats:
    """Return each town's longitude and latitude, or NaN where the dataset has none."""
    if drawn is not None:
        return shapely.bounds(drawn).reshape(-1, 2, 2).mean(axis=1)
    blank = [""] * len(places.at_level(TOWN))
    axes = (pd.Series(places.facts.get(axis, blank)) for axis in ("lon", "lat"))
    return np.column_stack([pd.to_numeric(axis, errors="coerce") for axis in axes])


def _is_far(shape: shapely.Geometry, town: shapely.Geometry) -> bool:
    apart = shape.envelope.distance(town.envelope)
    return bool(shape.area > _ISLAND * town.area and apart > np.sqrt(town.area))
