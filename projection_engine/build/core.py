"""Estimate the tables that all methods share."""

from collections.abc import Mapping

from projection_engine.arrays import Floats
from projection_engine.build import gross_migration, outlook, town_factors
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.provenance import PROVENANCE
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import AGES
from projection_engine.dataset.model import Grid, TableInfo


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    sources, launch, future = base.sources, base.launch, base.years[1:]
    survivors = base.survivors.mean(axis=0)
    residual = {"survivors": survivors, "net": base.county_cells[1:].mean(axis=0) - survivors}
    abroad = gross_migration.international(sources, base.launch_year, survivors)
    arrivals = abroad["immigration"].sum(axis=(1, 2))
    factors = {
        "fertility": town_factors.fertility_factors(sources, base.fertility),
        "immigration": town_factors.immigration_factors(sources, base.launch_year, arrivals),
    }
    censuses = census.census_years(base.launch_year)
    shares = gross_migration.destinations(sources, launch.sum(axis=(1, 2)))
    pool_years = (base.launch_year - AGES.width, *base.years)
    grids = [
        Grid("census_totals", {"population": census.town_totals(sources, censuses)}, censuses),
        Grid("population", {"population": launch}),
        Grid("children", {"population": census.town_children(sources, base.launch_year)}),
        *([Grid("observed", _observed(base))] if sources.as_of >= future[0] else []),
        Grid("fertility", {"rate": base.fertility}),
        Grid("fertility_trend", {"factor": outlook.fertility_trend(base)}, future),
        Grid("mortality", {"rate": base.mortality}),
        Grid("mortality_trend", {"factor": outlook.mortality_trend(base)}, future),
        Grid("town_factors", factors),
        Grid("move_rates", gross_migration.move_rates(sources, survivors)),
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


def _observed(base: BaseDecade) -> Mapping[str, Floats]:

    def total(term: str, years: range) -> Floats:
        return census.components(base.sources, base.launch_year, term, years).sum(axis=0)

    period = range(base.years[0], base.years[1] + 1)
    return {
        "base": total("ESTIMATESBASE", period[:1]),
        "population": total("POPESTIMATE", period[-1:]),
        "births": total("BIRTHS", period),
        "deaths": total("DEATHS", period),
        "net_international": total("INTERNATIONALMIG", period),
    }
