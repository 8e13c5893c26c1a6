"""Totals for future years, which the baseline is then held to."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from projection_engine.arrays import ratio
from projection_engine.dataset.consistency import CONTROL_OVER_LAUNCH
from projection_engine.dataset.model import ControlTotal, Dataset, TableInfo
from projection_engine.dataset.places import TOWN, Place
from projection_engine.dataset.total_tables import CONTROL_TOTALS
from projection_engine.errors import InputError
from projection_engine.importing.reading.segments import span_of
from projection_engine.importing.report import Report, some
from projection_engine.methods import default_method
from projection_engine.methods.parts.alignment import meet

_SURPRISING, _SURPRISING_A_YEAR = 0.1, 0.01  # in logs, from the launch
_ROUNDING = 0.001


def with_controls(
    dataset: Dataset, by_year: Mapping[int, Mapping[Place, float]], source: str, report: Report
) -> Dataset:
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
    _check(controls, dataset, source, report)
    info = TableInfo(source, span_of([control.year for control in controls]), "assumption")
    new = replace(dataset, controls=controls, tables={**dataset.tables, CONTROL_TOTALS: info})
    if not report.problems:
        _note_room_made(usable, dataset, new, report)
    return new


def _note_room_made(given: list[ControlTotal], old: Dataset, new: Dataset, report: Report) -> None:
    """A county's observed total stands, so its other towns pay for one town's."""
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


def _check(
    controls: tuple[ControlTotal, ...], dataset: Dataset, source: str, report: Report
) -> None:
    launch, (low, high) = dataset.launch.sum(axis=(1, 2)), CONTROL_OVER_LAUNCH
    files = source.removeprefix("Imported from ")
    surprising: dict[Place, str] = {}
    for year in sorted({control.year for control in controls}):
        own = [control for control in controls if control.year == year]
        reached = meet(launch, own)
        surprise = _SURPRISING + _SURPRISING_A_YEAR * (year - dataset.launch_year)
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
