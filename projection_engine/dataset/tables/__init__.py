"""The numeric tables that a dataset can hold."""

from collections.abc import Mapping

from projection_engine.dataset.schema import TableSpec
from projection_engine.dataset.tables import (
    accuracy,
    core,
    county_trend,
    home_residents,
    housing,
    labor,
    mapc,
    past_headship,
    policy,
    pums,
    race,
    ratios,
    regional,
    residual,
    schools,
)

TABLES: Mapping[str, TableSpec] = {
    name: spec
    for module in (
        core,
        county_trend,
        regional,
        residual,
        ratios,
        mapc,
        pums,
        housing,
        past_headship,
        home_residents,
        policy,
        race,
        schools,
        labor,
        accuracy,
    )
    for name, spec in module.TABLES.items()
}
