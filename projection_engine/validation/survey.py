"""Score towns' projected ages against the American Community Survey of 2020-24."""

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.build.accuracy import OLDER_AGES, older_people, survey_noise
from projection_engine.build.sources import towns
from projection_engine.build.sources.folder import AGES, Sources
from projection_engine.dataset.ages import AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN
from projection_engine.demography.fitting import fit_margins
from projection_engine.population.ranges import at_size, ranges
from projection_engine.results.result import Result
from projection_engine.validation.scoring import compared, percent

# A projected year stands for April 1, as the census that it was launched from does.
_YEAR = towns.SURVEY_DATE - 0.25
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


class Survey:
    """The surveyed ages of a dataset's towns. It gives out errors, never the survey's figures."""

    def __init__(self, sources: Sources, dataset: Dataset) -> None:
        self._dataset = dataset
        self._cells = towns.surveyed_ages(sources, AGES.lower.tolist())
        self._older = older_people(self._cells.sum(axis=1))
        self._sizes = dataset.launch.sum(axis=(1, 2))
        self._noise = [at_size(by_size, self._sizes) for by_size in survey_noise(sources)]

    def projected(self, result: Result) -> Floats:
        """Return a projection by (town, sex, age) at the middle of the survey's five years."""
        return np.tensordot(self._dataset.year_weights(_YEAR), result.people.population, axes=1)

    def band_scores(self, cells: Floats, reference: Floats) -> dict[str, dict[str, float]]:
        """Score each age band in the larger towns, given the town totals and the counties' ages."""
        counties, large = self._dataset.places.counties, self._sizes >= _SMALLEST_TOWN
        margins = counties.sum(self._cells), self._cells.sum(axis=(1, 2))
        fitted = [fit_margins(seed, counties, *margins) for seed in (cells, reference)]
        firsts = [AGES.group_of(band.low) for band in _BANDS]
        theirs, ours, actual = (
            np.add.reduceat(people[large].sum(axis=1), firsts, axis=1).T
            for people in (*fitted, self._cells)
        )
        return {
            band.text: compared(theirs[at], ours[at], actual[at]) for at, band in enumerate(_BANDS)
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
            found = ranges(result, places, [round(_YEAR)], band)
            width = np.log(np.maximum(found.high, 1) / np.maximum(found.low, 1))[:, 0] / 2
            spread = np.exp(np.hypot(width, self._noise[at]))
            ours, surveyed = projected[:, at], self._older[:, at]
            held[band.text] = percent((ours / spread <= surveyed) & (surveyed <= ours * spread))
        return held
