"""Assemble the bundled dataset."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from projection_engine.arrays import Floats
from projection_engine.build import gross_migration, net_migration, town_factors, vital
from projection_engine.build.launch import launch_population
from projection_engine.build.outlines import draw_towns, outline_files
from projection_engine.build.places import LEVELS, NAME, place_tables
from projection_engine.build.provenance import PROVENANCE
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import AGES, Sources
from projection_engine.dataset.check import check_dataset
from projection_engine.dataset.csv_tables import axis_labels, grid_text
from projection_engine.dataset.manifest import FILE_NAME, Manifest
from projection_engine.dataset.model import Assumptions, Grid
from projection_engine.dataset.places import COUNTY, STATE, TOWN, slugify
from projection_engine.dataset.writing import write_folder

YEARS = tuple(range(2020, 2051, AGES.width))
_ASSUMPTIONS = Assumptions(observed_extra_years=0.25)


def build_dataset(source_folder: Path, out: Path) -> None:
    sources = Sources(source_folder)
    towns, areas = place_tables(sources)
    counties = areas["slug"][areas["level"] == COUNTY].tolist()
    axes = axis_labels(towns["town_id"].astype(str).tolist(), counties, AGES)
    files = {
        FILE_NAME: Manifest(NAME, YEARS, AGES, LEVELS, PROVENANCE, _ASSUMPTIONS).to_json(),
        "towns.csv": towns.to_csv(index=False, lineterminator="\n"),
        "areas.csv": areas.to_csv(index=False, lineterminator="\n"),
        **{f"{grid.name}.csv": grid_text(grid, axes) for grid in _grids(sources)},
        **{f"outlines/{level}.geojson": text for level, text in _outlines(sources, towns).items()},
    }
    write_folder(files, out, verify=check_dataset)


def _grids(sources: Sources) -> list[Grid]:
    launch, future = launch_population(sources), YEARS[1:]
    fertility, mortality = vital.fertility(sources, launch), vital.mortality(sources, launch)
    base = net_migration.base_migration(sources, launch, mortality, _ASSUMPTIONS.boys_per_girl)
    abroad = gross_migration.international(sources, base["survivors"])
    factors = {
        "fertility": town_factors.fertility_factors(sources, fertility),
        "immigration": town_factors.immigration_factors(
            sources, abroad["immigration"].sum(axis=(1, 2))
        ),
    }
    pool = net_migration.migrant_pool(sources, YEARS[0], future)
    shares = gross_migration.destinations(sources, launch.sum(axis=(1, 2)))
    return [
        Grid("census_totals", {"population": census.town_totals(sources)}, census.CENSUS_YEARS),
        Grid("population", {"population": launch}),
        Grid("observed", _observed(sources)),
        Grid("fertility", {"rate": fertility}),
        Grid("fertility_trend", {"factor": vital.fertility_trend(sources, launch, future)}, future),
        Grid("mortality", {"rate": mortality}),
        Grid("mortality_trend", {"factor": vital.mortality_trend(sources, future)}, future),
        Grid("town_factors", factors),
        Grid("move_rates", gross_migration.move_rates(sources, base["survivors"])),
        Grid("international", abroad),
        Grid("base_migration", base),
        Grid("destinations", {"share": shares}),
        Grid("migrant_pool", {"population": pool}, (net_migration.MID_DECADE, *YEARS)),
    ]


def _observed(sources: Sources) -> Mapping[str, Floats]:
    def total(term: str, years: range) -> Floats:
        return census.components(sources, "2020_2025", term, years).sum(axis=0)

    period = range(YEARS[0], YEARS[1] + 1)
    return {
        "population": total("POPESTIMATE", period[-1:]),
        "births": total("BIRTHS", period),
        "deaths": total("DEATHS", period),
        "net_international": total("INTERNATIONALMIG", period),
    }


def _outlines(sources: Sources, towns: pd.DataFrame) -> Mapping[str, str]:
    slugs = towns.assign(**{TOWN: towns["name"].map(slugify)})
    levels = {
        level: {
            f"{level}:{slug}": np.flatnonzero(slugs[level] == slug).tolist()
            for slug in sorted(slugs[level].dropna().unique())
        }
        for level in LEVELS
        if level != STATE
    }
    return outline_files(draw_towns(sources.towns.astype({"county_fips": str})), levels)
