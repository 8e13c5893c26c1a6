"""A run's group quarters, households and homes, rounded once by town."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from projection_engine.arrays import Floats, Ints
from projection_engine.dataset.places import Place
from projection_engine.demography.rounding import round_in_order, round_towns
from projection_engine.housing.breakdowns import in_bands, size_and_income_shares
from projection_engine.housing.model import HouseholdModel
from projection_engine.housing.need import Stock, stock_of, units_needed
from projection_engine.housing.new_homes import Occupants
from projection_engine.results.interpolation import AnyYear, checked_year
from projection_engine.scenarios.rerun import ModelRun


@dataclass(frozen=True, eq=False)
class Homes:
    """Each method takes any year, and gives towns first."""

    model: HouseholdModel
    run: ModelRun
    people: AnyYear

    def group_quarters(self, year: int) -> Ints:
        """(town, age)"""
        exact = self._in(year, lambda homes: homes._usual_quarters)
        if self.run.known_residents:
            exact = exact + self.run.known_residents.in_institutions(year)
        exact = np.maximum(exact, 0).sum(axis=1)
        return np.minimum(self._rounded(exact), self.people.groups(year).sum(axis=1))

    def households(self, year: int) -> Ints:
        """(town, tenure, age band, type)"""
        return self._rounded(self._households_in(year))

    def households_in_detail(self, year: int, towns: Ints) -> Ints:
        """(town, tenure, age band, type, size, income); it sums to `households`."""
        exact = self._households_in(year)
        cells = exact[towns, ..., None, None] * size_and_income_shares(self.model.dataset, towns)
        return round_in_order(cells, self._totals(exact)[towns])

    def units_needed(self, year: int) -> Ints:
        """(town, tenure, structure), since the launch. A surplus is negative."""
        return self._rounded(self._in(year, lambda homes: homes._need))

    def by_cohort(self, place: Place, year: int) -> tuple[Floats, Floats]:
        """A place's households by age group at the launch and in a projected year."""
        by_age = self._households[:, place.towns].sum(axis=(1, 2, 4))
        return by_age[0], by_age[self.model.dataset.years.index(year)]

    @cached_property
    def stock(self) -> Stock:
        return stock_of(self.model.dataset, self._in_old_homes[0])

    @cached_property
    def _banded(self) -> Floats:
        return in_bands(self._households, self.model.dataset.ages)

    def _households_in(self, year: int) -> Floats:
        return np.maximum(self._in(year, lambda homes: homes._banded), 0)

    def _in(self, year: int, part: Callable[["Homes"], Floats]) -> Floats:
        dataset, by_year = self.model.dataset, part(self)
        if checked_year(dataset, year) in dataset.years:
            return by_year[dataset.years.index(year)]
        line = np.tensordot(dataset.year_weights(year), by_year, axes=1)
        if not (stages := self.run.stages):
            return line
        return line + stages.off_the_line(year, [part(homes) for homes in self._by_stage])

    @cached_property
    def _by_stage(self) -> list["Homes"]:
        return [replace(self, run=run) for run in self.run.stages.runs] if self.run.stages else []

    def _totals(self, exact: Floats) -> Ints:
        by_town = exact.reshape(len(exact), -1).sum(axis=1)
        return round_towns(by_town, self.model.dataset.places.counties)

    def _rounded(self, exact: Floats) -> Ints:
        return round_in_order(exact, self._totals(exact))

    @cached_property
    def _ordinary(self) -> Floats:
        """The people to whom their town's own rates apply."""
        people, run = self.run.ledger.population, self.run
        for apart in (run.known_residents, run.built):
            if apart:
                people = np.maximum(people - apart.people, 0)
        return people

    @cached_property
    def _usual_quarters(self) -> Floats:
        return self.model.group_quarters_by_year(self._ordinary)

    @cached_property
    def _group_quarters(self) -> Floats:
        known = self.run.known_residents.people if self.run.known_residents else 0
        return np.clip(self._usual_quarters + known, 0, self.run.ledger.population)

    @cached_property
    def _in_old_homes(self) -> Floats:
        """(year, town, tenure, age, type)"""
        at_home = self.run.ledger.population - self._group_quarters
        if self.run.built:
            at_home = np.maximum(at_home - self.run.built.people, 0)
        headship = np.stack([self.model.headship(year) for year in self.model.dataset.years])
        return at_home.sum(axis=2)[:, :, None, :, None] * headship

    @cached_property
    def _in_new_homes(self) -> Floats | None:
        if not (built := self.run.built):
            return None
        builds = built.homes[-1].sum(axis=-1) > 0
        households = np.zeros((*built.homes.shape, *self._in_old_homes.shape[2:]))
        for at, (homes, people) in enumerate(zip(built.homes, built.people, strict=True)):
            households[at, builds] = Occupants.of(self.model, homes[builds]).households(
                people[builds]
            )
        return households

    @cached_property
    def _households(self) -> Floats:
        if self._in_new_homes is None:
            return self._in_old_homes
        return np.maximum(self._in_old_homes + self._in_new_homes.sum(axis=2), 0)

    @cached_property
    def _need(self) -> Floats:
        return units_needed(self.model, self._in_old_homes, self._in_new_homes)
