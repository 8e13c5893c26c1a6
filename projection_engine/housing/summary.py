"""What a housing plan asks of a place: its need and range, shortage, target and supply."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.demography.rounding import round_in_order
from projection_engine.errors import InputError
from projection_engine.housing.homes import homes_of
from projection_engine.population.projection import Projection
from projection_engine.population.ranges import at_size, has_ranges, total_error
from projection_engine.scenarios.housing import Span, Target

_ERROR_YEARS = 10  # over which the errors of headship were measured
_COHORT_YEARS = 10


@dataclass(frozen=True)
class Need:
    """Homes needed over a span, in three parts that add up to them."""

    growth: int  # the change in people outside group quarters, at the first year's household size
    household_size: int
    vacancy: int
    range_80: tuple[int, int] | None  # None if the dataset has no past errors

    @property
    def homes(self) -> int:
        return self.growth + self.household_size + self.vacancy


class TargetGap(NamedTuple):
    """A target is the need, plus `toward_shortage`, plus `unexplained`."""

    need: Need
    shortage: int
    toward_shortage: int  # as much of the shortage as the target has room for
    unexplained: int  # negative for a target below the need


def homes_needed_over(result: Projection, place: Place, span: Span) -> int:
    """Return the homes that a place needs between a span's two years."""
    before, after = (int(homes_of(result).units_needed(year)[place.towns].sum()) for year in span)
    return after - before


def multifamily_needed_over(result: Projection, place: Place, span: Span) -> int:
    """Return the homes needed over a span in every structure but the first, single-family."""
    homes = homes_of(result)
    before, after = (int(homes.units_needed(year)[place.towns][..., 1:].sum()) for year in span)
    return after - before


def need_over(result: Projection, place: Place, span: Span) -> Need:
    """Return a place's need over a span, split by cause, with its 80% range."""
    homes, needed = homes_of(result), homes_needed_over(result, place, span)
    before, after = (int(homes.households(year)[place.towns].sum()) for year in span)
    then, now = (result.count(place, y) - homes.group_quarters(y)[place.towns].sum() for y in span)
    growth = round(before * (now - then) / max(then, 1))
    limits = None
    if has_ranges(result.dataset) and "headship_errors" in result.dataset.grids:
        error = np.hypot(
            _population_error(result.dataset, place, span),
            _headship_error(result.dataset, place, span),
        )
        # The errors are shares of all the homes in use at the end, not of the added ones.
        in_use = after / (1 - _vacancy(result, place, span.end))
        low, high = (needed + round(in_use * np.expm1(side * error)) for side in (-1, 1))
        limits = low, high
    return Need(growth, after - before - growth, needed - (after - before), limits)


def shortage(result: Projection, place: Place) -> int | None:
    """Return the further homes that today's people would take at the dataset's past headship.

    It is negative where people form more households than they did, and None without that table.
    """
    dataset, homes, towns = result.dataset, homes_of(result), place.towns
    if "past_headship" not in dataset.grids:
        return None
    year = dataset.first_change_year
    at_home = result.interpolator.groups(year).sum(axis=1) - homes.group_quarters(year)
    would_form = (at_home * dataset.grid("past_headship")["rate"])[towns].sum()
    missing = would_form - homes.households(year)[towns].sum()
    return round(float(missing / (1 - _vacancy(result, place, year))))


def target_gap(result: Projection, target: Target) -> TargetGap:
    """Split the gap between a target and the need into the shortage and the rest."""
    need = need_over(result, target.place, target.span)
    short = max(shortage(result, target.place) or 0, 0)
    beyond = target.homes - need.homes
    toward = min(max(beyond, 0), short)
    return TargetGap(need, short, toward, beyond - toward)


def _vacancy(result: Projection, place: Place, year: int) -> float:
    """Return the share of a place's homes that its mix of tenures would leave empty."""
    by_tenure = homes_of(result).households(year)[place.towns].sum(axis=(0, 2, 3))
    homes = (by_tenure / (1 - homes_of(result).model.vacancy)).sum()
    return float(1 - by_tenure.sum() / homes) if homes else 0.0


def _population_error(dataset: Dataset, place: Place, span: Span) -> float:
    """Return the 80% log error of the population's change over a span.

    An error that is there at the start is still there at the end, and cancels. But a later span is
    never surer than one of the same length that starts today.
    """
    today = dataset.first_change_year
    years_ahead = max(span.end - max(span.start, today), 0)
    start, end, from_today = (total_error(dataset, place, y) for y in (*span, today + years_ahead))
    return max(abs(end - start), from_today)


def _headship_error(dataset: Dataset, place: Place, span: Span) -> float:
    """Return the 80% log error of households, given the people. Its square grows with the years."""
    errors, counties = dataset.grid("headship_errors"), dataset.places.counties
    people = dataset.launch.sum(axis=(1, 2))
    shares = np.zeros_like(people)
    shares[place.towns] = people[place.towns] / max(people[place.towns].sum(), 1)
    own, together = shares * at_size(errors["town"], people), errors["correlation"].mean()
    of_towns = together * (counties.sum(own) ** 2).sum() + (1 - together) * (own**2).sum()
    # Towns' errors are measured from the state's, so they cancel over the whole of it.
    outside = 1 - people[place.towns].sum() / people.sum()
    a_decade = errors["state"].mean() ** 2 + outside * of_towns
    return float(np.sqrt(a_decade * (span.end - span.start) / _ERROR_YEARS))


@dataclass(frozen=True)
class Supply:
    """A place's homes, permits and pipeline. A figure is None if the dataset lacks its table."""

    units: int  # at the launch: a count
    households: int  # at the launch
    seasonal: int
    permitted_a_year: float | None
    permitted_since: int | None  # since the launch
    pipeline: dict[str, int] | None

    @property
    def vacant(self) -> int:
        """Return the year-round homes that were empty at the launch.

        Imported households can outnumber the homes, and then it is 0.
        """
        return max(self.units - self.households - self.seasonal, 0)


def supply(result: Projection, place: Place) -> Supply:
    """Return a place's homes at the launch, and those permitted or planned since."""
    dataset, homes, towns = result.dataset, homes_of(result), place.towns
    since = dataset.grids.get("homes_since_launch")
    permits, pipeline = (dataset.grids.get(name) for name in ("permits", "pipeline"))
    stages = pipeline.columns if pipeline else {}
    units = int(dataset.grid("housing_units")["units"][towns].sum())
    households = int(homes.households(dataset.launch_year)[towns].sum())
    return Supply(
        units=units,
        households=households,
        # Households and seasonal homes are rounded apart, and could pass the count by one.
        seasonal=min(int(np.rint(homes.stock.seasonal)[towns].sum()), max(units - households, 0)),
        permitted_a_year=float(permits["units"][towns].sum()) if permits else None,
        permitted_since=int(since["permitted"][towns].sum()) if since else None,
        pipeline={stage: int(known[towns].sum()) for stage, known in stages.items()} or None,
    )


def homes_by_cohort(result: Projection, place: Place, year: int) -> pd.DataFrame:
    """Return each ten-year birth cohort's households, at the launch and in a projected year."""
    dataset, ages = result.dataset, result.dataset.ages
    if year not in dataset.years:
        raise InputError(f"Cohorts are followed in steps of {dataset.step} years, not to {year}.")
    # By the end, the open group holds everyone born before this year.
    merged = year - ages.open_age
    cohorts = {}
    for when, by_age in zip(
        (dataset.launch_year, year), homes_of(result).by_cohort(place, year), strict=True
    ):
        born_before = np.maximum(when - ages.lower, merged)
        cohort = -(-(born_before - merged) // _COHORT_YEARS)
        exact = np.bincount(cohort, by_age, minlength=ages.open_age // _COHORT_YEARS + 2)
        total = homes_of(result).households(when)[place.towns].sum()
        cohorts[when] = round_in_order(exact[None].astype(np.float64), np.array([total]))[0]
    first, last = cohorts[dataset.launch_year], cohorts[year]
    ends = merged + _COHORT_YEARS * np.arange(len(first))
    born = [f"before {merged}", *(f"{end - _COHORT_YEARS} to {end - 1}" for end in ends[1:])]
    frame = pd.DataFrame(
        {"born": born, "households_at_launch": first, "households": last, "change": last - first}
    )
    return frame[(first > 0) | (last > 0)].reset_index(drop=True)
