"""Fit birth and death rates to counts of births and deaths, for towns or any larger place.

The dataset keeps every count imported so far, and what they did to it. Each import undoes that and
fits all the counts afresh, so an event counts once however the files overlap.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from itertools import product

import numpy as np

from projection_engine.arrays import SEXES, Floats, ratio
from projection_engine.dataset.imported_events import IMPORTED_EVENTS
from projection_engine.dataset.model import Dataset, EventCount, Grid, TableInfo
from projection_engine.dataset.places import TOWN, Place
from projection_engine.demography.fitting import shrunk_ratio
from projection_engine.demography.rounding import apportion, whole
from projection_engine.errors import InputError
from projection_engine.importing.edits import Mask, source_of, towns_of, with_columns
from projection_engine.importing.kinds.vital import (
    FERTILITY,
    MORTALITY,
    VitalRates,
    kind_of,
    note_new_level,
)
from projection_engine.importing.reading.observations import Observation
from projection_engine.importing.reading.segments import by_place_and_years, segments, span_of
from projection_engine.importing.report import GIVE_YEAR, Report, some
from projection_engine.methods import RECOMMENDED
from projection_engine.methods.parts.alignment import observed_steps

_ORIGINAL_BIRTHS = "original_births"
# At this many expected events, a place's own level and its own age pattern get half weight.
_HALF_WEIGHT_LEVEL, _HALF_WEIGHT_AGE = 5, 25
_SUPPRESSED_RANGE = (1, 9)
# How many times more or fewer events than expected get a note, and a refusal, beyond chance.
_SURPRISING, _IMPLAUSIBLE = 1.4, 2.5
_NEVER_NONE = 15  # with so many expected, none comes by chance three times in ten million
_MAX_YEARS_FROM_LAUNCH = 15
_SAME_RATES = 0.01  # a saved dataset's rounding moves a small town's refitted rates a little

Towns = tuple[int, ...]
Cell = tuple[int, int, int]  # a year, a sex and an age group
# One place's counts, with the first of each span's observations to name in messages.
Given = list[tuple[Observation, list[EventCount]]]


@dataclass
class _Fit:
    """Rates by (town, sex, age) fitted to some counts, and how the counts compare with them."""

    rates: Floats
    seen: dict[EventCount, float] = field(default_factory=dict)  # with suppressed ones filled in
    expected: dict[EventCount, float] = field(default_factory=dict)
    yearly: dict[Towns, float] = field(default_factory=dict)  # events in the observed period

    def totals(self, counts: Sequence[EventCount]) -> tuple[float, float]:
        """Return the events seen and expected in these counts."""
        return sum(self.seen[c] for c in counts), sum(self.expected[c] for c in counts)


def read_events(found: Sequence[Observation], dataset: Dataset, report: Report) -> Dataset:
    """Return the dataset with its rates fitted to these events and to those imported before."""
    kind, source = kind_of(found), source_of(o.table for o in found)
    given = _counts_by_place(found, kind, dataset, report)
    new = [count for spans in given.values() for _, counts in spans for count in counts]
    events = _merged(dataset.events, new)
    before, towns = _without_events(dataset), towns_of(given, dataset)
    fit = _fitted([count for count in events if count.measure == kind.events], kind, before)
    _check(given, fit, report)
    if not new:
        return dataset

    names, years = some([place.name for place in given]), _span_of(new)
    rates, factors = kind.of_towns(dataset), kind.event_factors(dataset)
    is_same = np.allclose(fit.rates[towns], rates[towns], rtol=_SAME_RATES)
    if is_same and set(events) == set(dataset.events):
        report.note(f"These {kind.events} for {names} were imported before, and count once.")
        return dataset
    report.note(f"Read about {fit.totals(new)[0]:,.0f} {kind.events} in {years} for {names}.")
    _note_earlier(dataset.events, events, new, report)

    rates[towns] = fit.rates[towns]
    factors[towns] = ratio(fit.rates, kind.of_towns(before), 1.0)[towns]
    after = kind.with_event_factors(kind.with_rates(dataset, rates, source, years), factors)
    info = TableInfo("Kept so that each birth and death counts once", _span_of(events), "estimate")
    after = replace(after, events=events, tables={**after.tables, IMPORTED_EVENTS: info})
    note_new_level(dataset, kind, rates, towns, report)
    report.note(f"The ages that Hamilton-Perry projects do not depend on {kind.events}.")
    if kind is MORTALITY or "town_observed" not in dataset.grids:
        return after
    return _with_first_period_births(after, before, fit.yearly, towns, source, report)


def _counts_by_place(
    found: Sequence[Observation], kind: VitalRates, dataset: Dataset, report: Report
) -> dict[Place, Given]:
    """Return each place's counts for years that have ended, in the dataset's age groups."""
    given: dict[Place, Given] = defaultdict(list)
    covered: dict[Place, set[Cell]] = defaultdict(set)
    for (place, years), own in by_place_and_years(found).items():
        first, towns = own[0], tuple(place.towns.tolist())
        if not years:
            raise InputError(
                f"{first.table} does not say its year. Add a year column, or {GIVE_YEAR}."
            )
        if not _has_ended(years, first, dataset.launch_year, report):
            continue
        sums: dict[tuple[int | None, range], Floats] = defaultdict(lambda: np.zeros(2))
        for sexes, groups, value, suppressed in segments(own, dataset.ages, report, None):
            # A birth's sex is the child's, so boys and girls are added together.
            sex = sexes.start if kind is MORTALITY else None
            sums[sex, range(groups.start, groups.stop)] += value, suppressed
        counts = [
            EventCount(kind.events, towns, years, sex, groups, round(float(value), 4), int(hidden))
            for (sex, groups), (value, hidden) in sums.items()
        ]
        if covered[place] & _cells(counts):
            report.problem(
                f"{first.table}, row {first.row}: {place.name}'s {kind.events} for "
                f"{span_of(years)} overlap its figures for other years. Give each year once."
            )
        covered[place] |= _cells(counts)
        given[place].append((first, counts))
    if not given:
        raise InputError(f"{found[0].table} has only an unfinished year. Give a whole one.")
    return given


def _has_ended(years: range, first: Observation, launch: int, report: Report) -> bool:
    """Return False for the current year alone, and refuse any other years that cannot be used."""
    now, table = datetime.now(UTC).year, first.table
    if far := [year for year in years if abs(year - launch) > _MAX_YEARS_FROM_LAUNCH]:
        raise InputError(f"{table}: {some(far)} is too far from {launch}. Leave it out.")
    if years[-1] > now:
        raise InputError(
            f"{table}: {first.measure} for {span_of(years)} have not happened yet. Leave them "
            "out, and make future changes in a scenario."
        )
    if years[-1] == now:
        if len(years) > 1:
            raise InputError(f"{table}: {span_of(years)} has not ended. Give whole years only.")
        report.note(f"{table}: left out the {first.measure} of {now}, an unfinished year.")
    return years[-1] < now


def _cells(counts: Iterable[EventCount]) -> set[Cell]:
    """Return the cells that the counts cover."""
    both = range(len(SEXES))
    return {
        cell
        for count in counts
        for cell in product(count.years, both if count.sex is None else [count.sex], count.groups)
    }


def _span_of(counts: Iterable[EventCount]) -> str:
    return span_of([year for count in counts for year in count.years])


def _merged(old: Sequence[EventCount], new: Sequence[EventCount]) -> tuple[EventCount, ...]:
    """Return the new counts, after the old ones that none for the same place overlaps."""
    covered: dict[tuple[str, Towns], set[Cell]] = defaultdict(set)
    for count in new:
        covered[count.measure, count.towns] |= _cells([count])
    kept = [c for c in old if covered[c.measure, c.towns].isdisjoint(_cells([c]))]
    return tuple(dict.fromkeys([*kept, *new]))


def _note_earlier(
    old: Sequence[EventCount],
    merged: Sequence[EventCount],
    new: Sequence[EventCount],
    report: Report,
) -> None:
    """Say which of these places' earlier counts are replaced, and which still count."""
    measure, places = new[0].measure, {count.towns for count in new}
    earlier = {count for count in old if count.measure == measure and count.towns in places}
    if replaced := earlier - set(merged):
        report.note(f"They replace {measure} imported before for {_span_of(replaced)}.")
    if kept := earlier - replaced - set(new):
        report.note(f"The {measure} imported before for {_span_of(kept)} still count.")


def _without_events(dataset: Dataset) -> Dataset:
    """Return the dataset as it would be if no births or deaths had been imported."""
    for kind in (FERTILITY, MORTALITY):
        if ((factors := kind.event_factors(dataset)) != 1).any():
            dataset = kind.with_rates(dataset, kind.of_towns(dataset) / factors, "")
    if original := dataset.grids.get(_ORIGINAL_BIRTHS):
        dataset = _with_observed_births(dataset, original["births"], "")
    return dataset


def _fitted(counts: Sequence[EventCount], kind: VitalRates, dataset: Dataset) -> _Fit:
    """Scale the dataset's rates to each place's counts, the largest place first."""
    by_place: dict[Towns, dict[range, list[EventCount]]] = defaultdict(lambda: defaultdict(list))
    for count in counts:
        by_place[count.towns][count.years].append(count)
    fit = _Fit(kind.of_towns(dataset))
    people = _people_by_year(dataset, sorted({year for c in counts for year in c.years}))

    for place in sorted(by_place, key=lambda place: (-len(place), place)):
        towns, recent_events, recent_years = list(place), 0.0, 0
        seen, expected = np.zeros((2, *fit.rates.shape[1:]))
        for years, own in by_place[place].items():
            person_years = np.sum([people[year][towns, kind.sexes] for year in years], axis=0)
            modeled = (fit.rates[towns] * person_years).sum(axis=0)
            for count in own:
                sexes = slice(None) if count.sex is None else slice(count.sex, count.sex + 1)
                cells = sexes, slice(count.groups.start, count.groups.stop)
                least, most = (count.count + count.suppressed * n for n in _SUPPRESSED_RANGE)
                fit.expected[count] = total = modeled[cells].sum()
                fit.seen[count] = min(max(total, least), most)
                seen[cells] += fit.seen[count] * ratio(modeled[cells], total)
                expected[cells] += modeled[cells]
            if dataset.launch_year <= np.median(years) <= dataset.first_change_year:
                # A file of only some mothers' ages stands for all of them.
                events, in_those_ages = fit.totals(own)
                recent_events += events * modeled.sum() / in_those_ages if in_those_ages else 0
                recent_years += len(years)
                fit.yearly[place] = recent_events / recent_years
        fit.rates[towns] *= _factors(seen, expected)
    return fit


def _factors(seen: Floats, expected: Floats) -> Floats:
    """Return the factor on each rate. It is nearer to 1 where few events are expected."""
    level = shrunk_ratio(seen.sum(), expected.sum(), _HALF_WEIGHT_LEVEL)
    by_age = shrunk_ratio(seen, level * expected, _HALF_WEIGHT_AGE)
    by_age *= ratio(expected.sum(), (by_age * expected).sum(), 1.0)
    return np.where(expected > 0, level * by_age, 1.0)


def _people_by_year(dataset: Dataset, years: Sequence[int]) -> dict[int, Floats]:
    """Interpolate each year's people between the censuses and the end of an observed period."""
    known = dataset.ages_by_census()
    if max(years, default=0) > dataset.launch_year < dataset.first_change_year:
        known[dataset.first_change_year] = RECOMMENDED.baseline(dataset, {}).population[1]
    dates = sorted(known)
    weights = np.transpose([np.interp(years, dates, one) for one in np.eye(len(dates))])
    people = np.tensordot(weights, np.stack([known[date] for date in dates]), axes=1)
    return dict(zip(years, people, strict=True))


def _check(given: Mapping[Place, Given], fit: _Fit, report: Report) -> None:
    """Report the places whose events are implausible, and note the surprising ones."""
    surprising = []
    for place, spans in given.items():
        for first, counts in spans:
            seen, expected = fit.totals(counts)
            if not seen and expected > _NEVER_NONE:
                report.problem(
                    f"{first.table}, row {first.row}: {place.name} has no {first.measure} in "
                    f"{_span_of(counts)}. Leave out a year that has not been reported."
                )
        seen, expected = fit.totals([count for _, counts in spans for count in counts])
        first = spans[0][0]
        where, measure = f"{first.table}, row {first.row}", first.measure
        if not expected and not report.problems:
            report.problem(
                f"{where}: the {measure} for {place.name} cover no whole age group. Add the "
                "missing ages."
            )
        elif not _is_near(seen, expected, _IMPLAUSIBLE, deviations=4):
            report.problem(
                f"{where}: {place.name} has {seen:,.0f} {measure}, where about {expected:,.0f} are "
                "expected. Count them by residence. For several years, give those in a year "
                f"column, as in 2020-2024, and head a yearly mean Average {measure}."
            )
        elif not _is_near(seen, expected, _SURPRISING, deviations=2):
            surprising.append(f"{place.name} ({seen:,.0f} against {expected:,.0f})")
    if surprising:
        report.note(f"Check {some(surprising)}: far from the {measure} expected in those years.")


def _is_near(seen: float, expected: float, times: float, deviations: float) -> bool:
    chance = deviations * np.sqrt(expected) + _HALF_WEIGHT_LEVEL
    return bool(expected / times - chance <= seen <= times * expected + chance)


def _with_first_period_births(
    dataset: Dataset,
    before: Dataset,
    yearly: Mapping[Towns, float],
    given: Mask,
    source: str,
    report: Report,
) -> Dataset:
    """Set the given towns' births in the observed period. Whole counties keep their record."""
    original, current = (d.grid("town_observed")["births"] for d in (before, dataset))
    births, years = original.copy(), dataset.step * observed_steps(dataset)
    for towns, pace in yearly.items():
        place = replace(dataset.places.state, towns=np.array(towns))
        if len(towns) == 1 or not dataset.places.is_whole_counties(place):
            births[place.towns] = apportion(births[place.towns], whole(np.array(years * pace)))
    births = np.where(given, births, current)
    if (births == current).all():
        return dataset
    names = [town.name for town in dataset.places.at_level(TOWN)]
    changed = [names[at] for at in np.flatnonzero(births != current)]
    report.note(
        f"Births from {dataset.launch_year} to {dataset.first_change_year} follow the imported "
        f"pace in {some(changed)}."
    )
    info = before.tables.get(_ORIGINAL_BIRTHS) or before.tables["town_observed"]
    dataset = dataset.with_tables([(Grid(_ORIGINAL_BIRTHS, {"births": original}), info)])
    return _with_observed_births(dataset, births, source)


def _with_observed_births(dataset: Dataset, births: Floats, source: str) -> Dataset:
    """Set the towns' births in the observed period, and move their counties' by as many."""
    added = dataset.places.counties.sum(births - dataset.grid("town_observed")["births"])
    by_county = dataset.grid("observed")["births"] + added
    for name, values in (("town_observed", births), ("observed", by_county)):
        kept = f"Births: {source}. Otherwise {dataset.tables[name].source}"
        dataset = with_columns(dataset, name, {"births": values}, kept)
    return dataset
