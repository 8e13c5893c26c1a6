"""Estimate Boston's migration by single year of age, which the report took from ACS microdata.

Departures are its county's rates. Arrivals are what its change between the censuses then requires.
"""

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.build import gross_migration, outlook
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.regional import average_period
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import AGES, in_groups
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.demography.cohorts import at_risk, merge_oldest
from projection_engine.methods.parts.single_year import age_shares, ages_passed

_CITY = "Boston"
_STEP = AGES.width
_GROUP_OF = np.arange(AGES.open_age + 1) // _STEP
_SMOOTHING_ROUNDS = 50
_STUDENTS_ARRIVE = slice(15, 20)


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return the `city` and `city_migration` tables."""
    is_city = (base.sources.towns["name"] == _CITY).to_numpy()
    return [
        (
            Grid("city", {"modelled": is_city.astype(np.float64)}),
            TableInfo("The city of the report on gross migration rates", "2010", "assumption"),
        ),
        (
            Grid("city_migration", _schedule(base, int(is_city.argmax()))),
            TableInfo(
                "Departures from American Community Survey tables and IRS flows for the county; "
                "arrivals from the residual between the censuses. Not from microdata",
                f"{base.launch_year - 10}-{base.launch_year}",
                "estimate",
            ),
        ),
    ]


def _schedule(base: BaseDecade, city: int) -> dict[str, Floats]:
    """Return the city's annual rates of leaving and arriving, by (sex, single year)."""
    sources, counties = base.sources, base.sources.counties
    towns, children = average_period(base), census.town_children_2010(sources)
    births = counties.control(children[..., 0], base.births.mean(axis=0))
    deaths = counties.control(at_risk(towns.start, births), base.deaths.mean(axis=0))[city]
    gains = _a_year_by_age((towns.immigration - towns.emigration)[city] - deaths[:, :-1])
    gains[:, -1] -= deaths[:, -1] / _STEP

    # An average year of the decade, from its first day to its last.
    start, end = (_single_years(cells[city], children[city]) for cells in (towns.start, towns.end))
    people, growth = (start + end) / 2, (end - start) / _STEP
    could_leave = merge_oldest(at_risk(people - growth / 2, births[city] / _STEP))
    net = people + growth / 2 - could_leave - gains

    county_rates = sum(
        gross_migration.single_year_rates(sources, base.survivors.mean(axis=0), flow)
        for flow in ("out_other_states", "out_other_counties")
    )
    leaving = np.maximum(could_leave * counties.spread(np.asarray(county_rates))[city], -net)
    elsewhere = outlook.migrant_pool(base)[0] + base.county_cells[1].sum(axis=0) - in_groups(people)
    return {
        "out_rate": leaving / could_leave,
        "in_rate": (leaving + net) / _single_years(elsewhere),
        "share": age_shares(people, AGES),
    }


def _single_years(groups: Floats, counted: Floats | None = None) -> Floats:
    """Split age groups smoothly. Where students arrive, follow a count by single year instead."""
    single = groups[:, _GROUP_OF] / _STEP
    for _ in range(_SMOOTHING_ROUNDS):
        padded = np.pad(single[:, :-1], ((0, 0), (1, 1)), "reflect", reflect_type="odd")
        single[:, :-1] = (padded[:, :-2] + padded[:, 1:-1] + padded[:, 2:]) / 3
        if counted is not None:
            single[:, _STUDENTS_ARRIVE] = counted[:, _STUDENTS_ARRIVE]
        single *= ratio(groups, in_groups(single))[:, _GROUP_OF]
    return single


def _a_year_by_age(by_cohort: Floats) -> Floats:
    """Spread a period's events evenly over the ages that each cohort passes."""
    reached = np.minimum(ages_passed(AGES), AGES.open_age)[..., None] == np.arange(len(_GROUP_OF))
    years_at_age = reached.sum(axis=(1, 2))
    return by_cohort @ (years_at_age / years_at_age.sum(axis=1, keepdims=True)) / _STEP
