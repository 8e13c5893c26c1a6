"""Estimate the tables that all methods share, and say where each comes from."""

from collections.abc import Mapping

import numpy as np

from projection_engine.arrays import FEMALE, Floats
from projection_engine.build import gross_migration, group_quarters, outlook, town_factors
from projection_engine.build.base_decade import ASSUMPTIONS, BaseDecade
from projection_engine.build.sources import census, towns
from projection_engine.build.sources.folder import AGES
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.demography.rounding import largest_remainder, whole

_BUREAU = "US Census Bureau"
_HEALTH = "Massachusetts Department of Public Health"
_CBO = "Congressional Budget Office, September 2025"

PROVENANCE = {
    "towns": TableInfo(f"MAPC, MassGIS and the {_BUREAU}: names, codes and areas", "2020", "count"),
    "areas": TableInfo("MAPC and the UMass Donahue Institute: memberships", "2013-2022", "count"),
    "districts": TableInfo(
        "MassGIS and the Department of Elementary and Secondary Education: member towns and grades",
        "2019-2025",
        "count",
    ),
    "policies": TableInfo(
        "The Commonwealth's lists of MBTA Communities and Gateway Cities", "2025", "count"
    ),
    "outlines": TableInfo(
        f"Approximate: drawn from interior points, areas and {_BUREAU} county outlines",
        "2020",
        "estimate",
    ),
    "census_totals": TableInfo(f"{_BUREAU}, decennial censuses", "1960-2020", "count"),
    "population": TableInfo(
        "Town totals are the 2020 census counts. Ages are fitted from the 2010 census, recorded "
        "births, school enrollment, the American Community Survey, Vintage 2024 county estimates "
        "and the state's 2020 ages",
        "2020",
        "estimate",
    ),
    "children": TableInfo(f"{_BUREAU}, P.L. 94-171 file", "2020", "count"),
    "observed": TableInfo(f"{_BUREAU}, Vintage 2025 estimates", "2020-2025", "estimate"),
    "fertility": TableInfo("CDC WONDER births, shrunk toward the state", "2020-2024", "estimate"),
    "fertility_trend": TableInfo(f"CDC WONDER; {_CBO}", "2025-2050", "assumption"),
    "mortality": TableInfo("CDC WONDER deaths, shrunk toward the state", "2019-2023", "estimate"),
    "mortality_trend": TableInfo(_CBO, "2025-2050", "assumption"),
    "town_observed": TableInfo(
        f"{_BUREAU}, Vintage 2025 town totals and county births; {_HEALTH} town births to 2023",
        "2020-2025",
        "estimate",
    ),
    "town_factors": TableInfo(
        f"{_HEALTH} births; American Community Survey arrivals from abroad", "2015-2024", "estimate"
    ),
    "town_movers": TableInfo("American Community Survey movers", "2015-2024", "estimate"),
    "move_rates": TableInfo(
        "American Community Survey movers; IRS Statistics of Income flows", "2011-2018", "estimate"
    ),
    "international": TableInfo(
        f"American Community Survey; {_BUREAU} components; {_CBO}", "2010-2024", "assumption"
    ),
    "base_migration": TableInfo(
        "The residual between the censuses, with NCHS mid-decade estimates", "2010-2020", "estimate"
    ),
    "destinations": TableInfo("IRS Statistics of Income flows", "2017-2018", "estimate"),
    "nation_totals": TableInfo(f"NCHS; the 2020 census; {_CBO}", "2010-2050", "assumption"),
    "migrant_pool": TableInfo(
        f"NCHS; the 2020 census through the Weldon Cooper Center; {_CBO}", "2015-2050", "assumption"
    ),
}


_BIRTH_YEARS = 4
_COLLEGE_TOWN = 0.1  # of its people live in dormitories


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return the shared tables, each with its provenance."""
    sources, launch, future = base.sources, base.launch, base.years[1:]
    survivors = base.survivors.mean(axis=0)
    residual = {"survivors": survivors, "net": base.county_cells[1:].mean(axis=0) - survivors}
    abroad = gross_migration.international(sources, base.launch_year, survivors)
    moves = gross_migration.move_rates(sources, survivors)
    arriving = abroad["immigration"] / survivors
    factors = {
        "fertility": _fertility_factors(base),
        "immigration": town_factors.mover_factors(sources, launch, arriving, "abroad"),
    }
    censuses = census.census_years(base.launch_year)
    shares = gross_migration.destinations(sources, launch.sum(axis=(1, 2)))
    pool_years = (base.launch_year - AGES.width, *base.years)
    grids = [
        Grid("census_totals", {"population": census.town_totals(sources, censuses)}, censuses),
        Grid("population", {"population": launch}),
        Grid("children", {"population": census.town_children(sources, base.launch_year)}),
        *(_observed(base) if sources.as_of >= future[0] else []),
        Grid("fertility", {"rate": base.fertility}),
        Grid("fertility_trend", {"factor": outlook.fertility_trend(base)}, future),
        Grid("mortality", {"rate": base.mortality}),
        Grid("mortality_trend", {"factor": outlook.mortality_trend(base)}, future),
        Grid("town_factors", factors),
        *([_town_movers(base, moves)] if sources.has(towns.MOVERS) else []),
        Grid("move_rates", moves),
        Grid("international", abroad),
        Grid("base_migration", residual),
        Grid("destinations", {"share": shares}),
        Grid("migrant_pool", {"population": outlook.migrant_pool(base)}, pool_years),
        Grid(
            "nation_totals",
            {"population": outlook.nation_totals(base)},
            (censuses[-2], *base.years),
        ),
    ]
    return [(grid, PROVENANCE[grid.name]) for grid in grids]


def _fertility_factors(base: BaseDecade) -> Floats:
    """Return the towns' fertility factors, from their latest births to 3 years past the launch."""
    years = [year for year in towns.birth_years(base.sources) if year <= base.launch_year + 3]
    women = base.launch[:, FEMALE]
    return town_factors.fertility_factors(
        base.sources, base.fertility, women, years[-_BIRTH_YEARS:]
    )


def _town_movers(base: BaseDecade, rates: Mapping[str, Floats]) -> Grid:
    """Return how often each town's people move, relative to its county's of the same ages."""

    def factors(expected: Floats, *columns: str) -> Floats:
        return town_factors.mover_factors(base.sources, base.launch, expected, *columns)

    everyone = rates["within_county"] + rates["in_other_counties"] + rates["in_other_states"]
    columns = {
        "all_moves": factors(everyone, "within_county", "other_county", "other_state"),
        "other_states": factors(rates["in_other_states"], "other_state"),
    }
    return Grid("town_movers", columns)


def _observed(base: BaseDecade) -> list[Grid]:
    """Return the first period's record for the counties, and for their towns."""
    sources, counties = base.sources, base.sources.counties

    def total(term: str, years: range) -> Floats:
        return census.components(sources, base.launch_year, term, years).sum(axis=0)

    period = range(base.years[0], base.years[1] + 1)
    by_county = {
        "base": total("ESTIMATESBASE", period[:1]),
        "population": total("POPESTIMATE", period[-1:]),
        "births": total("BIRTHS", period),
        "deaths": total("DEATHS", period),
        "net_international": total("INTERNATIONALMIG", period),
    }
    # The towns' record stops short of the period's end, so they share out their county's births.
    years = AGES.width + ASSUMPTIONS.observed_extra_years
    births = counties.control(
        towns.births_from_april(sources, period[0], years), by_county["births"]
    )
    for county, born in enumerate(whole(by_county["births"])):
        members = counties.parent_of == county
        births[members] = largest_remainder(births[members], born)
    # The estimates start from the count as the Bureau later corrected it. In a college town, a
    # start above the count is a dormitory that the census missed.
    counted = base.launch.sum(axis=(1, 2))
    students = group_quarters.in_2010(sources).sum(axis=1) @ AGES.coverage(15, 24)
    above = np.maximum(towns.estimates(sources, period[0]) - counted, 0)
    by_town = {
        "population": towns.estimates(sources, period[-1]),
        "births": births,
        "missed_students": above * (students > _COLLEGE_TOWN * counted),
    }
    return [Grid("observed", by_county), Grid("town_observed", by_town)]
