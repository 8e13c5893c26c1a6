"""Round a projection to whole people, and interpolate it to any year and single age."""

import re
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from projection_engine.arrays import Floats, Grouping, Ints, ratio
from projection_engine.dataset.ages import ADULT_AGE, AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Ledger
from projection_engine.demography.rounding import apportion, largest_remainder, round_towns
from projection_engine.demography.single_years import single_years, whole_single_years
from projection_engine.errors import InputError, checked_number, quoted
from projection_engine.scenarios.rerun import ModelRun

_SEX_AND_AGE = (-2, -1)
_MAX_YEARS_KEPT = 10  # bounds the single-age cache, since a baseline is kept for good
_SPAN = re.compile(r"(\d{4})(?:\s*-\s*(\d{4}))?")


@dataclass(frozen=True, eq=False)
class WholePeople:
    """A ledger rounded to whole people, so that every total is the sum of its parts."""

    ledger: Ledger
    counties: Grouping

    @cached_property
    def totals(self) -> Ints:
        """Return the population by (year, town)."""
        return round_towns(self.ledger.population.sum(axis=_SEX_AND_AGE), self.counties)

    @cached_property
    def population(self) -> Ints:
        """Return the population by (year, town, sex, age)."""
        exact = self.ledger.population
        cells = exact.reshape(*exact.shape[:2], -1)
        return largest_remainder(cells, self.totals).reshape(exact.shape)

    @cached_property
    def components(self) -> dict[str, Ints]:
        """Return each component of change by (period, town), in the balancing equation's order."""
        start, end = self.totals[:-1], self.totals[1:]
        births = round_towns(self.ledger.stack("births").sum(axis=-1), self.counties)
        deaths = self._rounded(self._exact("deaths"))
        within = self._net_within_up_to_age[..., -1]
        international = self._rounded(self._exact("immigration") - self._exact("emigration"))
        net = end - start - births + deaths - within - international

        # Arrivals from other states absorb the rounding error. With no arrivals, departures do.
        leaving = self._rounded(self._exact("out_other_states"))
        arrive = self._exact("in_other_states").sum(axis=-1) > 0
        arriving = np.maximum(np.where(arrive, net + leaving, 0), np.maximum(net, 0))
        return {
            "start": start,
            "births": births,
            "deaths": deaths,
            "in_other_states": arriving,
            "out_other_states": arriving - net,
            "net_within_state": within,
            "net_international": international,
            "end": end,
        }

    @cached_property
    def flows(self) -> dict[str, Ints]:
        """Return each flow across the state's border, by (period, town, age)."""
        net = self.components["net_international"]
        immigrants = np.maximum(self._rounded(self._exact("immigration")), net)
        totals = {
            "in_other_states": self.components["in_other_states"],
            "out_other_states": self.components["out_other_states"],
            "immigration": immigrants,
            "emigration": immigrants - net,
        }
        return {flow: apportion(self._exact(flow), total) for flow, total in totals.items()}

    @cached_property
    def net_within_state(self) -> Ints:
        """Return net moves within the state by (period, town, age). They sum to 0 at each age."""
        return np.diff(self._net_within_up_to_age, axis=-1, prepend=0)

    @cached_property
    def _net_within_up_to_age(self) -> Ints:
        """Return net moves within the state, cumulated over ages, by (period, town, age)."""
        # Rounding running totals keeps both margins: each age's sum, and each town's.
        net = self._exact("in_within_state") - self._exact("out_within_state")
        running = net.cumsum(axis=-1).swapaxes(1, 2)
        zero = np.zeros(running.shape[:-1], dtype=np.int64)
        return largest_remainder(running, zero).swapaxes(1, 2)

    def _exact(self, term: str) -> Floats:
        """Return a term of the ledger for both sexes, unrounded, by (period, town, age)."""
        by_sex = self.ledger.stack(term)
        return by_sex[:, :, 0] + by_sex[:, :, 1]

    def _rounded(self, by_age: Floats) -> Ints:
        return round_towns(by_age.sum(axis=-1), self.counties)


@dataclass(frozen=True, eq=False)
class Interpolator:
    """Whole people in any year, by age group, age band or single year of age."""

    dataset: Dataset
    people: WholePeople
    run: ModelRun
    _groups: dict[int, Ints] = field(default_factory=dict)
    _singles: dict[int, Ints] = field(default_factory=dict)

    def groups(self, year: int) -> Ints:
        """Return a year's people by (town, sex, age group)."""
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
        """Return a year's people in an age band, by (town, sex)."""
        ages = self.dataset.ages
        if band.splits_a_group(ages):
            return self.singles(year)[..., band.years].sum(axis=-1)
        after = None if band.high is None else ages.group_of(band.high) + 1
        # einsum is faster than `sum` here, and a page calls this dozens of times.
        return np.einsum("tsa->ts", self.groups(year)[..., ages.group_of(band.low) : after])

    def singles(self, year: int) -> Ints:
        """Return a year's people by (town, sex, single year of age), with the open group last."""
        singles = self._singles.get(year)
        if singles is None:
            groups, lower = self.groups(year), self.dataset.ages.lower
            if (known := self.run.known_ages(year)) is not None:
                others = np.maximum(groups - np.add.reduceat(known, lower, axis=-1), 0)
                exact = np.maximum(self._smooth(others) + known, 0)
            else:
                exact = self._smooth(groups.astype(np.float64))
            if len(self._singles) >= _MAX_YEARS_KEPT:
                self._singles.clear()
            singles = self._singles[year] = whole_single_years(exact, groups, lower)
        return singles

    def _smooth(self, groups: Floats) -> Floats:
        """Split age groups into single years along a smooth curve."""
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
        """Return the share under 18 in the age group that holds 18, by (town, sex).

        It is taken at the launch, where each town's children are counted.
        """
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
    """Return tiny, evenly scattered amounts that break ties in rounding.

    Interpolating between whole numbers leaves equal remainders, and the youngest ages would
    otherwise win every tie.
    """
    golden = np.arange(np.prod(shape)).reshape(shape) * (5**0.5 - 1) / 2
    return 1e-4 * (golden % 1)


def checked_year(dataset: Dataset, year: object) -> int:
    """Return a year as an integer, or raise InputError if the projection does not cover it."""
    number = checked_number("The year", year, (dataset.years[0], dataset.years[-1]))
    if number % 1:
        raise InputError(f"The year must be a whole number, not {number}.")
    return int(number)


def parse_years(text: str, dataset: Dataset) -> list[int]:
    """Parse 2027,2030 or 2025-2035. A span's ends are checked before it is expanded."""
    years: set[int] = set()
    for part in text.split(","):
        if not (match := _SPAN.fullmatch(part.strip())):
            raise InputError(f"Write years as 2027,2030 or 2025-2035, not {quoted(text)}.")
        first, last = sorted((int(match[1]), int(match[2] or match[1])))
        years.update(range(checked_year(dataset, first), checked_year(dataset, last) + 1))
    return sorted(years)
