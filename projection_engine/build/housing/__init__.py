"""Estimate the household and housing tables."""

import numpy as np

from projection_engine.build import group_quarters
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.housing import headship, mixes, stock
from projection_engine.build.sources import census, households
from projection_engine.build.sources.folder import AGES
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.housing.model import head_columns, in_bands, size_shares, with_incomes

_PIPELINE = "households/development_pipeline_2023.csv"
_PERMITS = "US Census Bureau, Building Permits Survey, with its imputations"
_RECENT = "American Community Survey shares by town, smoothed in small towns"
_FITTED = "American Community Survey tables for the state, fitted to town margins compiled by MAPC"


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return the household and housing tables that the sources allow."""
    sources, year = base.sources, base.launch_year
    at_home_2010 = census.town_ages_2010(sources) - group_quarters.in_2010(sources)
    at_home = (base.launch - group_quarters.estimate(base)).sum(axis=1)
    earlier = headship.headship_2010(sources, at_home if year == 2010 else at_home_2010.sum(axis=1))
    rates = earlier if year == 2010 else headship.calibrated_to_2020(sources, earlier, at_home)
    surveyed = year > 2010 and sources.has(households.RECENT_TENURE)
    if surveyed:
        rates = stock.with_recent_tenure(sources, rates, at_home)

    heads = earlier * at_home_2010.sum(axis=1)[:, None, :, None]
    banded = in_bands(heads, AGES)
    mix, structures = mixes.household_mix(sources, banded.sum(axis=0)), mixes.structure_mix(sources)
    size, alone, income = mixes.size_and_income_weights(sources, mix, banded)
    detail = with_incomes(mix, size_shares(mix, size, alone), income)
    shares = structures[:, :, None, None, None, :] * np.ones_like(mix)[..., None]
    factors = None
    if sources.has(households.RESIDENTS):
        factors = stock.structure_factors(sources, structures, banded[..., None, None] * detail)
        shares = shares * factors
    at_launch = in_bands(rates * at_home[:, None, :, None], AGES)[..., None, None] * detail

    fitted = TableInfo(_FITTED, "2010", "estimate")
    calibrated = TableInfo(
        f"{_FITTED}, and to the state's counted households", f"2010-{year}", "estimate"
    )
    recent = TableInfo(_RECENT, "2020-2024", "estimate")
    with_tenure = TableInfo(f"{calibrated.source}. Tenure: {_RECENT}", "2010-2024", "estimate")
    decade = range(sources.as_of - 9, sources.as_of + 1)
    built = [
        (Grid("headship", head_columns(rates)), with_tenure if surveyed else calibrated),
        (
            Grid(
                "earlier_headship",
                {"factor": headship.earlier_over_launch(earlier, rates, at_home)},
            ),
            calibrated,
        ),
        (Grid("household_mix", {"share": mix}), fitted),
        (Grid("structure_mix", {"share": structures}), fitted),
        (Grid("town_size_weights", {"weight": size}), fitted),
        (
            Grid("town_alone_weights", {"under_65": alone[:, 0], "from_65": alone[:, 1]}),
            TableInfo("Fitted to the census's households of one person", "2010", "estimate"),
        ),
        (Grid("town_income_weights", {"weight": income}), fitted),
        (
            Grid(
                "town_structure_weights",
                {"weight": stock.structure_weights(sources, shares, at_launch)},
            ),
            recent if sources.has(households.RECENT_STOCK) else fitted,
        ),
        (
            Grid("housing_units", {"units": households.housing_units(sources, year)}),
            TableInfo("US Census Bureau, decennial census", str(year), "count"),
        ),
        (
            Grid("permits", {"units": households.permits_a_year(sources, decade)}),
            TableInfo(_PERMITS, f"{decade[0]}-{decade[-1]}", "estimate"),
        ),
    ]
    if factors is not None:
        source = f"{_FITTED}, and to Rutgers University's people per home (Voicu and Listokin)"
        about = TableInfo(source, "2010-2021", "estimate")
        built.append((Grid("structure_factors", {"factor": factors}), about))
    if sources.has(households.RECENT_STOCK):
        built.append((Grid("town_bedrooms", {"share": stock.bedroom_shares(sources)}), recent))
    # A home is taken to arrive in the year after its permit.
    if since := range(year, sources.as_of):
        arrived = Grid("homes_since_launch", {"permitted": households.permitted(sources, since)})
        built.append((arrived, TableInfo(_PERMITS, f"{since[0]}-{since[-1]}", "estimate")))
    if sources.has(_PIPELINE):
        source = (
            "MAPC MassBuilds, April 2023; most complete near Boston. Projects due to start before "
            f"{sources.as_of} count with the completed ones, though some may not be built"
        )
        about = TableInfo(source, "2023", "estimate")
        built.append((Grid("pipeline", households.pipeline(sources, year)), about))
    return built
