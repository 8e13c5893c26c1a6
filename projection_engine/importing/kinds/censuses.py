"""Put in a new launch population or earlier census, and rebuild the tables that rest on them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import FEMALE, Floats, ratio
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.dataset.model import Dataset, Grid, TableInfo
from projection_engine.dataset.places import TOWN
from projection_engine.demography.cohorts import at_risk, merge_oldest
from projection_engine.demography.life_table import survival_ratios
from projection_engine.demography.residual import DecadeEvents, averaged, interpolated
from projection_engine.errors import InputError
from projection_engine.importing.edits import Mask, differing, table_info, with_columns
from projection_engine.importing.kinds.households import with_households_kept
from projection_engine.importing.reading.segments import span_of
from projection_engine.importing.report import Report, some
from projection_engine.methods.parts.cohort_change import CENSUS_INTERVAL, Interval, shrunk_ratios
from projection_engine.methods.parts.vital import town_birth_rates

_REFITTED = "Refitted to the imported population"
_REBUILT = "The towns' own ages at both censuses"


@dataclass(frozen=True, eq=False)
class Census:
    """Some towns' people by sex and age in one census year."""

    cells: Floats  # (town, sex, age), with the dataset's launch where a town is not given
    given: Mask
    source: str
    counted: bool


def with_launch(old: Dataset, census: Census, report: Report) -> Dataset:
    """Return the dataset with a new launch, and its children and households refitted."""
    cells, year = census.cells, old.launch_year
    changed, totals = differing(cells, old.launch), cells.sum(axis=(1, 2))
    counts = old.grids.get("census_totals")
    apart = totals != (counts.at(year, "population") if counts and year in counts.years else totals)
    if not changed.any() and not census.counted:
        return old

    kind, rows = ("count", census.given) if census.counted else ("estimate", changed)
    info = table_info(old, "population", rows, census.source, str(year), kind)
    new = old.with_tables([(Grid("population", {"population": cells}), info)])
    if apart.any() or "own_launch" in old.grids:
        flags = Grid("own_launch", {"differs": apart.astype(np.float64)})
        new = new.with_tables([(flags, TableInfo(_REFITTED, str(year), "estimate"))])
    if "children" in old.grids:
        new = with_columns(
            new, "children", {"population": _children(old, census, report)}, _REFITTED
        )
    if "group_quarters" in old.grids:
        quarters = np.minimum(old.grid("group_quarters")["population"], cells)
        new = with_columns(new, "group_quarters", {"population": quarters}, _REFITTED)
        new = with_households_kept(old, new, _REFITTED, report)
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
    """Correct the rates that were built on estimated ages, and keep their events."""
    counties, source = old.places.counties, "Rebuilt on the counted ages"
    if not {"fertility", "mortality"} <= old.grids.keys():
        return new
    too_many = (counties.sum(old.launch) + 1) / (counties.sum(new.launch) + 1)
    for name, factor in (("fertility", too_many[:, FEMALE]), ("mortality", too_many)):
        rates = {"rate": np.minimum(old.grid(name)["rate"] * factor, 1)}
        new = with_columns(new, name, rates, f"{old.tables[name].source}. {source}")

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
            new = with_columns(new, name, columns, f"{old.tables[name].source}. {source}")
    return new


def with_censuses(
    dataset: Dataset, before: Dataset, given: Mapping[int, Census], report: Report
) -> Dataset:
    """Store earlier censuses, and rebuild the rates of each decade that changed.

    `before` is the dataset as it was, and `dataset` has the new launch already.
    """
    launch, old = dataset.launch_year, _known(before)
    known = _known(dataset)
    for year, census in given.items():
        if year != launch:
            cells, towns = known.get(year, (census.cells, census.given))
            known[year] = (_where(census.given, census.cells, cells), towns | census.given)
    changed = {
        year: differing(cells, old[year][0]) if year in old else towns
        for year, (cells, towns) in known.items()
    }
    new = _stored(
        dataset, known, {y: c for y, c in given.items() if y != launch and changed[y].any()}
    )
    for year in sorted(known):
        earlier = year - CENSUS_INTERVAL
        if earlier in known:
            towns = known[year][1] & known[earlier][1] & (changed[year] | changed[earlier])
            if towns.any():
                new = _rebuilt(new, year, known[earlier][0], known[year][0], towns)
    if new is dataset and any(changed[year].any() for year in given if year != launch):
        raise InputError(
            f"Earlier ages for only some places are of use with those of the next census. Add "
            f"these places' ages in {launch - CENSUS_INTERVAL}, or give every place."
        )
    if changed[launch].any() and launch - CENSUS_INTERVAL not in known:
        report.note(
            "The past migration and cohort ratios stay as they were. To rebuild them, "
            f"import these places' {launch - CENSUS_INTERVAL} ages too."
        )
    return new


def _known(dataset: Dataset) -> dict[int, tuple[Floats, Mask]]:
    everywhere = np.ones(len(dataset.launch), dtype=bool)
    return {year: (cells, everywhere) for year, cells in dataset.ages_by_census().items()}


def _stored(
    dataset: Dataset, known: Mapping[int, tuple[Floats, Mask]], given: Mapping[int, Census]
) -> Dataset:
    """Return the dataset with the earlier censuses that cover every town."""
    years = sorted(y for y, (_, towns) in known.items() if y != dataset.launch_year and towns.all())
    if not (new := [census for year, census in given.items() if year in years]):
        return dataset
    grid = Grid(
        "earlier_population", {"population": np.stack([known[y][0] for y in years])}, tuple(years)
    )
    sources = [census.source for census in new]
    counted = all(census.counted for census in new)
    old = dataset.tables.get(grid.name)
    if old and (len(new) < len(years) or not all(census.given.all() for census in new)):
        sources, counted = [*sources, old.source], counted and old.kind == "count"
    source = ". ".join(dict.fromkeys(sources))
    info = TableInfo(source, span_of(years), "count" if counted else "estimate")
    return dataset.with_tables([(grid, info)])


def _rebuilt(dataset: Dataset, year: int, earlier: Floats, later: Floats, towns: Mask) -> Dataset:
    """Rebuild these towns' cohort ratios and migration for the decade that ends in `year`."""
    table, decade = dataset.grids.get("cohort_ratios"), f"{year - CENSUS_INTERVAL}-{year}"
    if table and year in table.years:
        new = shrunk_ratios(earlier, later, Interval.of(dataset.ages), dataset.places.counties)
        ratios = table["ratio"].copy()
        ratios[table.years.index(year), towns] = new[towns]
        info = table_info(dataset, table.name, towns, _REBUILT, dataset.tables[table.name].years)
        dataset = dataset.with_tables([(Grid(table.name, {"ratio": ratios}, table.years), info)])
    has_migration = "town_migration" in dataset.grids or "decade_migration" in dataset.grids
    if year != dataset.launch_year or not has_migration:
        return dataset
    events = _events(dataset, earlier)
    for name, columns in {
        "town_migration": averaged(*events.residual(interpolated(earlier, later))),
        "decade_migration": vars(events.over_the_decade(earlier, later)),
    }.items():
        if old := dataset.grids.get(name):
            mixed = {c: _where(towns, values, old[c]) for c, values in columns.items()}
            source = f"{_REBUILT}, with estimated births and deaths"
            dataset = with_columns(dataset, name, mixed, source, decade)
    return dataset


def _events(dataset: Dataset, earlier: Floats) -> DecadeEvents:
    """Estimate the last decade's births and deaths from its survivors and the launch's rates."""
    counties = dataset.places.counties
    dying = 1 - survival_ratios(dataset.grid("mortality")["rate"], dataset.step)
    newborn = ratio(dataset.grid("base_migration")["survivors"][..., 0], 1 - dying[..., 0])
    births = np.stack([newborn, newborn])
    starts = interpolated(counties.sum(earlier), counties.sum(dataset.launch))[:-1]
    deaths = at_risk(starts, births) * dying
    return DecadeEvents(
        counties, town_birth_rates(dataset), births, deaths, np.stack([dying, dying])
    )


def _where(towns: Mask, new: Floats, old: Floats) -> Floats:
    return np.where(towns[:, None, None], new, old)
