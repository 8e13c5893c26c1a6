"""The `labor_force` and `living_alone` tables."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from projection_engine.arrays import SEXES, Floats, Ints, ratio
from projection_engine.dataset.ages import AgeBand, AgeGroups
from projection_engine.dataset.model import Dataset, per_dataset
from projection_engine.dataset.tables.housing import HOUSEHOLDER_AGES, TYPES
from projection_engine.dataset.tables.labor import WORKING_AGE
from projection_engine.demography.fitting import band_of
from projection_engine.errors import InputError
from projection_engine.housing.homes import Homes, homes_of
from projection_engine.housing.model import size_and_income_shares
from projection_engine.labor.model import labor_force_of
from projection_engine.population.long_form import Axis, LongTable, Request, sum_by_place
from projection_engine.population.projection import Projection
from projection_engine.population.tables import Table, estimates_note

_NON_FAMILY = TYPES.index("non-family")


def alone_by_town(homes: Homes, year: int) -> Ints:
    """Return the people who live alone, by (town, sex, age).

    They are the `households` table's households of one person, split between the sexes by how
    often each lives alone at that age.
    """
    dataset = homes.model.dataset
    rates = dataset.grid("living_alone_rates")["rate"]
    non_family = homes.exact_households(year)[..., _NON_FAMILY]
    alone = np.einsum("tna,tna->ta", non_family, _share_of_one_person(dataset))
    at_home = np.maximum(homes.run.people(year) - homes.exact_group_quarters(year), 0)
    usual = at_home * rates
    women = alone * ratio(usual[:, 0], usual[:, 0] + usual[:, 1], 1 / len(SEXES))
    # Where one sex has too few people for its part, the other takes the rest.
    women = np.minimum(np.maximum(women, alone - at_home[:, 1]), at_home[:, 0])
    exact = np.stack([women, np.minimum(alone - women, at_home[:, 1])], axis=1)
    return homes.whole_people(exact, year)


@per_dataset
def _share_of_one_person(dataset: Dataset) -> Floats:
    """Return the share of non-family households that have one person, by (town, tenure, age)."""
    shares = size_and_income_shares(dataset, dataset.places.state.towns)
    by_band = shares[:, :, :, _NON_FAMILY, 0].sum(axis=-1)
    return by_band[..., band_of(dataset.ages.lower, HOUSEHOLDER_AGES)]


def labor_force(result: Projection, request: Request) -> LongTable:
    """Return the labor force by year, sex and age."""
    return _by_sex_and_age(
        result, request, "labor_force", labor_force_of(result).by_town, WORKING_AGE
    )


def living_alone(result: Projection, request: Request) -> LongTable:
    """Return the people who live alone, by year, sex and age."""
    return _by_sex_and_age(result, request, "people", partial(alone_by_town, homes_of(result)))


def youngest_workers(ages: AgeGroups) -> str:
    """Say who is in the age group that the working age splits."""
    first = ages.group_of(WORKING_AGE)
    oldest = ages.lower[first] + ages.width - 1
    if ages.lower[first] == WORKING_AGE:
        return ""
    return f"The group “{ages.labels[first]}” holds workers of {WORKING_AGE} to {oldest}."


def _groups_in(band: AgeBand, ages: AgeGroups, youngest: int) -> slice:
    """Return a band's age groups. Nobody is under `youngest`, so that age starts its group."""
    whole = replace(band, low=0) if band.low == youngest else band
    if whole.splits_a_group(ages):
        raise InputError(
            f"This table is in {ages.width}-year age groups, and {band.text} splits one. "
            "Give bands of whole groups, such as 25-64,65+."
        )
    end = None if band.high is None else ages.group_of(band.high) + 1
    return slice(ages.group_of(band.low), end)


def _by_sex_and_age(
    result: Projection,
    request: Request,
    column: str,
    by_town: Callable[[int], Ints],
    youngest: int = 0,
) -> LongTable:
    """Return a table by year, sex and age, in the requested bands or the adult age groups."""
    years, ages = request.years or result.dataset.years, result.dataset.ages
    people = np.stack([by_town(year) for year in years])
    if request.ages:
        labels = tuple(band.label for band in request.ages)
        groups = [_groups_in(band, ages, youngest) for band in request.ages]
        people = np.stack([people[..., part].sum(axis=-1) for part in groups], axis=-1)
    else:
        first = ages.group_of(WORKING_AGE)
        labels, people = ages.labels[first:], people[..., first:]
    axes: list[Axis] = [{"year": years}, {"sex": SEXES}, {"age": labels}]
    return LongTable(request.places, axes, {column: sum_by_place(people, request.places)})


def _labor_force_note(result: Projection, request: Request) -> str:
    # Its bands are sums of whole groups, so no age is interpolated.
    note = estimates_note("People in the labor force")(result, replace(request, ages=None))
    return f"{note} {youngest_workers(result.dataset.ages)}".strip()


TABLES: Mapping[str, Table] = {
    "labor_force": Table(labor_force, _labor_force_note),
    "living_alone": Table(living_alone, estimates_note("People who live alone")),
}
