"""Estimate the tables of the residual net migration methods."""

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.build import college, precensus
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.sources.folder import quoted_from
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.demography.residual import averaged, interpolated, net_rate

_REPORT_YEAR = 2022
_NAMED = TableInfo("UMass Donahue Institute, Vintage 2022 methodology", "2022", "assumption")
_TOWN_EVENTS = "Town births are recorded, and town deaths are shares of their counties'"


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    report, counties = quoted_from("umdi-2022"), base.sources.counties
    decade = f"{base.launch_year - 10}-{base.launch_year}"

    def migpumas(key: str) -> Floats:
        return np.isin(base.slugs("migpuma"), report[key]).astype(np.float64)

    cells = precensus.town_cells(base, base.grouping("migpuma").spread(migpumas("own_base")))
    cohorts, net = base.events.residual(cells)
    county_rates = [net_rate(counties.sum(net[h]), counties.sum(cohorts[h])) for h in (0, 1)]
    series = (
        "US Census Bureau and NCHS estimates made before the count, extrapolated from 2019"
        if precensus.has_estimates(base)
        else "the censuses and NCHS intercensal estimates"
    )
    bedrooms = base.sources.towns["name"].isin(report["college_bedroom_towns"]).to_numpy()
    models = {"gross": migpumas("gross_migration"), "college_fix": migpumas("college_fix")}
    # The report's enrollment is a level, and comes from surveys of the 2010s.
    quoted = report["enrolled_share_aged_15_to_29"] if base.sources.as_of >= _REPORT_YEAR else {}
    enrolled = np.array([quoted.get(slug, np.nan) for slug in base.slugs("migpuma")])
    return [
        (
            Grid(
                "town_migration",
                averaged(*base.events.residual(interpolated(base.earlier, base.launch))),
            ),
            TableInfo(f"The residual between the censuses. {_TOWN_EVENTS}", decade, "estimate"),
        ),
        (
            Grid("precensus_town_migration", averaged(cohorts, net)),
            TableInfo(f"The residual of {series}. {_TOWN_EVENTS}", decade, "estimate"),
        ),
        (
            Grid("precensus_county_migration", {"rate": np.mean(county_rates, axis=0)}),
            TableInfo(f"The residual of {series}", decade, "estimate"),
        ),
        (Grid("town_exceptions", {"college_bedroom": bedrooms.astype(np.float64)}), _NAMED),
        (Grid("migpuma_models", models), _NAMED),
        *college.tables(base, cells, enrolled),
    ]
