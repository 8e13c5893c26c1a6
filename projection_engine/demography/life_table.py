"""Turn death rates into cohort survival, and survival into life expectancy."""

import numpy as np

from projection_engine.arrays import Floats

_GOMPERTZ_SLOPE = 0.1  # adult mortality doubles about every seven years
_SLOPE_FROM_AGE = 30
_INFANT_SHARE = 0.85  # of the deaths in the first age group, those soon after birth
_YEARS_PAST_OPEN_AGE = 60
_MAX_SOLVED = 256


def survival_ratios(death_rates: Floats, width: int) -> Floats:
    """Return the share who survive a period: the newborn, then each age group at its start."""
    closed, open_rate = death_rates[..., :-1], death_rates[..., -1:]
    hazards = np.concatenate([_closed_hazards(closed, width), _open_hazards(open_rate)], axis=-1)
    early_deaths = _INFANT_SHARE * width * closed[..., :1]
    lived = np.exp(-early_deaths) * _years_lived(hazards)

    groups = closed.shape[-1] + 1
    by_group = lived[..., : groups * width].reshape(*lived.shape[:-1], groups, width).sum(axis=-1)
    beyond = lived[..., groups * width :].sum(axis=-1, keepdims=True)
    newborn = by_group[..., :1] / width
    oldest = beyond / (beyond + by_group[..., -1:])
    return np.concatenate([newborn, by_group[..., 1:] / by_group[..., :-1], oldest], axis=-1)


def life_expectancy(survival: Floats, width: int) -> Floats:
    """Return the life expectancy at birth under the ratios that `survival_ratios` gives."""
    lived = width * np.cumprod(survival[..., :-1], axis=-1)
    years: Floats = lived[..., :-1].sum(axis=-1) + lived[..., -1] / (1 - survival[..., -1])
    return years


def _closed_hazards(rates: Floats, width: int) -> Floats:
    """Spread the closed age groups' death rates over single years of age."""
    ages = np.arange(rates.shape[-1] * width)
    from_middle = ages % width - (width - 1) / 2
    shape = np.where(ages >= _SLOPE_FROM_AGE, np.exp(_GOMPERTZ_SLOPE * from_middle), 1.0)
    shape[:width] = 1 - _INFANT_SHARE
    return np.repeat(rates, width, axis=-1) * shape


def _open_hazards(rate: Floats) -> Floats:
    """Return hazards past the open age, on a Gompertz curve whose remaining life is 1 / rate."""
    curve = np.exp(_GOMPERTZ_SLOPE * np.arange(_YEARS_PAST_OPEN_AGE))
    if rate.size > _MAX_SOLVED:
        # The curve's level is smooth in the rate, so for thousands of places it is interpolated.
        known = np.linspace(np.log(rate.min()), np.log(rate.max()), _MAX_SOLVED)
        levels = np.log(_open_hazards(np.exp(known)[:, None])[:, 0])
        interpolated: Floats = np.exp(np.interp(np.log(rate), known, levels)) * curve
        return interpolated
    hazards = rate * curve
    for _ in range(25):
        hazards = hazards * rate * _years_lived(hazards).sum(axis=-1, keepdims=True)
    return hazards


def _years_lived(hazards: Floats) -> Floats:
    """Return the person-years lived at each age, per person alive at the first."""
    alive = np.exp(hazards - np.cumsum(hazards, axis=-1))
    return alive * -np.expm1(-hazards) / hazards
