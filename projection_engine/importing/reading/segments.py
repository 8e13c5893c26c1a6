"""Check one place's observations for one year, and add them up into the dataset's age groups."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from projection_engine.arrays import SEXES
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.places import Place
from projection_engine.dataset.tables.housing import TENURES
from projection_engine.importing.reading.cells import ALL_AGES, OPEN, Band
from projection_engine.importing.reading.headings import HOUSEHOLDS
from projection_engine.importing.reading.observations import Observation
from projection_engine.importing.reading.total_rows import beyond_rounding
from projection_engine.importing.report import Report


class Segment(NamedTuple):
    """A figure for one or both sexes, over one or more whole age groups."""

    parts: slice
    groups: slice
    value: float
    suppressed: int = 0  # how many of its figures are known only to be small


def by_place_and_years(
    found: Iterable[Observation],
) -> dict[tuple[Place, range | None], list[Observation]]:
    """Group observations by their place and years."""
    groups = defaultdict(list)
    for observation in found:
        groups[observation.place, observation.years].append(observation)
    return dict(groups)


def segments(
    found: Sequence[Observation], ages: AgeGroups, report: Report, youngest: int | None = 0
) -> list[Segment]:
    """Return one place's figures in whole age groups, and report gaps, repeats and bad totals.

    Every age from `youngest` up must be there. With None, any ages may be missing.
    """
    by_part: dict[int | None, list[Observation]] = defaultdict(list)
    for observation in _without_duplicates(found, report):
        by_part[observation.part].append(observation)
    details = {part: _without_subtotals(own, report) for part, own in by_part.items()}
    if None in details and len(details) > 1:
        both = details.pop(None)
        if len(both) > max(map(len, details.values())):  # ages for both, and only totals by sex
            details = {None: both}
        elif len(details) == len(SEXES) and _span(both) == ALL_AGES:
            _check_sum(both, [o for own in details.values() for o in own], report)
    if youngest is not None and found[0].place not in report.incomplete:
        for part in [None] if None in details else range(len(SEXES)):
            for gap in _gaps(details.get(part, []), youngest, ages):
                missing = found[0]._replace(part=part, age=gap)
                report.incomplete.add(missing.place)
                report.problem(
                    f"{missing.table} has no figure for {describe(missing)}. Add it, or 0."
                )
    return [segment for own in details.values() for segment in _in_age_groups(own, ages)]


def describe(observation: Observation) -> str:
    """Return an observation's place, sex, age and year, for a message."""
    labels = TENURES if observation.measure == HOUSEHOLDS else SEXES
    part = [] if observation.part is None else [labels[observation.part]]
    year = f" in {span_of(observation.years)}" if observation.years else ""
    return ", ".join([observation.place.name, *part, str(observation.age)]) + year


def span_of(years: Iterable[int]) -> str:
    """Return years as "2020" or "2020-2024"."""
    first, last = min(years), max(years)
    return str(first) if first == last else f"{first}-{last}"


def _name_rows(first: Observation, second: Observation) -> str:
    if first.table != second.table:
        return f"{first.table}, row {first.row} and {second.table}, row {second.row}"
    if (first.row, first.column) == (second.row, second.column):
        return f"Two files called {first.table}, row {first.row}"
    if first.row == second.row:
        return f"{first.table}, two columns of row {first.row}"
    return f"{first.table}, rows {first.row} and {second.row}"


def _without_duplicates(found: Sequence[Observation], report: Report) -> Iterable[Observation]:
    seen: dict[tuple[int | None, Band], Observation] = {}
    for observation in found:
        first = seen.setdefault((observation.part, observation.age), observation)
        if first is not observation:
            report.problem(
                f"{_name_rows(first, observation)}: each gives {describe(first)}. Keep one, or "
                "add the column that tells them apart: year, sex or age."
            )
    return seen.values()


def _without_subtotals(found: list[Observation], report: Report) -> list[Observation]:
    """Return the finest age bands, and check any subtotals against them."""
    details: list[Observation] = []
    subtotals = []
    for observation in sorted(found, key=lambda o: (o.age.high, -o.age.low)):
        if not details or observation.age.low > details[-1].age.high:
            details.append(observation)
        elif observation.age.low <= details[-1].age.low:
            subtotals.append(observation)
        else:
            report.incomplete.add(observation.place)
            report.problem(
                f"{_name_rows(details[-1], observation)}: {describe(observation)} overlaps "
                f"{details[-1].age}. Keep one set of age groups."
            )
    for subtotal in subtotals:
        low, high = subtotal.age
        inside = [o for o in details if low <= o.age.low and o.age.high <= high]
        if sum(o.age.high - o.age.low + 1 for o in inside) == high - low + 1:
            _check_sum([subtotal], inside, report)
    return details


def _span(found: Sequence[Observation]) -> Band:
    return Band(found[0].age.low, found[-1].age.high)


def _check_sum(totals: Sequence[Observation], parts: Sequence[Observation], report: Report) -> None:
    values = [[o.value for o in side if o.value is not None] for side in (totals, parts)]
    if sum(map(len, values)) < len(totals) + len(parts) or totals[0].place in report.incomplete:
        return
    total, added = map(sum, values)
    if beyond_rounding(total, added, len(parts)):
        whole = totals[0]._replace(age=_span(totals))
        report.problem(
            f"{whole.table}, row {whole.row}: the total for {describe(whole)} is {total:,.0f}, "
            f"but its parts add up to {added:,.0f}. Correct a figure, or remove the total."
        )


def _gaps(details: Sequence[Observation], youngest: int, ages: AgeGroups) -> Iterator[Band]:
    next_age = youngest
    for band in (observation.age for observation in details):
        # A small place has nobody at some of the oldest single ages.
        if band.low > next_age and not (next_age > ages.open_age and band.low == band.high):
            yield Band(next_age, band.low - 1)
        next_age = max(next_age, band.high + 1)
    last = details[-1].age if details else None
    if next_age <= OPEN and not (last and last.low == last.high >= ages.open_age):
        yield Band(next_age, OPEN)


def _in_age_groups(details: Sequence[Observation], ages: AgeGroups) -> Iterator[Segment]:
    """Join bands until they end where a group does. A part of a group alone is of no use."""
    run: list[Observation] = []
    for at, observation in enumerate(details, start=1):
        low, high = observation.age
        follows = run and (low == run[-1].age.high + 1 or low > ages.open_age)
        run = [*run, observation] if follows else [observation]
        first = run[0].age.low
        ends = at == len(details) if high >= ages.open_age else (high + 1) % ages.width == 0
        is_whole = high < ages.open_age or high in (low, OPEN)
        if ends and is_whole and first % ages.width == 0 and first <= ages.open_age:
            part = observation.part
            yield Segment(
                slice(None) if part is None else slice(part, part + 1),
                slice(ages.group_of(first), ages.group_of(high) + 1),
                sum(o.value or 0 for o in run),
                sum(o.value is None for o in run),
            )
        if ends:
            run = []
