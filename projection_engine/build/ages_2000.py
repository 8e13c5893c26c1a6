"""Estimate each town's 2000 population by sex and age group, from the census's eight bands."""

from functools import lru_cache

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.build.sources import census, towns
from projection_engine.build.sources.folder import AGES, Sources
from projection_engine.demography.fitting import band_of
from projection_engine.demography.raking import positions, rake

# The age groups, split wherever one of the census's bands starts.
_SPLIT_LOWER = np.union1d(AGES.lower, list(towns.BANDS_2000))
_GROUP_OF = _SPLIT_LOWER // AGES.width
_PSEUDO_PEOPLE = 0.5  # so that a cell that was empty in 2010 need not be in 2000


@lru_cache(maxsize=2)
def town_ages_2000(sources: Sources) -> Floats:
    """Return (town, sex, age). Each town has its 2010 pattern within a band, as its county's was.

    The cells meet the census's bands and sexes, and each town's corrected total.
    """
    rows, by_band, by_sex = towns.ages_2000(sources)
    counties, totals = sources.counties, census.town_totals(sources, [2000])[0]
    # The corrections moved whole institutions between towns, and their ages are not known.
    corrected = (rows.sum(totals) / by_band.sum(axis=1))[:, None]
    county_cells = census.county_ages(sources, 2000)
    county_cells *= (counties.sum(totals) / county_cells.sum(axis=(1, 2)))[:, None, None]

    seed = _split_2010(sources) + _PSEUDO_PEOPLE
    town, sex, age = positions(seed)
    row, band = rows.parent_of[town], band_of(_SPLIT_LOWER, list(towns.BANDS_2000))[age]
    margins = [
        ((counties.parent_of[town], sex, _GROUP_OF[age]), county_cells),
        ((row, sex), by_sex * corrected),
        ((row, band), by_band * corrected),
        ((town,), totals),
    ]
    # The counties' cells are July estimates, so they do not quite agree with the census's bands.
    cells = rake(seed, margins, must_converge=False)
    return np.add.reduceat(cells, np.searchsorted(_SPLIT_LOWER, AGES.lower), axis=-1)


def _split_2010(sources: Sources) -> Floats:
    """Return the 2010 count with 15 to 19 split at 18, and 20 to 24 at 22."""
    single_years, groups = census.town_children_2010(sources), census.town_ages_2010(sources)
    under_20 = np.add.reduceat(single_years, _SPLIT_LOWER[_SPLIT_LOWER < 20], axis=-1)
    at = AGES.group_of(20)
    # Those of 20 and 21 are mostly where those of 18 and 19 are: at college, or gone to one.
    younger, older = under_20[..., -1] + _PSEUDO_PEOPLE, 0.6 * groups[..., at + 1] + _PSEUDO_PEOPLE
    parts = np.stack([younger, older], axis=-1) / (younger + older)[..., None]
    return np.concatenate([under_20, groups[..., at, None] * parts, groups[..., at + 1 :]], axis=-1)
