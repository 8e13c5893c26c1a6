"""The state's household tables, the roles in PUMS households, permits and the pipeline."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from projection_engine.arrays import Floats
from projection_engine.build.sources.folder import AGES, Sources, to_array
from projection_engine.errors import InputError

TENURE_LINES = ("Owner occupied", "Renter occupied")


def lines(sources: Sources, table: str, year: int) -> "pd.Series[float]":
    """An ACS table's estimates by label, without the leading "Total"."""
    frame = sources.csv("acs/massachusetts_tables.csv")
    rows = frame[(frame["table"] == table) & (frame["year"] == year)]
    labels = (
        rows["label"]
        .str.replace(r"\s+", " ", regex=True)
        .str.replace(r"^[^>]*(> |$)", "", n=1, regex=True)
    )
    return pd.Series(rows["estimate"].to_numpy(), index=labels, name=table)


def matching(table: "pd.Series[float]", pattern: str) -> Floats:
    """The estimates whose whole label matches, in the table's order."""
    found = table[table.index.str.fullmatch(pattern)]
    if found.empty:
        raise InputError(f"The ACS table {table.name} has no line like {pattern}.")
    return np.asarray(found, dtype=np.float64)


def income_brackets(table: "pd.Series[float]", group: str) -> tuple[Floats, Floats]:
    """The lower bound in dollars of each of a group's brackets, and its households."""
    rows = table[table.index.str.fullmatch(rf"{group} > [^>]*\$[^>]*")]
    first = (re.search(r"> \$([\d,]+)", label) for label in rows.index)
    bounds = [float(match[1].replace(",", "")) if match else 0.0 for match in first]
    return np.array(bounds), np.asarray(rows, dtype=np.float64)


def roles(sources: Sources, named: Sequence[str], sizes: range = range(1, 8)) -> Floats:
    """People in households by age group whose role starts with one of these."""
    frame = sources.csv("households/pums_2015_2019_roles.csv")
    chosen = frame["role"].str.startswith(tuple(named)) & frame["household_size"].isin(sizes)
    return to_array(
        frame.assign(people=frame["people"] * chosen), "people", age=AGES.lower.tolist()
    )


def householders_by_age_2010(sources: Sources) -> Floats:
    """(town, the bands from 15, 30, 45, 60 and 75); NaN outside Metro Boston."""
    frame = sources.csv("households/towns_2010.csv").set_index("town_id")
    columns = [f"hh10_{band}" for band in ("1529", "3044", "4559", "6074", "75pl")]
    return frame.loc[sources.towns["town_id"], columns].to_numpy(dtype=np.float64)


def housing_units(sources: Sources, year: int) -> Floats:
    return sources.by_town(sources.csv("towns/census_totals.csv"), f"housing_units_{year}")


def permits_a_year(sources: Sources, years: range) -> Floats:
    """Return a town's mean over its listed years, by (town, single-family or multi-family)."""
    frame = sources.csv("towns/building_permits_1980_2025.csv")
    rows = frame[frame["year"].isin(years)].assign(listed=1)
    rows["multi"] = rows["units_2"] + rows["units_3_4"] + rows["units_5_plus"]
    units = np.stack([sources.by_town(rows, column) for column in ("units_1", "multi")], axis=-1)
    return units / sources.by_town(rows, "listed")[:, None]


def permitted(sources: Sources, years: range) -> Floats:
    """Return each town's homes permitted in these years together."""
    frame = sources.csv("towns/building_permits_1980_2025.csv")
    return sources.by_town(frame[frame["year"].isin(years)], "units_total")


def pipeline(sources: Sources, since: int) -> dict[str, Floats]:
    """Return each town's homes in known projects, by stage.

    `committed` and `proposed` start in `sources.as_of` or later, so a scenario can still build
    them. Projects that were due to start earlier count with those completed since `since`.
    """
    frame = sources.csv("households/development_pipeline_2023.csv")
    rows = frame[
        ~frame["stalled"] & ((frame["status"] != "Completed") | (frame["start_year"] >= since))
    ]
    rows = rows.assign(
        status=rows["status"].where(rows["start_year"] >= sources.as_of, "Completed")
    )
    units = rows.pivot_table("residential_units", "city", "status", "sum")
    if strays := sorted(set(units.index) - set(sources.towns["name"])):
        raise InputError(f"The pipeline names {strays[0]}, which is not a town.")
    units = units.reindex(sources.towns["name"]).fillna(0)
    return {
        s.lower(): units[s].to_numpy(np.float64) for s in ("Completed", "Committed", "Proposed")
    }
