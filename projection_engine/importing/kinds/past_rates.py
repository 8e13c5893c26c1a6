"""Rebuild the towns' cohort ratios and migration rates from their ages at two censuses."""

from collections.abc import Mapping

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset, Grid, TableInfo
from projection_engine.demography.cohorts import at_risk
from projection_engine.demography.life_table import survival_ratios
from projection_engine.demography.residual import DecadeEvents, averaged, interpolated
from projection_engine.errors import InputError
from projection_engine.importing.edits import Mask, described, differing, edited
from projection_engine.importing.kinds.launch import Census
from projection_engine.importing.reading.segments import span_of
from projection_engine.importing.report import Report
from projection_engine.methods.parts.cohort_change import CENSUS_INTERVAL, Interval, shrunk_ratios
from projection_engine.methods.parts.vital import town_birth_rates

_REBUILT = "The towns' own ages at both censuses"


def with_censuses(
    dataset: Dataset, before: Dataset, given: Mapping[int, Census], report: Report
) -> Dataset:
    """`before` is the dataset as it was, and `dataset` has the new launch already."""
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
    """The table holds whole censuses only."""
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
    table, decade = dataset.grids.get("cohort_ratios"), f"{year - CENSUS_INTERVAL}-{year}"
    if table and year in table.years:
        new = shrunk_ratios(earlier, later, Interval.of(dataset.ages), dataset.places.counties)
        ratios = table["ratio"].copy()
        ratios[table.years.index(year), towns] = new[towns]
        info = described(dataset, table.name, towns, _REBUILT, dataset.tables[table.name].years)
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
            dataset = edited(dataset, name, mixed, source, decade)
    return dataset


def _events(dataset: Dataset, earlier: Floats) -> DecadeEvents:
    """The dataset keeps the decade's surviving newborn, and death rates only for the launch."""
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
