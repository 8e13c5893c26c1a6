"""Whole people for any year and any single age, which add up to the projection's own."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from projection_engine.arrays import Floats, Ints, ratio
from projection_engine.dataset.age_bands import AgeBand
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.dataset.model import Dataset
from projection_engine.demography.rounding import largest_remainder, round_towns
from projection_engine.demography.single_years import single_years, whole_single_years
from projection_engine.errors import InputError, checked_number
from projection_engine.results.whole_people import WholePeople
from projection_engine.scenarios.rerun import ModelRun

_MOST_YEARS_KEPT = 10  # by single age, as a baseline lives as long as the server


@dataclass(frozen=True, eq=False)
class AnyYear:
    dataset: Dataset
    people: WholePeople
    run: ModelRun
    _groups: dict[int, Ints] = field(default_factory=dict)
    _singles: dict[int, Ints] = field(default_factory=dict)

    def groups(self, year: int) -> Ints:
        """(town, sex, age group)"""
        years = self.dataset.years
        if checked_year(self.dataset, year) in years:
            return self.people.population[years.index(year)]
        if year not in self._groups:
            exact = self.run.people(year)
            cells = np.maximum(exact, 0).reshape(len(exact), -1)
            totals = round_towns(cells.sum(axis=-1), self.people.counties)
            cells += _tie_breaks(cells.shape)
            self._groups[year] = largest_remainder(cells, totals).reshape(exact.shape)
        return self._groups[year]

    def band(self, year: int, band: AgeBand) -> Ints:
        """(town, sex)"""
        ages = self.dataset.ages
        if band.splits_a_group(ages):
            return self.singles(year)[..., band.years].sum(axis=-1)
        after = None if band.high is None else ages.group_of(band.high) + 1
        # Three times as fast as `sum`, and a page asks some sixty times.
        return np.einsum("tsa->ts", self.groups(year)[..., ages.group_of(band.low) : after])

    def singles(self, year: int) -> Ints:
        """(town, sex, single year); the open group is the last."""
        singles = self._singles.get(year)
        if singles is None:
            groups, lower = self.groups(year), self.dataset.ages.lower
            if (known := self._known_ages(year)) is not None:
                others = np.maximum(groups - np.add.reduceat(known, lower, axis=-1), 0)
                exact = np.maximum(self._smooth(others) + known, 0)
            else:
                exact = self._smooth(groups.astype(np.float64))
            if len(self._singles) >= _MOST_YEARS_KEPT:
                self._singles.clear()
            singles = self._singles[year] = whole_single_years(exact, groups, lower)
        return singles

    def _known_ages(self, year: int) -> Floats | None:
        """Return those whose single years of age a scenario gives. They are not smoothed."""
        residents, built = self.run.residents(year), self.run.built(year)
        known = residents.by_single_year if residents else None
        if built:
            children = built.children(self.dataset.ages)
            in_homes = np.zeros((*self.dataset.launch.shape[:-1], self.dataset.ages.open_age + 1))
            in_homes[..., : children.shape[-1]] = children[:, None, :] / in_homes.shape[1]
            known = in_homes if known is None else known + in_homes
        return known

    def _smooth(self, groups: Floats) -> Floats:
        lower = self.dataset.ages.lower
        if "children" in self.dataset.grids and ADULT_AGE not in lower:
            # A smooth curve would put a college's first-year students in high school.
            at = self.dataset.ages.group_of(ADULT_AGE)
            minors = groups[..., at] * self._share_of_minors
            groups = np.insert(groups, at, minors, axis=-1)
            groups[..., at + 1] -= minors
            lower = np.insert(lower, at + 1, ADULT_AGE)
        return single_years(groups, lower)

    @cached_property
    def _share_of_minors(self) -> Floats:
        """At the launch, where each town's children are counted."""
        launch, at = self.dataset.launch, self.dataset.ages.group_of(ADULT_AGE)
        group = launch[..., at]
        counted = self.dataset.grid("children")["population"] - launch[..., :at].sum(axis=(1, 2))
        counted = np.clip(counted, 0, group.sum(axis=-1))
        # Half are girls, whatever a single-sex college does to the group, as far as there is room.
        girls = np.clip(counted // 2, counted - group[:, 1], group[:, 0])
        even = (ADULT_AGE - self.dataset.ages.lower[at]) / self.dataset.step
        return ratio(np.stack([girls, counted - girls], axis=-1), group, even)


@lru_cache(maxsize=2)
def _tie_breaks(shape: tuple[int, ...]) -> Floats:
    """A line between whole people leaves equal remainders, and the youngest would win them all."""
    golden = np.arange(np.prod(shape)).reshape(shape) * (5**0.5 - 1) / 2
    return 1e-4 * (golden % 1)


def checked_year(dataset: Dataset, year: object) -> int:
    number = checked_number("The year", year, (dataset.years[0], dataset.years[-1]))
    if number % 1:
        raise InputError(f"The year must be a whole number, not {number}.")
    return int(number)
