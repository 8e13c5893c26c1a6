"""Count departures to other states under a trial hazard, without running the whole step."""

from functools import cached_property

import numpy as np

from projection_engine.arrays import EPSILON, FEMALE, Floats, Grouping
from projection_engine.demography.fitting import solve_scale
from projection_engine.demography.step import Rates

_MAX_TRIALS = 8  # before a slower search that also copes with places that nearly empty
_EXACT = 1e-10  # a relative miss that needs no correction
_LAST_CORRECTION = 5e-5  # a relative correction so small that the next would not matter


class Departures:
    """Counts the people whom `step` would send to other states through one more hazard.

    That hazard, a multiple of `pattern`, competes with those in `rates`. What does not depend on
    the multiple is worked out once, so a search over it is cheap.
    """

    def __init__(self, start: Floats, rates: Rates, counties: Grouping, pattern: Floats) -> None:
        self._counties = counties
        others = rates.out_other_states + rates.out_within_state
        others += rates.emigration
        others += 1e-300  # the count divides by the hazard

        surviving = np.exp(-rates.death_hazard)
        survivors = np.empty_like(start)
        np.multiply(start[..., :-1], surviving[..., 1:-1], out=survivors[..., 1:])
        survivors[..., -1] += start[..., -1] * surviving[..., -1]
        survivors[..., 0] = surviving[..., 0] * rates.sex_shares  # for each birth

        self._towns = towns = np.flatnonzero(pattern.reshape(len(pattern), -1).any(axis=1))
        self._others, self._pattern = others[towns], pattern[towns]
        self._exposed = survivors[towns] * self._pattern
        self._exposed_per_birth = self._exposed[..., 0].copy()
        self._exposed[..., 0] = 0

        # The newborn leave too, and their number depends on the women who end the period here.
        fertile = np.flatnonzero(rates.fertility.any(axis=0))
        self._has_newborn = bool(fertile.size and self._exposed_per_birth.any())
        if not self._has_newborn:
            return
        ages = slice(fertile[0], fertile[-1] + 1)

        def of_mothers(cells: Floats) -> Floats:
            return np.ascontiguousarray(cells[:, FEMALE, ages])

        self._women, self._women_others = of_mothers(survivors), of_mothers(others)
        self._women_pattern = of_mothers(pattern)
        self._women_to_towns = of_mothers(rates.out_within_state)
        self._destinations = rates.destinations[FEMALE, ages]
        self._draw = of_mothers(rates.draw)
        self._half_fertility = rates.fertility[:, ages] / 2
        self._fixed_women = sum(map(of_mothers, (start, rates.in_other_states, rates.immigration)))

    def count(self, scale: float) -> float:
        """Return the departures when the added hazard is `scale` times the pattern."""
        minus_hazard = self._pattern * -scale
        minus_hazard -= self._others
        per_hazard = np.expm1(minus_hazard)
        per_hazard /= minus_hazard
        people = np.vdot(self._exposed, per_hazard)
        if self._has_newborn:
            births = self._births(scale)[self._towns, None]
            people += np.vdot(self._exposed_per_birth * births, per_hazard[..., 0])
        return scale * float(people)

    def scale_for(self, people: float) -> float | None:
        """Return the scale at which this many people leave, or None if there are too few."""
        # 1 / count is almost a straight line in 1 / scale, so three trials are usually enough.
        # SciPy's `brentq` needs more, which makes a rerun up to twice as slow.
        unscaled = max(self.unscaled, EPSILON)
        x0, y0, x1 = 1.0, 1 / unscaled, unscaled / people
        for _ in range(_MAX_TRIALS):
            y1 = 1 / max(self.count(1 / x1), EPSILON)
            if abs(y1 * people - 1) < _EXACT:
                return 1 / x1
            if y1 == y0:
                break
            x0, y0, x1 = x1, y1, x1 + (1 / people - y1) * (x1 - x0) / (y1 - y0)
            if x1 <= 0:
                break
            if abs(x1 / x0 - 1) < _LAST_CORRECTION:
                return 1 / x1
        return solve_scale(self.count, people)

    @cached_property
    def unscaled(self) -> float:
        """Return the departures under the pattern itself."""
        return self.count(1.0)

    def _births(self, scale: float) -> Floats:
        """Return each town's births when the added hazard is `scale` times the pattern."""
        hazard = self._women_others + scale * self._women_pattern
        leavers = self._women * -np.expm1(-hazard)
        origins = self._counties.sum(leavers / hazard * self._women_to_towns)
        by_county = (origins.T[:, None, :] @ self._destinations)[:, 0].T
        women = self._counties.spread(np.ascontiguousarray(by_county)) * self._draw
        women += self._fixed_women + self._women - leavers
        births: Floats = np.einsum("ta,ta->t", self._half_fertility, women)
        return births
