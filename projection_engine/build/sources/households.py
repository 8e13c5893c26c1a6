"""Read the state's household tables, the roles in PUMS households, permits and the pipeline."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from projection_engine.arrays import Floats
from projection_engine.build.sources.folder import AGES, Sources, to_array
from projection_engine.errors import InputError

TENURE_LINES = ("Owner occupied", "Renter occupied")
RECENT_TENURE = "households/acs_tenure_2020_2024.csv"
RECENT_STOCK = "households/acs_stock_2020_2024.csv"
RESIDENTS = "households/residents_per_home_2017_2021.csv"


def lines(sources: Sources, table: str, year: int) -> "pd.Series[float]":
    """Return an ACS table's estimates by label, without the leading "Total"."""
    frame = sources.csv("acs/massachusetts_tables.csv")
    rows = frame[(frame["table"] == table) & (frame["year"] == year)]
    labels = (
        rows["label"]
        .str.replace(r"\s+", " ", regex=True)
        .str.replace(r"^[^>]*(> |$)", "", n=1, regex=True)
    )
    return pd.Series(rows["estimate"].to_numpy(), index=labels, name=table)


def matching(table: "pd.Series[float]", pattern: str) -> Floats:
    """Return the estimates whose whole label matches, in the table's order."""
    found = table[table.index.str.fullmatch(pattern)]
    if found.empty:
        raise InputError(f"The ACS table {table.name} has no line like {pattern}.")
    return np.asarray(found, dtype=np.float64)


def income_brackets(table: "pd.Series[float]", group: str) -> tuple[Floats, Floats]:
    """Return the lower bound in dollars of each of a group's brackets, and its households."""
    rows = table[table.index.str.fullmatch(rf"{group} > [^>]*\$[^>]*")]
    first = (re.search(r"> \$([\d,]+)", label) for label in rows.index)
    bounds = [float(match[1].replace(",", "")) if match else 0.0 for match in first]
    return np.array(bounds), np.asarray(rows, dtype=np.float64)


def roles(sources: Sources, named: Sequence[str], sizes: range = range(1, 8)) -> Floats:
    """Return the people in households whose role starts with one of `named`, by age group."""
    frame = sources.csv("households/pums_2015_2019_roles.csv")
    chosen = frame["role"].str.startswith(tuple(named)) & frame["household_size"].isin(sizes)
    return to_array(
        frame.assign(people=frame["people"] * chosen), "people", age=AGES.lower.tolist()
    )


def householders_by_age_2010(sources: Sources) -> Floats:
    """Return householders by (town, band from 15, 30, 45, 60, 75). NaN outside Metro Boston."""
    frame = sources.csv("households/towns_2010.csv").set_index("town_id")
    columns = [f"hh10_{band}" for band in ("1529", "3044", "4559", "6074", "75pl")]
    return frame.loc[sources.towns["town_id"], columns].to_numpy(dtype=np.float64)


def recent_tenure(sources: Sources) -> Floats:
    """Return surveyed households by (town, tenure)."""
    return _summed(sources, RECENT_TENURE, ["owners"], ["renters"])


def recent_structures(sources: Sources) -> Floats:
    """Return surveyed homes, occupied or not, by (town, structure)."""
    return _summed(
        sources,
        RECENT_STOCK,
        ["units_1_detached", "units_1_attached", "mobile_home", "boat_rv_van"],
        ["units_2", "units_3_4"],
        ["units_5_9"],
        ["units_10_19", "units_20_49", "units_50_plus"],
    )


def recent_bedrooms(sources: Sources) -> Floats:
    """Return surveyed homes, occupied or not, by (town, bedrooms)."""
    return _summed(
        sources,
        RECENT_STOCK,
        ["bedrooms_0", "bedrooms_1"],
        ["bedrooms_2"],
        ["bedrooms_3"],
        ["bedrooms_4", "bedrooms_5_plus"],
    )


def _summed(sources: Sources, file: str, *groups: Sequence[str]) -> Floats:
    """Return the sum of each group of columns, by (town, group)."""
    frame = sources.csv(file)
    sums = [np.sum([sources.by_town(frame, name) for name in group], axis=0) for group in groups]
    return np.stack(sums, axis=-1)


def people_per_home(sources: Sources) -> Floats:
    """Return the state's people per occupied home, by structure."""
    frame = sources.csv(RESIDENTS)
    rows = frame[(frame["built"] == "any year") & (frame["value_group"] == "All Values")]
    # The source does not split buildings of 5 to 49 homes, which are both medium and large.
    groups = ("Single-Family", "2-4", "5-49", ("5-49", "50+"))
    chosen = (rows[rows["structure"].str.startswith(group)] for group in groups)
    return np.array([np.average(own["persons"], weights=own["households"]) for own in chosen])


def living_alone_2010(sources: Sources) -> Floats:
    """Return households of one person by (town, under 65 or 65 and over)."""
    alone, older = _summed(sources, "households/towns_2010.csv", ["hh1"], ["hh1_65o"]).T
    # Half a person, so that a count of none does not hold for every later year.
    return np.maximum(np.stack([alone - older, older], axis=-1), 0.5)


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
