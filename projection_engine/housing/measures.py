"""The measures of households and homes."""

from projection_engine.arrays import Floats, ratio
from projection_engine.demography.rounding import whole
from projection_engine.housing.homes import homes_of
from projection_engine.population.measures import Formula, Measure, People


def _households(people: People) -> Floats:
    return people.summed(homes_of(people.result).households)


def _household_change(people: People) -> Floats:
    """Return the percent change in households since the launch."""
    return 100 * (ratio(_households(people), _households(people.at_launch), 1.0) - 1)


def _household_size(people: People) -> Floats:
    at_home = people.aged() - people.summed(homes_of(people.result).group_quarters)
    return ratio(at_home, _households(people))


def _units_needed(people: People) -> Floats:
    return people.summed(homes_of(people.result).units_needed)


def _per_100_homes(count: Formula) -> Formula:
    """Return a formula for a count per 100 homes at the launch."""

    def formula(people: People) -> Floats:
        units = people.result.dataset.grid("housing_units")["units"]
        return 100 * ratio(count(people), people.summed(lambda _: whole(units)))

    return formula


def _seasonal(people: People) -> Floats:
    return people.summed(lambda _: whole(homes_of(people.result).stock.seasonal))


MEASURES = (
    Measure("households", "Households", "households", 0, _households),
    Measure("household_change", "Change in households", "%", 1, _household_change, diverging=True),
    Measure("household_size", "People per household", "", 2, _household_size),
    Measure("units_needed", "Homes needed", "homes", 0, _units_needed, diverging=True),
    Measure(
        "need_percent",
        "Homes needed, in percent",
        "%",
        1,
        _per_100_homes(_units_needed),
        diverging=True,
    ),
    Measure("seasonal_percent", "Seasonal share of homes", "%", 1, _per_100_homes(_seasonal)),
)
