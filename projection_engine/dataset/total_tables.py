"""Read and write the two tables that give total populations for only some places and years.

control_totals.csv holds totals that every baseline must meet. comparison.csv holds another
projection's totals, which are shown beside ours and change nothing.
"""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from projection_engine.dataset.csv_tables import read_text_table, refuse_rows
from projection_engine.dataset.manifest import Manifest
from projection_engine.dataset.model import ControlTotal, OtherProjection
from projection_engine.dataset.places import Places

CONTROL_TOTALS = "control_totals"

_COLUMNS = ["place_id", "year", "population"]


def read_controls(folder: Path, manifest: Manifest, places: Places) -> tuple[ControlTotal, ...]:
    if CONTROL_TOTALS not in manifest.tables:
        return ()
    file = f"{CONTROL_TOTALS}.csv"
    frame = read_text_table(folder / file, _COLUMNS)
    ids, years, people = (frame[column] for column in _COLUMNS)
    by_id = {place.id: place for place in places.all}
    refuse_rows(file, ~ids.isin(list(by_id)), ids, "is not in this dataset")
    refuse_rows(file, ~years.isin(list(map(str, manifest.years[1:]))), years, "is not projected")
    refuse_rows(file, ~people.str.fullmatch(r"[1-9]\d{0,9}"), people, "is not a number of people")
    refuse_rows(file, frame.duplicated(_COLUMNS[:2]), ids, "comes twice for one year")
    return tuple(
        ControlTotal(by_id[place], int(year), float(total))
        for place, year, total in zip(ids, years, people, strict=True)
    )


def controls_text(controls: Iterable[ControlTotal]) -> str:
    rows = [(control.place.id, control.year, round(control.population)) for control in controls]
    return pd.DataFrame(rows, columns=_COLUMNS).to_csv(index=False, lineterminator="\n")


COMPARISON = "comparison"
SOURCE_PREFIX = "Imported from "  # the rest of the table's source is the projection's name


def read_comparison(folder: Path, manifest: Manifest, places: Places) -> OtherProjection | None:
    if COMPARISON not in manifest.tables:
        return None
    file = f"{COMPARISON}.csv"
    frame = read_text_table(folder / file, _COLUMNS)
    ids, years, people = (frame[column] for column in _COLUMNS)
    by_id = {place.id: place for place in places.all}
    refuse_rows(file, ~ids.isin(list(by_id)), ids, "is not in this dataset")
    refuse_rows(file, ~years.str.fullmatch("[0-9]{4}"), years, "is not a year")
    refuse_rows(file, ~people.str.fullmatch("[0-9]{1,10}"), people, "is not a number of people")
    refuse_rows(file, frame.duplicated(_COLUMNS[:2]), ids, "comes twice for one year")
    totals: dict[str, dict[int, int]] = {}
    for place_id, year, total in zip(ids, years, people, strict=True):
        totals.setdefault(place_id, {})[int(year)] = int(total)
    return OtherProjection(
        manifest.tables[COMPARISON].source.removeprefix(SOURCE_PREFIX),
        {by_id[place_id]: by_year for place_id, by_year in totals.items()},
    )


def comparison_text(other: OtherProjection) -> str:
    rows = [(place.id, *row) for place, by_year in other.totals.items() for row in by_year.items()]
    return pd.DataFrame(rows, columns=_COLUMNS).to_csv(index=False, lineterminator="\n")
