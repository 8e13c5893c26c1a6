"""Estimate households' sizes, incomes and structures: the state's mix, and each town's weights."""

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.build.sources import census, households
from projection_engine.build.sources.folder import AGES, Sources
from projection_engine.dataset.tables.housing import ALONE_AGES, HOUSEHOLDER_AGES, INCOMES
from projection_engine.demography.fitting import band_of, town_weights
from projection_engine.demography.raking import positions, rake
from projection_engine.housing.model import in_bands, size_shares

_BROAD_AGES = (15, 35, 65)
_INCOME_AGES = {15: "under 25", 25: "25 to 44", 45: "45 to 64", 65: "65"}
_SIZES = (range(1, 2), range(2, 4), range(4, 8))
_SURVEY_HALF_WEIGHT = 200  # households in a town
_BANDS = np.array(HOUSEHOLDER_AGES)


def household_mix(sources: Sources, state: Floats) -> Floats:
    """Return shares of size and income within the state's households by (tenure, band, type)."""
    by_size = state[..., None] * _size_shares(sources)
    limits = _income_limits(sources)
    ages, tenures = (households.lines(sources, table, 2010) for table in ("B19037", "B25118"))

    def incomes(
        brackets: tuple[Floats, Floats], sizes: Floats, scale: Floats | float = 1.0
    ) -> Floats:
        """Return households by income band, given their sizes and so their income limits."""
        bounds, counts = brackets
        below = np.interp(limits * scale, bounds, (counts.cumsum() - counts) / counts.sum())
        return np.diff(below, prepend=0, append=1) * sizes[:, None]

    groups = band_of(_BANDS, list(_INCOME_AGES))
    by_age = [
        incomes(
            households.income_brackets(ages, f"Householder {name} years[^>]*"),
            by_size[:, groups == at].sum(axis=(0, 1, 2)),
        ).sum(axis=0)
        for at, name in enumerate(_INCOME_AGES.values())
    ]
    brackets = [households.income_brackets(tenures, line) for line in households.TENURE_LINES]
    by_tenure = [
        incomes(b, by_size[n].sum(axis=(0, 1))).sum(axis=0) for n, b in enumerate(brackets)
    ]
    # Each size has everyone's distribution, stretched to its own median.
    overall, *medians = households.lines(sources, "B19019", 2010).to_numpy()
    stretch = overall / np.array([medians[0], np.mean(medians[1:3]), np.mean(medians[3:5])])
    everyone = (brackets[0][0], brackets[0][1] + brackets[1][1])
    of_size = incomes(everyone, by_size.sum(axis=(0, 1, 2)), stretch[:, None])

    seed = by_size[..., None] * np.ones(len(INCOMES))
    tenure, band, kind, size, income = positions(seed)
    # The incomes by size are modeled and conflict with the surveyed ones, which come later and win.
    fitted = rake(
        seed,
        [
            ((size, income), of_size),
            ((groups[band], income), np.array(by_age)),
            ((tenure, income), np.array(by_tenure)),
            ((tenure, band, kind, size), by_size),
        ],
        must_converge=False,
    )
    return ratio(fitted, fitted.sum(axis=(-2, -1), keepdims=True))


def structure_mix(sources: Sources) -> Floats:
    """Return shares by (tenure, band, structure). Attached and mobile homes are single-family."""
    table = households.lines(sources, "B25125", 2010)
    lines = [
        households.matching(table, f"{tenure} > .* > .*") for tenure in households.TENURE_LINES
    ]
    one, few, some, many, most, mobile = np.reshape(lines, (2, len(_BROAD_AGES), -1)).transpose(
        2, 0, 1
    )
    units = town_units_2010(sources).sum(axis=0)
    medium = some * units[2] / (units[2] + units[3])
    mix = np.stack([one + mobile, few, medium, some - medium + many + most], axis=-1)
    return (mix / mix.sum(axis=-1, keepdims=True))[:, band_of(_BANDS, _BROAD_AGES)]


def size_and_income_weights(
    sources: Sources, mix: Floats, towns: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return towns' weights for size, for living alone and for income.

    `towns` are 2010's households by (town, tenure, band, type).
    """

    def given(column: str) -> Floats:
        return census.town_households_2010(sources, column)

    alone = given("hh1") / given("hh_10")
    _, small, large = mean_sizes(sources)
    big = (given("hh_avg10") - alone - small * (1 - alone)) / (large - small)
    big = np.clip(big, 0.02, 0.9 - alone)
    sizes = np.stack([alone, 1 - alone - big, big], axis=-1)
    cells = towns.reshape(len(towns), -1)
    size = town_weights(mix.sum(axis=-1).reshape(cells.shape[1], -1), sizes, cells)

    counted = households.living_alone_2010(sources)
    lone = np.ones_like(counted)
    for _ in range(100):
        by_size = towns[..., None] * size_shares(mix, size, lone)
        by_band = by_size[..., 0].sum(axis=(1, 3))
        reached = np.add.reduceat(by_band, np.searchsorted(_BANDS, ALONE_AGES), axis=1)
        lone = np.clip(lone * (counted / reached) ** 2, 1e-3, 1e3)

    given_size = ratio(mix, mix.sum(axis=-1, keepdims=True), 0.2).reshape(-1, len(INCOMES))
    columns = ("amiu30p", "ami3050p", "ami5080p", "ami80100p", "amio100p")
    surveyed = np.stack([given(column) for column in columns], axis=-1)
    return size, lone, _survey_weights(given_size, surveyed, by_size.reshape(len(towns), -1))


def _survey_weights(state: Floats, surveyed: Floats, cells: Floats) -> Floats:
    """Fit weights to the survey's shares, drawing a small town toward what its households imply."""
    totals = cells.sum(axis=1, keepdims=True)
    weight = totals / (totals + _SURVEY_HALF_WEIGHT)
    shares = ratio(surveyed, surveyed.sum(axis=1, keepdims=True))
    return town_weights(state, weight * shares + (1 - weight) * (cells @ state) / totals, cells)


def town_units_2010(sources: Sources) -> Floats:
    """Return homes by town in buildings of 1, 2-4, 5-9, 10-19 and 20 or more, and others."""
    columns = ("u1_p", "u2_4_p", "u5_9_p", "u10_19_p", "u20ov_p", "u_oth_p")
    percents = np.stack([census.town_households_2010(sources, c) for c in columns], axis=-1)
    return percents * census.town_households_2010(sources, "hu")[:, None] / 100


def _size_shares(sources: Sources) -> Floats:
    """Return each size's share of households, by (tenure, band, type, size)."""
    table = households.lines(sources, "B25011", 2010)
    alone, others = (
        np.stack(
            [
                households.matching(table, f"{tenure} > Nonfamily.* > Householder {how} > .*")
                for tenure in households.TENURE_LINES
            ]
        )[:, band_of(_BANDS, _BROAD_AGES)]
        for how in ("living alone", "not living alone")
    )

    def large(role: str) -> Floats:
        heads = [households.roles(sources.uncut, [role], sizes)[:, None] for sizes in _SIZES[1:]]
        small, big = (in_bands(by_age, AGES)[:, 0] for by_age in heads)
        return np.broadcast_to(big / (small + big), alone.shape)

    lone, family, shared = alone / (alone + others), large("head"), large("head_no_children")
    families = np.stack([np.zeros_like(family), 1 - family, family], axis=-1)
    non_families = np.stack([lone, (1 - lone) * (1 - shared), (1 - lone) * shared], axis=-1)
    return np.stack([families, non_families], axis=2)


def mean_sizes(sources: Sources) -> Floats:
    """Return the people per household in each class of size."""
    return np.array([1, *(_mean_size(sources, sizes) for sizes in _SIZES[1:])])


def _mean_size(sources: Sources, sizes: range) -> float:
    """Return the mean size of the households of these sizes."""
    heads = [households.roles(sources.uncut, ["head"], range(n, n + 1)).sum() for n in sizes]
    return float(np.average(sizes, weights=heads))


def _income_limits(sources: Sources) -> Floats:
    """Return the state's mean limits in dollars, by (size, 30, 50, 80 and 100% of area median)."""
    weights = census.town_households_2010(sources, "hh_10")

    def limit(percent: int, sizes: range) -> float:
        by_town = [census.town_households_2010(sources, f"il_{percent}_{n}") for n in sizes[:2]]
        return float(np.average(np.mean(by_town, axis=0), weights=weights))

    return np.array([[*(limit(p, s) for p in (30, 50, 80)), 2 * limit(50, s)] for s in _SIZES])
