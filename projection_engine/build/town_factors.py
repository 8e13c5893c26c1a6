"""Estimate how towns differ from their counties in births and in ties abroad."""

import numpy as np
from scipy.optimize import least_squares

from projection_engine.arrays import FEMALE, Floats
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import Sources
from projection_engine.demography.fitting import shrunk_ratio

_HALF_TRUSTED_INFANTS = 50


def fertility_factors(sources: Sources, county_rates: Floats) -> Floats:
    """Infants counted in 2010, who have had little time to move, over those the women imply."""
    counties = sources.counties
    infants = census.town_children_2010(sources)[..., :2].sum(axis=(1, 2))
    women = census.town_ages_2010(sources)[:, FEMALE]
    implied = (women * counties.spread(county_rates)).sum(axis=-1)
    expected = counties.control(implied, counties.sum(infants))
    return shrunk_ratio(infants, expected, _HALF_TRUSTED_INFANTS)


def immigration_factors(sources: Sources, year: int, county_arrivals: Floats) -> Floats:
    """Rates that rise with a town's renters and residents of colour, as fits the counties."""
    counties = sources.counties
    people = census.town_totals(sources, [year])[0]
    of_colour = 1 - census.town_white_people(sources, year) / people
    renters = census.town_households_2010(sources, "hu_ro_10")
    renting = renters / census.town_households_2010(sources, "hh_10")
    # Fourteen counties cannot tell the two apart, so they enter as one index.
    index = np.sqrt(np.maximum(of_colour, 0.02) * np.maximum(renting, 0.02))

    def misfit(fit: Floats) -> Floats:
        arrivals = counties.sum(people * np.exp(fit[0]) * index ** fit[1])
        return np.sqrt(arrivals) - np.sqrt(county_arrivals)

    rate = index ** round(least_squares(misfit, [-3.0, 1.0]).x[1], 2)
    return rate / counties.spread(counties.sum(rate * people) / counties.sum(people))
