"""Give a new place model rates, until its own births and deaths replace them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from projection_engine.arrays import FEMALE, Floats, ratio
from projection_engine.dataset.default_rates import (
    DEFAULT_RATES_LABEL,
    VITAL,
    uses_default_rates,
    what_to_add,
)
from projection_engine.dataset.model import Dataset, Grid, TableInfo
from projection_engine.demography.cohorts import (
    at_risk,
    by_sex,
    comparable,
    mean_women,
    merge_oldest,
    sex_shares,
)
from projection_engine.demography.life_table import survival_ratios
from projection_engine.demography.residual import interpolated
from projection_engine.importing.edits import Entry, towns_of
from projection_engine.importing.reading import headings
from projection_engine.importing.reading.observations import Observation
from projection_engine.importing.report import Report
from projection_engine.methods.parts.cohort_change import CENSUS_INTERVAL, Interval, trajectory

_CHILDREN_PER_WOMAN = (0.5, 8)
_MEASURES = {
    "fertility": (headings.BIRTHS, headings.BIRTH_RATE),
    "mortality": (headings.DEATHS, headings.DEATH_RATE),
}
_RESIDUAL = "The residual between the last two censuses, at the launch's birth and death rates"
_MODEL_AGES = "A model schedule gives the pattern by age where the file has no ages or few events"


def with_default_rates(dataset: Dataset) -> Dataset:
    """Return the dataset with model tables for births, deaths and migration."""
    tables = (*_vital(dataset), *_moves(dataset), *_outside(dataset))
    return dataset.with_tables(tables)


def _default_table(
    dataset: Dataset, name: str, what: str, years: Sequence[int] = (), **columns: Floats
) -> Entry:
    span = f"{years[0]}-{years[-1]}" if years else str(dataset.launch_year)
    info = TableInfo(f"{DEFAULT_RATES_LABEL}: {what}", span, "assumption")
    return Grid(name, columns, tuple(years)), info


def _middle_ages(dataset: Dataset) -> Floats:
    return (dataset.ages.lower + dataset.step / 2).astype(np.float64)


def _vital(dataset: Dataset) -> Iterator[Entry]:
    """Yield model birth and death rates, with no trend."""
    age, people = _middle_ages(dataset), dataset.places.counties.sum(dataset.launch)
    shape = np.exp(-(((age - 29) / 6) ** 2) / 2) * ((age > 15) & (age < 50))
    shape /= dataset.step * shape.sum()
    children = ratio(people[..., 0].sum(axis=1), dataset.step * people[:, FEMALE] @ shape)
    yield _default_table(
        dataset,
        "fertility",
        "a bell curve of mothers' ages (mean 29, deviation 6), scaled to the children under 5",
        rate=np.clip(children, *_CHILDREN_PER_WOMAN)[:, None] * shape,
    )
    # The open group's people are older than its first years, by less the later it starts.
    age[-1] = dataset.ages.open_age + 7 + 0.45 * (85 - dataset.ages.open_age)
    men = 0.0005 * (age > 15) + 0.0013 * (age < 5) + 4.6e-5 * np.exp(0.088 * age)
    yield _default_table(
        dataset,
        "mortality",
        "one Gompertz-Makeham curve for every place, with women's rates 70% of men's",
        rate=np.broadcast_to([0.7 * men, men], people.shape),
    )
    years, flat = dataset.years[1:], "no change over time"
    for name, cells in (("fertility_trend", age.shape), ("mortality_trend", people.shape[1:])):
        yield _default_table(dataset, name, flat, years, factor=np.ones((len(years), *cells)))


def _moves(dataset: Dataset) -> Iterator[Entry]:
    """Yield model migration rates and destinations."""
    age, people = _middle_ages(dataset), dataset.places.counties.sum(dataset.launch)
    curve = 0.5 + 0.6 * np.exp(-age / 10) + 1.5 * np.exp(-(((age - 26) / 8) ** 2) / 2)
    rate, several = np.broadcast_to(0.01 * curve, people.shape), len(people) > 1
    yield _default_table(
        dataset,
        "move_rates",
        "one model curve that peaks at age 26, where 2% a year cross the outer border, 4% move "
        "between the larger places and 8% within one",
        in_other_states=rate,
        out_other_states=rate,
        in_other_counties=2 * rate * several,
        out_other_counties=2 * rate * several,
        within_county=4 * rate,
    )
    nobody = np.zeros(people.shape)
    yield _default_table(
        dataset,
        "international",
        "zero, so moves to and from abroad are part of all other net migration",
        immigration=nobody,
        emigration_rate=nobody,
    )
    others = people.sum(axis=(1, 2)) * (1 - several * np.eye(len(people)))
    shares = others / others.sum(axis=1, keepdims=True)
    yield _default_table(dataset, "destinations", "movers go where people live", share=shares)
    alike = np.ones(len(dataset.launch))
    yield _default_table(
        dataset, "town_factors", "each place is like its parent", fertility=alike, immigration=alike
    )


def earlier_census(dataset: Dataset) -> Floats:
    """Return the census before the launch, or the launch where they cannot be compared."""
    before = dataset.launch_year - CENSUS_INTERVAL
    earlier = dataset.grid("earlier_population").at(before, "population")
    usable = comparable(earlier.sum(axis=(1, 2)), dataset.launch.sum(axis=(1, 2)))
    return np.where(usable[:, None, None], earlier, dataset.launch)


def _outside(dataset: Dataset) -> Iterator[Entry]:
    """Yield the tables that take the place of a nation's projection in the recommended method."""
    earlier = earlier_census(dataset).sum(0, keepdims=True)
    later = dataset.launch.sum(0, keepdims=True)
    decade, launch = Interval.of(dataset.ages), dataset.launch_year
    ratios = ratio(later, decade.bases(earlier, later))
    path = trajectory(later, ratios, decade, len(dataset.years) - 1)[:, 0]
    what = "all of this dataset's places as one, projected by Hamilton-Perry"
    pool = np.concatenate([interpolated(earlier, later)[1], path])
    years = (launch - dataset.step, *dataset.years)
    yield _default_table(dataset, "migrant_pool", what, years, population=np.maximum(pool, 0))
    totals = np.maximum(np.concatenate([earlier, path]).sum(axis=(1, 2)), 1)
    years = (launch - CENSUS_INTERVAL, *dataset.years)
    yield _default_table(dataset, "nation_totals", what, years, population=totals)


def with_own_rates(
    old: Dataset, new: Dataset, figures: Mapping[str, Sequence[Observation]], report: Report
) -> Dataset:
    """Relabel default rates once an import covers every place, and rebuild migration."""
    tables = dict(new.tables)
    for name in (name for name in VITAL if uses_default_rates(old, name)):
        covered = towns_of((o.place for m in _MEASURES[name] for o in figures.get(m, ())), old)
        for table in (name, f"town_{name}"):
            if new.grids.get(table) is old.grids.get(table):
                continue
            info = tables[table]
            source = info.source.partition(f" The others: {DEFAULT_RATES_LABEL}")[0].rstrip(".")
            if covered.all():
                tables[table] = TableInfo(f"{source}. {_MODEL_AGES}", info.years, "estimate")
            else:
                rest = f"{old.tables[name].source}. Scaled to a file for only some places"
                tables[table] = TableInfo(rest, info.years, "assumption")
        if covered.any() and not covered.all():
            report.note(
                f"The {_MEASURES[name][0]} leave out {(~covered).sum():,} of {len(covered):,} "
                f"places. {what_to_add(old, name)}"
            )
    new = replace(new, tables=tables)
    residual = new.tables.get("base_migration")
    inputs = ("population", "earlier_population", *VITAL)
    changed = any(new.grids.get(name) is not old.grids.get(name) for name in inputs)
    is_ours = residual.source == _RESIDUAL if residual else uses_default_rates(old, *VITAL)
    if changed and is_ours and not uses_default_rates(new, *VITAL):
        return new.with_tables([_base_migration(new)])
    return new


def _base_migration(dataset: Dataset) -> Entry:
    counties, launch = dataset.places.counties, dataset.launch_year
    people = interpolated(counties.sum(earlier_census(dataset)), counties.sum(dataset.launch))
    start, end = people[:-1].mean(axis=0), people[1:].mean(axis=0)
    by_mother = dataset.step * dataset.grid("fertility")["rate"] * mean_women(start, end)
    births = by_sex(by_mother, sex_shares(dataset.assumptions.boys_per_girl))
    survival = survival_ratios(dataset.grid("mortality")["rate"], dataset.step)
    survivors = merge_oldest(at_risk(start, births) * survival)
    grid = Grid("base_migration", {"survivors": survivors, "net": end - survivors})
    return grid, TableInfo(_RESIDUAL, f"{launch - CENSUS_INTERVAL}-{launch}", "estimate")
