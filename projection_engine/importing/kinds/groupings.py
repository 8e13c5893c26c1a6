"""Import groupings of towns: a column for each kind of area, with each town's area in it."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from projection_engine.dataset.model import Dataset, TableInfo
from projection_engine.dataset.place_tables import ALIAS_SEPARATOR
from projection_engine.dataset.places import AREA, COUNTY, STATE, TOWN, Level, Place
from projection_engine.dataset.spelling import slugify
from projection_engine.dataset.tables import TABLES, schools
from projection_engine.errors import InputError, quoted
from projection_engine.importing.edits import source_of
from projection_engine.importing.reading import cells, headings
from projection_engine.importing.reading.row_places import placed_rows
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import Report, some

_NO_GROUPING = re.compile(
    r"notes?|sources?|comments?|remarks?|id|aliases|town id|lat|lon|"
    r"contact( name| person)?|e ?mail|phone|address|web ?site"
)
_NO_AREA = re.compile(r"#?n/a|na|none|not applicable|-+", re.IGNORECASE)
_NUMBERED = re.compile(r"district|zone|region|group|area|ward|tier")
_NO_NAME = re.compile(r"n/?a|suppressed|[$]?[\d.,]+ ?(k|m|%|sq.*|acres)", re.IGNORECASE)
_TOWN_ROLES = ("name", "geoid", "town_id", "cousub", "code")
_MAX_NAME_LENGTH = 100
_MAX_LEVELS = 30


def is_grouping(table: Table) -> bool:
    """Return whether a table only puts towns in areas, or has a heading for a kind of area."""
    columns = _columns(table)
    others = (at for at in range(len(table.header)) if at not in (*columns, *table.roles.values()))
    has_numbers = any(row[at][:1].isdigit() for at in others for _, row in table.rows)
    is_named = any(_NUMBERED.search(cells.words(table.header[at])) for at in columns)
    has_measure = any(headings.measure_in(heading) for heading in table.header)
    is_plain = not has_numbers or (is_named and not has_measure)
    return bool(set(_TOWN_ROLES) & set(table.roles) and columns and is_plain)


def _columns(table: Table) -> list[int]:
    """Return the columns whose cells are names or numbers of areas."""

    def groups(at: int, heading: str) -> bool:
        word = cells.words(heading)
        if headings.role(heading) not in (None, "area") or not word or _NO_GROUPING.fullmatch(word):
            return False
        values = [row[at] for _, row in table.rows if row[at]]
        names = [v for v in values if any(map(str.isalpha, v)) and not _NO_NAME.fullmatch(v)]
        has_names = len(names) > len(values) / 2
        if not has_names and not all(re.fullmatch(r"\d{1,8}(\.0+)?", value) for value in values):
            return False  # such as a land area
        return has_names or bool(values and _NUMBERED.search(word))

    return [at for at, heading in enumerate(table.header) if groups(at, heading)]


def read_groupings(tables: Sequence[Table], dataset: Dataset, report: Report) -> Dataset:
    """Return the dataset with a level added or changed for each column of areas."""
    for table in tables:
        if not (columns := _columns(table)):
            raise InputError(f"{table.name} has no column of names to group its towns by.")
        rows = list(placed_rows(table.without(columns), dataset.places, report))
        if unused := table.unused(columns):
            report.note(f"{table.name} is taken as a grouping, without {some(unused)}.")
        for at in columns:
            with report.collecting():
                given = _memberships(table, at, rows, report)
                dataset = _with_level(dataset, table, table.header[at], given, report)
    return dataset


def _memberships(
    table: Table, at: int, rows: Sequence[tuple[int, list[str], Place]], report: Report
) -> dict[int, str]:
    """Return the name of each listed town's area in one column, or "" for none."""
    given: dict[int, tuple[int, str]] = {}
    for number, row, place in rows:
        name = re.sub(r"^(\d+)(\.0+)?$", lambda m: f"{table.header[at]} {m[1]}", row[at])
        name = "" if _NO_AREA.fullmatch(name) else name
        if name and (not slugify(name) or len(name) > _MAX_NAME_LENGTH or ALIAS_SEPARATOR in name):
            report.problem(
                f"{table.at(number)}: {quoted(name)} under {quoted(table.header[at])} is not a "
                f"name of up to {_MAX_NAME_LENGTH} letters and digits."
            )
            continue
        for town in place.towns.tolist():
            first, earlier = given.setdefault(town, (number, name))
            if slugify(earlier) != slugify(name):
                report.problem(
                    f"{table.name}, rows {first} and {number}: {place.name} is in both "
                    f"{quoted(earlier)} and {quoted(name)}. Give the second its own column."
                )
    return {town: name for town, (_, name) in given.items()}


def _with_level(
    dataset: Dataset, table: Table, heading: str, given: Mapping[int, str], report: Report
) -> Dataset:
    """Return the dataset with these towns moved to their areas of one level."""
    places, level = dataset.places, _level(dataset, table, heading)
    is_new = level.id not in places.levels
    old = [None] * len(dataset.launch) if is_new else places.parents(level.id)
    known = {
        slugify(name): place
        for place in filter(None, old)
        for name in (*place.aliases, place.slug, place.name)
    }
    members: dict[Place, list[int]] = defaultdict(list)
    for town, parent in enumerate(old):
        name = given.get(town, parent.name if parent else "")
        if slug := slugify(name):
            fresh = Place(f"{level.id}:{slug}", name, level.id, np.array([], dtype=np.int64))
            members[known.setdefault(slug, fresh)].append(town)
    areas = [replace(place, towns=np.array(towns)) for place, towns in members.items()]
    report.note(f"Read the grouping {quoted(level.label)}: {some([area.name for area in areas])}.")
    changed = replace(
        places,
        levels={**places.levels, level.id: level},
        all=(*(place for place in places.all if place.level != level.id), *areas),
    )
    if changed.parents(level.id) == old:
        return dataset
    # The school tables' districts and grades are no grouping, though a grouping may share a name.
    by_area = (name for name in dataset.grids if name not in schools.TABLES)
    used = {COUNTY, *(axis for name in by_area for axis in TABLES[name].axes)}
    if level.id in used | {control.place.level for control in dataset.controls}:
        raise InputError(
            f"{table.name}: the dataset has figures for each {level.label}, so their towns cannot "
            f"change. Give the column {quoted(heading)} another name, such as Own {heading}."
        )
    if len(changed.levels) > _MAX_LEVELS:
        raise InputError(f"{table.name}: a dataset has at most {_MAX_LEVELS} kinds of area.")
    about = dataset.tables["areas"]
    source = f"{about.source}. {level.label}: {source_of([table.name])}"
    return replace(
        dataset,
        places=changed,
        tables={**dataset.tables, "areas": TableInfo(source, about.years, about.kind)},
        outlines={name: text for name, text in dataset.outlines.items() if name != level.id},
    )


def _level(dataset: Dataset, table: Table, heading: str) -> Level:
    """Return the dataset's level that a heading names, or else a new one."""
    slug = slugify(heading)[:_MAX_NAME_LENGTH]
    for level in dataset.places.levels.values():
        if slug in (level.id, slugify(level.label)) and level.id not in (STATE, TOWN):
            return level
    # These are taken by towns.csv's own columns, and by a scenario's areas.
    taken = (STATE, TOWN, AREA, "name", "aliases", *dataset.places.facts)
    slug = f"own-{slug}" if slug in taken else slug
    if not slug.isascii():
        raise InputError(f"{table.name}: write the heading {quoted(heading)} in Latin letters.")
    label = heading.replace("_", " ")
    label = label[0].upper() + label[1:]
    return Level(slug, label, label if label.endswith("s") else f"{label}s")
