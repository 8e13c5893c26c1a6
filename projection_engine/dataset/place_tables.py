"""Convert between a dataset's places and its tables of towns, areas, policies and districts."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from projection_engine.arrays import Ints
from projection_engine.dataset.csv_tables import refuse_rows
from projection_engine.dataset.manifest import FILE_NAME, Manifest
from projection_engine.dataset.places import (
    COUNTY,
    DISTRICT,
    POLICY,
    STATE,
    TOWN,
    Districts,
    Place,
    Places,
)
from projection_engine.dataset.spelling import slugify
from projection_engine.dataset.tables.schools import GRADES
from projection_engine.errors import InputError

ALIAS_SEPARATOR = "|"
POLICIES = "policies"
POLICY_COLUMNS = ("slug", "name", "town_id")
DISTRICTS = "districts"
DISTRICT_COLUMNS = ("code", "name", "town_id", "first_grade", "last_grade")

_DISTRICTS_FILE = f"{DISTRICTS}.csv"


def places_from(manifest: Manifest, towns: pd.DataFrame, areas: pd.DataFrame) -> Places:
    """Check the rows of towns.csv and areas.csv, and return the places that they describe."""
    slugs = towns["name"].map(slugify)
    refuse_rows("towns.csv", towns["town_id"].duplicated(), towns["town_id"], "comes twice")
    refuse_rows("towns.csv", slugs.duplicated(), towns["name"], "comes twice")
    refuse_rows("towns.csv", towns[COUNTY] == "", towns["name"], "has no county")
    refuse_rows("areas.csv", areas.duplicated(["level", "slug"]), areas["slug"], "comes twice")
    unknown_level = ~areas["level"].isin(list(manifest.levels))
    refuse_rows("areas.csv", unknown_level, areas["level"], f"is not in {FILE_NAME}")

    state_aliases = ALIAS_SEPARATOR.join(areas["aliases"][areas["level"] == STATE])
    places = [
        Place(STATE, manifest.name, STATE, np.arange(len(towns)), _split_aliases(state_aliases))
    ]
    notes = towns["note"].to_numpy() if "note" in towns else np.full(len(towns), "")

    def place(level: str, slug: str, name: str, members: Ints, aliases: str) -> Place:
        shared = set(notes[members])
        note = str(shared.pop()) if len(shared) == 1 else ""
        return Place(f"{level}:{slug}", name, level, members, _split_aliases(aliases), note)

    names = towns["town_id"] + ALIAS_SEPARATOR + towns["aliases"]
    for index, (slug, name, aliases) in enumerate(zip(slugs, towns["name"], names, strict=True)):
        places.append(place(TOWN, slug, name, np.array([index]), aliases))
    for level in (level for level in manifest.levels if level not in (STATE, TOWN)):
        if level not in towns:
            raise InputError(f"towns.csv lacks the column {level}.")
        own = areas[areas["level"] == level]
        stray = ~towns[level].isin(["", *own["slug"]])
        refuse_rows("towns.csv", stray, towns[level], "is not in areas.csv")
        empty = (areas["level"] == level) & ~areas["slug"].isin(towns[level])
        refuse_rows("areas.csv", empty, areas["slug"], "has no towns")
        for slug, name, aliases in zip(own["slug"], own["name"], own["aliases"], strict=True):
            members = np.flatnonzero(towns[level].to_numpy() == slug)
            places.append(place(level, slug, name, members, aliases))
    known = {"town_id", "name", "aliases", *manifest.levels}
    facts = {str(column): list(towns[column]) for column in towns if column not in known}
    return Places(manifest.levels, tuple(places), facts)


def town_and_area_tables(places: Places) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of towns.csv and areas.csv. A town's first alias is its town_id."""
    towns = places.at_level(TOWN)
    columns = {
        "town_id": [town.aliases[0] for town in towns],
        "name": [town.name for town in towns],
        "aliases": [ALIAS_SEPARATOR.join(town.aliases[1:]) for town in towns],
    }
    for level in (level for level in places.levels if level not in (STATE, TOWN)):
        columns[level] = [area.slug if area else "" for area in places.parents(level)]
    areas = [
        (place.level, place.slug, place.name, ALIAS_SEPARATOR.join(place.aliases))
        for place in places.all
        if place.level != TOWN
    ]
    return (
        pd.DataFrame({**columns, **places.facts}),
        pd.DataFrame(areas, columns=["level", "slug", "name", "aliases"]),
    )


def policies_from(rows: pd.DataFrame, town_ids: Sequence[str]) -> tuple[Place, ...]:
    """Read a table with a row for each town of each policy."""
    file, position = f"{POLICIES}.csv", pd.Index(town_ids)
    refuse_rows(file, ~rows["town_id"].isin(town_ids), rows["town_id"], "is not in towns.csv")
    refuse_rows(file, rows.duplicated(["slug", "town_id"]), rows["town_id"], "comes twice")
    return tuple(
        Place(
            f"{POLICY}:{slug}",
            own["name"].iloc[0],
            POLICY,
            np.flatnonzero(position.isin(own["town_id"])),
        )
        for slug, own in rows.groupby("slug", sort=False)
    )


def policies_table(places: Places) -> pd.DataFrame:
    """Return the rows of policies.csv."""
    towns = places.at_level(TOWN)
    rows = [(p.slug, p.name, towns[town].aliases[0]) for p in places.policies for town in p.towns]
    return pd.DataFrame(rows, columns=POLICY_COLUMNS)


def _split_aliases(aliases: str) -> tuple[str, ...]:
    return tuple(alias for alias in aliases.split(ALIAS_SEPARATOR) if alias)


def districts_from(rows: pd.DataFrame, town_ids: Sequence[str]) -> Districts:
    """Read a table with a row for each of a district's towns and runs of grades."""
    refuse_rows(
        _DISTRICTS_FILE, ~rows["town_id"].isin(town_ids), rows["town_id"], "is not in towns.csv"
    )
    for column in ("first_grade", "last_grade"):
        refuse_rows(_DISTRICTS_FILE, ~rows[column].isin(GRADES), rows[column], "is not a grade")
    position, codes = pd.factorize(rows["code"])
    town = pd.Index(town_ids).get_indexer(pd.Index(rows["town_id"]))
    first, last = (pd.Index(GRADES).get_indexer(pd.Index(rows[c])) for c in DISTRICT_COLUMNS[-2:])

    of_town = np.full((len(town_ids), len(GRADES)), -1)
    repeats = np.zeros(len(rows), dtype=bool)
    for row, grades in enumerate(map(slice, first, last + 1)):
        repeats[row] = (of_town[town[row], grades] >= 0).any()
        of_town[town[row], grades] = position[row]
    refuse_rows(_DISTRICTS_FILE, repeats, rows["town_id"], "has two districts for one grade")

    names = rows.groupby("code", sort=False)["name"].first()
    places = (
        Place(
            f"{DISTRICT}:{slugify(name)}",
            name,
            DISTRICT,
            np.unique(town[position == at]),
            # A spreadsheet drops a code's leading zeros.
            (code, re.sub("^0+", "", code)),
        )
        for at, (code, name) in enumerate(zip(codes, names, strict=True))
    )
    return Districts(tuple(places), of_town)


def runs_of_grades(positions: Sequence[int]) -> list[tuple[str, str]]:
    """Return the first and last grade of each unbroken run. A high school may run a preschool."""
    firsts = (at for at in positions if at - 1 not in positions)
    lasts = (at for at in positions if at + 1 not in positions)
    return [(GRADES[first], GRADES[last]) for first, last in zip(firsts, lasts, strict=True)]


def districts_table(places: Places) -> pd.DataFrame:
    """Return the rows of districts.csv."""
    towns, rows = places.at_level(TOWN), []
    for at, district in enumerate(places.districts.all):
        for town in district.towns:
            grades = np.flatnonzero(places.districts.of_town[town] == at)
            names = district.aliases[0], district.name, towns[town].aliases[0]
            rows += [(*names, *span) for span in runs_of_grades(grades.tolist())]
    return pd.DataFrame(rows, columns=DISTRICT_COLUMNS)
