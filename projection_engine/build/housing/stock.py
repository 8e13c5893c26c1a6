"""Estimate the kinds of home in each town: tenure, structure and bedrooms."""

from collections.abc import Sequence

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.build.housing.mixes import mean_sizes, town_units_2010
from projection_engine.build.sources import households
from projection_engine.build.sources.folder import Sources
from projection_engine.demography.fitting import town_weights
from projection_engine.demography.raking import positions, rake

# A survey share gets half the weight in a town of this many homes. The earlier figure is a count
# for tenure, and only another survey or a regression for structure and bedrooms.
_TENURE_HALF_WEIGHT, _STOCK_HALF_WEIGHT = 1000, 250
_EARLIER_HALF_WEIGHT = 10


def with_recent_tenure(sources: Sources, headship: Floats, at_home: Floats) -> Floats:
    """Move headship between owning and renting, and keep each age's households of each type."""
    people = (at_home + 1e-9)[:, None, :, None]
    seed = headship * people
    by_tenure = seed.sum(axis=(2, 3))
    totals = by_tenure.sum(axis=1, keepdims=True)
    shares = _shrunk(households.recent_tenure(sources), by_tenure, totals, _TENURE_HALF_WEIGHT)
    town, tenure, age, kind = positions(seed)
    margins = [((town, tenure), shares * totals), ((town, age, kind), seed.sum(axis=1))]
    return rake(seed, margins) / people


def structure_factors(sources: Sources, mix: Floats, towns: Floats) -> Floats:
    """Return factors on `mix` by (tenure, band, type, size, income, structure).

    `mix` is the state's by (tenure, band, structure), and `towns` are 2010's households by
    (town, tenure, band, type, size, income). No source crosses structure with all of these, so
    size comes from each structure's people per home, and income and type from how towns differ.
    """
    state, sizes = towns.sum(axis=0), mean_sizes(sources)[:, None, None]
    usual = mix[:, :, None, None, None, :]
    homes = np.einsum("nbfsi,nbu->nbu", state, mix)
    per_home = households.people_per_home(sources)
    # The source is of later years, so only its differences between structures are used.
    per_home *= (state[..., None] * sizes).sum() / (homes.sum(axis=(0, 1)) @ per_home)

    def fitted(seed: Floats) -> Floats:
        cells = seed * state[..., None]
        for _ in range(300):
            reached = (cells * sizes).sum(axis=(0, 1, 2, 3, 4)) / cells.sum(axis=(0, 1, 2, 3, 4))
            cells *= np.exp(0.3 * (per_home - reached) * sizes)
            cells *= (homes / cells.sum(axis=(2, 3, 4)))[:, :, None, None, None]
            cells *= ratio(state, cells.sum(axis=-1))[..., None]
        return ratio(cells, state[..., None], np.broadcast_to(usual, cells.shape))

    by_size = fitted(usual)
    # Pooling the towns shows which incomes and types live where each structure is common.
    # The same is assumed to hold within a town.
    weights = _weights(by_size, towns, [(_structures_2010(sources), _EARLIER_HALF_WEIGHT)])
    local = by_size * weights[:, None, None, None, None, None, :]
    pooled = np.einsum("tnbfsi,tnbfsiu->nbfsiu", towns / local.sum(axis=-1), local)
    return fitted(ratio(pooled, state[..., None])) / usual


def structure_weights(sources: Sources, shares: Floats, towns: Floats) -> Floats:
    """Return weights by (town, structure) on the state's `shares` for each kind of household."""
    surveys = [(_structures_2010(sources), _EARLIER_HALF_WEIGHT)]
    if sources.has(households.RECENT_STOCK):
        surveys.append((households.recent_structures(sources), _STOCK_HALF_WEIGHT))
    return _weights(shares, towns, surveys)


def _weights(shares: Floats, towns: Floats, surveys: Sequence[tuple[Floats, float]]) -> Floats:
    """Fit weights to the surveys in turn, each of which comes with its size of half weight."""
    cells = towns.reshape(len(towns), -1)
    state = shares.reshape(cells.shape[1], -1)
    wanted = cells @ state
    for surveyed, half_weight in surveys:
        wanted = _shrunk(surveyed, wanted, cells.sum(axis=1, keepdims=True), half_weight)
    return town_weights(state, wanted, cells)


def bedroom_shares(sources: Sources) -> Floats:
    """Return shares by (town, bedrooms), drawn toward those of towns with similar structures."""
    bedrooms, structures = (
        households.recent_bedrooms(sources),
        households.recent_structures(sources),
    )
    homes = bedrooms.sum(axis=1, keepdims=True)
    per_home = np.linalg.lstsq(structures / np.sqrt(homes), bedrooms / np.sqrt(homes))[0]
    return _shrunk(bedrooms, np.maximum(structures @ per_home, 0), homes, _STOCK_HALF_WEIGHT)


def _shrunk(surveyed: Floats, expected: Floats, homes: Floats, half_weight: float) -> Floats:
    """Return each town's surveyed shares, drawn toward the expected ones the smaller it is."""
    weight = homes / (homes + half_weight)
    survey, prior = (ratio(x, x.sum(axis=1, keepdims=True)) for x in (surveyed, expected))
    return weight * survey + (1 - weight) * prior


def _structures_2010(sources: Sources) -> Floats:
    one, few, medium, large, largest, other = town_units_2010(sources).T
    return np.stack([one + other, few, medium, large + largest], axis=-1)
