"""Check that a dataset's tables agree with each other. Every load runs these checks."""

from collections.abc import Iterator

import numpy as np

from projection_engine.arrays import FEMALE, Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import COUNTY, TOWN
from projection_engine.demography.life_table import life_expectancy, survival_ratios

_CHILDREN_PER_WOMAN = (0.3, 9)
_LIFE_EXPECTANCY = (45, 100)
_BASE_OVER_LAUNCH = (0.95, 1.05)
_FIRST_PERIOD_GROWTH = (0.5, 2)
_RECORDED_OVER_EXPECTED = (0.5, 2)
_PARTS_OVER_WHOLE = 1.003  # an import allows each total 0.1% for rounding

CONTROL_OVER_LAUNCH = (0.25, 4)
# An import takes a launch population down to this share of the count, or any for a small town.
_MIN_LAUNCH_OVER_COUNT, _SMALL_TOWN = 0.05, 500


def inconsistencies(dataset: Dataset) -> list[str]:
    """Return a message for each disagreement between the dataset's tables."""
    return [
        *_check_launch_totals(dataset),
        *_check_years(dataset),
        *_check_county_levels(dataset),
        *_check_first_period(dataset),
        *_check_towns_first_period(dataset),
        *_check_control_totals(dataset),
    ]


def own_launch(dataset: Dataset) -> Floats:
    """Return 1 for each town whose imported launch population differs from its census count."""
    own = dataset.grids.get("own_launch")
    return own["differs"] if own else np.zeros(len(dataset.launch))


def _check_launch_totals(dataset: Dataset) -> Iterator[str]:
    """Check that each town's ages add up to its census count."""
    census = dataset.grids.get("census_totals")
    if census is None or dataset.launch_year not in census.years:
        return
    counts = census.at(dataset.launch_year, "population")
    totals = dataset.launch.sum(axis=(1, 2))
    towns = zip(dataset.places.at_level(TOWN), totals, counts, own_launch(dataset), strict=True)
    for town, total, count, is_own in towns:
        if total != count and not is_own:
            yield (
                f"population.csv: {town.name} adds up to {total:,.0f}, but census_totals.csv "
                f"counts {count:,.0f} in {dataset.launch_year}."
            )


def _check_years(dataset: Dataset) -> Iterator[str]:
    """Check that the tables with a row for each projected year lack none."""
    for name, needed in {
        "fertility_trend": dataset.years[1:],
        "mortality_trend": dataset.years[1:],
        "migrant_pool": dataset.years,
        "nation_totals": dataset.years,
    }.items():
        if name in dataset.grids:
            for year in sorted(set(needed) - set(dataset.grids[name].years)):
                yield f"{name}.csv has no rows for {year}."


def _check_county_levels(dataset: Dataset) -> Iterator[str]:
    """Check that counties' fertility, life expectancy and destination shares are plausible.

    This catches a wrong unit or a shifted column, which each cell's own limits let through.
    """
    grids, counties = dataset.grids, dataset.places.at_level(COUNTY)

    if "fertility" in grids:
        children = dataset.step * grids["fertility"]["rate"].sum(axis=-1)
        yield from _counties_out_of_range(
            dataset, "fertility", "children per woman", children, _CHILDREN_PER_WOMAN
        )
    if "mortality" in grids:
        survival = survival_ratios(grids["mortality"]["rate"], dataset.step)
        years = life_expectancy(survival, dataset.step).min(axis=-1)
        yield from _counties_out_of_range(
            dataset, "mortality", "life expectancy", years, _LIFE_EXPECTANCY
        )
    if "destinations" in grids and len(counties) > 1:
        shares = grids["destinations"]["share"].sum(axis=-1)
        yield from _counties_out_of_range(
            dataset, "destinations", "the sum of the shares", shares, (0.999, 1.001)
        )


def _check_first_period(dataset: Dataset) -> Iterator[str]:
    """Check counties' observed first period against their launch population and rates."""
    grids = dataset.grids
    if "observed" not in grids:
        return
    observed, launch = grids["observed"], dataset.places.counties.sum(dataset.launch)
    people = launch.sum(axis=(1, 2))
    base = np.where(dataset.places.counties.sum(own_launch(dataset)), people, observed["base"])
    for column, given, limits in (
        ("base", base, _BASE_OVER_LAUNCH),
        ("population", observed["population"], _FIRST_PERIOD_GROWTH),
    ):
        what = f"the column {column} over its towns' launch population"
        yield from _counties_out_of_range(dataset, "observed", what, ratio(given, people), limits)
    share = ratio(observed["net_international"], people)
    yield from _counties_out_of_range(
        dataset, "observed", "net_international over its population", share, (-0.25, 0.25)
    )
    for events, table, exposed in (
        ("births", "fertility", launch[:, FEMALE]),
        ("deaths", "mortality", launch),
    ):
        if table in grids:
            expected = (grids[table]["rate"] * exposed).reshape(len(people), -1).sum(axis=1)
            over = ratio(observed[events], dataset.step * expected)
            what = f"{events} over those that {table}.csv gives"
            yield from _counties_out_of_range(
                dataset, "observed", what, over, _RECORDED_OVER_EXPECTED
            )


def _check_towns_first_period(dataset: Dataset) -> Iterator[str]:
    """Check that no town grows or shrinks implausibly in the observed first period."""
    if "town_observed" not in dataset.grids:
        return
    if "observed" not in dataset.grids:
        yield "town_observed.csv needs observed.csv, which has its counties' figures."
        return
    low, high = _FIRST_PERIOD_GROWTH
    before, after = dataset.launch.sum(axis=(1, 2)), dataset.grid("town_observed")["population"]
    odd = ((after < low * before) | (after > high * before)) & (own_launch(dataset) == 0)
    for at in np.flatnonzero(odd):
        yield (
            f"town_observed.csv: {dataset.places.at_level(TOWN)[at].name} has {after[at]:,.0f} "
            f"people, against {before[at]:,.0f} in {dataset.launch_year}."
        )


def _check_control_totals(dataset: Dataset) -> Iterator[str]:
    """Check each control total against the launch population and the totals of its towns."""
    launch, (low, high) = dataset.launch.sum(axis=(1, 2)), CONTROL_OVER_LAUNCH
    least, most = _launch_range(dataset)
    of_towns = {year: np.zeros(len(launch)) for year in dataset.years}
    for control in dataset.controls:
        if control.place.level == TOWN:
            of_towns[control.year][control.place.towns] = control.population
    for control in dataset.controls:
        towns, total = control.place.towns, control.population
        about = (
            f"control_totals.csv: {control.place.name} has {total:,.0f} people in {control.year}"
        )
        if not low * least[towns].sum() <= total <= high * most[towns].sum():
            yield (
                f"{about}, against {launch[towns].sum():,.0f} in {dataset.launch_year}. "
                f"It should be from {low:g} to {high:g} times that."
            )
        elif (parts := of_towns[control.year][towns].sum()) > _PARTS_OVER_WHOLE * total:
            yield f"{about}, but the totals for places within it add up to {parts:,.0f}."


def _launch_range(dataset: Dataset) -> tuple[Floats, Floats]:
    """Return the fewest and most people that each town can have had when totals were imported.

    A later import may have replaced the launch population and kept the control totals.
    """
    launch = dataset.launch.sum(axis=(1, 2))
    census = dataset.grids.get("census_totals")
    if census is None or dataset.launch_year not in census.years:
        counts = np.zeros(len(launch))
    elif "own_launch" in dataset.grids:
        counts = census.at(dataset.launch_year, "population")
    else:
        return launch, launch
    least = np.where(counts > _SMALL_TOWN, _MIN_LAUNCH_OVER_COUNT * counts, 0)
    return np.minimum(least, launch), np.full(len(launch), np.inf)


def _counties_out_of_range(
    dataset: Dataset, name: str, what: str, values: Floats, limits: tuple[float, float]
) -> Iterator[str]:
    """Yield a message about table `name` for each county whose value is outside the limits."""
    for county, value in zip(dataset.places.at_level(COUNTY), values, strict=True):
        if not limits[0] <= value <= limits[1]:
            yield (
                f"{name}.csv: for {county.name}, {what} is {value:.3g}. "
                f"It should be from {limits[0]:g} to {limits[1]:g}."
            )
