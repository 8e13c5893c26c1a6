"""A workbook of a dataset's current values, in the forms that the importer reads."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES, Floats
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import COUNTY, STATE, TOWN, Place
from projection_engine.dataset.stand_ins import stands_in
from projection_engine.dataset.tables.schools import GRADES
from projection_engine.importing.kinds.enrollment import NOT_COUNTED, counted
from projection_engine.importing.reading.headings import BIRTH_RATE, DEATH_RATE
from projection_engine.spreadsheets import to_workbook

ABOUT_SHEET = "About"
_ABOUT = (
    (
        "Edit any sheet, save, and run: massproj data import FILE --out DIR. If this "
        "workbook is from a dataset of your own, add --dataset and its folder. Or upload the "
        "workbook on the dashboard's Data page."
    ),
    "You may delete sheets, and the rows of whole towns. What you leave out stays as it is.",
    "Most of these values are estimates. The Data page, or massproj data check, says which.",
    (
        "Births, Deaths, Households and Control totals take your own figures, and may stay empty. "
        "Births and deaths are by residence; a year may be a span such as 2020-2024, and the "
        "columns for age and sex may stay empty."
    ),
    "In Groupings, add a column to make a new kind of area, such as School district.",
    "In Enrollment, add a row for each of a district's other school years.",
)


def template_workbook(dataset: Dataset) -> bytes:
    grids, towns = dataset.grids, dataset.places.at_level(TOWN)
    sheets = {ABOUT_SHEET: pd.DataFrame({f"{dataset.name}: a massproj template": _ABOUT})}
    censuses = dataset.ages_by_census()
    sheets["Population"] = pd.concat(_wide(dataset, year, p) for year, p in censuses.items())
    if quarters := grids.get("group_quarters"):
        sheets["Group quarters"] = _wide(dataset, dataset.launch_year, quarters["population"])
    for name, measure in (("fertility", BIRTH_RATE), ("mortality", DEATH_RATE)):
        if name in grids and not stands_in(dataset, name):
            sheets[name.capitalize()] = _rates(dataset, grids[name]["rate"], measure)
    if homes := grids.get("pipeline"):
        stages = {stage: units.astype(np.int64) for stage, units in homes.columns.items()}
        sheets["Pipeline"] = pd.DataFrame({"town": _names(towns), **stages})
    sheets["Groupings"] = pd.DataFrame({"town": _names(towns), **_groupings(dataset)})
    controls = [(c.place.id, c.year, round(c.population)) for c in dataset.controls]
    sheets["Control totals"] = pd.DataFrame(controls, columns=["place", "year", "population"])
    sheets["Births"] = pd.DataFrame(columns=["place", "year", "age of mother", "births"])
    sheets["Deaths"] = pd.DataFrame(columns=["place", "year", "sex", "age", "deaths"])
    sheets["Households"] = pd.DataFrame(columns=["town", "tenure", "age", "households"])
    if "enrollment" in grids:
        sheets["Enrollment"] = _enrollment(dataset)
    return to_workbook(sheets)


def _names(places: Sequence[Place]) -> list[str]:
    return [place.name for place in places]


def _wide(dataset: Dataset, year: int, cells: Floats) -> pd.DataFrame:
    names = _names(dataset.places.at_level(TOWN))
    rows = pd.MultiIndex.from_product([names, [year], SEXES], names=["town", "year", "sex"])
    people = cells.reshape(len(rows), -1).astype(np.int64)
    return pd.DataFrame(people, index=rows, columns=list(dataset.ages.labels)).reset_index()


def _rates(dataset: Dataset, rates: Floats, measure: str) -> pd.DataFrame:
    axes = {
        COUNTY: _names(dataset.places.at_level(COUNTY)),
        "sex": SEXES,
        "age": dataset.ages.labels,
    }
    if measure == BIRTH_RATE:
        del axes["sex"]
    rows = pd.MultiIndex.from_product([list(labels) for labels in axes.values()], names=list(axes))
    return pd.DataFrame({measure: rates.ravel()}, index=rows).reset_index()


def _enrollment(dataset: Dataset) -> pd.DataFrame:
    counts, rows = counted(dataset), []
    for fall, at in sorted(counts, key=lambda key: key[::-1]):
        district = dataset.places.districts.all[at]
        pupils = [None if n == NOT_COUNTED else int(n) for n in counts[fall, at]]
        rows.append([district.name, district.aliases[0], f"{fall}-{fall + 1}", *pupils])
    columns = ["district", "district code", "school year", *GRADES]
    return pd.DataFrame(rows, columns=columns, dtype=object)


def _groupings(dataset: Dataset) -> dict[str, list[str]]:
    return {
        level.label: [area.name if area else "" for area in dataset.places.parents(level.id)]
        for level in dataset.places.levels.values()
        if level.id not in (STATE, TOWN, COUNTY)
    }
