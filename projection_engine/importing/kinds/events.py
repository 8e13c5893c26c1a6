"""Counts of births and deaths, for towns, counties or any other place."""

import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset, Grid, TableInfo
from projection_engine.dataset.places import Place
from projection_engine.dataset.tables import TABLES
from projection_engine.demography.fitting import shrunk_ratio
from projection_engine.demography.rounding import apportion, whole
from projection_engine.errors import InputError
from projection_engine.importing.edits import edited, origin
from projection_engine.importing.kinds.vital import IMPORTED_EVENTS, VitalRates, kind_of, with_rates
from projection_engine.importing.reading.observations import Observation
from projection_engine.importing.reading.segments import (
    Segment,
    by_place_and_years,
    segments,
    span_of,
)
from projection_engine.importing.report import GIVE_YEAR, Report, some
from projection_engine.methods import RECOMMENDED
from projection_engine.methods.parts.alignment import observed_steps

# At this many expected events, a place's own level and its own age pattern are half believed.
_HALF_TRUSTED_LEVEL, _HALF_TRUSTED_AGE = 5, 25
_SUPPRESSED = (1, 9)
_PLAUSIBLE = 2.5  # times the expected events, either way, once chance is allowed for
_SURPRISING = 1.4
_NEVER_NONE = 15  # with so many expected, none comes by chance three times in ten million
_FARTHEST_YEARS = 15

Spans = list[tuple[range, list[Observation]]]  # one place's figures, by the years that they cover


def read_events(found: Sequence[Observation], dataset: Dataset, report: Report) -> Dataset:
    """Scale the dataset's rates to the events. The ages and sexes that a file lacks keep theirs."""
    kind, by_place = kind_of(found), _whole_years(found, dataset.launch_year, report)
    recorded, repeated = _with_checksums(dataset, by_place, found[0].measure)
    if repeated:
        names = some([place.name for place in repeated])
        report.note(f"These {found[0].measure} for {names} were imported before, and count once.")
    by_place = {place: spans for place, spans in by_place.items() if place not in repeated}
    if not by_place:
        return dataset
    years = sorted({year for spans in by_place.values() for span, _ in spans for year in span})
    people = _people_by_year(dataset, years)
    rates, total, surprising = kind.of_towns(dataset), 0.0, []
    paces: dict[Place, float] = {}

    for place in sorted(by_place, key=lambda place: -len(place.towns)):
        seen, expected = np.zeros((2, *rates.shape[1:]))
        recent, recent_years = 0.0, 0
        for span, own in by_place[place]:
            exposed = np.sum([people[year][place.towns, kind.sexes] for year in span], axis=0)
            modeled = (rates[place.towns] * exposed).sum(axis=0)
            so_far = seen.sum(), expected.sum()
            _tally(_segments(own, kind, dataset, report), modeled, seen, expected)
            if seen.sum() == so_far[0] and expected.sum() - so_far[1] > _NEVER_NONE:
                report.problem(
                    f"{own[0].table}, row {own[0].row}: {place.name} has no {own[0].measure} in "
                    f"{span_of(span)}. Leave out a year that has not been reported."
                )
            if dataset.launch_year <= np.median(span) <= dataset.first_change_year:
                # A file of only some mothers' ages stands for all of them.
                covered = ratio(expected.sum() - so_far[1], modeled.sum(), 1.0)
                recent += float(ratio(seen.sum() - so_far[0], covered))
                recent_years += len(span)
                paces[place] = recent / recent_years
        _check_level(by_place[place][0][1][0], seen.sum(), expected.sum(), report)
        if not _is_near(seen.sum(), expected.sum(), _SURPRISING, deviations=2):
            surprising.append(f"{place.name} ({seen.sum():,.0f} against {expected.sum():,.0f})")
        rates[place.towns] *= _factors(seen, expected)
        total += seen.sum()
    report.note(
        f"Read about {total:,.0f} {found[0].measure} in {span_of(years)} for "
        f"{some([place.name for place in by_place])}."
    )
    if surprising:
        report.note(
            f"Check {some(surprising)}: far from the {found[0].measure} expected in those years."
        )
    new = with_rates(recorded, kind, rates, found, span_of(years), report)
    report.note(f"The ages that Hamilton-Perry projects do not depend on {found[0].measure}.")
    births = paces if kind.table == "fertility" else {}
    return _with_first_period_births(new, births, origin(o.table for o in found), report)


def _whole_years(found: Sequence[Observation], launch: int, report: Report) -> dict[Place, Spans]:
    """Return each place's figures for years that have ended, and refuse years of no use."""
    by_place: dict[Place, Spans] = defaultdict(list)
    now, measure = datetime.now(UTC).year, found[0].measure
    for (place, span), own in by_place_and_years(found).items():
        table = own[0].table
        if not span:
            raise InputError(f"{table} does not say its year. Add a year column, or {GIVE_YEAR}.")
        if far := [year for year in span if abs(year - launch) > _FARTHEST_YEARS]:
            raise InputError(f"{table}: {some(far)} is too far from {launch}. Leave it out.")
        if span[-1] > now:
            raise InputError(
                f"{table}: {measure} for {span_of(span)} have not happened yet. Leave them out, "
                "and make future changes in a scenario."
            )
        if span[-1] < now:
            by_place[place].append((span, own))
        elif len(span) > 1:
            raise InputError(f"{table}: {span_of(span)} has not ended. Give whole years only.")
        else:
            report.note(f"{table}: left out the {measure} of {now}, an unfinished year.")
    if not by_place:
        raise InputError(f"{found[0].table} has only {now}, an unfinished year. Give a whole one.")
    return by_place


def _with_checksums(
    dataset: Dataset, by_place: Mapping[Place, Spans], measure: str
) -> tuple[Dataset, list[Place]]:
    """Return the dataset with a record of these figures, and the places that it had them for."""
    old = dataset.grids.get(IMPORTED_EVENTS)
    known = old.years if old else ()
    years = sorted({*known, *(y for spans in by_place.values() for span, _ in spans for y in span)})
    names = list(TABLES[IMPORTED_EVENTS].columns)
    before, given = np.zeros((2, len(names), len(years), len(dataset.launch)))
    if old:
        before[:, np.isin(years, known)] = [old[name] for name in names]
    column = {
        p: names.index(f"{'area' if len(p.towns) > 1 else 'town'}_{measure}") for p in by_place
    }
    for place, spans in by_place.items():
        for span, own in spans:
            figures = sorted(f"{span} {o.part} {o.age} {o.value}" for o in own)
            cells = np.ix_(np.isin(years, span), place.towns)
            given[column[place]][cells] += zlib.crc32(" ".join(figures).encode())
    given %= 2**32
    after = np.where(given > 0, given, before)
    repeated = [p for p, at in column.items() if (after == before)[at][:, p.towns].all()]
    grid = Grid(IMPORTED_EVENTS, dict(zip(names, after, strict=True)), tuple(years))
    info = TableInfo("Kept so that the same figures count once", span_of(years), "estimate")
    return dataset.with_tables([(grid, info)]), repeated


def _with_first_period_births(
    dataset: Dataset, paces: Mapping[Place, float], source: str, report: Report
) -> Dataset:
    """Put places' own births a year in the observed period. Counties keep their record."""
    if "town_observed" not in dataset.grids:
        return dataset
    old = dataset.grid("town_observed")["births"]
    births, years = old.copy(), dataset.step * observed_steps(dataset)
    own = [
        place
        for place in paces
        if len(place.towns) == 1 or not dataset.places.is_whole_counties(place)
    ]
    for place in own:
        births[place.towns] = apportion(births[place.towns], whole(np.array(years * paces[place])))
    if (births == old).all():
        return dataset
    report.note(
        f"Births from {dataset.launch_year} to {dataset.first_change_year} follow this file's pace "
        f"in {some([place.name for place in own])}."
    )
    by_county = dataset.grid("observed")["births"] + dataset.places.counties.sum(births - old)
    for name, values in (("town_observed", births), ("observed", by_county)):
        kept = f"Births: {source}. Otherwise {dataset.tables[name].source}"
        dataset = edited(dataset, name, {"births": values}, kept)
    return dataset


def _segments(
    own: Sequence[Observation], kind: VitalRates, dataset: Dataset, report: Report
) -> list[Segment]:
    parts = segments(own, dataset.ages, report, None)
    if kind.table == "mortality":
        return parts
    # The sex is the child's, so boys and girls are added together.
    merged: dict[tuple[int, int], Segment] = {}
    for segment in parts:
        ages = (segment.groups.start, segment.groups.stop)
        so_far = merged.get(ages, Segment(slice(None), segment.groups, 0))
        merged[ages] = so_far._replace(
            value=so_far.value + segment.value, suppressed=so_far.suppressed + segment.suppressed
        )
    return list(merged.values())


def _tally(own: Sequence[Segment], modeled: Floats, seen: Floats, expected: Floats) -> None:
    for parts, groups, value, suppressed in own:
        cells = modeled[parts, groups]
        least, most = (value + suppressed * limit for limit in _SUPPRESSED)
        events = min(max(cells.sum(), least), most)
        seen[parts, groups] += events * ratio(cells, cells.sum())
        expected[parts, groups] += cells


def _factors(seen: Floats, expected: Floats) -> Floats:
    level = shrunk_ratio(seen.sum(), expected.sum(), _HALF_TRUSTED_LEVEL)
    by_age = shrunk_ratio(seen, level * expected, _HALF_TRUSTED_AGE)
    by_age *= ratio(expected.sum(), (by_age * expected).sum(), 1.0)
    return np.where(expected > 0, level * by_age, 1.0)


def _is_near(seen: float, expected: float, times: float, deviations: float) -> bool:
    chance = deviations * np.sqrt(expected) + _HALF_TRUSTED_LEVEL
    return bool(expected / times - chance <= seen <= times * expected + chance)


def _check_level(first: Observation, seen: float, expected: float, report: Report) -> None:
    if not expected and not report.problems:
        report.problem(
            f"{first.table}, row {first.row}: the {first.measure} for {first.place.name} cover no "
            "whole age group. Add the missing ages."
        )
    elif not _is_near(seen, expected, _PLAUSIBLE, deviations=4):
        report.problem(
            f"{first.table}, row {first.row}: {first.place.name} has {seen:,.0f} {first.measure}, "
            f"where about {expected:,.0f} are expected. Count them by residence. For several "
            "years, give those in a year column, as in 2020-2024, and head a yearly mean "
            f"Average {first.measure}."
        )


def _people_by_year(dataset: Dataset, years: Sequence[int]) -> dict[int, Floats]:
    """Between the censuses and the end of an observed period; beyond them, the nearest."""
    known = dataset.ages_by_census()
    if max(years) > dataset.launch_year < dataset.first_change_year:
        known[dataset.first_change_year] = RECOMMENDED.baseline(dataset, {}).population[1]
    dates = sorted(known)
    weights = np.transpose([np.interp(years, dates, one) for one in np.eye(len(dates))])
    people = np.tensordot(weights, np.stack([known[date] for date in dates]), axes=1)
    return dict(zip(years, people, strict=True))
