"""Estimate each town's 2020 population by sex and age. Its total is the census count."""

import numpy as np

from projection_engine.arrays import Floats, Grouping, ratio
from projection_engine.build.sources import acs, census, nation
from projection_engine.build.sources.folder import AGES, STATE_FIPS, Sources, in_groups
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.demography.fitting import fit_margins
from projection_engine.demography.rounding import largest_remainder, whole

# Towns' counts of children and adults are known, so the work is done with 15-19 split at 18.
_SPLIT_LOWER = np.union1d(AGES.lower, [ADULT_AGE])
_FIRST_ADULT = int(np.searchsorted(_SPLIT_LOWER, ADULT_AGE))
_CHILDREN, _ADULTS = slice(0, _FIRST_ADULT), slice(_FIRST_ADULT, None)

_LATEST_ACS = "2014-2018"
_PSEUDO_PEOPLE = 100  # of the county's age pattern, added so that no 2010 cell is empty


def launch_population(sources: Sources) -> Floats:
    counties = sources.counties
    adults = census.town_counts_2020(sources, "vap")
    children = census.town_children(sources, 2020)

    base = np.add.reduceat(census.county_single_years(sources, "2020-04-01"), _SPLIT_LOWER, axis=-1)
    state = _state_cells(sources, base.sum(axis=0), children.sum())
    one_state = Grouping.all_together(counties.count)
    county_cells = _fit(base, one_state, state[None], counties.sum(children), counties.sum(adults))

    earlier = _town_cells_2010(sources)
    seed = counties.shares(earlier) * _drift_since_2010(sources, earlier)[:, None, :]
    return _whole_people(_fit(seed, counties, county_cells, children, adults), children + adults)


def _fit(seed: Floats, parents: Grouping, cells: Floats, young: Floats, adults: Floats) -> Floats:
    parts = [
        fit_margins(seed[..., ages], parents, cells[..., ages], totals)
        for ages, totals in ((_CHILDREN, young), (_ADULTS, adults))
    ]
    return np.concatenate(parts, axis=-1)


def _state_cells(sources: Sources, base: Floats, children: float) -> Floats:
    """The state's counted ages, split at 18 so that its children are those counted."""
    cells = nation.census_ages_2020(sources, STATE_FIPS)
    last = _FIRST_ADULT - 1
    teenagers = base[:, last] / base[:, last].sum() * (children - cells[:, :last].sum())
    split = np.insert(cells, last, teenagers, axis=-1)
    split[:, _FIRST_ADULT] -= teenagers
    return split


def _town_cells_2010(sources: Sources) -> Floats:
    under_20 = _SPLIT_LOWER[_SPLIT_LOWER < 20]
    young = np.add.reduceat(census.town_children_2010(sources), under_20, axis=-1)
    cells = np.concatenate([young, census.town_ages_2010(sources)[..., AGES.lower >= 20]], axis=-1)
    county = sources.counties.sum(cells)
    pattern = county / county.sum(axis=(1, 2), keepdims=True)
    return cells + _PSEUDO_PEOPLE * sources.counties.spread(pattern)


def _drift_since_2010(sources: Sources, earlier: Floats) -> Floats:
    """How each town's ages have moved against its county's, as far as the ACS can be believed."""
    counties, bands = sources.counties, np.array(list(acs.TOWN_BANDS))
    people = np.add.reduceat(earlier.sum(axis=1), np.searchsorted(_SPLIT_LOWER, bands), axis=-1)
    totals = people.sum(axis=1, keepdims=True)
    surveyed, error = acs.town_age_shares(sources, _LATEST_ACS)

    expected = counties.control(people, counties.sum(surveyed * totals))
    expected /= expected.sum(axis=1, keepdims=True)
    gap, noise = surveyed / expected - 1, (error / expected) ** 2
    # The variance of real drift is what the gaps have beyond their sampling noise.
    drift = max(float(np.average(gap**2 - noise, weights=1 / (noise + 0.01) ** 2)), 0.0)
    believed = 1 + gap * ratio(np.full_like(noise, drift), drift + noise)
    return believed[:, np.searchsorted(bands, _SPLIT_LOWER, side="right") - 1]


def _whole_people(split: Floats, totals: Floats) -> Floats:
    cells = np.add.reduceat(split, np.searchsorted(_SPLIT_LOWER, AGES.lower), axis=-1)
    rounded = largest_remainder(cells.reshape(len(cells), -1), whole(totals))
    return rounded.reshape(cells.shape).astype(np.float64)


def on_census_basis(sources: Sources, launch: Floats, years: range) -> Floats:
    """Person-years by (county, sex, age), with the estimates' ages moved to the launch's basis.

    The Bureau's base blends sources, and has 7% fewer people of 85 and over than the count. Rates
    taken on it and applied to the launch population would give too many deaths.
    """
    base = in_groups(census.county_single_years(sources, "2020-04-01"))
    # The series starts in 2020, which stands in for the year before it.
    julys = [census.county_single_years(sources, f"{max(year, 2020)}-07-01") for year in years]
    return in_groups(np.sum(julys, axis=0)) * sources.counties.sum(launch) / base
