"""Births and deaths, as counts or as rates, for towns, counties or any other place."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import FEMALE, Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.dataset.tables import TABLES
from projection_engine.demography.life_table import life_expectancy, survival_ratios
from projection_engine.importing.edits import edited, origin
from projection_engine.importing.reading.headings import BIRTH_RATE, BIRTHS
from projection_engine.importing.reading.observations import Observation
from projection_engine.importing.reading.segments import (
    Segment,
    by_place_and_years,
    key,
    segments,
    span_of,
)
from projection_engine.importing.report import Report, some
from projection_engine.methods import RECOMMENDED
from projection_engine.methods.parts.vital import town_birth_rates, town_death_rates

# At this many expected events, a place's own level and its own age pattern are half believed.
_HALF_TRUSTED_LEVEL, _HALF_TRUSTED_AGE = 5, 25
_SUPPRESSED = (1, 9)
_PLAUSIBLE = 2.5  # times the expected events, either way, once chance is allowed for
_FARTHEST_YEARS = 15


@dataclass(frozen=True, eq=False)
class _Rates:
    """Fertility or mortality, by (place, sex, age). Fertility has one sex."""

    table: str
    relative: Callable[[Dataset], Floats]

    @property
    def sexes(self) -> slice:
        return slice(FEMALE, FEMALE + 1) if self.table == "fertility" else slice(None)

    def of_towns(self, dataset: Dataset) -> Floats:
        """At the level that makes each county's towns average to the county's own rates."""
        counties, people = dataset.places.counties, dataset.launch[:, self.sexes] + 1e-9
        towns, own = (
            self.shaped(self.relative(dataset)),
            self.shaped(dataset.grid(self.table)["rate"]),
        )
        mean = counties.sum(towns * people) / counties.sum(people)
        return towns * counties.spread(ratio(own, mean, 1.0))

    def shaped(self, rates: Floats) -> Floats:
        return rates.reshape(len(rates), -1, rates.shape[-1]).copy()

    def stored(self, rates: Floats) -> dict[str, Floats]:
        rates = np.clip(rates, *TABLES[self.table].columns["rate"])
        return {"rate": rates[:, 0] if self.table == "fertility" else rates}


def _kind(found: Sequence[Observation]) -> _Rates:
    if found[0].measure in (BIRTHS, BIRTH_RATE):
        return _Rates("fertility", town_birth_rates)
    return _Rates("mortality", town_death_rates)


def read_events(found: Sequence[Observation], dataset: Dataset, report: Report) -> Dataset:
    """Scale the dataset's rates to the events. The ages and sexes that a file lacks keep theirs."""
    kind, launch = _kind(found), range(dataset.launch_year, dataset.launch_year + 1)
    if undated := [o.table for o in found if not o.years]:
        report.note(f"{undated[0]} gives no year, and is taken as one year's {found[0].measure}.")
    by_place: dict[Place, list[tuple[range, list[Observation]]]] = defaultdict(list)
    for (place, given), own in by_place_and_years(found).items():
        by_place[place].append((given or launch, own))
    years = sorted({year for spans in by_place.values() for span, _ in spans for year in span})
    if far := [year for year in years if abs(year - launch[0]) > _FARTHEST_YEARS]:
        report.problem(f"{found[0].table}: {some(far)} is too far from {launch[0]}. Leave it out.")
        return dataset
    people = _people_by_year(dataset, years)
    rates, total = kind.of_towns(dataset), 0.0

    for place in sorted(by_place, key=lambda place: -len(place.towns)):
        seen, expected = np.zeros((2, *rates.shape[1:]))
        for span, own in by_place[place]:
            exposed = np.sum([people[year][place.towns, kind.sexes] for year in span], axis=0)
            _tally(
                _segments(own, kind, dataset, report),
                (rates[place.towns] * exposed).sum(0),
                seen,
                expected,
            )
        _check_level(by_place[place][0][1][0], seen.sum(), expected.sum(), report)
        rates[place.towns] *= _factors(seen, expected)
        total += seen.sum()
    report.note(
        f"Read about {total:,.0f} {found[0].measure} in {span_of(years)} for "
        f"{some([place.name for place in by_place])}."
    )
    return _with_rates(dataset, kind, rates, found, span_of(years), report)


def read_rates(found: Sequence[Observation], dataset: Dataset, report: Report) -> Dataset:
    kind = _kind(found)
    rates, highest = kind.of_towns(dataset), TABLES[kind.table].columns["rate"][1]
    for observation in (o for o in found if (o.value or 0) > highest):
        report.problem(
            f"{observation.table}, row {observation.row}: the rate for {key(observation)} is over "
            f"{highest:g}. Give a year's rate, and not per 1,000."
        )
    places = by_place_and_years(observation._replace(years=None) for observation in found)
    for (place, _), own in sorted(places.items(), key=lambda item: -len(item[0][0].towns)):
        people = dataset.launch[place.towns, kind.sexes] + 1e-9
        now = (rates[place.towns] * people).sum(axis=0) / people.sum(axis=0)
        wanted = now.copy()
        for observation in own:
            if observation.age.low % dataset.step or observation.age.low > dataset.ages.open_age:
                report.problem(
                    f"{observation.table}, row {observation.row}: rates cannot be added up, so "
                    f"give one for each {dataset.step}-year age group, not for {observation.age}."
                )
        for parts, groups, value, _ in segments(own, dataset.ages, report, None):
            wanted[parts if kind.table == "mortality" else slice(None), groups] = value
        rates[place.towns] = np.where(now > 0, rates[place.towns] * ratio(wanted, now), wanted)
    report.note(f"Read {found[0].measure} for {some([place.name for place, _ in places])}.")
    return _with_rates(dataset, kind, rates, found, None, report)


def _segments(
    own: Sequence[Observation], kind: _Rates, dataset: Dataset, report: Report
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


def _tally(own: Sequence[Segment], modelled: Floats, seen: Floats, expected: Floats) -> None:
    for parts, groups, value, suppressed in own:
        cells = modelled[parts, groups]
        least, most = (value + suppressed * limit for limit in _SUPPRESSED)
        events = min(max(cells.sum(), least), most)
        seen[parts, groups] += events * ratio(cells, cells.sum())
        expected[parts, groups] += cells


def _factors(seen: Floats, expected: Floats) -> Floats:
    level = (seen.sum() + _HALF_TRUSTED_LEVEL) / (expected.sum() + _HALF_TRUSTED_LEVEL)
    by_age = (seen + _HALF_TRUSTED_AGE) / (level * expected + _HALF_TRUSTED_AGE)
    by_age *= ratio(expected.sum(), (by_age * expected).sum(), 1.0)
    return np.where(expected > 0, level * by_age, 1.0)


def _check_level(first: Observation, seen: float, expected: float, report: Report) -> None:
    chance = 4 * np.sqrt(expected) + _HALF_TRUSTED_LEVEL
    if not expected and not report.problems:
        report.problem(
            f"{first.table}, row {first.row}: the {first.measure} for {first.place.name} cover no "
            "whole age group. Add the missing ages."
        )
    elif not expected / _PLAUSIBLE - chance <= seen <= _PLAUSIBLE * expected + chance:
        report.problem(
            f"{first.table}, row {first.row}: {first.place.name} has {seen:,.0f} {first.measure}, "
            f"where about {expected:,.0f} are expected. Count them by residence, and if they are "
            "for several years, give those in a year column, as in 2020-2024."
        )


def _people_by_year(dataset: Dataset, years: Sequence[int]) -> dict[int, Floats]:
    """Between the censuses and the end of an observed period; beyond them, the nearest."""
    known = {dataset.launch_year: dataset.launch}
    if earlier := dataset.grids.get("earlier_population"):
        known |= dict(zip(earlier.years, earlier["population"], strict=True))
    if max(years) > dataset.launch_year < dataset.first_change_year:
        known[dataset.first_change_year] = RECOMMENDED.baseline(dataset, {}).population[1]
    dates = sorted(known)
    weights = np.transpose([np.interp(years, dates, one) for one in np.eye(len(dates))])
    people = np.tensordot(weights, np.stack([known[date] for date in dates]), axes=1)
    return dict(zip(years, people, strict=True))


def _with_rates(
    dataset: Dataset,
    kind: _Rates,
    rates: Floats,
    found: Sequence[Observation],
    years: str | None,
    report: Report,
) -> Dataset:
    """A county's rates are its towns', weighted by their people."""
    counties, people = dataset.places.counties, dataset.launch[:, kind.sexes] + 1e-9
    by_county = counties.sum(rates * people) / counties.sum(people)
    source = origin(observation.table for observation in found)
    new = edited(dataset, kind.table, kind.stored(by_county), source, years)
    if not np.allclose(kind.of_towns(new), rates, rtol=1e-5, atol=1e-7):
        own = f"{source}, and otherwise the counties' rates"
        new = edited(new, f"town_{kind.table}", kind.stored(rates), own, years)
    if new is not dataset:
        report.note(_summary(dataset, kind, kind.of_towns(dataset), rates, found))
    return new


def _summary(
    dataset: Dataset, kind: _Rates, old: Floats, new: Floats, found: Sequence[Observation]
) -> str:
    towns = np.unique(np.concatenate([place.towns for place in {o.place for o in found}]))
    people = dataset.launch[towns, kind.sexes] + 1e-9
    before, after = ((rates[towns] * people).sum(0) / people.sum(0) for rates in (old, new))
    if kind.table == "fertility":
        levels = (f"{dataset.step * rates.sum():.2f}" for rates in (before, after))
        return "Children per woman in these places go from {} to {}.".format(*levels)
    years = (
        life_expectancy(survival_ratios(r, dataset.step), dataset.step) for r in (before, after)
    )
    return "Life expectancy in these places goes from {:.1f} to {:.1f} years.".format(
        *(by_sex.mean() for by_sex in years)
    )
