"""The levels in a list of places, given as a column for each or as a tree of parents."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from projection_engine.dataset.places import (
    COUNTY,
    STATE,
)
from projection_engine.errors import InputError
from projection_engine.importing.reading import cells
from projection_engine.importing.reading.level_names import heading_subject
from projection_engine.importing.reading.table import Table

_LEVEL = r"level|type|kind"
_PARENT = r"parent( name| place)?|within|part of|belongs to"
_NO_LEVEL = re.compile(rf"{_LEVEL}|notes?|comments?|sources?|remarks?")
_GENERIC = {"": "Place", "name": "Place", "parent": "Region", "parent place": "Region"}
_GENERIC |= dict.fromkeys(("within", "part of", "belongs to"), "Region")
LIST_FORM = "Give a row for each place, with its name and its parent's, as in: county,state"


@dataclass(frozen=True)
class Tier:
    """One level, with a name and a code for each row of the smallest places."""

    label: str
    names: Sequence[str]
    codes: Sequence[str]


def read_tiers(table: Table) -> tuple[list[int], list[Tier]]:
    """Row numbers, and the levels: the places', their parents', and any others."""
    names: dict[str, list[str]] = {}
    codes: dict[str, list[str]] = {}
    for at, heading in enumerate(table.header):
        (subject, is_code), values = heading_subject(heading), [row[at] for _, row in table.rows]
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
        Tier(_label(s), names[s], codes.get(s, blank))
        for s in (own, parent, *(s for s in order if s != parent))
    ]
    if own in ("name", "place") and spare:
        tiers[0] = replace(tiers[0], label=_label(spare))
    return _from_tree(table, tiers[0], tiers[1]) if above else (numbers, tiers)


def varies(values: Sequence[str]) -> bool:
    return len(set(values)) > 1


def _from_tree(table: Table, own: Tier, parent: Tier) -> tuple[list[int], list[Tier]]:
    """Parents may have rows of their own, and are named by name or by code."""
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

    def tier(name: str, found: Sequence[int | None], given: Sequence[str]) -> Tier:
        names = [
            text if at is None else own.names[at] for at, text in zip(found, given, strict=True)
        ]
        return Tier(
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
