"""How a table is declared, and the tables of people, components of change and moves."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES, Ints
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.default_rates import (
    MOVES,
    VITAL,
    require,
    uses_default_rates,
    what_to_add,
)
from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import FLOWS
from projection_engine.demography.rounding import apportion, whole
from projection_engine.errors import InputError
from projection_engine.population.long_form import Axis, LongTable, Request, sum_by_place
from projection_engine.population.moves import BorderMoves
from projection_engine.population.projection import Projection
from projection_engine.scenarios.residents import about_residents

_MAX_NAMED = 4  # places in a note


def held_to_totals(dataset: Dataset) -> str:
    """Return a sentence on the dataset's imported control totals, or "" if it has none."""
    if not dataset.controls:
        return ""
    names = list(dict.fromkeys(control.place.name for control in dataset.controls))
    where = ", ".join(names) if len(names) <= _MAX_NAMED else f"{len(names):,} places"
    years = ", ".join(map(str, sorted({control.year for control in dataset.controls})))
    return f"The baseline is held to imported totals for {where} in {years}."


def usual_note(result: Projection, request: Request, *more: str) -> str:
    """Return the note on interpolation and control totals, followed by any `more` sentences."""
    dataset = result.dataset
    notes = [request.interpolation_note(dataset), held_to_totals(dataset), *more]
    return " ".join(filter(None, notes))


def estimates_note(subject: str) -> Callable[[Projection, Request], str]:
    """Return a note function for a table that has no counts and no range."""
    note = f"{subject} are estimates or projections in every year. This table has no range."
    return lambda result, request: usual_note(result, request, note)


@dataclass(frozen=True)
class Table:
    """A table that users can ask for, and the note that goes with it."""

    make: Callable[[Projection, Request], LongTable | pd.DataFrame]
    note: Callable[[Projection, Request], str] = usual_note
    time: Literal["years", "periods", "falls"] = "years"  # a table of falls is by school district


def _population(result: Projection, request: Request) -> LongTable:
    """Return the people by year, sex and age."""
    years, people = request.years or result.dataset.years, result.interpolator
    bands, places = request.ages, request.places
    labels = tuple(band.label for band in bands) if bands else result.dataset.ages.labels
    cells = np.empty((len(places), len(years), len(SEXES), len(labels)), dtype=np.int64)
    for at, year in enumerate(years):
        by_town = _in_bands(result, year, bands) if bands else people.groups(year)
        cells[:, at] = sum_by_place(by_town[None], places)[:, 0]
    axes: list[Axis] = [{"year": years}, {"sex": SEXES}, {"age": labels}]
    return LongTable(places, axes, {"population": cells})


def _totals(result: Projection, request: Request) -> LongTable:
    """Return the people by year, and by age band if any are requested."""
    years, bands = request.years or result.dataset.years, request.ages or [EVERYONE]
    totals = np.stack([_in_bands(result, year, bands).sum(axis=1) for year in years])
    axes: list[Axis] = [{"year": years}, {"age": [b.label for b in bands]} if request.ages else {}]
    return LongTable(request.places, axes, {"population": sum_by_place(totals, request.places)})


def _in_bands(result: Projection, year: int, bands: Sequence[AgeBand]) -> Ints:
    """Return a year's people by (town, sex, band)."""
    return np.stack([result.interpolator.band(year, band) for band in bands], axis=-1)


def unsplit_migration(dataset: Dataset) -> str:
    """Return a note if the dataset cannot split net migration by origin, or else ""."""
    advice = what_to_add(dataset, *MOVES)
    return advice and f"Net migration is not split by where people come from or go. {advice}"


def _components(result: Projection, request: Request) -> LongTable:
    """Return each period's starting population, births, deaths, migration and end."""
    request.refuse_ages("components")
    require(result.dataset, "A table of births, deaths and migration", *VITAL)
    places, terms = request.places, result.people.components
    if uses_default_rates(result.dataset, *MOVES):
        known = {term: terms[term] for term in ("start", "births", "deaths")}
        net = terms["end"] - terms["start"] - terms["births"] + terms["deaths"]
        terms = {**known, "net_migration": net, "end": terms["end"]}
    values = {term: sum_by_place(by_town, places) for term, by_town in terms.items()}
    return _in_periods(LongTable(places, [_periods(result.dataset)], values), request)


def _migration(result: Projection, request: Request) -> LongTable:
    """Return the moves across each place's border, by period, age and flow."""
    request.refuse_ages("migration")
    require(result.dataset, "A table of moves", *VITAL, *MOVES)
    dataset, people, places = result.dataset, result.people, request.places
    flows = {flow: sum_by_place(by_town, places) for flow, by_town in people.flows.items()}
    moves = BorderMoves(people.ledger, people.counties)
    exact = np.stack([moves.to_other_towns(place.towns) for place in places])
    net = sum_by_place(people.net_within_state, places)
    leaving = np.maximum(apportion(exact, whole(exact.sum(axis=-1))), -net)
    flows |= {"in_within_state": leaving + net, "out_within_state": leaving}
    axes: list[Axis] = [_periods(dataset), {"age": dataset.ages.labels}, {"flow": FLOWS}]
    values = {"people": np.stack([flows[flow] for flow in FLOWS], axis=-1)}
    return _in_periods(LongTable(places, axes, values), request)


def _components_note(result: Projection, request: Request) -> str:
    unsplit = unsplit_migration(result.dataset)
    return usual_note(result, request, unsplit, about_residents(result.scenario))


def _migration_note(result: Projection, request: Request) -> str:
    return usual_note(result, request, about_residents(result.scenario))


def _in_periods(table: LongTable, request: Request) -> LongTable:
    """Keep only the periods that end in the requested years."""
    if request.years is None:
        return table
    periods, *axes = table.axes
    ends = list(periods["end_year"])
    if missing := [year for year in request.years if year not in ends]:
        raise InputError(
            f"This table has no period that ends in {missing[0]}. "
            f"They end in {', '.join(map(str, ends))}."
        )
    kept = [ends.index(year) for year in request.years]
    periods = {column: [years[at] for at in kept] for column, years in periods.items()}
    values = {column: array[:, kept] for column, array in table.values.items()}
    return LongTable(table.places, [periods, *axes], values)


def _periods(dataset: Dataset) -> Axis:
    return {"start_year": dataset.years[:-1], "end_year": dataset.years[1:]}


TABLES: Mapping[str, Table] = {
    "population": Table(_population),
    "totals": Table(_totals),
    "components": Table(_components, _components_note, "periods"),
    "migration": Table(_migration, _migration_note, "periods"),
}
