"""What a housing plan asks of a place: who takes up homes, and whether building keeps pace."""

from dataclasses import dataclass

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
    permitted_a_year: float | None
    permitted_since: int | None  # since the launch
    pipeline: dict[str, int] | None

    @property
    def vacant(self) -> int:
        """Year-round homes that stood empty at the launch. Imported households may leave none."""
        return max(self.units - self.households - self.seasonal, 0)


def supply(result: Result, place: Place) -> Supply:
    dataset, homes, towns = result.dataset, result.homes, place.towns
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
