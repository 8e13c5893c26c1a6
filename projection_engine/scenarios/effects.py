"""What each lever does to one period's rates."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from projection_engine.arrays import EPSILON, Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.cohorts import at_risk, mean_women
from projection_engine.demography.departures import Departures
from projection_engine.demography.fitting import solve_scale
from projection_engine.demography.ledger import Period
from projection_engine.demography.life_table import life_expectancy
from projection_engine.demography.step import Rates
from projection_engine.errors import InputError
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.scope import Scope


def fertility_by_age(fertility: Floats, baseline: Period, towns: Floats) -> Floats:
    """Return the towns' birth rates as one schedule, which sums to their total fertility rate."""
    return _mean(fertility, mean_women(baseline.start, baseline.end), towns)


def hazard_by_age(death_hazard: Floats, baseline: Period, towns: Floats) -> Floats:
    """Return the towns' death hazards as one schedule, by sex and age."""
    return _mean(death_hazard, at_risk(baseline.start, baseline.births), towns)


def years_of_life(hazard: Floats, step: int) -> float:
    """Return life expectancy at birth, averaged over the two sexes."""
    return float(life_expectancy(np.exp(-hazard), step).mean())


def _mean(rates: Floats, people: Floats, towns: Floats) -> Floats:
    # The baseline's people are the weights, so that a level does not depend on its own effects.
    chosen = towns > 0
    weights = people[chosen] + 1e-9
    return ratio((rates[chosen] * weights).sum(axis=0), weights.sum(axis=0))


@dataclass(frozen=True, eq=False)
class PeriodChange:
    """A change, with everything needed to apply it to one period."""

    change: Change
    scope: Scope
    strength: float  # the part of the period that the change covers, less any phase-in
    dataset: Dataset
    start: Floats
    baseline: Period
    baseline_rates: Rates

    @cached_property
    def cells(self) -> Floats:
        """The scope as weights of shape (town, 1, age)."""
        return self.scope.towns[:, None, None] * self.scope.ages

    def factor(self, scale: float) -> Floats:
        """Return the multiplier of each cell for a scale, at this period's strength."""
        return 1 + self.strength * (scale - 1) * self.cells

    def blend(self, current: Floats, wanted: Floats) -> Floats:
        """Return the mean of two sets of rates, weighted by the change's strength."""
        return (1 - self.strength) * current + self.strength * wanted

    def pattern(self, current: Floats, baseline: Floats) -> Floats:
        """Return the rates in scope, or the baseline's if an earlier change set them to zero."""
        weights = self.cells if current.ndim == 3 else self.cells[:, 0]
        scoped = current * weights
        return scoped if scoped.sum() > EPSILON else baseline * weights


def _fertility(rates: Rates, applied: PeriodChange) -> Rates:
    """Scale birth rates, or set them to reach a total fertility rate."""
    change, cells = applied.change, applied.cells[:, 0]
    pattern = applied.pattern(rates.fertility, applied.baseline_rates.fertility)
    if pattern.sum() <= EPSILON:
        raise InputError("No mothers are of these ages. For fertility, ages are the mother's.")
    if change.scale is not None:
        return replace(rates, fertility=rates.fertility * applied.factor(change.scale)[:, 0])

    def total(fertility: Floats) -> float:
        return float(fertility_by_age(fertility, applied.baseline, applied.scope.towns).sum())

    others = rates.fertility * (1 - cells)
    needed = (change.value or 0) - total(others)
    if needed < 0:
        raise InputError(
            f"Fertility cannot fall to {change.value} at these ages alone: the other ages give "
            f"{total(others):.2f} children per woman."
        )
    wanted = others + pattern * needed / total(pattern)
    return replace(rates, fertility=applied.blend(rates.fertility, wanted))


def _mortality(rates: Rates, applied: PeriodChange) -> Rates:
    """Scale death rates, or solve for the scale that gives a life expectancy."""
    # The last two groups of deaths both end the period in the open group.
    ages = np.append(applied.scope.ages, applied.scope.ages[-1])
    scale = applied.change.scale
    if scale is None:
        hazard = hazard_by_age(rates.death_hazard, applied.baseline, applied.scope.towns)
        scale = solve_scale(
            lambda s: years_of_life(hazard * (1 - ages + ages * s), applied.dataset.step),
            applied.change.value or 0,
        )
    if scale is None:
        raise InputError(
            f"No death rates at these ages give a life expectancy of {applied.change.value} "
            "years. Widen the ages, or choose a value nearer the baseline's."
        )
    cells = applied.scope.towns[:, None, None] * ages
    return replace(
        rates, death_hazard=rates.death_hazard * (1 + applied.strength * (scale - 1) * cells)
    )


def _arrivals(flow: str, rates: Rates, applied: PeriodChange) -> Rates:
    """Scale one flow of arrivals, or set it to a number of people a year."""
    change, current = applied.change, getattr(rates, flow)
    if change.scale is not None:
        return replace(rates, **{flow: current * applied.factor(change.scale)})
    pattern = applied.pattern(current, getattr(applied.baseline_rates, flow))
    if pattern.sum() <= EPSILON:
        pattern = np.broadcast_to(applied.cells, current.shape)
    people = (change.value or 0) * applied.dataset.step
    wanted = current * (1 - applied.cells) + pattern * people / pattern.sum()
    return replace(rates, **{flow: applied.blend(current, wanted)})


def _out_migration(rates: Rates, applied: PeriodChange) -> Rates:
    """Scale the rate of leaving the state, or solve for a number of departures a year."""
    change, current = applied.change, rates.out_other_states
    if change.scale is not None:
        return replace(rates, out_other_states=current * applied.factor(change.scale))
    now = current * applied.cells
    others = replace(rates, out_other_states=current - now)
    # An earlier change may have left nothing to scale.
    has_leavers = now.sum() > EPSILON
    pattern = now if has_leavers else applied.baseline_rates.out_other_states * applied.cells
    departures = Departures(applied.start, others, applied.dataset.places.counties, pattern)

    # Departures are not linear in their hazard, so it is the count that is pro rata.
    people = applied.strength * (change.value or 0) * applied.dataset.step
    if has_leavers and applied.strength < 1:
        people += (1 - applied.strength) * departures.unscaled
    if people <= EPSILON:
        return others
    scale = departures.scale_for(people)
    if scale is None:
        most = departures.count(1e9) / applied.dataset.step
        raise InputError(
            f"{change.value:,.0f} departures a year is more people than these places have. "
            f"In one period, at most {int(most):,} a year could leave."
        )
    return replace(rates, out_other_states=others.out_other_states + pattern * scale)


def _attraction(rates: Rates, applied: PeriodChange) -> Rates:
    """Scale the towns' share of the people who move within the state."""
    counties = applied.dataset.places.counties
    weights = rates.draw * applied.factor(applied.change.scale or 1)
    pull = counties.sum(weights)
    destinations = rates.destinations * np.moveaxis(pull, 0, -1)[:, :, None, :]
    return replace(
        rates,
        draw=ratio(weights, counties.spread(pull)),
        destinations=destinations / destinations.sum(axis=-1, keepdims=True),
    )


EFFECTS: Mapping[str, Callable[[Rates, PeriodChange], Rates]] = {
    "fertility": _fertility,
    "mortality": _mortality,
    "in_migration": partial(_arrivals, "in_other_states"),
    "out_migration": _out_migration,
    "immigration": partial(_arrivals, "immigration"),
    "attraction": _attraction,
}
