"""Estimate the tables of MAPC's 2014 method."""

from collections.abc import Mapping

import numpy as np

from projection_engine.arrays import FEMALE, Floats, Grouping, ratio
from projection_engine.build import group_quarters
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.sources import census
from projection_engine.dataset.model import Grid, TableInfo

_CORE_COUNTIES = ("Essex", "Middlesex", "Norfolk", "Plymouth", "Suffolk")
# Years of the base decade. For the report they were 2007-09, 2006-08 and 2006-10.
_BIRTH_YEARS, _DEATH_YEARS, _MOVE_YEARS = range(7, 10), range(6, 9), range(6, 11)


def intercensal_cells(first: Floats, last: Floats, estimates: Floats) -> Floats:
    """Estimate (year, place, sex, age) for each year from one census to the next.

    `estimates` are totals by (year, place), from the first census year to the year before the last.
    """
    before, after = first.sum(axis=(1, 2)), last.sum(axis=(1, 2))
    estimates = np.concatenate([estimates, [2 * estimates[-1] - estimates[-2]]])
    elapsed = np.linspace(0, 1, len(estimates))[:, None]

    estimated, counted = estimates[-1] - estimates[0], after - before
    # Where the estimates moved the wrong way, no ratio can correct them.
    stretched = before + (estimates - before) * ratio(np.abs(counted), np.abs(estimated))
    totals = np.where(estimated * counted > 0, stretched, before + elapsed * counted)

    early, late = first / before[:, None, None], last / after[:, None, None]
    cells: Floats = (early + elapsed[..., None, None] * (late - early)) * totals[..., None, None]
    return cells


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return group quarters, and the areas, base population and migration of MAPC's method."""
    towns, first = base.sources.towns, base.launch_year - 10
    core = towns["county"].isin(_CORE_COUNTIES).to_numpy().astype(np.float64)
    areas = {"core": core, "metro": towns["metro_boston_164"].to_numpy(dtype=np.float64)}
    regions = Grouping(np.where(base.sources.counties.sum(core) > 0, 0, 1), 2)
    cells = intercensal_cells(
        regions.sum(base.county_cells[0]),
        regions.sum(base.county_cells[-1]),
        _by_year(base, regions, "POPESTIMATE", range(10)),
    )

    def estimate(source: str, years: range) -> TableInfo:
        return TableInfo(source, f"{first + years[0]}-{first + years[-1]}", "estimate")

    return [
        (
            Grid("group_quarters", {"population": group_quarters.estimate(base)}),
            TableInfo(
                "US Census Bureau county totals, shared by the towns' 2010 households and ages "
                "and the American Community Survey's ages for the state",
                str(base.launch_year),
                "estimate",
            ),
        ),
        (
            Grid("decade_areas", areas),
            TableInfo("MAPC: its five counties and 164 municipalities", "2014", "count"),
        ),
        (
            Grid("intercensal_population", {"population": cells[_MOVE_YEARS].mean(axis=0)}),
            estimate("US Census Bureau estimates, adjusted to the censuses", _MOVE_YEARS),
        ),
        (
            Grid("intercensal_levels", _levels(base, regions, cells)),
            estimate("US Census Bureau births and deaths, on adjusted estimates", range(6, 10)),
        ),
        (
            Grid("decade_migration", vars(base.events.over_the_decade(base.earlier, base.launch))),
            estimate(
                "The residual between the censuses, with estimated town ages at one of them, "
                "recorded town births and estimated town deaths",
                range(11),
            ),
        ),
    ]


def _by_year(base: BaseDecade, regions: Grouping, term: str, years: range) -> Floats:
    """Return a term of the Census Bureau's estimates by (year, region)."""
    first = base.launch_year - 10
    by_county = census.components(base.sources, first, term, [first + year for year in years])
    return regions.sum(by_county.T).T


def _levels(base: BaseDecade, regions: Grouping, cells: Floats) -> Mapping[str, Floats]:
    """Return recorded births and deaths over those that the launch's rates would have given."""
    launch = base.county_cells[-1]
    women = launch[:, FEMALE]
    fertility = regions.sum(base.fertility * women) / regions.sum(women)
    mortality = regions.sum(base.mortality * launch) / regions.sum(launch)
    births = (fertility * cells[_BIRTH_YEARS][:, :, FEMALE]).sum(axis=(0, 2))
    deaths = (mortality * cells[_DEATH_YEARS]).sum(axis=(0, 2, 3))
    return {
        "fertility": _by_year(base, regions, "BIRTHS", _BIRTH_YEARS).sum(axis=0) / births,
        "mortality": _by_year(base, regions, "DEATHS", _DEATH_YEARS).sum(axis=0) / deaths,
    }
