"""Run a scenario on the bundled dataset, and read figures from its tables."""

from dataclasses import replace

from projection_engine import Scenario, project
from projection_engine.dataset.model import Grid


def run(*changes, **scenario):
    """Project these changes. The keywords are the scenario's other fields."""
    return project(Scenario(changes=changes, **scenario))


def total(result, place, year=2050, ages=None):
    """Return a place's population in the table of totals."""
    return result.table("totals", places=place, years=year, ages=ages).population.item()


def people(result, place, year, ages="all"):
    """Return a place's people of some ages, summed from the table by age and sex."""
    return result.table(places=place, years=year, ages=ages).population.sum()


def summed(result, table, by="year", place="state", **request):
    """Return a table's last column, summed by one or more of the others."""
    frame = result.table(table, places=place, **request)
    return frame.groupby(by, sort=False)[frame.columns[-1]].sum()


def with_grid(dataset, name, **columns):
    """Return the dataset with one table added or replaced."""
    return replace(dataset, grids={**dataset.grids, name: Grid(name, columns)})
