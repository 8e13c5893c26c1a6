"""Estimate the tables of the residual net migration methods, and of the college fix.

The report took the college fix's rates from ACS microdata. These are estimated without it.
"""

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.build import precensus, regional
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.sources import census, schools
from projection_engine.build.sources.acs import mover_years
from projection_engine.build.sources.folder import AGES, quoted_from
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.demography.gross_flows import Domestic
from projection_engine.demography.residual import averaged, interpolated, net_rate
from projection_engine.methods.parts.regional_gross import (
    MoveRates,
    Pools,
    as_cohorts,
    domestic_flows,
)

_STEP = AGES.width
_STUDENT_AGES = (AGES.lower >= 15) & (AGES.lower < 30)

_REPORT_YEAR = 2022
_NAMED = TableInfo("UMass Donahue Institute, Vintage 2022 methodology", "2022", "assumption")
_TOWN_EVENTS = "Town births are recorded, and town deaths are shares of their counties'"


def _college_tables(
    base: BaseDecade, cells: Floats, quoted_shares: Floats
) -> list[tuple[Grid, TableInfo]]:
    """Return the `college` and `graduates` tables.

    `cells` are the towns through the base decade. `quoted_shares` has each area's share in college
    as the report quotes it, or NaN.
    """
    areas = base.grouping("migpuma")
    people = np.stack([areas.sum(towns) for towns in cells])
    in_college = _enrollment_rates(base, people[1], quoted_shares)
    stay = staying_ratios(np.concatenate([_earlier_decade(base), people[:2]]), in_college)

    grids = {grid.name: grid for grid, _ in regional.tables(base)}
    border, distant = (grids["origin_pools"][pool][:2] for pool in ("border", "distant"))
    start, end = people[:2].mean(axis=0), people[1:].mean(axis=0)
    rates = grids["migpuma_moves"].columns
    pools = Pools(border.mean(axis=0), distant.mean(axis=0))
    everyone = domestic_flows(rates, start, as_cohorts(start), pools, _STEP)
    columns = _without_students(rates, everyone, start, end, in_college, stay)
    columns["enrolled"] = in_college * people[1] / (border[1] + distant[1] + people[1].sum(axis=0))

    survey, launch = mover_years(base.sources), base.launch_year
    about = (
        "The state's American Community Survey enrollment, at the level that the UMass Donahue "
        "Institute quotes for an area, and all residents' moves less the students'. "
        "Not from microdata"
    )
    history = TableInfo(
        "NCHS county ages, with estimated enrollment", f"{launch - 20}-{launch - _STEP}", "estimate"
    )
    return [
        (Grid("college", columns), TableInfo(about, f"{survey[0]}-{survey[-1]}", "estimate")),
        (Grid("graduates", {"stay": stay}), history),
    ]


def staying_ratios(history: Floats, in_college: Floats) -> Floats:
    """Return those out of college over their whole cohort a step before, as a mean of periods."""
    ratios = ratio(history[1:] * (1 - in_college), as_cohorts(history[:-1])).mean(axis=0)
    return np.minimum(ratios, 1) * (as_cohorts(in_college) > 0)


def _earlier_decade(base: BaseDecade) -> Floats:
    """Return the areas' people twenty and fifteen years before the launch."""
    areas, counties = base.grouping("migpuma"), base.sources.counties
    years = (base.launch_year - 20, base.launch_year - 15)
    ages = (census.county_ages(base.sources, year) for year in years)
    return np.stack([areas.sum(counties.control(base.earlier, cells)) for cells in ages])


def _enrollment_rates(base: BaseDecade, people: Floats, quoted_shares: Floats) -> Floats:
    """Return each area's college enrollment rates: the state's, on its own split of 15-19 at 18."""
    youngest, middle, oldest = schools.college_rates(base.sources).T
    teenagers = base.grouping("migpuma").sum(census.town_children_2010(base.sources))[..., 15:]
    # Enrollment falls by one factor from 20-24 to 25-29, and again to 30-34.
    fall = (np.sqrt(1 + 8 * oldest / middle) - 1) / 2
    adults = teenagers[..., 3:].sum(axis=-1) / teenagers.sum(axis=-1)
    rates = np.zeros_like(people)
    by_age = np.broadcast_arrays(youngest * adults, middle, middle * fall)
    rates[..., _STUDENT_AGES] = np.stack(by_age, axis=-1)

    shares = (rates * people).sum(axis=(1, 2)) / people[..., _STUDENT_AGES].sum(axis=(1, 2))
    return rates * np.nan_to_num(quoted_shares / shares, nan=1.0)[:, None, None]


def _without_students(
    rates: MoveRates,
    everyone: Domestic,
    start: Floats,
    end: Floats,
    in_college: Floats,
    stay: Floats,
) -> dict[str, Floats]:
    """Return the non-students' rates that keep everyone's net migration in the base decade.

    People not in college leave as often as everyone does, and their arrivals are the remainder.
    """
    students = as_cohorts(start * in_college)
    others = as_cohorts(start) - students
    leaving = everyone.departures * ratio(others, as_cohorts(start))
    net = everyone.arrivals - everyone.departures
    arriving = net - end * in_college + leaving + students * (1 - stay)
    to_college = leaving * in_college + np.maximum(-arriving, 0)
    kept = ratio(np.maximum(arriving, 0), everyone.arrivals)
    return {
        "out_to_college": ratio(to_college, others) / _STEP,
        "out_other_states": rates["out_other_states"] * (1 - in_college),
        "out_within_state": rates["out_within_state"] * (1 - in_college),
        "in_nearby": rates["in_nearby"] * kept,
        "in_distant": rates["in_distant"] * kept,
        "nearby_within_state": rates["nearby_within_state"],
    }


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return the towns' and counties' net migration, and the 2022 method's own tables."""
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
        *_college_tables(base, cells, enrolled),
    ]
