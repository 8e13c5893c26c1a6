"""School districts, and districts.csv, which says what grades each one teaches for each town."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from projection_engine.dataset.csv_tables import refuse_rows
from projection_engine.dataset.places import DISTRICT, TOWN, Districts, Place, Places
from projection_engine.dataset.spelling import slugify
from projection_engine.dataset.tables.schools import GRADES

DISTRICTS = "districts"
COLUMNS = ("code", "name", "town_id", "first_grade", "last_grade")

_FILE = f"{DISTRICTS}.csv"


def districts_from(rows: pd.DataFrame, town_ids: Sequence[str]) -> Districts:
    """Read a table with a row for each of a district's towns and runs of grades."""
    refuse_rows(_FILE, ~rows["town_id"].isin(town_ids), rows["town_id"], "is not in towns.csv")
    for column in ("first_grade", "last_grade"):
        refuse_rows(_FILE, ~rows[column].isin(GRADES), rows[column], "is not a grade")
    position, codes = pd.factorize(rows["code"])
    town = pd.Index(town_ids).get_indexer(pd.Index(rows["town_id"]))
    first, last = (pd.Index(GRADES).get_indexer(pd.Index(rows[c])) for c in COLUMNS[-2:])

    of_town = np.full((len(town_ids), len(GRADES)), -1)
    repeats = np.zeros(len(rows), dtype=bool)
    for row, grades in enumerate(map(slice, first, last + 1)):
        repeats[row] = (of_town[town[row], grades] >= 0).any()
        of_town[town[row], grades] = position[row]
    refuse_rows(_FILE, repeats, rows["town_id"], "has two districts for one grade")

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
    return pd.DataFrame(rows, columns=COLUMNS)
