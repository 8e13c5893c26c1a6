"""The `race` table, and a town's counted groups."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES, Floats, Grouping, Ints
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import STATE, TOWN, Place
from projection_engine.dataset.tables.race import COUNTED_GROUPS, GROUPS
from projection_engine.demography.rounding import apportion, whole
from projection_engine.errors import InputError
from projection_engine.methods.mapc_2014 import MAPC_2014, regions_and_model
from projection_engine.methods.method import Options
from projection_engine.population.long_form import Axis, Request, long_table
from projection_engine.population.projection import Projection
from projection_engine.population.tables import Table, estimates_note
from projection_engine.race import five_groups
from projection_engine.race.changes import ScenarioGroups
from projection_engine.race.model import LEVELS, RaceLaunch, project_groups, race_launch
from projection_engine.scenarios.levers import LEVERS
from projection_engine.scenarios.scenario import GAINS_AS_COUNTS


def is_projected(dataset: Dataset, place: Place) -> bool:
    """Return whether race is projected for a place: it must be whole areas, and not a town."""
    area_of = race_launch(dataset).areas.parent_of
    whole_areas = np.isin(area_of, area_of[place.towns]).sum() == len(place.towns)
    return bool(whole_areas) and place.level != TOWN


def counted(dataset: Dataset, place: Place) -> pd.DataFrame:
    """Return any place's groups at the launch, as the census counted them."""
    table = dataset.grid("race_counts")
    children, adults = (whole(table[who][place.towns].sum(0)) for who in ("children", "adults"))
    columns = {"under_18": children, "adults": adults, "population": children + adults}
    return pd.DataFrame({"group": COUNTED_GROUPS, **columns})


def race(result: Projection, request: Request) -> pd.DataFrame:
    """Return people by year, sex, age and group."""
    request.refuse_ages("race")
    dataset, launch = result.dataset, race_launch(result.dataset)
    for place in request.places:
        if not is_projected(dataset, place):
            levels = ", ".join(
                level for level in (STATE, *LEVELS) if level in dataset.places.levels
            )
            raise InputError(
                f"Race is not projected for {place.name}: single towns' trends are too uncertain. "
                f"These levels have it: {levels}."
            )
    years = request.years or dataset.years
    groups, by_year = _in_years(result, launch, years)
    totals = np.stack([whole(launch.areas.sum(result.interpolator.groups(year))) for year in years])
    people = _rounded(by_year, totals)
    by_place = [
        people[:, np.unique(launch.areas.parent_of[p.towns])].sum(1) for p in request.places
    ]
    axes: list[Axis] = [
        {"year": years},
        {"sex": SEXES},
        {"age": dataset.ages.labels},
        {"group": groups},
    ]
    return long_table(request.places, axes, {"population": np.stack(by_place)})


def caution(result: Projection) -> str:
    """Return what a reader must know before quoting this scenario's groups."""
    scenario = result.scenario
    if scenario.method == MAPC_2014.name:
        trend = (
            "This method’s regions always gain their arrivals as counts, so steady gains only "
            "shift groups within a region."
        )
    elif GAINS_AS_COUNTS.name in scenario.race:
        trend = "Each group’s past gains by migration go on as steady numbers."
    else:
        trend = (
            "Each group’s past gains by migration compound. With steady gains, the mix changes "
            "more slowly."
        )
    levers, notes = {change.lever for change in scenario.changes}, [trend]
    if "immigration" in levers:
        notes.append(
            "The groups of immigrants are a rough estimate, so a small change in a group’s share "
            "could really go the other way, and the smallest groups’ numbers are unreliable."
            if "race_immigrants" in result.dataset.grids
            else "This dataset lacks race_immigrants.csv, so immigrants are given the groups of "
            "residents. Do not quote these groups as the effect of a change in immigration."
        )
    if any(LEVERS[name].domestic for name in levers):
        notes.append(
            "Movers within the country and known residents are assumed to be like the residents "
            "of their age and sex."
        )
    return " ".join(notes)


def _in_years(
    result: Projection, launch: RaceLaunch, years: Sequence[int]
) -> tuple[tuple[str, ...], Floats]:
    """Return the groups, and their mix by (year, area, group, sex, age)."""
    dataset, timeline = result.dataset, result.run.timeline
    groups, baseline = _projected(result, launch, timeline.baseline.population)
    if not result.scenario.changes:
        by_year = [np.tensordot(dataset.year_weights(year), baseline, axes=1) for year in years]
        return groups, np.stack(by_year)
    immigrants = launch.immigrants
    if immigrants is not None and groups == five_groups.GROUPS:
        immigrants = five_groups.from_seven(immigrants, axis=1)
    # The timeline has no known residents, so they take the mix of their area, age and sex.
    changed = ScenarioGroups(dataset, launch, timeline, baseline, immigrants)
    return groups, np.stack([changed.in_year(year) for year in years])


def _projected(
    result: Projection, launch: RaceLaunch, towns: Floats
) -> tuple[tuple[str, ...], Floats]:
    """Return the method's group labels, and its baseline by (year, area, group, sex, age)."""
    dataset = result.dataset
    totals = np.stack([launch.areas.sum(year) for year in towns])
    as_counts = GAINS_AS_COUNTS.name in result.scenario.race
    seven = project_groups(launch.people, launch.change, totals, dataset.ages, as_counts)
    if result.scenario.method != MAPC_2014.name:
        return GROUPS, seven

    regions, model = regions_and_model(dataset, Options(MAPC_2014.options, result.scenario.options))
    region_of = Grouping(regions.parent_of[launch.first_town], regions.count)
    five = five_groups.from_seven(seven, axis=2)
    regional = five_groups.project_regions(
        dataset, model, regions, region_of.sum(five[0]), region_of.sum(five[1]), towns
    )
    fitted = [
        five_groups.share_among_areas(a, region_of, r) for a, r in zip(five, regional, strict=True)
    ]
    return five_groups.GROUPS, np.stack(fitted)


def _rounded(exact: Floats, totals: Ints) -> Ints:
    """Round to whole people by (year, area, sex, age, group).

    Each cell's remainders pass to the next, so that a small group keeps its total.
    """
    cells = np.moveaxis(exact, 2, -1)
    people = np.empty(cells.shape, dtype=np.int64)
    carried = np.zeros_like(cells[:, :, 0, 0])
    for sex, age in np.ndindex(cells.shape[2:4]):
        total, cell = totals[:, :, sex, age], cells[:, :, sex, age] + 1e-12
        wanted = cell * (total / cell.sum(axis=-1))[..., None] + carried
        people[:, :, sex, age] = apportion(np.maximum(wanted, 0), total)
        carried = wanted - people[:, :, sex, age]
    return people


def _note(result: Projection, request: Request) -> str:
    return f"{estimates_note('Groups')(result, request)} {caution(result)}"


TABLES: Mapping[str, Table] = {"race": Table(race, _note)}
