"""Rebuild the districts' record as of any fall, with the forecast that they would have had."""

from collections.abc import Mapping
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from projection_engine.arrays import Floats, ratio
from projection_engine.build import core, county_trend, residual
from projection_engine.build.base_decade import ASSUMPTIONS, base_decade
from projection_engine.build.places import LEVELS, NAME
from projection_engine.build.sources import schools, towns
from projection_engine.build.sources.folder import AGES, Sources
from projection_engine.dataset.manifest import Manifest
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.place_tables import districts_from, places_from
from projection_engine.dataset.tables.schools import PK, K
from projection_engine.demography.ledger import Ledger
from projection_engine.methods import RECOMMENDED
from projection_engine.schools import cohort_survival
from projection_engine.schools.cohort_survival import (
    KINDERGARTEN_AGE,
    Catchments,
    kindergarten_births,
    project_pupils,
    shrunk_ratios,
    sources_of,
)

FIRST_LAUNCH, MAX_HORIZON = 2013, 10
BIRTHS_LAG = 2  # years by which the record of births runs behind a fall
# The pandemic emptied every grade in 2020, and kindergarten rebounded in 2021.
PANDEMIC_FALL, REBOUND_FALL = 2020, 2021
_GRADE_YEARS, _DECAY, _KINDERGARTEN_YEARS, _PRESCHOOL_YEARS = 8, 0.7, 10, 3
# A district whose classes together change by more than this in a year has gained or lost a town.
_BREAK, _MIN_TO_TELL = 0.2, 200

Weights = Mapping[int, float]  # by fall


class SchoolHistory:
    """Every district's counts by (fall, district, grade), with its towns' births."""

    def __init__(self, sources: Sources) -> None:
        self.sources, self.table = sources, schools.district_towns(sources)
        self.districts = districts_from(self.table, sources.towns["town_id"].astype(str).tolist())
        codes = [district.aliases[0] for district in self.districts.all]
        self.falls, self._counts = schools.enrollment(sources, codes)
        young = base_decade(sources, 2010).launch[..., : AGES.group_of(20)].sum(axis=(1, 2))
        self.catchments = Catchments(self.districts.of_town, len(codes), young)
        self.birth_years = towns.birth_years(sources)
        recorded = towns.births(sources, self.birth_years).T
        self._births = cohort_survival.of_kindergartens(self.catchments, recorded)

    def pupils(self, fall: int) -> Floats:
        pupils: Floats = self._counts[self.falls.index(fall)]
        return pupils

    def births(self, fall: int, known_in: int | None = None, *, projected: bool = True) -> Floats:
        """Return the births of a fall's kindergarten.

        Those not yet known in the fall `known_in` are projected, or else held at the latest pace.
        """
        last = self.birth_years[-1] if known_in is None else known_in - BIRTHS_LAG

        def in_year(year: int) -> Floats:
            if year <= last:
                return self._births[max(year - self.birth_years[0], 0)]
            # The projection is from 2010, so it starts again from the latest three years' pace.
            pace = np.mean([in_year(last - back) for back in range(3)], axis=0)
            if not projected:
                return pace
            by_town = cohort_survival.births_a_year(*self._projection, [year, last - 1])
            then, lately = cohort_survival.of_kindergartens(self.catchments, by_town)
            return pace * ratio(then, lately, 1.0)

        year = fall - KINDERGARTEN_AGE
        return kindergarten_births(in_year(year), in_year(year - 1))

    def comparable(self, fall: int, later: int) -> NDArray[np.bool_]:
        """Return which districts had the same grades and towns all through these falls."""
        at, until = self.falls.index(fall), self.falls.index(later)
        same: NDArray[np.bool_] = self._has_todays_grades[at] & ~self._breaks[at:until].any(axis=0)
        return same

    def ratios(self, launch: int, grades: Weights, kindergarten: Weights) -> Floats:
        """Return the shrunk ratios of a base period, given its falls' weights."""
        preschool = dict.fromkeys(sorted(kindergarten)[-_PRESCHOOL_YEARS:], 1.0)
        pupils, sources = np.zeros((2, *self._counts.shape[1:]))
        for fall in sorted({*grades, *kindergarten}):
            weights = np.full(pupils.shape, grades.get(fall, 0.0))
            weights *= (self.comparable(fall - 1, fall) | self._teaches_both(fall).T).T
            weights[:, [PK, K]] = np.outer(
                self.comparable(fall, launch), [preschool.get(fall, 0), kindergarten.get(fall, 0)]
            )
            births = self.births(fall, launch), self.births(fall + 1, launch)
            pupils += weights * self.pupils(fall)
            sources += weights * sources_of(self.catchments, self.pupils(fall - 1), *births)
        return shrunk_ratios(self.catchments, pupils, sources)

    def weighted_ratios(self, launch: int) -> Floats:
        """Return the ratios of the default base period, as of a fall."""
        falls = [fall for fall in range(launch, self.falls[0], -1) if fall != PANDEMIC_FALL]
        grades = {fall: _DECAY**back for back, fall in enumerate(falls[:_GRADE_YEARS])}
        recent = range(launch - _KINDERGARTEN_YEARS + 1, launch + 1)
        return self.ratios(launch, grades, self.kindergarten_falls(recent))

    def kindergarten_falls(self, falls: range) -> Weights:
        """Return those of these falls whose kindergartens are usual, and have recorded births."""
        first = self.birth_years[0] + KINDERGARTEN_AGE + 1
        return {f: 1.0 for f in falls if f >= first and f not in (PANDEMIC_FALL, REBOUND_FALL)}

    @cached_property
    def forecasts(self) -> dict[int, Floats]:
        """Return, by launch, the next ten falls as they would have been projected then."""
        return {launch: self._forecast(launch) for launch in range(FIRST_LAUNCH, self.falls[-1])}

    def _forecast(self, launch: int) -> Floats:
        falls = range(launch + 1, launch + MAX_HORIZON + 1)
        births = np.stack([self.births(fall, launch) for fall in [*falls, falls[-1] + 1]])
        young = cohort_survival.of_school_age(*self._projection, self.catchments, [launch, *falls])
        ratios = self.weighted_ratios(launch)
        return project_pupils(self.catchments, self.pupils(launch), ratios, births, young)

    @cached_property
    def _projection(self) -> tuple[Dataset, Ledger]:
        """Run the recommended method from 2010, with nothing dated later."""
        base = base_decade(Sources(self.sources.folder, 2010), 2010)
        built = [table for part in (core, residual, county_trend) for table in part.tables(base)]
        manifest = Manifest(NAME, base.years, AGES, LEVELS, {}, ASSUMPTIONS)
        places = places_from(manifest, *(_as_text(table) for table in base.places))
        empty = Dataset(NAME, base.years, AGES, places, {}, {}, ASSUMPTIONS, {}, "")
        dataset = empty.with_tables(built)
        return dataset, RECOMMENDED.baseline(dataset, {})

    @cached_property
    def _has_todays_grades(self) -> NDArray[np.bool_]:
        """Return whether each district taught the grades that it does now, by (fall, district).

        A small school can have an empty grade, or be one grade short.
        """
        taught = self.catchments.taught[:, K:]
        has = self._counts[..., K:] > 0
        missing, extra = (taught & ~has).sum(axis=-1), (has & ~taught).sum(axis=-1)
        is_small = self._counts[..., K:].sum(axis=-1) < _MIN_TO_TELL
        same: NDArray[np.bool_] = (missing + extra <= 2 * is_small) & has.any(axis=-1)
        return same

    def _teaches_both(self, fall: int) -> NDArray[np.bool_]:
        """Return where a grade's ratio can be measured in this fall, by (district, grade).

        The district had the grade, and the one below it a year before, with no break between.
        """
        before = np.roll(self.pupils(fall - 1), 1, axis=1)
        steady = ~self._breaks[self.falls.index(fall) - 1]
        both: NDArray[np.bool_] = (self.pupils(fall) > 0) & (before > 0) & steady[:, None]
        return both

    @cached_property
    def _breaks(self) -> NDArray[np.bool_]:
        """Return whether class sizes jumped between a fall and the next, by (fall, district)."""
        before, after = self._counts[:-1, :, K:-1], self._counts[1:, :, K + 1 :]
        both = (before > 0) & (after > 0)
        then, now = (before * both).sum(axis=-1), (after * both).sum(axis=-1)
        breaks: NDArray[np.bool_] = (np.abs(now - then) > _BREAK * then) & (then > _MIN_TO_TELL)
        return breaks


@lru_cache(maxsize=2)
def school_history(sources: Sources) -> SchoolHistory:
    return SchoolHistory(sources)


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    return table.fillna("").astype(str)
