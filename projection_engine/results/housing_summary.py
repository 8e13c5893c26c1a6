"""What a housing plan asks of a place: who takes up homes, and whether building keeps pace."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from projection_engine.dataset.places import Place
from projection_engine.demography.rounding import round_in_order
from projection_engine.errors import InputError
from projection_engine.results.result import Result

_COHORT_YEARS = 10


@dataclass(frozen=True)
class Supply:
    """A figure is None where the dataset lacks its table."""

    units: int  # at the launch: a count
    households: int  # at the launch
    seasonal: int
    needed: int  # from the launch to the year
    needed_a_year: float
    permitted_a_year: float | None
    pipeline: dict[str, int] | None

    @property
    def vacant(self) -> int:
        """Year-round homes that stood empty at the launch."""
        return self.units - self.households - self.seasonal


def supply(result: Result, place: Place, year: int) -> Supply:
    dataset, homes, towns = result.dataset, result.homes, place.towns
    needed = int(homes.units_needed(year)[towns].sum())
    permits, pipeline = (dataset.grids.get(name) for name in ("permits", "pipeline"))
    stages = pipeline.columns if pipeline else {}
    units = int(dataset.grid("housing_units")["units"][towns].sum())
    households = int(homes.households(dataset.launch_year)[towns].sum())
    return Supply(
        units=units,
        households=households,
        # Households and seasonal homes are rounded apart, and could pass the count by one.
        seasonal=min(int(np.rint(homes.stock.seasonal)[towns].sum()), max(units - households, 0)),
        needed=needed,
        needed_a_year=needed / max(year - dataset.launch_year, 1),
        permitted_a_year=float(permits["units"][towns].sum()) if permits else None,
        pipeline={stage: int(known[towns].sum()) for stage, known in stages.items()} or None,
    )


class Reasons(NamedTuple):
    """Homes needed, in three parts that add up to them."""

    residents: int  # the change in people outside group quarters, at the launch's household size
    household_size: int
    vacancy: int


def reasons(result: Result, place: Place, year: int) -> Reasons:
    homes, years = result.homes, (result.dataset.launch_year, year)
    before, after = (int(homes.households(y)[place.towns].sum()) for y in years)
    then, now = (result.count(place, y) - homes.group_quarters(y)[place.towns].sum() for y in years)
    residents = round(before * (now - then) / max(then, 1))
    needed = int(homes.units_needed(year)[place.towns].sum())
    return Reasons(residents, after - before - residents, needed - (after - before))


def homes_by_cohort(result: Result, place: Place, year: int) -> pd.DataFrame:
    """Each generation's households at the launch and in a projected year."""
    dataset, ages = result.dataset, result.dataset.ages
    if year not in dataset.years:
        raise InputError(f"Cohorts are followed in steps of {dataset.step} years, not to {year}.")
    # By the end, the open group holds everyone born before this year.
    merged = year - ages.open_age
    cohorts = {}
    for when, by_age in zip(
        (dataset.launch_year, year), result.homes.by_cohort(place, year), strict=True
    ):
        born_before = np.maximum(when - ages.lower, merged)
        cohort = -(-(born_before - merged) // _COHORT_YEARS)
        exact = np.bincount(cohort, by_age, minlength=ages.open_age // _COHORT_YEARS + 2)
        total = result.homes.households(when)[place.towns].sum()
        cohorts[when] = round_in_order(exact[None].astype(np.float64), np.array([total]))[0]
    first, last = cohorts[dataset.launch_year], cohorts[year]
    ends = merged + _COHORT_YEARS * np.arange(len(first))
    born = [f"before {merged}", *(f"{end - _COHORT_YEARS} to {end - 1}" for end in ends[1:])]
    frame = pd.DataFrame(
        {"born": born, "households_at_launch": first, "households": last, "change": last - first}
    )
    return frame[(first > 0) | (last > 0)].reset_index(drop=True)
