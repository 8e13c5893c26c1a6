"""Import population tables: the launch, earlier censuses, and control totals for later years."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.consistency import CONTROL_OVER_LAUNCH
from projection_engine.dataset.model import ControlTotal, Dataset, TableInfo
from projection_engine.dataset.places import TOWN, Place
from projection_engine.dataset.total_tables import CONTROL_TOTALS
from projection_engine.demography.rounding import apportion, whole
from projection_engine.errors import InputError
from projection_engine.importing.edits import source_of
from projection_engine.importing.kinds.censuses import Census, with_censuses, with_launch
from projection_engine.importing.reading.cells import ALL_AGES
from projection_engine.importing.reading.observations import Observation, census_matching
from projection_engine.importing.reading.segments import (
    Segment,
    by_place_and_years,
    segments,
    span_of,
)
from projection_engine.importing.report import GIVE_YEAR, Report, some
from projection_engine.methods import default_method
from projection_engine.methods.parts.alignment import meet
from projection_engine.methods.parts.cohort_change import CENSUS_INTERVAL

_SURPRISING_GROWTH, _SURPRISING_A_YEAR = 0.1, 0.01  # in logs, from the launch
_ROUNDING = 0.001
_SURPRISING = 0.2  # of a town's count
_MIN_PLAUSIBLE = 0.05
_SMALL_TOWN = 500
_CORRECTIONS = 0.01


def with_controls(
    dataset: Dataset, by_year: Mapping[int, Mapping[Place, float]], source: str, report: Report
) -> Dataset:
    """Return the dataset with these control totals added to its own."""
    given = [
        ControlTotal(place, year, round(total))
        for year, totals in by_year.items()
        for place, total in totals.items()
    ]
    usable = [control for control in given if not _has_happened(control, dataset)]
    if len(usable) < len(given):
        why = (
            f"The {dataset.first_change_year} totals of whole counties have been observed, and "
            "stay as the dataset has them."
        )
        if not usable:
            raise InputError(
                f"{why} Give totals for {dataset.places.town_word()}, or for later years."
            )
        report.note(why)
    if not usable:
        return dataset
    places = list(dict.fromkeys(control.place.name for control in usable))
    years = span_of([control.year for control in usable])
    report.note(
        f"Read control totals for {some(places)}, {years}. Only their sums over ages count. "
        "Our projection is held to them. To show them beside it instead, use --kind comparison, "
        "or that kind in the upload's preview."
    )
    controls = tuple({(c.place, c.year): c for c in (*dataset.controls, *usable)}.values())
    if controls == dataset.controls:
        return dataset
    _check_controls(controls, dataset, source, report)
    info = TableInfo(source, span_of([control.year for control in controls]), "assumption")
    new = replace(dataset, controls=controls, tables={**dataset.tables, CONTROL_TOTALS: info})
    if not report.problems:
        _note_other_towns_moved(usable, dataset, new, report)
    return new


def _note_other_towns_moved(
    given: list[ControlTotal], old: Dataset, new: Dataset, report: Report
) -> None:
    """Note the towns that move so that each county keeps its observed total."""
    year = old.first_change_year
    observed = [control.place.towns for control in given if control.year == year]
    if not observed:
        return
    before, after = (
        default_method(dataset).baseline(dataset, {}).population[1].sum(axis=(1, 2))
        for dataset in (old, new)
    )
    change = ratio(after, before, 1.0) - 1
    change[np.concatenate(observed)] = 0
    towns = old.places.at_level(TOWN)
    moved = [
        at for at in np.argsort(-np.abs(change)) if abs(after[at] - before[at]) >= 1 and change[at]
    ]
    if moved:
        named = some([f"{towns[at].name} ({change[at]:+.2%})" for at in moved])
        report.note(
            f"Check {named}: they make room in {year} and after, since each county keeps its "
            "observed total. To move only your own places, add the change "
            "“A newer population total” under Scenarios."
        )


def _has_happened(control: ControlTotal, dataset: Dataset) -> bool:
    is_observed = control.year <= dataset.first_change_year
    return is_observed and dataset.places.is_whole_counties(control.place)


def _check_controls(
    controls: tuple[ControlTotal, ...], dataset: Dataset, source: str, report: Report
) -> None:
    """Report totals that are implausible or contradict each other, and note surprises."""
    launch, (low, high) = dataset.launch.sum(axis=(1, 2)), CONTROL_OVER_LAUNCH
    files = source.removeprefix("Imported from ")
    surprising: dict[Place, str] = {}
    for year in sorted({control.year for control in controls}):
        own = [control for control in controls if control.year == year]
        reached = meet(launch, own)
        surprise = _SURPRISING_GROWTH + _SURPRISING_A_YEAR * (year - dataset.launch_year)
        for control in own:
            towns, wanted = control.place.towns, control.population
            about = f"{files}: {control.place.name} has {wanted:,.0f} people in {year}"
            if not low * launch[towns].sum() <= wanted <= high * launch[towns].sum():
                report.problem(
                    f"{about}, against {launch[towns].sum():,.0f} in {dataset.launch_year}. Give "
                    f"its whole population, from {low:g} to {high:g} times that."
                )
            elif not reached[towns].all():
                report.problem(
                    f"{about}, which the totals for places within it rule out: they leave nobody "
                    "for the rest of it. If it is a subtotal of those rows, delete it."
                )
            elif abs(reached[towns].sum() - wanted) > _ROUNDING * wanted:
                report.problem(
                    f"{about}, which the totals for places within it rule out: they give "
                    f"{reached[towns].sum():,.0f}. Correct them, or leave one out."
                )
            elif abs(np.log(wanted / launch[towns].sum())) > surprise:
                said = f"{wanted:,.0f} in {year} against {launch[towns].sum():,.0f}"
                surprising.setdefault(control.place, f"{control.place.name} ({said})")
    if surprising:
        report.note(
            f"Check {some(list(surprising.values()))}: far from the {dataset.launch_year} "
            "population. Totals are of all residents."
        )


def read_population(found: Sequence[Observation], dataset: Dataset, report: Report) -> Dataset:
    """Use each year's figures as the launch, an earlier census or control totals."""
    by_year: dict[int, dict[Place, list[Observation]]] = defaultdict(dict)
    for (place, years), own in by_place_and_years(_dated(found, dataset, report)).items():
        if years is None or len(years) > 1:
            raise InputError(f"{own[0].table}, row {own[0].row}: give a population one year.")
        by_year[years[0]][place] = own
    launch = dataset.launch_year
    earlier = range(launch - CENSUS_INTERVAL, 1789, -CENSUS_INTERVAL)

    censuses, future, unused = {}, {}, []
    for year, places in sorted(by_year.items()):
        parts = {place: segments(own, dataset.ages, report) for place, own in places.items()}
        towns = {
            p: own for p, own in parts.items() if p.level == TOWN and p not in report.incomplete
        }
        has_ages = all(len(own) > 2 for own in towns.values())
        if year in dataset.years[1:]:
            future[year] = {place: sum(s.value for s in own) for place, own in parts.items()}
        elif towns and (year == launch or (year in earlier and has_ages)):
            given = [o for town in towns for o in places[town]]
            censuses[year] = _census(year, towns, given, dataset, report)
            if larger := [place.name for place in places if place.level != TOWN]:
                report.note(
                    f"Left out the {year} rows for {some(larger)}, which are sums of "
                    f"{dataset.places.town_word()}."
                )
        else:
            unused.append(year)
    if report.problems:
        return dataset
    if unused:
        _note_unused(unused, found[0].table, dataset, report, is_all=not (censuses or future))

    before = dataset
    if launch in censuses:
        dataset = with_launch(dataset, censuses[launch], report)
    dataset = with_censuses(dataset, before, censuses, report)
    return with_controls(dataset, future, source_of(o.table for o in found), report)


def _dated(found: Sequence[Observation], dataset: Dataset, report: Report) -> Iterator[Observation]:
    """Yield the figures with a year: their own, the census that they add up to, or the launch."""
    undated = defaultdict(list)
    for observation in found:
        if observation.years:
            yield observation
        else:
            undated[observation.table].append(observation)
    for table, own in undated.items():
        year = census_matching(own, dataset)
        if not year and all(observation.age == ALL_AGES for observation in own):
            raise InputError(f"{table} does not say its year. Add a year column, or {GIVE_YEAR}.")
        year = year or dataset.launch_year
        report.note(f"{table} gives no year, and is taken as {year}. If it is not, {GIVE_YEAR}.")
        yield from (observation._replace(years=range(year, year + 1)) for observation in own)


def _census(
    year: int,
    towns: Mapping[Place, Sequence[Segment]],
    found: Sequence[Observation],
    dataset: Dataset,
    report: Report,
) -> Census:
    """Return one year's figures as whole people by town, sex and age group."""
    cells, given = dataset.launch.copy(), np.zeros(len(dataset.launch), dtype=bool)
    state, coarse = dataset.launch.sum(axis=0), []
    for town, own in towns.items():
        at = town.towns[0]
        cells[at], given[at] = _spread(own, dataset.launch[at] + 1e-9 * (state + 1)), True
        if len(own) < state.size:
            coarse.append(town.name)
    if coarse:
        report.note(
            f"{some(coarse)}: the {year} figures are not by sex and {dataset.step}-year age group, "
            f"so they are split as the dataset's {dataset.launch_year} population is."
        )
    cells = whole_people(cells)
    names = [town.name for town in towns]
    report.note(
        f"Read the {year} population of {some(names)}: {cells[given].sum():,.0f} people in "
        f"{len(names):,} {dataset.places.town_word(len(names))}."
    )
    counts = _counts(dataset, year, cells.sum(axis=(1, 2)))
    _compare(year, cells.sum(axis=(1, 2)), counts, dict.fromkeys(towns, found[0].table), report)
    # The Bureau corrects a few earlier counts after it has published their ages.
    apart = np.abs(cells.sum(axis=(1, 2)) - counts)[given].sum()
    is_the_count = apart <= _CORRECTIONS * counts[given].sum() * (year < dataset.launch_year)
    counted = all(observation.counted for observation in found) and is_the_count and not coarse
    return Census(cells, given, source_of((o.table for o in found), counted=counted), counted)


def whole_people(cells: Floats) -> Floats:
    """Round people by (..., sex, age) so that each place's cells add up to its rounded total."""
    flat = cells.reshape(*cells.shape[:-2], -1)
    return apportion(flat, whole(flat.sum(axis=-1))).reshape(cells.shape).astype(np.float64)


def _spread(own: Sequence[Segment], shape: Floats) -> Floats:
    """Share each figure among its cells by sex and age, in proportion to `shape`."""
    cells = np.zeros_like(shape)
    for parts, groups, value, _ in own:
        weights = shape[parts, groups]
        if weights.size > 1 and value == round(value):
            shares = apportion(weights.ravel(), np.array(round(value)))
            cells[parts, groups] = shares.reshape(weights.shape)
        else:
            cells[parts, groups] = value if weights.size == 1 else value * weights / weights.sum()
    return cells


def _counts(dataset: Dataset, year: int, otherwise: Floats) -> Floats:
    census = dataset.grids.get("census_totals")
    return census.at(year, "population") if census and year in census.years else otherwise


def _compare(
    year: int, totals: Floats, counts: Floats, tables: Mapping[Place, str], report: Report
) -> None:
    """Report totals that are implausible beside the census counts, and note surprising ones."""
    surprising = []
    for town, table in tables.items():
        total, count = totals[town.towns[0]], counts[town.towns[0]]
        if total < 1 or (count > _SMALL_TOWN and total < _MIN_PLAUSIBLE * count):
            report.problem(
                f"{table}: {town.name} adds up to {total:,.0f}, but its {year} census count is "
                f"{count:,.0f}. Give people, not thousands or percentages. If these are births or "
                "deaths, say so in the heading."
            )
        elif abs(total - count) > _SURPRISING * max(count, _SMALL_TOWN):
            surprising.append(f"{town.name} ({total:,.0f} against {count:,.0f})")
    if surprising:
        report.note(f"Check {some(surprising)}: far from the {year} census count.")


def _note_unused(
    years: list[int], table: str, dataset: Dataset, report: Report, *, is_all: bool
) -> None:
    """Note the years that cannot be used, or refuse the table if it has no others."""
    launch, later = dataset.launch_year, dataset.years[1:]
    usable = (
        f"massproj takes {dataset.places.town_word()}' people in {launch}, their ages at the "
        f"censuses before, and any place's total for {', '.join(map(str, later))}. For a total in "
        "another year, add the change “A newer population total” under Scenarios."
    )
    if is_all:
        raise InputError(f"{table}: these figures for {some(years)} cannot be used. {usable}")
    report.note(f"Left out the figures for {some(years)}: {usable}")
