"""Put in a new launch population, and keep the tables that rest on it in step."""

from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import FEMALE, Floats, ratio
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.dataset.model import Dataset, Grid, TableInfo
from projection_engine.dataset.places import TOWN
from projection_engine.demography.cohorts import at_risk, merge_oldest
from projection_engine.demography.life_table import survival_ratios
from projection_engine.demography.residual import interpolated
from projection_engine.importing.edits import Mask, described, differing, edited
from projection_engine.importing.kinds.households import keeping_households
from projection_engine.importing.report import Report, some

_REFITTED = "Refitted to the imported population"


@dataclass(frozen=True, eq=False)
class Census:
    cells: Floats  # (town, sex, age), with the dataset's launch where a town is not given
    given: Mask
    source: str
    counted: bool


def with_launch(old: Dataset, census: Census, report: Report) -> Dataset:
    cells, year = census.cells, old.launch_year
    changed, totals = differing(cells, old.launch), cells.sum(axis=(1, 2))
    counts = old.grids.get("census_totals")
    apart = totals != (counts.at(year, "population") if counts and year in counts.years else totals)
    if not changed.any() and not census.counted:
        return old

    kind, rows = ("count", census.given) if census.counted else ("estimate", changed)
    info = described(old, "population", rows, census.source, str(year), kind)
    new = old.with_tables([(Grid("population", {"population": cells}), info)])
    if apart.any() or "own_launch" in old.grids:
        flags = Grid("own_launch", {"differs": apart.astype(np.float64)})
        new = new.with_tables([(flags, TableInfo(_REFITTED, str(year), "estimate"))])
    if "children" in old.grids:
        new = edited(new, "children", {"population": _children(old, census, report)}, _REFITTED)
    if "group_quarters" in old.grids:
        quarters = np.minimum(old.grid("group_quarters")["population"], cells)
        new = edited(new, "group_quarters", {"population": quarters}, _REFITTED)
        new = keeping_households(old, new, _REFITTED, report)
    if old.first_change_year > year and apart.any():
        level = "town" if "town_observed" in old.grids else "county"
        report.note(
            f"Each {level}'s {old.first_change_year} total stays matched to the dataset's estimate."
        )
    if info.kind == "count" and old.tables["population"].kind != "count":
        new = _with_county_rates(old, new)
    return new


def _children(old: Dataset, census: Census, report: Report) -> Floats:
    """Return each town's people under 18, as its new ages have them.

    The age group that holds 18 keeps its share of minors. Only a census's own ages keep its count.
    """
    at, children = old.ages.group_of(ADULT_AGE), old.grid("children")["population"]
    (below_before, split_before), (below, split) = (
        (people[..., :at].sum(axis=(1, 2)), people[..., at].sum(axis=1))
        for people in (old.launch, census.cells)
    )
    # An earlier import may have changed `children`, but none changes the counts by race.
    by_race = old.grids.get("race_counts")
    counted = by_race["children"].sum(axis=1) if by_race else children
    by_share = below + np.rint(split * ratio(children - below_before, split_before, 0.6))
    fitted = np.clip(counted if census.counted else by_share, below, below + split)
    changed, towns = differing(census.cells, old.launch), old.places.at_level(TOWN)
    if conflicts := [
        f"{towns[town].name} ({fitted[town]:,.0f} against {counted[town]:,.0f})"
        for town in np.flatnonzero(changed & (fitted != counted))
    ]:
        report.note(
            f"These ages give a different number of people under {ADULT_AGE} than the "
            f"{old.launch_year} census counted in {some(conflicts)}. Your ages are used."
        )
    return np.where(changed, fitted, children)


def _with_county_rates(old: Dataset, new: Dataset) -> Dataset:
    """Counted ages show the error in estimated ones. The recorded events stay as they were."""
    counties, source = old.places.counties, "Rebuilt on the counted ages"
    if not {"fertility", "mortality"} <= old.grids.keys():
        return new
    too_many = (counties.sum(old.launch) + 1) / (counties.sum(new.launch) + 1)
    for name, factor in (("fertility", too_many[:, FEMALE]), ("mortality", too_many)):
        rates = {"rate": np.minimum(old.grid(name)["rate"] * factor, 1)}
        new = edited(new, name, rates, f"{old.tables[name].source}. {source}")

    # The residual is linear, so the error alone can be carried through the base decade.
    error = interpolated(np.zeros_like(old.launch), new.launch - old.launch)
    survival = counties.spread(survival_ratios(old.grid("mortality")["rate"], old.step))
    start = error[:-1].mean(axis=0)
    survivors = merge_oldest(at_risk(start, np.zeros(start.shape[:-1])) * survival)
    change = {"start": start, "survivors": survivors, "net": error[1:].mean(axis=0) - survivors}
    for name, level in (("base_migration", "county"), ("region_base", "region")):
        if name in old.grids:
            areas, table = old.places.grouping(level), old.grid(name).columns
            columns = {column: table[column] + areas.sum(change[column]) for column in table}
            columns |= {c: np.maximum(values, 0) for c, values in columns.items() if c != "net"}
            new = edited(new, name, columns, f"{old.tables[name].source}. {source}")
    return new
