"""A run's group quarters, households and homes, rounded once by town."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from projection_engine.arrays import Floats, Ints
from projection_engine.dataset.places import Place
from projection_engine.demography.rounding import round_in_order, round_towns, whole
from projection_engine.housing.building import built_in
from projection_engine.housing.model import HouseholdModel, in_bands, size_and_income_shares
from projection_engine.housing.need import (
    Stock,
    built_by_income,
    stock_of,
    units_by_income,
    units_needed,
)
from projection_engine.housing.new_homes import Built
from projection_engine.population.interpolation import Interpolator, checked_year
from projection_engine.population.projection import Projection, per_projection
from projection_engine.scenarios.rerun import ModelRun

_MAX_YEARS_KEPT = 4  # bounds the cache of years between the projected ones


@dataclass(frozen=True, eq=False)
class Homes:
    """Whole households and homes in any year. Every array has towns as its first axis."""

    model: HouseholdModel
    run: ModelRun
    people: Interpolator
    _between: dict[int, "_Households"] = field(default_factory=dict)

    def group_quarters(self, year: int) -> Ints:
        """Return the people in group quarters by (town, age)."""
        exact, at = self._figures_for(year)
        rounded = self._rounded(exact.group_quarters[at].sum(axis=1))
        return np.minimum(rounded, self.people.groups(year).sum(axis=1))

    def households(self, year: int) -> Ints:
        """Return households by (town, tenure, age band, type)."""
        exact, at = self._figures_for(year)
        return self._rounded(exact.by_band[at])

    def households_in_detail(self, year: int, towns: Ints) -> Ints:
        """Return `households` split by (town, tenure, age band, type, size, income)."""
        exact, at = self._figures_for(year)
        shares = size_and_income_shares(self.model.dataset, towns)
        cells = exact.by_band[at][towns, ..., None, None] * shares
        return round_in_order(cells, self._totals(exact.by_band[at])[towns])

    def units_needed(self, year: int) -> Ints:
        """Return homes needed since the launch (below 0 if spare), by (town, tenure, structure)."""
        exact, at = self._figures_for(year)
        return self._rounded(exact.need[at])

    def units_by_income(self, year: int) -> Ints:
        """Return `units_needed` split by (town, tenure, income)."""
        exact, at = self._figures_for(year)
        cells, totals = exact.need_by_income[at], self.units_needed(year).sum(axis=-1)
        return round_in_order(cells.reshape(totals.size, -1), totals.ravel()).reshape(cells.shape)

    def exact_group_quarters(self, year: int) -> Floats:
        """Return unrounded people by (town, sex, age)."""
        exact, at = self._figures_for(year)
        people: Floats = exact.group_quarters[at]
        return people

    def exact_households(self, year: int) -> Floats:
        """Return unrounded households by (town, tenure, age, type)."""
        exact, at = self._figures_for(year)
        households: Floats = exact.households[at]
        return households

    def whole_people(self, exact: Floats, year: int) -> Ints:
        """Round some of a year's people, by (town, sex, age), to no more than each cell has."""
        # Rounding the running sum keeps every subtotal of neighboring cells within one person.
        cells = np.diff(whole(exact.cumsum().round(6)), prepend=0).reshape(exact.shape)
        return np.clip(cells, 0, self.people.groups(year))

    def by_cohort(self, place: Place, year: int) -> tuple[Floats, Floats]:
        """Return a place's households by age group, at the launch and in a year."""
        exact, at = self._figures_for(year)
        by_age = exact.households[:, place.towns].sum(axis=(1, 2, 4))
        return by_age[0], by_age[at]

    @cached_property
    def stock(self) -> Stock:
        """Return the towns' seasonal homes and vacancy at the launch."""
        return stock_of(self.model.dataset, self._projected.in_old_homes[0])

    @cached_property
    def _projected(self) -> "_Households":
        return _Households(self.model, self.run, self.model.dataset.years)

    def _figures_for(self, year: int) -> tuple["_Households", int]:
        """Return figures that include a year, and its position in them."""
        dataset = self.model.dataset
        if checked_year(dataset, year) in dataset.years:
            return self._projected, dataset.years.index(year)
        if (found := self._between.get(year)) is None:
            if len(self._between) >= _MAX_YEARS_KEPT:
                self._between.clear()
            found = _Households(self.model, self.run, (dataset.launch_year, year))
            self._between[year] = found
        return found, 1

    def _totals(self, exact: Floats) -> Ints:
        """Return each town's total in whole numbers that add up by county."""
        by_town = exact.reshape(len(exact), -1).sum(axis=1)
        return round_towns(by_town, self.model.dataset.places.counties)

    def _rounded(self, exact: Floats) -> Ints:
        return round_in_order(exact, self._totals(exact))


class _Households:
    """Unrounded figures for some years, which start with the launch and are the first axis."""

    def __init__(self, model: HouseholdModel, run: ModelRun, years: tuple[int, ...]) -> None:
        self._model, self._years = model, years
        quarters, old, built = zip(*(_in_year(model, run, year) for year in years), strict=True)
        self.group_quarters: Floats = np.stack(quarters)  # (year, town, sex, age)
        self.in_old_homes: Floats = np.stack(old)  # (year, town, tenure, age, type)
        self.built: list[Built] = list(filter(None, built))  # for every year, or for none

    @cached_property
    def households(self) -> Floats:
        """Return households in old and new homes, by (year, town, tenure, age, type)."""
        if not self.built:
            return self.in_old_homes
        return self.in_old_homes + np.stack([built.households for built in self.built])

    @cached_property
    def by_band(self) -> Floats:
        """Return `households` with age bands in place of age groups."""
        return in_bands(self.households, self._model.dataset.ages)

    @cached_property
    def need(self) -> Floats:
        """Return the homes needed by (year, town, tenure, structure), including those built."""
        need = units_needed(self._model, self._years, self.in_old_homes)
        return need + np.stack([built.homes for built in self.built]) if self.built else need

    @cached_property
    def need_by_income(self) -> Floats:
        """Return the homes needed by (year, town, tenure, income), including those built."""
        need = units_by_income(self._model, self._years, self.in_old_homes)
        for at, built in enumerate(self.built):
            need[at] += built_by_income(self._model.dataset, built)
        return need


def _in_year(
    model: HouseholdModel, run: ModelRun, year: int
) -> tuple[Floats, Floats, Built | None]:
    """Return a year's people in group quarters, its households in old homes, and its new homes."""
    people, residents, built = run.people(year), run.residents(year), built_in(run, year)
    known = residents.in_institutions if residents else 0.0
    # The town's own rates apply to those who are in neither a known institution nor a new home.
    others = np.maximum(people - known, 0)
    in_new = np.minimum(built.people, others) if built else 0.0
    quarters = np.clip(model.group_quarters(others - in_new, year) + known, 0, people)
    at_home = np.maximum(people - quarters - in_new, 0).sum(axis=1)
    return quarters, at_home[:, None, :, None] * model.headship(year), built


@per_projection
def homes_of(projection: Projection) -> Homes:
    """Return a projection's households and homes."""
    model = HouseholdModel(projection.dataset, projection.places, projection.scenario.housing)
    return Homes(model, projection.run, projection.interpolator)
