"""places.csv: each place with its parent. The engine calls the two levels town and county."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from projection_engine.dataset.place_tables import ALIAS_SEPARATOR
from projection_engine.dataset.places import (
    AREA,
    COUNTY,
    STATE,
    TOWN,
    Level,
    Place,
    Places,
)
from projection_engine.dataset.spelling import slugify
from projection_engine.errors import InputError, quoted
from projection_engine.importing.new_place.tiers import LIST_FORM, Tier, read_tiers, varies
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.reading.sheets import MAX_TITLE_ROWS, read_sheets
from projection_engine.importing.reading.table import Table, find_table
from projection_engine.importing.report import Report

_ABOVE = {"State": "Nation", "Province": "Nation", "County": "State"}


def read_places(file: InputFile, report: Report) -> Places:
    table = _table(file, report)
    numbers, tiers = read_tiers(table)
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
    sheets = read_sheets(file)
    top = sheets[0].rows[:MAX_TITLE_ROWS] if sheets else []
    filled = [sum(map(bool, row)) for row in top]
    if max(filled, default=0) < 2:
        raise InputError(f"{file.name} needs two columns. {LIST_FORM}")
    # Levels may have any names, so the header is the first full row, shown under a known one.
    at, rows = filled.index(max(filled)), sheets[0].rows
    header = top[at][: max(i for i, cell in enumerate(top[at]) if cell) + 1]
    known = ["name", "geoid", *[f"column {i}" for i in range(2, len(header))]]
    table = find_table(replace(sheets[0], rows=[*[[]] * at, known, *rows[at + 1 :]]), report)
    if table is None or not table.rows:
        raise InputError(f"{file.name} lists no places. {LIST_FORM}")
    return Table(table.name, header, table.rows)


def _level(level: str, label: str) -> Level:
    plural = re.sub(r"(?<=[^aeiou])y$", "ie", label) + "e" * label.endswith(("sh", "ch", "x"))
    return Level(level, label, label if label.endswith("s") else f"{plural}s")


def _places(own: Tier, parent: Tier, others: Sequence[Tier]) -> Places:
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


def _areas(level: str, tier: Tier) -> list[Place]:
    """Two of one name are told apart by their codes."""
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
