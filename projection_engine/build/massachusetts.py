"""Assemble the Massachusetts dataset."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from projection_engine.build import (
    accuracy,
    core,
    housing,
    mapc,
    pums,
    race,
    ratios,
    regional,
    residual,
)
from projection_engine.build.approximate_towns import draw_towns
from projection_engine.build.base_decade import ASSUMPTIONS, base_decade
from projection_engine.build.places import LEVELS, NAME, place_tables
from projection_engine.build.provenance import PROVENANCE
from projection_engine.build.sources.folder import AGES, Sources
from projection_engine.dataset.check import check_dataset
from projection_engine.dataset.csv_tables import axis_labels, grid_text
from projection_engine.dataset.manifest import FILE_NAME, Manifest
from projection_engine.dataset.places import STATE, TOWN, slugify
from projection_engine.dataset.writing import write_folder
from projection_engine.geometry.outlines import outline_files

_BUILDERS = (core, regional, residual, ratios, mapc, pums, housing, race, accuracy)


def build_dataset(source_folder: Path, out: Path) -> None:
    write_folder(dataset_files(Sources(source_folder), 2020, with_map=True), out, check_dataset)


def dataset_files(sources: Sources, launch_year: int, *, with_map: bool) -> dict[str, str]:
    towns, areas = place_tables(sources)
    base = base_decade(sources, launch_year)
    built = [table for builder in _BUILDERS for table in builder.tables(base)]
    outlines = _outlines(sources, towns) if with_map else {}
    about = {name: PROVENANCE[name] for name in ["towns", "areas", *["outlines"] * with_map]}
    about |= {grid.name: info for grid, info in built}
    axes = axis_labels(towns, areas, AGES)
    return {
        FILE_NAME: Manifest(NAME, base.years, AGES, LEVELS, about, ASSUMPTIONS).to_json(),
        "towns.csv": towns.to_csv(index=False, lineterminator="\n"),
        "areas.csv": areas.to_csv(index=False, lineterminator="\n"),
        **{f"{grid.name}.csv": grid_text(grid, axes) for grid, _ in built},
        **{f"outlines/{level}.geojson": text for level, text in outlines.items()},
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
