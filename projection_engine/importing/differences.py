"""Compare two datasets with the same places: which tables and towns differ, and by how much."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN
from projection_engine.demography.life_table import life_expectancy, survival_ratios
from projection_engine.importing.edits import differing
from projection_engine.importing.kinds.households import households_by_town
from projection_engine.importing.kinds.vital import FERTILITY, MORTALITY

MAX_LISTED = 5
_Row = tuple[str, float | None, float | None]  # a label, before and after
# A name, the tables that it rests on, its value by town, and the decimals to show.
_Measure = tuple[str, tuple[str, ...], Callable[[Dataset], Floats], int]


class Change(NamedTuple):
    """One place's value before and after an import, as text."""

    label: str
    before: str
    after: str


@dataclass(frozen=True)
class Difference:
    """One measure's largest changes, and how many more there are."""

    measure: str
    largest: list[Change]
    more: int

    def __str__(self) -> str:
        listed = [f"{label} from {before} to {after}" for label, before, after in self.largest]
        rest = f"; and {self.more:,} more" if self.more else ""
        return f"{self.measure}: {'; '.join(listed)}{rest}."


def changed_tables(before: Dataset, after: Dataset) -> list[str]:
    """Return the tables that an import added or replaced."""
    return [name for name, info in after.tables.items() if info is not before.tables.get(name)]


def differences(before: Dataset, after: Dataset) -> list[Difference]:
    """Return the measures that differ at the precision shown, each with its largest changes."""
    towns = [town.name for town in after.places.at_level(TOWN)]
    changed = set(changed_tables(before, after))
    found = [
        _ranked(measure, zip(towns, value(before), value(after), strict=True), digits)
        for measure, tables, value, digits in _measures(after)
        if changed & set(tables) and tables[0] in before.grids
    ]
    found.insert(
        int("population" in changed),
        _ranked(f"People in {after.launch_year} by age", _age_groups(before, after)),
    )
    found.append(_ranked("People at earlier censuses", _earlier_censuses(before, after)))
    found.append(_ranked("Totals set for future years", _controls(before, after)))
    return [difference for difference in found if difference.largest]


def towns_with_new_ages(before: Dataset, after: Dataset) -> list[int]:
    """Return the towns whose launch differs by age or sex, the largest change first."""
    moved = np.abs(after.launch - before.launch).sum(axis=(1, 2))
    return [int(at) for at in np.argsort(-moved, kind="stable") if moved[at]]


def _ranked(measure: str, rows: Iterator[_Row], digits: int = 0) -> Difference:
    def shown(value: float | None) -> str:
        return "none" if value is None else f"{value:,.{digits}f}"

    by_size = sorted(rows, key=lambda row: -abs((row[2] or 0) - (row[1] or 0)))
    changes = [Change(label, shown(old), shown(new)) for label, old, new in by_size]
    changes = [change for change in changes if change.before != change.after]
    return Difference(measure, changes[:MAX_LISTED], len(changes[MAX_LISTED:]))


def _measures(dataset: Dataset) -> list[_Measure]:
    """Return the measures that are compared town by town."""

    def total(measure: str, table: str, column: str) -> _Measure:
        return measure, (table,), lambda d: _by_town(d.grid(table)[column]), 0

    year, of_households = dataset.launch_year, ("headship", "population", "group_quarters")
    return [
        total(f"People in {year}", "population", "population"),
        total("People in group quarters", "group_quarters", "population"),
        (f"Households in {year}", of_households, households_by_town, 0),
        ("Births per woman", ("fertility", "town_fertility"), _births_per_woman, 2),
        ("Life expectancy, mean of the sexes", ("mortality", "town_mortality"), _years_of_life, 1),
        total("Homes completed", "pipeline", "completed"),
        total("Homes committed", "pipeline", "committed"),
        total("Homes proposed", "pipeline", "proposed"),
    ]


def _by_town(values: Floats) -> Floats:
    totals: Floats = values.reshape(len(values), -1).sum(axis=1)
    return totals


def _births_per_woman(dataset: Dataset) -> Floats:
    return _by_town(FERTILITY.of_towns(dataset) * dataset.step)


def _years_of_life(dataset: Dataset) -> Floats:
    rates = MORTALITY.of_towns(dataset)
    return _by_town(life_expectancy(survival_ratios(rates, dataset.step), dataset.step) / 2)


def _age_groups(before: Dataset, after: Dataset) -> Iterator[_Row]:
    """Yield the age groups of towns whose totals stand, since those would not show otherwise."""
    towns = after.places.at_level(TOWN)
    same_total = _by_town(before.launch) == _by_town(after.launch)
    for at in np.flatnonzero(same_total & differing(after.launch, before.launch)):
        old, new = before.launch[at].sum(axis=0), after.launch[at].sum(axis=0)
        for group, ages in enumerate(after.ages.labels):
            yield f"{towns[at].name} (ages {ages})", old[group], new[group]


def _earlier_censuses(before: Dataset, after: Dataset) -> Iterator[_Row]:
    towns, known = after.places.at_level(TOWN), before.ages_by_census()
    for year, people in after.ages_by_census().items():
        if year != after.launch_year:
            for at, town in enumerate(towns):
                old = known[year][at].sum() if year in known else None
                yield f"{town.name} in {year}", old, people[at].sum()


def _controls(before: Dataset, after: Dataset) -> Iterator[_Row]:
    old, new = ({(c.place.name, c.year): c.population for c in d.controls} for d in (before, after))
    for name, year in old | new:
        yield f"{name} in {year}", old.get((name, year)), new.get((name, year))
