"""Preset `new_homes` changes for a place, from its permits, its pipeline or its zoning."""

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.errors import InputError, checked_number
from projection_engine.scenarios.change import Change

# An assumption: the table has no kinds of home, but most of its homes are in large projects.
PIPELINE_MULTIFAMILY_SHARE = 0.9


def permitted_a_year(dataset: Dataset, place: Place) -> float:
    """Return the homes that a place has permitted in an average year."""
    return float(_in_place(dataset, place, "permits", "units").sum())


def homes_in_pipeline(dataset: Dataset, place: Place, *, committed_only: bool) -> int:
    """Return the homes still to come in a place's listed projects."""
    stages = ["committed"] if committed_only else ["committed", "proposed"]
    return round(sum(float(_in_place(dataset, place, "pipeline", stage)) for stage in stages))


def zoning_capacity(dataset: Dataset, place: Place) -> int:
    """Return the multi-family homes that the law requires a place to zone for."""
    return round(float(_in_place(dataset, place, "zoning", "capacity")))


def at_permit_pace(dataset: Dataset, place: Place, by: int) -> Change:
    """Keep adding homes, in all, as fast as the place has permitted them.

    It names no kind of home, so the people who follow are like each town's own.
    """
    a_year = permitted_a_year(dataset, place)
    total = round(a_year * (_checked_year(dataset, by) - dataset.first_change_year))
    return _change(dataset, place, by, total=total, spread="permits")


def build_pipeline(dataset: Dataset, place: Place, by: int, *, committed_only: bool) -> Change:
    """Build the listed projects that are still to come, beyond the projection."""
    if not (homes := homes_in_pipeline(dataset, place, committed_only=committed_only)):
        projects = "committed project" if committed_only else "project"
        raise InputError(f"The pipeline lists no {projects} still to come in {place.name}.")
    spread = "committed" if committed_only else "pipeline"
    share = PIPELINE_MULTIFAMILY_SHARE
    return _change(dataset, place, by, value=homes, spread=spread, multifamily_share=share)


def build_zoning(dataset: Dataset, place: Place, by: int, share: float) -> Change:
    """Build a share of the zoning capacity as multi-family homes, beyond the projection."""
    checked_number("The share of the capacity", share, (0, 1))
    if not (capacity := zoning_capacity(dataset, place)):
        raise InputError(f"The law requires no zoning capacity in {place.name}.")
    if not (homes := round(share * capacity)):
        raise InputError(f"{100 * share:g}% of {capacity:,} is less than one home.")
    return _change(dataset, place, by, value=homes, spread="zoning", multifamily_share=1)


def _in_place(dataset: Dataset, place: Place, table: str, column: str) -> Floats:
    """Sum a table's column over a place's towns, or raise InputError without the table."""
    if table not in dataset.grids:
        raise InputError(f"This dataset has no {table} table.")
    total: Floats = dataset.grid(table)[column][place.towns].sum(axis=0)
    return total


def _checked_year(dataset: Dataset, by: int) -> float:
    return checked_number("By year", by, (dataset.first_change_year + 1, dataset.years[-1]))


def _change(dataset: Dataset, place: Place, by: int, **entries: object) -> Change:
    """Return a `new_homes` change for a place that ends in the year `by`."""
    span = {"to": _checked_year(dataset, by)}
    return Change.from_dict({"lever": "new_homes", "places": [place.id], **span, **entries})
