"""Estimate each town's 2020 population by sex and age. Its children and adults are counts.

The 2010 count is carried forward by the towns' step, with their recorded births. School enrollment
and the ACS then correct it, each as far as its precision allows.
"""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import nnls

from projection_engine.arrays import FEMALE, Floats, Grouping, ratio
from projection_engine.build.sources import acs, census, nation, schools, towns
from projection_engine.build.sources.folder import AGES, STATE_FIPS, Sources, in_groups
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.dataset.model import Assumptions
from projection_engine.demography.cohorts import at_risk, merge_oldest, sex_shares
from projection_engine.demography.fitting import band_of
from projection_engine.demography.raking import fit_margins
from projection_engine.demography.rounding import largest_remainder, whole
from projection_engine.demography.town_step import TownMoves, step_towns

# Towns' counts of children and adults are known, so the work is done with 15-19 split at 18.
_SPLIT_LOWER = np.union1d(AGES.lower, [ADULT_AGE])
_GROUP_OF = _SPLIT_LOWER // AGES.width
_FIRST_ADULT = int(np.searchsorted(_SPLIT_LOWER, ADULT_AGE))
_CHILDREN, _ADULTS = slice(0, _FIRST_ADULT), slice(_FIRST_ADULT, None)

# The survey is too noisy to say much of one group of adults, so they are corrected in wider bands.
_BANDS = (0, 5, 10, 15, 18, 20, 25, 35, 45, 55, 65, 75)
_SCHOOL_AGES = slice(1, _FIRST_ADULT)
# The grades that mostly hold those of 5 to 9, 10 to 14 and 15 to 17 in April. 0 is kindergarten.
_GRADES = (range(4), range(4, 9), range(9, 12))
_LARGEST_SCHOOL_GAP = 0.3  # in logs; beyond it, a district has changed its towns or its grades
_SIZE_CLASSES = (1_000, 2_500, 10_000, 30_000)
_SMALLEST_CORRECTION = 0.25
_CENSUS_DAY = 2020.25
_PSEUDO_PEOPLE = 100  # of the county's age pattern, added so that no 2010 cell is empty


def launch_population(sources: Sources, moves: TownMoves, survival: Floats) -> Floats:
    """Return whole people by (town, sex, age). `moves` and `survival` are as known in 2010."""
    counties = sources.counties
    adults = census.town_counts_2020(sources, "vap")
    children = census.town_children(sources, 2020)

    base = np.add.reduceat(census.county_single_years(sources, "2020-04-01"), _SPLIT_LOWER, axis=-1)
    state = _state_cells(sources, base.sum(axis=0), children.sum())
    one_state = Grouping.all_together(counties.count)
    county_cells = _fit(base, one_state, state[None], counties.sum(children), counties.sum(adults))

    def fitted(seed: Floats) -> Floats:
        return _fit(seed, counties, county_cells, children, adults)

    counted = _town_cells_2010(sources)
    at_census, at_survey = _carried_forward(sources, moves, survival, _joined(county_cells))
    split = at_census[..., _GROUP_OF] * counted / _joined(counted)[..., _GROUP_OF]
    carried = fitted(split)
    extra_children = np.log((children + 1) / (split[..., _CHILDREN].sum(axis=(1, 2)) + 1))
    moved_back = ratio(at_census.sum(axis=1), at_survey.sum(axis=1), 1.0)[:, _GROUP_OF]
    surveyed = towns.surveyed_ages(sources, _SPLIT_LOWER.tolist()).sum(axis=1) * moved_back

    by_band = (
        np.add.reduceat(people, np.searchsorted(_SPLIT_LOWER, _BANDS), axis=-1)
        for people in (carried.sum(axis=1), surveyed, counted.sum(axis=1))
    )
    correction = _correction(sources, extra_children, *by_band)[
        :, None, band_of(_SPLIT_LOWER, _BANDS)
    ]
    cells = fitted(carried * correction)
    rounded = [
        largest_remainder(part.reshape(len(part), -1), whole(totals)).reshape(part.shape)
        for part, totals in ((cells[..., _CHILDREN], children), (cells[..., _ADULTS], adults))
    ]
    return _joined(np.concatenate(rounded, axis=-1, dtype=np.float64))


def closed_estimates(middle: Floats, last: Floats, *, counted: Floats) -> Floats:
    """Return mid-decade estimates, with half of the error that the next count showed in them.

    Some of that error stays with an age (students), and some travels with a cohort.
    """
    by_age = counted / last
    by_cohort = np.concatenate([by_age[..., 1:], by_age[..., -1:]], axis=-1)
    return middle * (by_age * by_cohort) ** 0.25


def on_census_basis(sources: Sources, launch: Floats, years: range) -> Floats:
    """Return person-years by (county, sex, age), with the estimates' ages on the launch's basis.

    The Bureau's base blends sources, and has 7% fewer people of 85 and over than the count. Rates
    taken on it and applied to the launch population would give too many deaths.
    """
    base = in_groups(census.county_single_years(sources, "2020-04-01"))
    # The series starts in 2020, which stands in for the year before it.
    julys = [census.county_single_years(sources, f"{max(year, 2020)}-07-01") for year in years]
    return in_groups(np.sum(julys, axis=0)) * sources.counties.sum(launch) / base


def _carried_forward(
    sources: Sources, moves: TownMoves, survival: Floats, county_cells: Floats
) -> tuple[Floats, Floats]:
    """Step the 2010 count to the 2020 census, and on to the middle of the survey's years."""
    counties = sources.counties
    before, counted = census.town_totals(sources, [2010, 2020])
    estimates = (census.county_ages(sources, year) for year in (2015, 2020))
    first, latest = (
        in_groups(census.county_single_years(sources, date))
        for date in ("2020-04-01", "2024-07-01")
    )
    ends = {
        2015: (closed_estimates(*estimates, counted=county_cells), np.sqrt(before * counted)),
        2020: (county_cells, counted),
        2025: (county_cells * (latest / first) ** (AGES.width / (2024.5 - _CENSUS_DAY)), counted),
    }
    people = [census.town_ages_2010(sources)]
    for year, (cells, totals) in ends.items():
        born = towns.births_from_april(sources, year - AGES.width, AGES.width)
        exposed = at_risk(people[-1], born[:, None] * sex_shares(Assumptions().boys_per_girl))
        survivors = merge_oldest(exposed * counties.spread(survival))
        people.append(step_towns(survivors, moves, counties, cells, totals))
    at_census, later = people[-2:]
    return at_census, at_census + (later - at_census) * (
        towns.SURVEY_DATE - _CENSUS_DAY
    ) / AGES.width


def _correction(
    sources: Sources, extra_children: Floats, carried: Floats, surveyed: Floats, counted: Floats
) -> Floats:
    """Return what multiplies the carried (town, band) to give the three estimates' weighted mean.

    The variance of the carried estimate, and that of enrollment, is what its gaps from the survey
    have beyond the survey's own noise.
    """
    counties, people = sources.counties, carried + 1

    def gap_of(estimate: Floats) -> Floats:
        """Return an estimate's relative gap from the carried ages, within children and adults."""
        parts = [
            fit_margins(estimate[:, ages] + 1, counties, counties.sum(own), own.sum(axis=1))
            for ages, own in ((_CHILDREN, people[:, _CHILDREN]), (_ADULTS, people[:, _ADULTS]))
        ]
        return np.concatenate(parts, axis=1) / people - 1

    survey_gap = gap_of(surveyed)
    survey_variance = _survey_noise(sources) / people
    # Errors that many towns share show through the survey's noise. Where the census found more
    # children than were carried forward, their parents came too; and the step smooths away a town's
    # 2010 pattern a little too fast.
    predictors = np.broadcast_arrays(extra_children[:, None], gap_of(counted))
    own_gap = _regression(survey_gap, np.stack(predictors, axis=-1), survey_variance)
    own_variance = _variance_beyond(survey_gap - own_gap, survey_variance, people)
    gap = own_gap / own_variance + survey_gap / survey_variance
    precision = 1 / own_variance + 1 / survey_variance

    school_gap = _school_gap(sources, people[:, _SCHOOL_AGES], counted[:, _SCHOOL_AGES])
    known = ~np.isnan(school_gap)
    from_survey = school_gap - survey_gap[:, _SCHOOL_AGES]
    school_variance = _variance_beyond(
        from_survey[known], survey_variance[:, _SCHOOL_AGES][known], people[:, _SCHOOL_AGES][known]
    )
    gap[:, _SCHOOL_AGES][known] += school_gap[known] / school_variance
    precision[:, _SCHOOL_AGES][known] += 1 / school_variance
    return np.maximum(1 + gap / precision, _SMALLEST_CORRECTION)


def _regression(gaps: Floats, predictors: Floats, variance: Floats) -> Floats:
    """Return the (town, band) gaps that weighted least squares predicts, band by band."""
    fitted = np.empty_like(gaps)
    for band in range(gaps.shape[1]):
        terms, weights = predictors[:, band], variance[:, band] ** -0.5
        slopes = np.linalg.lstsq(terms * weights[:, None], gaps[:, band] * weights)[0]
        fitted[:, band] = terms @ slopes
    return fitted


def _survey_noise(sources: Sources) -> Floats:
    """Return the survey's sampling variance for each person, by (town, band).

    It comes with no margins. But a town has about as many girls as boys, so the survey's gaps
    between them are its noise. That is less in small towns, where more homes are sampled. Other
    ages' noise stands to children's as it did when the survey of 2008-12 missed the 2010 count.
    """
    children = towns.surveyed_ages(sources, _SPLIT_LOWER.tolist())[..., : AGES.group_of(15)]
    people = children.sum(axis=1)
    expected_girls = people * children[:, FEMALE].sum() / people.sum()
    noise = ratio((2 * (children[:, FEMALE] - expected_girls)) ** 2, people).mean(axis=1)
    size = np.searchsorted(_SIZE_CLASSES, census.town_totals(sources, [2020])[0])
    by_size = Grouping(size, len(_SIZE_CLASSES) + 1)
    by_town = by_size.spread(by_size.sum(noise) / np.bincount(size))

    bands = np.array(list(acs.TOWN_BANDS))
    counted = np.add.reduceat(census.town_ages_2010(sources).sum(axis=1), bands // AGES.width, 1)
    shares, _ = acs.town_age_shares(sources, "2008-2012")
    missed = ratio((shares * counted.sum(axis=1, keepdims=True) - counted) ** 2, counted).mean(0)
    return np.outer(
        by_town, missed[band_of(np.array(_BANDS), list(bands))] / missed[bands < 15].mean()
    )


def _variance_beyond(gaps: Floats, noise: Floats, people: Floats) -> Floats:
    """Return the variance that relative gaps have beyond `noise`, as a + b / people.

    It is never less than chance alone would give a count of that many people.
    """
    terms = np.stack([np.ones_like(people), 1 / people], axis=-1)
    variance = 1 / people
    for _ in range(5):
        weights = 1 / (variance + noise).ravel()
        beyond = (gaps**2 - noise - 1 / people).ravel()
        fit, _ = nnls(terms.reshape(-1, 2) * weights[:, None], beyond * weights)
        variance = 1 / people + terms @ fit
    return variance


def _school_gap(sources: Sources, carried: Floats, counted: Floats) -> Floats:
    """Return how far enrollment's change since 2010 puts each school-age group from `carried`.

    A district speaks for its towns together. The gap is NaN where a town's districts changed.
    """
    gaps = np.stack(
        [
            _district_gap(sources, grades, carried[:, band], counted[:, band])
            for band, grades in enumerate(_GRADES)
        ],
        axis=1,
    )
    # What all of a town's grades, or all towns, have in common is a change in who attends.
    gaps -= np.average(gaps, weights=carried, axis=1)[:, None]
    gaps -= np.nanmedian(gaps, axis=0)
    gaps[~(np.abs(gaps) < _LARGEST_SCHOOL_GAP).all(axis=1)] = np.nan
    return np.expm1(gaps)


def _district_gap(
    sources: Sources, grades: Sequence[int], carried: Floats, counted: Floats
) -> Floats:
    """Return the log of pupils' growth over children's, averaged over these grades' districts."""
    gaps = []
    for grade in grades:
        members = schools.member_towns(sources, grade)
        before, after = (schools.pupils(sources, fall, grade) for fall in (2009, 2019))
        with np.errstate(divide="ignore", invalid="ignore"):
            gap = np.log(after / before * (members @ counted) / (members @ carried))
        gap[~np.isfinite(gap)] = np.nan
        gaps.append(np.where(members.any(axis=0), gap[members.argmax(axis=0)], np.nan))
    return np.mean(gaps, axis=0)


def _fit(seed: Floats, parents: Grouping, cells: Floats, young: Floats, adults: Floats) -> Floats:
    """Rake the children and the adults separately, each to their own totals."""
    parts = [
        fit_margins(seed[..., ages], parents, cells[..., ages], totals)
        for ages, totals in ((_CHILDREN, young), (_ADULTS, adults))
    ]
    return np.concatenate(parts, axis=-1)


def _joined(split: Floats) -> Floats:
    """Join ages 15-17 and 18-19 back into one group."""
    return np.add.reduceat(split, np.searchsorted(_SPLIT_LOWER, AGES.lower), axis=-1)


def _state_cells(sources: Sources, base: Floats, children: float) -> Floats:
    """Return the state's counted ages, split at 18 so that its children are those counted."""
    cells = nation.census_ages_2020(sources, STATE_FIPS)
    last = _FIRST_ADULT - 1
    teenagers = base[:, last] / base[:, last].sum() * (children - cells[:, :last].sum())
    split = np.insert(cells, last, teenagers, axis=-1)
    split[:, _FIRST_ADULT] -= teenagers
    return split


def _town_cells_2010(sources: Sources) -> Floats:
    """Return the 2010 count with 15-19 split at 18, and with no cell empty."""
    under_20 = _SPLIT_LOWER[_SPLIT_LOWER < 20]
    young = np.add.reduceat(census.town_children_2010(sources), under_20, axis=-1)
    cells = np.concatenate([young, census.town_ages_2010(sources)[..., AGES.lower >= 20]], axis=-1)
    county = sources.counties.sum(cells)
    pattern = county / county.sum(axis=(1, 2), keepdims=True)
    return cells + _PSEUDO_PEOPLE * sources.counties.spread(pattern)
