"""Import group quarters, and households by age and tenure, at the launch."""

from collections.abc import Iterator, Sequence

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN, Place
from projection_engine.dataset.tables.housing import HOUSEHOLDER_AGES
from projection_engine.demography.rounding import largest_remainder, whole
from projection_engine.errors import InputError
from projection_engine.housing.model import capped_headship, head_columns, heads
from projection_engine.importing.edits import Mask, source_of, towns_of, with_columns
from projection_engine.importing.reading.observations import Observation
from projection_engine.importing.reading.segments import Segment, by_place_and_years, segments
from projection_engine.importing.report import Report, some

_ROUNDS = 50


def read_group_quarters(found: Sequence[Observation], dataset: Dataset, report: Report) -> Dataset:
    """Return the dataset with these towns' people in group quarters replaced."""
    old, launch = dataset.grids.get("group_quarters"), dataset.launch
    cells = old["population"].copy() if old else np.zeros_like(launch)
    usual = ratio(cells.sum(axis=0), launch.sum(axis=0)) + 1e-3
    short, is_exact = [], True
    for town, own in _by_town(found, dataset, report, 0):
        at = town.towns[0]
        fitted = _within(own, cells[at] + 0.01 * usual * launch[at], launch[at])
        cells[at] = fitted
        if cells[at].sum() < sum(segment.value for segment in own) - 1:
            short.append(town.name)
        is_exact &= len(own) == fitted.size
    if short:
        report.note(f"{some(short)}: group quarters are cut to the people there are of each age.")
    source = _fitted_to(found) if not is_exact else source_of(o.table for o in found)
    year, given = str(dataset.launch_year), _given(found, dataset)
    new = with_columns(dataset, "group_quarters", {"population": cells}, source, year, given)
    return with_households_kept(dataset, new, "Refitted to the imported group quarters", report)


def read_households(found: Sequence[Observation], dataset: Dataset, report: Report) -> Dataset:
    """Return the dataset with headship refitted, so that it gives these households."""
    at_home, rates = _at_home(dataset), heads(dataset.grid("headship"))
    usual = ratio(np.einsum("tnaf,ta->naf", rates, at_home), at_home.sum(axis=0)[:, None])
    short = []
    for town, own in _by_town(found, dataset, report, HOUSEHOLDER_AGES[0]):
        at = town.towns[0]
        people, fitted = at_home[at, :, None], rates[at] + 1e-4 * usual
        for _ in range(_ROUNDS):
            for parts, groups, value, _ in own:
                reached = (fitted[parts, groups] * people[groups]).sum()
                fitted[parts, groups] *= ratio(np.array(value), reached, 1.0)
            if fitted.sum(axis=(0, 2)).max() <= 1:
                break
            fitted = capped_headship(fitted)
        rates[at] = fitted
        if (fitted * people).sum() < sum(segment.value for segment in own) - 0.5:
            short.append(town.name)
    if short:
        report.note(f"{some(short)}: some ages have more households than people, and are cut.")
    columns, year = head_columns(rates), str(dataset.launch_year)
    new = with_columns(
        dataset, "headship", columns, _fitted_to(found), year, _given(found, dataset)
    )
    _note_too_few_homes(dataset, new, report)
    return new


def with_households_kept(old: Dataset, new: Dataset, source: str, report: Report) -> Dataset:
    """Rescale the new dataset's headship to keep each town's households per person."""
    if "headship" not in old.grids:
        return new
    rates = heads(old.grid("headship"))
    before, after = (ratio(households_by_town(d), d.launch.sum(axis=(1, 2))) for d in (old, new))
    factor = ratio(before, after, 1.0)[:, None, None, None]
    scaled = np.where(factor == 1, rates, capped_headship(rates * factor))
    new = with_columns(new, "headship", head_columns(scaled), source)
    _note_too_few_homes(old, new, report)
    return new


def _note_too_few_homes(old: Dataset, new: Dataset, report: Report) -> None:
    """Note the towns whose new households outnumber their homes."""
    if "housing_units" not in new.grids:
        return
    before, after = households_by_town(old).round(), households_by_town(new).round()
    homes, towns = new.grid("housing_units")["units"], new.places.at_level(TOWN)
    if over := [
        f"{towns[at].name} ({after[at]:,.0f} against {homes[at]:,.0f})"
        for at in np.flatnonzero((after > homes) & (after != before))
    ]:
        report.note(
            f"Check {some(over)}: more households than the homes counted in {new.launch_year}. "
            "The households are used, and no home there is taken as vacant."
        )


def households_by_town(dataset: Dataset) -> Floats:
    """Return each town's households at the launch."""
    rates = heads(dataset.grid("headship"))
    return np.asarray(np.einsum("tnaf,ta->t", rates, _at_home(dataset)))


def _by_town(
    found: Sequence[Observation], dataset: Dataset, report: Report, youngest: int
) -> Iterator[tuple[Place, list[Segment]]]:
    """Yield each town's figures for the launch year, and note what is read and left out."""
    launch, measure = range(dataset.launch_year, dataset.launch_year + 1), found[0].measure
    usable = [o for o in found if o.place.level == TOWN and (o.years or launch) == launch]
    takes = f"massproj takes {measure} for towns in {launch[0]}."
    if not usable:
        raise InputError(f"{found[0].table}: these figures cannot be used. {takes}")
    if len(usable) < len(found):
        report.note(f"Left out other years and larger places: {takes}")
    towns = by_place_and_years(observation._replace(years=launch) for observation in usable)
    total = 0.0
    for (town, _), own in towns.items():
        parts = segments(own, dataset.ages, report, youngest)
        total += sum(segment.value for segment in parts)
        yield town, parts
    what = "people in group quarters" if youngest == 0 else measure
    report.note(f"Read {total:,.0f} {what} for {some([town.name for town, _ in towns])}.")


def _within(own: Sequence[Segment], shape: Floats, room: Floats) -> Floats:
    """Share each figure among its cells by sex and age, in proportion to `shape`, up to `room`."""
    cells = shape.copy()
    for parts, groups, value, _ in own:
        cells[parts, groups] = _shared(value, cells[parts, groups], room[parts, groups])
    return cells.round()


def _shared(value: float, cells: Floats, room: Floats) -> Floats:
    if cells.size == 1:
        return whole(np.minimum(value * (cells > 0), room)).astype(np.float64)
    for _ in range(_ROUNDS):
        before, cells = cells, np.minimum(value * ratio(cells, cells.sum()), room)
        if (cells == before).all():
            break
    rounded = largest_remainder(cells.ravel(), whole(cells.sum()))
    return rounded.reshape(cells.shape).astype(np.float64)


def _given(found: Sequence[Observation], dataset: Dataset) -> Mask:
    return towns_of((o.place for o in found if o.place.level == TOWN), dataset)


def _fitted_to(found: Sequence[Observation]) -> str:
    source = source_of((o.table for o in found), counted=all(o.counted for o in found))
    return f"{source}; finer breakdowns are estimated"


def _at_home(dataset: Dataset) -> Floats:
    return (dataset.launch - dataset.grid("group_quarters")["population"]).sum(axis=1)
