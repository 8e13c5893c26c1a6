"""Assemble the Massachusetts dataset."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from projection_engine.build import (
    accuracy,
    city_migration,
    cohort_ratios,
    core,
    county_trend,
    home_residents,
    housing,
    labor,
    mapc,
    past_headship,
    policy,
    race,
    regional,
    residual,
    schools,
)
from projection_engine.build.base_decade import ASSUMPTIONS, base_decade
from projection_engine.build.core import PROVENANCE
from projection_engine.build.outlines import draw_towns
from projection_engine.build.places import LEVELS, NAME
from projection_engine.build.school_history import school_history
from projection_engine.build.sources.folder import AGES, Sources
from projection_engine.dataset.folder import check_dataset
from projection_engine.dataset.manifest import Manifest
from projection_engine.dataset.place_tables import DISTRICTS, POLICIES
from projection_engine.dataset.places import STATE, TOWN
from projection_engine.dataset.spelling import slugify
from projection_engine.dataset.writing import files_from, write_folder
from projection_engine.geometry.outlines import outline_files

_BUILDERS = (
    core,
    county_trend,
    regional,
    residual,
    cohort_ratios,
    mapc,
    city_migration,
    housing,
    past_headship,
    home_residents,
    policy,
    race,
    schools,
    labor,
    accuracy,
)


def build_dataset(source_folder: Path, out: Path) -> None:
    """Build the bundled dataset from the source files, and write it to `out`."""
    write_folder(dataset_files(Sources(source_folder), 2020, with_map=True), out, check_dataset)


def dataset_files(sources: Sources, launch_year: int, *, with_map: bool) -> dict[str, str]:
    """Return the text of each of the dataset's files, by name."""
    base = base_decade(sources, launch_year)
    towns, areas = base.places
    built = [table for builder in _BUILDERS for table in builder.tables(base)]
    outlines = _outlines(sources, towns) if with_map else {}
    about = {name: PROVENANCE[name] for name in ["towns", "areas", *["outlines"] * with_map]}
    districts = school_history(sources).table if schools.has_schools(base) else None
    if districts is not None:
        about[DISTRICTS] = PROVENANCE[DISTRICTS]
    policies = policy.policy_table(sources)
    if policies is not None:
        about[POLICIES] = PROVENANCE[POLICIES]
    about |= {grid.name: info for grid, info in built}
    manifest = Manifest(NAME, base.years, AGES, LEVELS, about, ASSUMPTIONS)
    grids = [grid for grid, _ in built]
    return files_from(
        manifest, towns, areas, grids, outlines, districts=districts, policies=policies
    )


def _outlines(sources: Sources, towns: pd.DataFrame) -> Mapping[str, str]:
    """Return the map files for every level but the state."""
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
