"""Read places.csv, which lists each place with its parent: the engine's towns and counties."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from projection_engine.dataset.place_tables import ALIAS_SEPARATOR
from projection_engine.dataset.places import AREA, COUNTY, STATE, TOWN, Level, Place, Places
from projection_engine.dataset.spelling import slugify
from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading import cells
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.reading.row_places import heading_subject
from projection_engine.importing.reading.sheets import MAX_TITLE_ROWS, read_sheets
from projection_engine.importing.reading.table import Table, table_under
from projection_engine.importing.report import Report

_LEVEL = r"level|type|kind"
_PARENT = r"parent( name| place)?|within|part of|belongs to"
_NO_LEVEL = re.compile(rf"{_LEVEL}|notes?|comments?|sources?|remarks?")
_GENERIC = {"": "Place", "name": "Place", "parent": "Region", "parent place": "Region"}
_GENERIC |= dict.fromkeys(("within", "part of", "belongs to"), "Region")
LIST_FORM = "Give a row for each place, with its name and its parent's, as in: county,state"
_ABOVE = {"State": "Nation", "Province": "Nation", "County": "State"}


@dataclass(frozen=True)
class LevelColumn:
    """One level, with a name and a code for each row of the smallest places."""

    label: str
    names: Sequence[str]
    codes: Sequence[str]


def read_levels(table: Table) -> tuple[list[int], list[LevelColumn]]:
    """Return the row numbers and the levels: the places', their parents', and any others."""
    names: dict[str, list[str]] = {}
    codes: dict[str, list[str]] = {}
    for at, heading in enumerate(table.header):
        (subject, is_code), values = heading_subject(heading), table.cells(at)
        has_words = any(letter.isalpha() for value in values for letter in value)
        if is_code:
            codes.setdefault(subject, values)
        elif heading and (has_words or subject == "parent") and not _NO_LEVEL.fullmatch(subject):
            names.setdefault(subject, values)
    for subject, values in codes.items():
        codes_a_name = len(set(values)) == len(values) and {"name", "place"} & set(names)
        if subject and not codes_a_name and (len(names) < 2 or subject == "parent"):
            names.setdefault(subject, values)
    if len(names) < 2:
        raise InputError(f"{table.name} has no column of parents. {LIST_FORM}")
    above = next((s for s in names if re.fullmatch(_PARENT, s)), None)
    order = sorted(names, key=lambda s: (s == above, -len(set(names[s]))))
    own = order.pop(0)
    parent = above or next((s for s in order if s in (COUNTY, STATE) and varies(names[s])), None)
    parent = parent or order[0]
    spare = next((s for s in codes if s not in names), None)
    if own not in codes and spare is not None:
        codes[own] = codes[spare]
    blank, numbers = [""] * len(table.rows), [number for number, _ in table.rows]
    tiers = [
        LevelColumn(_label(s), names[s], codes.get(s, blank))
        for s in (own, parent, *(s for s in order if s != parent))
    ]
    if own in ("name", "place") and spare:
        tiers[0] = replace(tiers[0], label=_label(spare))
    return _from_tree(table, tiers[0], tiers[1]) if above else (numbers, tiers)


def varies(values: Sequence[str]) -> bool:
    return len(set(values)) > 1


def _from_tree(
    table: Table, own: LevelColumn, parent: LevelColumn
) -> tuple[list[int], list[LevelColumn]]:
    """Return the levels of a list in which parents may have rows, named by name or code."""
    named, rows = set(parent.names) - {""}, range(len(own.names))
    childless = [at for at in rows if not {own.names[at], own.codes[at]} & named]
    lowest = {parent.names[at] for at in childless} - {""}
    leaves = sorted(
        {*childless}
        | {at for at in rows if parent.names[at] in lowest or parent.names[at] == own.names[at]}
    )
    inner = {k: at for at in set(rows) - set(leaves) for k in (own.names[at], own.codes[at]) if k}
    kinds = table.column(_LEVEL)

    def label(at: int | None, otherwise: str) -> str:
        kind = "" if at is None or kinds is None else table.rows[at][1][kinds]
        return _label(cells.words(kind)) if kind else otherwise

    def tier(name: str, found: Sequence[int | None], given: Sequence[str]) -> LevelColumn:
        names = [
            text if at is None else own.names[at] for at, text in zip(found, given, strict=True)
        ]
        return LevelColumn(
            label(found[0], name), names, ["" if a is None else own.codes[a] for a in found]
        )

    if not leaves:
        raise InputError(f"{table.name}: every place is another's parent. {LIST_FORM}")
    tiers, given = [tier(own.label, leaves, [""] * len(leaves))], [parent.names[a] for a in leaves]
    for name in (parent.label, "Larger region", "Largest region"):
        found = [inner.get(text) for text in given]
        tiers.append(tier(name, found, given))
        if not any(given := ["" if at is None else parent.names[at] for at in found]):
            break
    return [table.rows[at][0] for at in leaves], tiers


def _label(subject: str) -> str:
    return _GENERIC.get(subject, subject.capitalize())


def read_places(file: InputFile, report: Report) -> Places:
    """Return the places that a file lists, with their levels."""
    table = _table(file, report)
    numbers, tiers = read_levels(table)
    own, parent, *others = tiers
    seen: dict[object, int] = {}
    for at, number in enumerate(numbers):
        name = own.names[at]
        if not slugify(name) or not slugify(parent.names[at]):
            report.problem(f"{table.at(number)} lacks the place's name or its parent's.")
        elif any(ALIAS_SEPARATOR in tier.names[at] + tier.codes[at] for tier in tiers):
            report.problem(f"{table.at(number)}: remove the {ALIAS_SEPARATOR} from the names.")
        first = seen.setdefault(own.codes[at] or (slugify(name), slugify(parent.names[at])), number)
        if first != number:
            report.problem(
                f"{table.name}, rows {first} and {number}: each gives "
                f"{quoted(own.codes[at] or name)}. Keep one, or give each its own code."
            )
    report.refuse_if_any()
    return _places(own, parent, others)


def _table(file: InputFile, report: Report) -> Table:
    """Return the table in a list of places, whatever its headings are."""
    sheets = read_sheets(file)
    top = sheets[0].rows[:MAX_TITLE_ROWS] if sheets else []
    filled = [sum(map(bool, row)) for row in top]
    if max(filled, default=0) < 2:
        raise InputError(f"{file.name} needs two columns. {LIST_FORM}")
    # Levels may have any names, so the header is the first full row, shown under a known one.
    at = filled.index(max(filled))
    header = top[at][: max(i for i, cell in enumerate(top[at]) if cell) + 1]
    known = ["name", "geoid", *[f"column {i}" for i in range(2, len(header))]]
    table = table_under(sheets[0], at, report, known)
    if not table.rows:
        raise InputError(f"{file.name} lists no places. {LIST_FORM}")
    return Table(table.name, header, table.rows)


def _level(level: str, label: str) -> Level:
    plural = re.sub(r"(?<=[^aeiou])y$", "ie", label) + "e" * label.endswith(("sh", "ch", "x"))
    return Level(level, label, label if label.endswith("s") else f"{plural}s")


def _places(own: LevelColumn, parent: LevelColumn, others: Sequence[LevelColumn]) -> Places:
    """Return the places of all levels. Two of one name get their parent's name or their code."""
    top = next((t for t in (*others, parent) if not varies(t.names) and t.names[0]), None)
    whole = _ABOVE.get(parent.label, "Whole area")
    if top and not top.label.endswith("egion"):
        whole = top.label
    levels = {STATE: Level(STATE, whole, whole)}
    levels |= {TOWN: _level(TOWN, own.label), COUNTY: _level(COUNTY, parent.label)}
    name = top.names[0] if top else "Study area"
    places = [Place(STATE, name, STATE, np.arange(len(own.names)))]

    full = list(own.names)
    for extra in (parent.names, own.codes):
        uses = Counter(map(slugify, full))
        full = [
            f"{n}, {e}" if uses[slugify(n)] > 1 else n for n, e in zip(full, extra, strict=True)
        ]
    for at, name in enumerate(full):
        short_name = [own.names[at]] if name != own.names[at] else []
        aliases = (own.codes[at] or slugify(name), *short_name)
        places.append(Place(f"{TOWN}:{slugify(name)}", name, TOWN, np.array([at]), aliases))
    places += _areas(COUNTY, parent)
    for tier in (tier for tier in others if tier is not top):
        level = slugify(tier.label)
        level = f"own-{level}" if level in (*levels, AREA, "name", "aliases", "note") else level
        levels[level] = _level(level, tier.label)
        places += _areas(level, tier)
    return Places(levels, tuple(places))


def _areas(level: str, tier: LevelColumn) -> list[Place]:
    """Return one level's areas. Two of one name are told apart by their codes."""
    members: dict[tuple[str, str], list[int]] = {}
    for at, (name, code) in enumerate(zip(tier.names, tier.codes, strict=True)):
        if slugify(name):
            members.setdefault((slugify(name), code), []).append(at)
    uses, areas = Counter(slug for slug, _ in members), []
    for (slug, code), rows in members.items():
        name = f"{tier.names[rows[0]]} {code if uses[slug] > 1 else ''}".strip()
        aliases = (code,) if code else ()
        areas.append(Place(f"{level}:{slugify(name)}", name, level, np.array(rows), aliases))
    return areas
