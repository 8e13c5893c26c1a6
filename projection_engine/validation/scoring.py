"""Score projections against censuses and the survey, and choose the recommended weights."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import Floats
from projection_engine.build import history
from projection_engine.build.accuracy import OLDER_AGES, older_people, survey_noise
from projection_engine.build.county_trend import TENTHS, best_carried_on, mean_error
from projection_engine.build.sources import census, towns
from projection_engine.build.sources.folder import AGES, Sources
from projection_engine.dataset.ages import AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN
from projection_engine.demography.raking import fit_margins
from projection_engine.methods.parts.counties import NATIONAL_WEIGHT
from projection_engine.population.ranges import at_size, ranges
from projection_engine.results.result import Result

# A projected year stands for April 1, as the census that it was launched from does.
_SURVEY_YEAR = towns.SURVEY_DATE - 0.25
_SMALLEST_TOWN = 10_000  # people at the launch; below this, the survey's bands are mostly noise
_BANDS = (
    AgeBand(0, 14),
    AgeBand(15, 24),
    AgeBand(25, 39),
    AgeBand(40, 54),
    AgeBand(55, 64),
    AgeBand(65, 74),
    AgeBand(75),
)
_OLDER = tuple(AgeBand(age) for age in OLDER_AGES)
_LAST_TOWN_CENSUS = 2010


def score(ours: Floats, actual: Floats) -> dict[str, float]:
    """Return percent errors: the absolute ones' mean, median and weighted mean, and the bias."""
    errors = 100 * (ours / actual - 1)
    figures = {
        "mean": np.abs(errors).mean(),
        "median": np.median(np.abs(errors)),
        "weighted": np.average(np.abs(errors), weights=actual),
        "bias": errors.mean(),
    }
    return {"count": errors.size, **{name: _rounded(value) for name, value in figures.items()}}


def compared(projected: Floats, reference: Floats, actual: Floats) -> dict[str, float]:
    """Return a score, with the gap between its errors and a reference's, and its standard error.

    A gap is above zero where the reference did better. Places are paired, and taken as independent.
    """
    gaps = 100 * (np.abs(projected - actual) - np.abs(reference - actual)) / actual
    figures = score(projected, actual)
    for name, weights in (("mean", np.ones(len(gaps))), ("weighted", actual)):
        shares = weights / weights.sum()
        gap = shares @ gaps
        variance = ((shares * (gaps - gap)) ** 2).sum() * len(gaps) / (len(gaps) - 1)
        figures |= {f"{name}_gap": _rounded(gap), f"{name}_se": _rounded(np.sqrt(variance))}
    return figures


def given_total(projected: Floats, actual: Floats) -> Floats:
    """Scale a projection so that its places sum to the actual total."""
    return projected * float(actual.sum() / projected.sum())


def percent(inside: NDArray[np.bool_]) -> float:
    """Return the percentage of values that are true."""
    return round(100 * float(inside.mean()), 1)


def _rounded(value: float | np.floating) -> float:
    return round(float(value), 2) + 0.0  # adding zero turns -0.0 into 0.0


class Survey:
    """Towns' ages in the American Community Survey of 2020-24, for scoring a projection.

    It gives out scores, but never the survey's own figures, which the project may not ship.
    """

    def __init__(self, sources: Sources, dataset: Dataset) -> None:
        self._dataset = dataset
        self._cells = towns.surveyed_ages(sources, AGES.lower.tolist())
        self._older = older_people(self._cells.sum(axis=1))
        self._sizes = dataset.launch.sum(axis=(1, 2))
        self._noise = [at_size(by_size, self._sizes) for by_size in survey_noise(sources)]

    def projected(self, result: Result) -> Floats:
        """Return a projection by (town, sex, age) at the middle of the survey's five years."""
        return np.tensordot(
            self._dataset.year_weights(_SURVEY_YEAR), result.people.population, axes=1
        )

    def band_scores(self, cells: Floats, reference: Floats) -> dict[str, dict[str, float]]:
        """Score each age band in the larger towns, given the town totals and the counties' ages."""
        counties, large = self._dataset.places.counties, self._sizes >= _SMALLEST_TOWN
        margins = counties.sum(self._cells), self._cells.sum(axis=(1, 2))
        fitted = [fit_margins(seed, counties, *margins) for seed in (cells, reference)]
        firsts = [AGES.group_of(band.low) for band in _BANDS]
        scored, benchmark, actual = (
            np.add.reduceat(people[large].sum(axis=1), firsts, axis=1).T
            for people in (*fitted, self._cells)
        )
        return {
            band.text: compared(scored[at], benchmark[at], actual[at])
            for at, band in enumerate(_BANDS)
        }

    def older_errors(self, result: Result) -> dict[str, list[int | None]]:
        """Return every place's percent error at 65+ and 75+, or None if nobody was surveyed."""
        projected = older_people(self.projected(result).sum(axis=1))

        def error(ours: float, surveyed: float) -> int | None:
            return round(100 * (ours / surveyed - 1)) if surveyed else None

        return {
            band.text: [
                error(projected[place.towns, at].sum(), self._older[place.towns, at].sum())
                for place in self._dataset.places.all
            ]
            for at, band in enumerate(_OLDER)
        }

    def coverage(self, result: Result) -> dict[str, float]:
        """Return the percent of towns in their ranges at 65+ and 75+, widened by survey noise."""
        places = self._dataset.places.at_level(TOWN)
        projected, held = older_people(self.projected(result).sum(axis=1)), {}
        for at, band in enumerate(_OLDER):
            found = ranges(result, places, [round(_SURVEY_YEAR)], band)
            width = np.log(np.maximum(found.high, 1) / np.maximum(found.low, 1))[:, 0] / 2
            spread = np.exp(np.hypot(width, self._noise[at]))
            ours, surveyed = projected[:, at], self._older[:, at]
            held[band.text] = percent((ours / spread <= surveyed) & (surveyed <= ours * spread))
        return held


@dataclass(frozen=True)
class Selection:
    """The recommended method's best weights, and mean percent errors with and without them."""

    carried_on: float
    national_weight: float
    county_error: float
    county_error_of_cohorts_alone: float
    county_error_of_trend_alone: float
    trend_weight: float
    town_error: float
    town_error_of_constant_shares: float


def select(sources: Sources) -> Selection:
    """Choose the recommended method's weights, without the state's own 2010-20.

    The county figures use only the censuses that `sources` had by its `as_of`.
    """
    people, errors = history.other_counties(sources).people, _town_errors(sources)
    carried_on = best_carried_on(people)
    trend_weight = min(errors, key=errors.__getitem__)
    return Selection(
        carried_on,
        NATIONAL_WEIGHT,
        mean_error(people, carried_on, NATIONAL_WEIGHT),
        mean_error(people, carried_on, 0),
        min(mean_error(people, part, 1) for part in TENTHS),
        trend_weight,
        errors[trend_weight],
        errors[0],
    )


def _town_errors(sources: Sources) -> dict[float, float]:
    """Return the towns' mean error under each trend weight, given their counties' outcomes.

    It is averaged over the decades from 1970 to 2010.
    """
    years = census.census_years(_LAST_TOWN_CENSUS)
    totals, counties = census.town_totals(sources, years), sources.counties
    decades = list(zip(totals, totals[1:], totals[2:], strict=False))
    weights = [history.recency(year, years[-1]) for year in years[2:]]

    def error(weight: float, before: Floats, launch: Floats, after: Floats) -> float:
        ours = history.by_share_trend(before, launch, counties, counties.sum(after), weight)
        return _mean_error(ours, after)

    return {w: float(np.average([error(w, *d) for d in decades], weights=weights)) for w in TENTHS}


def _mean_error(ours: Floats, actual: Floats) -> float:
    return float(100 * np.abs(ours / actual - 1).mean())
