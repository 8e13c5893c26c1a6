"""Once a new place has its own births and deaths, they take over from the stand-ins."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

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
    mean_women,
    merge_oldest,
    sex_shares,
)
from projection_engine.demography.life_table import survival_ratios
from projection_engine.demography.residual import interpolated
from projection_engine.importing.new_place.default_rates import Entry, earlier_census
from projection_engine.importing.reading import headings
from projection_engine.importing.reading.observations import Observation
from projection_engine.importing.report import Report
from projection_engine.methods.parts.cohort_change import CENSUS_INTERVAL

_MEASURES = {
    "fertility": (headings.BIRTHS, headings.BIRTH_RATE),
    "mortality": (headings.DEATHS, headings.DEATH_RATE),
}
_RESIDUAL = "The residual between the last two censuses, at the launch's birth and death rates"
_MODEL_AGES = "A model schedule gives the pattern by age where the file has no ages or few events"


def with_own_rates(
    old: Dataset, new: Dataset, figures: Mapping[str, Sequence[Observation]], report: Report
) -> Dataset:
    """After an import: a stand-in stays one until the files cover every place."""
    tables = dict(new.tables)
    for name in (name for name in VITAL if uses_default_rates(old, name)):
        covered = np.zeros(len(old.launch), dtype=bool)
        for place in {o.place for measure in _MEASURES[name] for o in figures.get(measure, ())}:
            covered[place.towns] = True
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
