"""Every school district's pupils by fall and grade, under a scenario."""

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from math import ceil
from typing import Any

import numpy as np

from projection_engine.arrays import Floats, Ints, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.dataset.tables.schools import BASE_PERIODS, FALLS_PER_PERIOD, GRADES, PK, K
from projection_engine.demography.rounding import whole
from projection_engine.errors import InputError
from projection_engine.housing.building import built_in
from projection_engine.population.projection import Projection, per_projection
from projection_engine.scenarios.rerun import (
    ModelRun,
    baseline_run,
    finished_run,
    with_changed_rates,
)
from projection_engine.scenarios.scenario import Scenario
from projection_engine.scenarios.schools import DEFAULT_BASE_PERIOD, IMPORTED
from projection_engine.schools.cohort_survival import (
    GRADE_AGES,
    KINDERGARTEN_AGE,
    Catchments,
    births_a_year,
    kindergarten_births,
    of_kindergartens,
    of_school_age,
    project_pupils,
    share_at_each_age,
    shrunk_ratios,
)

YEARS_AHEAD = 15
NO_ENROLLMENT = (
    "This dataset has no school enrollment. Import your files into the bundled one again, or "
    "add districts.csv and the enrollment tables that docs/schools.md describes."
)
_PUBLIC_SHARE_LIMITS = (0.3, 1.0)
_UNUSUAL_FALLS = {2020: slice(None), 2021: slice(PK, K + 1)}  # the pandemic, and its rebound


def has_enrollment(dataset: Dataset) -> bool:
    """Return whether the dataset has the tables that an enrollment projection needs."""
    return {"enrollment", "grade_ratios"} <= dataset.grids.keys()


def enrollment_falls(dataset: Dataset) -> range:
    """Return the falls from the dataset's latest count on, or none if it has no enrollment."""
    if not has_enrollment(dataset):
        return range(0)
    first = dataset.grid("enrollment").years[-1]
    return range(first, min(first + YEARS_AHEAD, dataset.years[-1]) + 1)


class Enrollment:
    """A scenario's enrollment. Arrays are by (fall, district, grade), from the latest fall."""

    def __init__(self, dataset: Dataset, scenario: Scenario, run: ModelRun) -> None:
        if not has_enrollment(dataset):
            raise InputError(NO_ENROLLMENT)
        self.dataset, self._scenario, self._run = dataset, scenario, run
        self.districts = dataset.places.districts
        self.falls = enrollment_falls(dataset)
        young = dataset.launch[..., : dataset.ages.group_of(20)].sum(axis=(1, 2))
        self.catchments = Catchments(self.districts.of_town, len(self.districts.all), young)
        self._baseline = baseline_run(dataset, scenario)
        self._added_by_falls: dict[range, Floats] = {}

    def position(self, district: Place | str) -> int:
        """Return a district's index on the district axis."""
        if isinstance(district, str):
            district = self.dataset.places.district(district)
        return self.districts.all.index(district)

    @cached_property
    def pupils(self) -> Ints:
        """Return whole pupils. Every total is a sum of these."""
        return self._pupils(self.falls)

    def pupils_in(self, fall: int) -> Ints:
        """Return one fall's pupils by (district, grade), without working out the other falls."""
        return self._pupils(range(fall, fall + 1))[0]

    def _pupils(self, falls: range) -> Ints:
        exact = self._unchanged.without_changes[[self.falls.index(fall) for fall in falls]]
        if self._scenario.changes:
            is_projected = np.array(falls)[:, None] > self.latest_count
            exact = exact + self._added_pupils(falls) * is_projected[..., None]
        return whole(np.maximum(exact, 0))

    @cached_property
    def without_changes(self) -> Floats:
        """Return unrounded pupils under the scenario's method and ratios, without its changes."""
        first = self.falls[0]
        counts = {fall - first: self.counts[fall] for fall in self.falls[1:] if fall in self.counts}
        return project_pupils(
            self.catchments,
            self.counts[first],
            self.ratios,
            self.births,
            self._children,
            overrides=self.overrides if "ratios" in self._scenario.schools else None,
            counts=counts,
        )

    @cached_property
    def counts(self) -> Mapping[int, Floats]:
        """Return counted pupils by fall, with NaN for a district that has no count in it."""
        latest = self.dataset.grid("enrollment")["students"][-1]
        counts = {self.falls[0]: latest}
        if imported := self.dataset.grids.get("imported_enrollment"):
            for fall, pupils in zip(imported.years, imported["students"], strict=True):
                counts[fall] = np.where(pupils < 0, counts.get(fall, np.nan), pupils)
        return dict(sorted(counts.items()))

    @cached_property
    def latest_count(self) -> Ints:
        """Return each district's last counted fall."""
        return np.max([fall * ~np.isnan(c[:, K]) for fall, c in self.counts.items()], axis=0)

    @cached_property
    def births(self) -> Floats:
        """Return each kindergarten's baseline births, by (fall after the first, district)."""
        return self._births(self._baseline)

    @cached_property
    def scenario_births(self) -> Floats:
        """Return `births` under the scenario's changes, spread evenly over each period."""
        return self._births(self._run)

    def _births(self, run: ModelRun) -> Floats:
        """Return the recorded births, and the run's after them."""
        falls = range(self.falls[1], self.falls[-1] + 2)
        years = range(falls[0] - KINDERGARTEN_AGE - 1, falls[-1] - KINDERGARTEN_AGE + 1)
        by_town = births_a_year(self.dataset, run.ledger, years)
        by_year = of_kindergartens(self.catchments, by_town)
        births = kindergarten_births(by_year[1:], by_year[:-1])
        if recorded := self.dataset.grids.get("kindergarten_cohorts"):
            for fall in set(recorded.years) & set(falls):
                births[falls.index(fall)] = recorded.at(fall, "births")
        return births

    @cached_property
    def ratios(self) -> Floats:
        """Return the base period's ratios by (district, grade), before any fade or override."""
        period = self._scenario.schools.get("base_period", DEFAULT_BASE_PERIOD)
        shipped = self.dataset.grid("grade_ratios")["ratio"]
        if period == IMPORTED:
            return self._imported_ratios(shipped[0])
        ratios: Floats = shipped[list(BASE_PERIODS).index(period)]
        return ratios

    @cached_property
    def overrides(self) -> Floats:
        """Return the user's own ratios by (district, grade), with NaN where none is given."""
        overrides = np.full(self.ratios.shape, np.nan)
        for name, by_grade in self._scenario.schools.get("ratios", {}).items():
            at = self.position(name)
            for grade, value in by_grade.items():
                if not self.catchments.taught[at, GRADES.index(grade)]:
                    raise InputError(f"{self.districts.all[at].name} has no grade {grade}.")
                overrides[at, GRADES.index(grade)] = value
        return overrides

    @cached_property
    def own_public_share(self) -> Floats:
        """Return each district's pupils in K to 12, as a share of its towns' children."""
        pupils = self.counts[self.falls[0]][:, K:].sum(axis=1)
        return np.clip(ratio(pupils, self._children[0], 1.0), *_PUBLIC_SHARE_LIMITS)

    @cached_property
    def resident_children(self) -> Ints:
        """Return the towns' children of the ages of a district's K to 12, by (fall, district)."""
        added = self._added(self.falls)[..., K:].sum(axis=-1) if self._scenario.changes else 0
        return whole(np.maximum(self._children + added, 0))

    @cached_property
    def _unchanged(self) -> "Enrollment":
        """Return the enrollment without the scenario's changes, which scenarios share."""
        given = self._scenario
        plain = Scenario(method=given.method, options=given.options, schools=given.schools)
        return _without_changes(self.dataset, plain)

    @cached_property
    def _children(self) -> Floats:
        """Return the baseline's children of school age, by (fall, district)."""
        ledger = self._baseline.ledger
        return of_school_age(self.dataset, ledger, self.catchments, self.falls)

    def _added(self, falls: range) -> Floats:
        """Return the children whom the changes add, by (fall, district, grade)."""
        if falls not in self._added_by_falls:
            added = _added_children(self.dataset, self._scenario, self._run, falls)
            self._added_by_falls[falls] = np.stack([self.catchments.total(year) for year in added])
        return self._added_by_falls[falls]

    def _imported_ratios(self, otherwise: Floats) -> Floats:
        """Return ratios from every pair of counted falls. A grade with none keeps `otherwise`."""
        pupils, sources = np.zeros((2, *otherwise.shape))
        for fall, now in self.counts.items():
            before = self.counts.get(fall - 1, np.full_like(now, np.nan))
            # A district without a count must not hide its neighbors' counts.
            unknown = self.catchments.grade_below(np.isnan(before) * 1.0) > 0
            known = self.catchments.grade_below(np.nan_to_num(before))
            below = np.where(unknown, np.nan, known)
            below[:, K], below[:, PK] = self._past_births(fall), self._past_births(fall + 1)
            usable = ~np.isnan(now + below) & ~np.isnan(before)
            usable[:, _UNUSUAL_FALLS.get(fall, slice(0))] = False
            pupils += np.where(usable, now, 0)
            sources += np.where(usable, below, 0)
        if not sources.any():
            raise InputError(
                'The base period "imported" needs counts for two falls in a row. Import a '
                "district's table of years by grades first."
            )
        ratios = shrunk_ratios(self.catchments, pupils, sources, otherwise)
        return np.where(sources > 0, ratios, otherwise)

    def _past_births(self, fall: int) -> Floats | float:
        """Return a kindergarten's births. Before the latest fall, only periods' are known."""
        if 0 < fall - self.falls[0] <= len(self.births):
            return self.births[fall - self.falls[1]]
        periods = self.dataset.grids.get("kindergarten_periods")
        end = ceil(fall / FALLS_PER_PERIOD) * FALLS_PER_PERIOD
        if not periods or end not in periods.years:
            return np.nan
        births = periods.at(end, "births")
        return np.where(births > 0, births / FALLS_PER_PERIOD, np.nan)

    def _added_pupils(self, falls: range) -> Floats:
        """Return the public pupils among the children whom the changes add or remove."""
        share = self._scenario.schools.get("public_share", self._unchanged.own_public_share)
        shares = np.outer(np.broadcast_to(share, self.catchments.count), np.ones(len(GRADES)))
        counted = self.counts[self.falls[0]]
        shares[:, PK] *= np.minimum(ratio(counted[:, PK], counted[:, K]), 1)
        pupils = self._added(falls) * shares
        if "public_share" not in self._scenario.schools:
            pupils += self._as_surveyed_in_new_homes(shares, falls)
        return pupils

    def _as_surveyed_in_new_homes(self, shares: Floats, falls: range) -> Floats:
        """Return what new homes' own pupils per home add to the districts' `shares` of children."""
        gap = np.zeros((len(falls), *shares.shape))
        for at, fall in enumerate(falls):
            if (built := built_in(self._run, fall)) and built.school_age.any():
                children = built.children(self.dataset.ages)[:, GRADE_AGES]
                pupils = children * ratio(built.pupils, built.school_age)[:, None]
                gap[at] = self.catchments.total(pupils) - self.catchments.total(children) * shares
        gap[..., PK] = 0  # the survey counts pupils from kindergarten
        return gap


@lru_cache(maxsize=2)
def _without_changes(dataset: Dataset, scenario: Scenario) -> Enrollment:
    return Enrollment(dataset, scenario, baseline_run(dataset, scenario))


def _added_children(
    dataset: Dataset, scenario: Scenario, run: ModelRun, falls: Sequence[int]
) -> Floats:
    """Return the children whom the changes add, by (fall, town, grade that their age has).

    Movers come at every age, so an age group's are spread over it. Extra births come in known
    years, so they are followed from their birth year, and reach no grade early.
    """
    baseline = baseline_run(dataset, scenario)
    of_births = [change for change in scenario.changes if change.lever == "fertility"]
    with_births = run if of_births else baseline
    if of_births and len(of_births) < len(scenario.changes):
        with_births = finished_run(
            with_changed_rates(dataset, baseline, scenario.but(changes=of_births))
        )

    added = np.zeros((len(falls), len(dataset.launch), len(GRADES)))
    if with_births is not run:
        minors = share_at_each_age(dataset)
        for at, fall in enumerate(falls):
            added[at] = _movers(dataset, run, with_births, fall, minors)
    if of_births:
        added += _extra_births_by_grade(dataset, with_births, baseline, falls)
    return added


def _movers(
    dataset: Dataset, run: ModelRun, without: ModelRun, year: int, shares: Floats
) -> Floats:
    """Return the children that `run` has beyond `without` in a year, by (town, grade)."""
    groups = GRADE_AGES // dataset.step

    def of_each_grade(people: Floats) -> Floats:
        return (people[:, 0] + people[:, 1])[:, groups]

    added = of_each_grade(run.people(year) - without.people(year))
    if residents := run.residents(year):
        added -= of_each_grade(residents.in_institutions)  # who attend no district's schools
    if built := built_in(run, year):
        in_new_homes = built.children(dataset.ages)[:, GRADE_AGES]
        return (added - of_each_grade(built.people)) * shares + in_new_homes
    return added * shares


def _extra_births_by_grade(
    dataset: Dataset, run: ModelRun, baseline: ModelRun, falls: Sequence[int]
) -> Floats:
    """Return the children from extra births by (fall, town, grade), allowing for later moves."""
    step, marks = dataset.step, dataset.years
    gaps = (run.ledger.population - baseline.ledger.population).sum(axis=2)  # (year, town, age)
    by_birth_year = np.zeros((len(falls), len(dataset.launch), len(GRADES)))
    for year in range(dataset.first_change_year + 1, falls[-1] - GRADE_AGES[0] + 1):
        period = dataset.period_of(year)
        extra = _infants(run, baseline, year)
        if year - 1 not in marks:
            extra = extra - _infants(run, baseline, year - 1)
        # Until its period is over, a cohort is as it was born.
        cohort = np.diagonal(gaps[period + 1 :], axis1=0, axis2=2)  # (town, steps since then)
        kept = np.clip(ratio(np.abs(cohort), np.abs(cohort[:, :1]), 1.0), 0, 2)
        for grade, age in enumerate(GRADE_AGES.tolist()):
            if year + age in falls:
                since = max((year + age - marks[period + 1]) / step, 0)
                weights = np.maximum(1 - np.abs(np.arange(kept.shape[1]) - since), 0)
                by_birth_year[falls.index(year + age), :, grade] = extra * (kept @ weights)
    return by_birth_year


def _infants(run: ModelRun, baseline: ModelRun, year: int) -> Floats:
    """Return each town's extra children born from the start of a period up to a year."""
    dataset = run.timeline.dataset
    at = dataset.period_of(year)
    gap: Any = (run.people(year) - baseline.people(year))[..., 0].sum(axis=1)
    earlier = (run.people(dataset.years[at]) - baseline.people(dataset.years[at]))[..., 0]
    # The group still holds a part of those born in the period before.
    return gap - earlier.sum(axis=1) * (dataset.years[at + 1] - year) / dataset.step


@per_projection
def enrollment_of(projection: Projection) -> Enrollment:
    """Return a projection's school enrollment."""
    return Enrollment(projection.dataset, projection.scenario, projection.run)
