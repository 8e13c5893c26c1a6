"""What a school committee asks of one district's enrollment, or of several districts' sum."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from projection_engine.arrays import Ints
from projection_engine.dataset.counts import COUNT, PROJECTION
from projection_engine.dataset.places import Place
from projection_engine.dataset.tables.schools import (
    BASE_PERIODS,
    FALLS_PER_PERIOD,
    GRADES,
    PK,
    SPANS,
    K,
)
from projection_engine.population.long_form import Request
from projection_engine.population.projection import Projection
from projection_engine.scenarios.schools import IMPORTED, grades_label, parse_grades
from projection_engine.schools.enrollment import Enrollment, enrollment_of
from projection_engine.schools.tables import enrollment_ranges, log_error, members

OWN = "own"  # the row of ratios that a user has set
RECORDED, PARTLY_RECORDED = "recorded", "partly recorded"
_ALL_GRADES, *_USUAL_SPANS = SPANS
# Gaps between the growth of pupils and of children that need explaining.
_FAR_APART, _APART_IF_OPPOSITE = 0.10, 0.02


@dataclass(frozen=True)
class Seats:
    """How a span's pupils stand against its seats, from the latest count on."""

    is_full: bool  # at the latest count
    fills: int | None  # the first fall in which a span that had room has none
    has_room: int | None  # the first fall in which a span that was full has room


def against_seats(pupils: Mapping[int, int], seats: int) -> Seats:
    """Return when a span fills or has room again. `pupils` are by fall."""
    full = {fall: count >= seats for fall, count in pupils.items()}
    turns = [fall for fall in full if full[fall] != full.get(fall - 1, full[fall])]
    fills = next((fall for fall in turns if full[fall]), None)
    has_room = next((fall for fall in turns if not full[fall]), None)
    return Seats(full[min(full)], fills, has_room)


def are_apart(pupils: float, children: float) -> bool:
    """Return whether the growth rates of pupils and children differ enough to need explaining."""
    return abs(pupils - children) >= (_APART_IF_OPPOSITE if pupils * children < 0 else _FAR_APART)


def change_by_district(schools: Enrollment, fall: int) -> pd.DataFrame:
    """Return every district's pupils in K to 12, at the dataset's own count and in a later fall."""
    first, districts = schools.falls[0], schools.districts.all
    then, now = schools.pupils[[0, fall - first], :, K:].sum(axis=-1)
    return pd.DataFrame(
        {
            "place_id": [district.id for district in districts],
            "place": [district.name for district in districts],
            f"students_{first}": then,
            f"students_{fall}": now,
            "change_percent": 100 * (now / np.where(then > 0, then, np.nan) - 1),
        }
    ).round(1)


@dataclass(frozen=True, eq=False)
class SchoolFacts:
    """Summaries of enrollment in a district, or in a larger place's districts.

    Totals leave out pre-kindergarten (PK).
    """

    result: Projection
    place: Place

    @property
    def schools(self) -> Enrollment:
        return enrollment_of(self.result)

    @cached_property
    def positions(self) -> Ints:
        """Return the indexes of the place's districts."""
        return members(self.schools, self.place)

    def total_in(self, fall: int) -> int:
        """Return the pupils in one fall. This costs less than finding every fall's."""
        return int(self.schools.pupils_in(fall)[self.positions, K:].sum())

    @property
    def is_district(self) -> bool:
        return self.place in self.schools.districts

    @cached_property
    def latest_count(self) -> int:
        """Return the last fall in which all of the place's districts were counted."""
        return max(self._counted_totals)

    @cached_property
    def taught(self) -> list[int]:
        """Return the indexes of the grades that the place teaches."""
        taught = self.schools.catchments.taught[self.positions].any(axis=0)
        return np.flatnonzero(taught | self._pupils.any(axis=0)).tolist()

    def pupils(self, grades: slice = SPANS[_ALL_GRADES]) -> dict[int, int]:
        """Return the pupils of some grades by fall, from the latest count on."""
        totals = zip(self.schools.falls, self._pupils[:, grades].sum(axis=1).tolist(), strict=True)
        return {fall: total for fall, total in totals if fall >= self.latest_count}

    def span_range(self, grades: slice, fall: int) -> tuple[int, int]:
        """Return the 80% range of some grades' pupils: the widest of the tested spans in them."""
        pupils, dataset = self.pupils(grades), self.result.dataset
        size, ahead = np.array([pupils[self.latest_count]]), np.array([[fall - self.latest_count]])
        tested = [
            at
            for at, span in enumerate(SPANS.values())
            if at and span.start < max(grades.stop, K + 1) and grades.start < span.stop
        ]
        if all(grades.start <= grade < grades.stop for grade in self.taught if grade != PK):
            tested = [0]  # the whole district has the range of its total
        spread = np.exp(max(log_error(dataset, at, size, ahead).item() for at in tested))
        return round(pupils[fall] / spread), round(pupils[fall] * spread)

    def growth(self, fall: int) -> tuple[float, float]:
        """Return the growth since the latest count of its pupils, and of its towns' children."""
        at = [self.schools.falls.index(each) for each in (self.latest_count, fall)]
        pupils = self._pupils[at, K:].sum(axis=1)
        children = self.schools.resident_children[at][:, self.positions].sum(axis=1)
        ours, theirs = (now / then - 1 if then else 0 for then, now in (pupils, children))
        return float(ours), float(theirs)

    def trend(self) -> pd.DataFrame:
        """Return its counts, and then its projection with the 80% range."""
        ranges = enrollment_ranges(self.result, Request([self.place], None, None)).frame()
        ahead = ranges[(ranges["grades"] == _ALL_GRADES) & (ranges["year"] > self.latest_count)]
        counts = pd.DataFrame(sorted(self._counted_totals.items()), columns=["year", "students"])
        parts = [counts.assign(kind=COUNT), ahead.assign(kind=PROJECTION)]
        frame = pd.concat(parts, ignore_index=True).astype({"low_80": "Int64", "high_80": "Int64"})
        return frame[["year", "kind", "students", "low_80", "high_80"]]

    def by_grade(self) -> pd.DataFrame:
        """Return a row for each fall, and a column for each grade, span and total.

        It starts with any imported falls. PK is empty in one that was imported without it.
        """
        counts = {
            fall: by_grade[self.positions].sum(axis=0)
            for fall, by_grade in self.schools.counts.items()
            if not np.isnan(by_grade[self.positions, K:]).any()
        }
        rows = dict(
            sorted((dict(zip(self.schools.falls, self._pupils, strict=True)) | counts).items())
        )
        pupils = np.array(list(rows.values()))
        figures = {GRADES[grade]: pupils[:, grade] for grade in self.taught}
        figures |= {label: pupils[:, parse_grades(label)].sum(axis=1) for label in self.spans}
        figures["total"] = pupils[:, K:].sum(axis=1)
        if PK in self.taught:
            figures["total_with_PK"] = pupils.sum(axis=1)
        frame = pd.DataFrame(figures).astype("Int64")
        frame.insert(0, "year", list(rows))
        frame.insert(1, "kind", [COUNT if fall in counts else PROJECTION for fall in rows])
        return frame

    @cached_property
    def spans(self) -> Mapping[str, int | None]:
        """Return the seats in each grade span: the scenario's spans, or else the usual ones."""
        own: Mapping[str, int | None]
        for name, own in self.result.scenario.schools.get("spans", {}).items():
            if self.schools.districts.named(name) == self.place:
                return own
        usual = (range(len(GRADES))[SPANS[name]] for name in _USUAL_SPANS)
        parts = [[grade for grade in span if grade in self.taught] for span in usual]
        if any(len(part) == 1 for part in parts):  # a school of K to 6 is one span, and not two
            parts = [[grade for part in parts for grade in part]]
        return {grades_label(slice(part[0], part[-1] + 1)): None for part in parts if part}

    @cached_property
    def kindergartens(self) -> Ints:
        """Return the indexes of its districts with a kindergarten, or else of those that feed it.

        A sum keeps those with a record in every past period, so that its periods can be compared.
        """
        own = self.positions[self.schools.catchments.taught[self.positions, K]]
        if past := self.result.dataset.grids.get("kindergarten_periods"):
            has_record = past["births"][:, own].all(axis=0)
            own = own[has_record] if has_record.any() else own
        feeders = np.unique(self.schools.districts.of_town[self.place.towns, K])
        return own if len(own) else feeders[feeders >= 0]

    def births_and_kindergarten(self) -> pd.DataFrame:
        """Return an average fall's kindergarten, and its births, in each five falls.

        A past period is left out if any of the districts had other grades or towns in it.
        """
        schools, grids, at = self.schools, self.result.dataset.grids, self.kindergartens
        rows = []
        if past := grids.get("kindergarten_periods"):
            for end in past.years:
                births, pupils = (past.at(end, column)[at] for column in ("births", "students"))
                if births.all():
                    rows.append((end, births.sum(), RECORDED, pupils.sum(), COUNT))
        recorded = cohorts.years if (cohorts := grids.get("kindergarten_cohorts")) else ()
        for ahead in range(FALLS_PER_PERIOD, len(schools.falls), FALLS_PER_PERIOD):
            falls = schools.falls[ahead - FALLS_PER_PERIOD + 1 : ahead + 1]
            known = sum(fall in recorded for fall in falls)
            kind = {0: PROJECTION, FALLS_PER_PERIOD: RECORDED}.get(known, PARTLY_RECORDED)
            births = schools.scenario_births[ahead - FALLS_PER_PERIOD : ahead, at]
            classes = schools.pupils[ahead - FALLS_PER_PERIOD + 1 : ahead + 1, at, K]
            rows.append((falls[-1], births.sum(), kind, classes.sum(), PROJECTION))
        columns = ["end_year", "births", "births_kind", "kindergarten", "kindergarten_kind"]
        frame = pd.DataFrame(rows, columns=columns)
        for column in ("births", "kindergarten"):
            frame[column] = (frame[column] / FALLS_PER_PERIOD).round().astype(int)
        frame.insert(0, "start_year", frame["end_year"] - FALLS_PER_PERIOD + 1)
        return frame

    def ratios(self) -> pd.DataFrame:
        """Return each district's ratios by grade, with a row for each base period and its own."""
        schools = self.schools
        shipped = self.result.dataset.grid("grade_ratios")["ratio"]
        by_period = dict(zip(BASE_PERIODS, shipped, strict=True))
        if self.result.scenario.schools.get("base_period") == IMPORTED:
            by_period[IMPORTED] = schools.ratios
        rows = []
        for at in self.positions.tolist():
            district = schools.districts.all[at]
            for period, ratios in {**by_period, OWN: schools.overrides}.items():
                values = np.where(schools.catchments.taught[at], ratios[at], np.nan)
                if not np.isnan(values).all():
                    rows.append((district.id, district.name, period, *values))
        frame = pd.DataFrame(rows, columns=["place_id", "place", "base_period", *GRADES])
        return frame.dropna(axis="columns", how="all")

    def past_forecasts(self) -> pd.DataFrame:
        """Return what each earlier fall would have projected for the dataset's latest count.

        Each row sums the districts that had the same grades and towns then.
        """
        fall, rows = self.schools.falls[0], []
        counted = self.schools.pupils[0, self.positions, K:].sum(axis=1)
        if past := self.result.dataset.grids.get("past_enrollment_forecasts"):
            for launch in past.years:
                projected = past.at(launch, "students")[self.positions]
                if (tested := projected > 0).any():
                    sums = int(projected.sum()), int(counted[tested].sum())
                    error = round(100 * (sums[0] / max(sums[1], 1) - 1), 1)
                    rows.append((launch, fall, int(tested.sum()), *sums, error))
        columns = ["made_in", "year", "districts", "projected", "counted", "error_percent"]
        return pd.DataFrame(rows, columns=columns)

    @cached_property
    def _pupils(self) -> Ints:
        """Return the place's pupils by (fall, grade)."""
        pupils: Ints = self.schools.pupils[:, self.positions].sum(axis=1)
        return pupils

    @cached_property
    def _counted_totals(self) -> dict[int, int]:
        """Return its pupils in K to 12 for each fall in which all its districts have a count."""
        totals = {}
        if fifths := self.result.dataset.grids.get("enrollment_totals"):
            for fall in fifths.years:
                if (counts := fifths.at(fall, "students")[self.positions]).all():
                    totals[fall] = int(counts.sum())
        for fall, by_grade in self.schools.counts.items():
            if not np.isnan(total := by_grade[self.positions, K:].sum()):
                totals[fall] = int(total)
        return totals
