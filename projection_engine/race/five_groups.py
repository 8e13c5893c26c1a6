"""Project MAPC's five groups of race and ethnicity with its regional ten-year model.

MAPC had births and movers by race. We estimate them: fertility from the launch's children per
woman, leavers as residents are, and arrivals as the groups' past cohort change requires.
"""

from dataclasses import replace

import numpy as np

from projection_engine.arrays import Floats, Grouping
from projection_engine.dataset.model import Dataset
from projection_engine.demography.raking import positions, rake
from projection_engine.methods.parts.decade import Moves, RegionalModel, in_households, plan_decade
from projection_engine.race.model import aged_one_step, children_per_woman, controlled

GROUPS = ("White", "Black", "Asian or Pacific Islander", "Other", "Hispanic")
_OF_SEVEN = Grouping(np.array([0, 1, 3, 2, 2, 3, 4]), len(GROUPS))


def from_seven(people: Floats, axis: int) -> Floats:
    """Sum our seven groups into MAPC's five, along an axis."""
    return np.moveaxis(_OF_SEVEN.sum(np.moveaxis(people, axis, 0)), 0, axis)


def project_regions(
    dataset: Dataset,
    model: RegionalModel,
    regions: Grouping,
    launch: Floats,
    changed: Floats,
    towns: Floats,
) -> Floats:
    """Return people by (year, region, group, sex, age), controlled to the towns' projection.

    `towns` is by (year, town, sex, age). `changed` is the launch's cohorts after a period of their
    past change.
    """
    by_race, years = _by_race(dataset, model, launch, changed), [launch]
    for at, year in enumerate(dataset.years[:-1]):
        if at % 2 == 0:
            pool = float(dataset.grid("migrant_pool").at(year, "population").sum())
            at_home = controlled(years[-1], regions.sum(in_households(dataset, towns[at])))
            decade = plan_decade(by_race, years[-1], at_home, pool, year - dataset.launch_year)
        years.append(controlled(decade.advance(years[-1]), regions.sum(towns[at + 1])))
    return np.stack(years)


def _by_race(
    dataset: Dataset, model: RegionalModel, launch: Floats, changed: Floats
) -> RegionalModel:
    """Return the regional model with a group axis added to its rates and moves."""
    fertility = children_per_woman(launch, dataset.ages)[..., None]
    cohorts = aged_one_step(launch, dataset.ages)
    cohorts[..., 0] = launch[..., 0]
    gain = changed - controlled(cohorts, changed.sum(axis=1))
    gain[..., 0] = 0

    moves = model.moves
    arrivals = model.width * (moves.interstate_in + moves.immigration)
    arriving = np.maximum(controlled(cohorts, arrivals) + gain, 0)
    return replace(
        model,
        birth_rates=model.birth_rates[:, None] * fertility,
        death_rates=model.death_rates[:, None],
        base_people=controlled(launch, model.base_people),
        moves=Moves(
            interstate_in=controlled(arriving, moves.interstate_in),
            interstate_out=controlled(cohorts, moves.interstate_out),
            intrastate_out=controlled(cohorts, moves.intrastate_out),
            immigration=controlled(arriving, moves.immigration),
            emigration=controlled(cohorts, moves.emigration),
        ),
    )


def share_among_areas(areas: Floats, regions: Grouping, regional: Floats) -> Floats:
    """Fit one year's areas to their regions' groups, keeping their own ages and sexes."""
    cells = areas.sum(axis=1)
    area, *others = positions(areas)
    return rake(
        areas,
        [((regions.parent_of[area], *others), regional)],
        rounds=15,
        constrain=lambda fitted: controlled(fitted, cells),
    )
