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
from projection_engine.dataset.places import Place, Places

CONTROL_TOTALS, COMPARISON = "control_totals", "comparison"
SOURCE_PREFIX = "Imported from "  # the rest of the comparison's source is the projection's name

_COLUMNS = ["place_id", "year", "population"]


def read_controls(folder: Path, manifest: Manifest, places: Places) -> tuple[ControlTotal, ...]:
    """Return the dataset's control totals, if it has any."""
    if CONTROL_TOTALS not in manifest.tables:
        return ()
    rows = _read_totals(folder / f"{CONTROL_TOTALS}.csv", places, manifest.years[1:])
    return tuple(ControlTotal(place, year, float(total)) for place, year, total in rows)


def read_comparison(folder: Path, manifest: Manifest, places: Places) -> OtherProjection | None:
    """Return the projection that was imported for comparison, if there is one."""
    if COMPARISON not in manifest.tables:
        return None
    totals: dict[Place, dict[int, int]] = {}
    for place, year, total in _read_totals(folder / f"{COMPARISON}.csv", places):
        totals.setdefault(place, {})[year] = total
    return OtherProjection(manifest.tables[COMPARISON].source.removeprefix(SOURCE_PREFIX), totals)


def controls_text(controls: Iterable[ControlTotal]) -> str:
    """Return the text of control_totals.csv."""
    return _totals_text((c.place.id, c.year, round(c.population)) for c in controls)


def comparison_text(other: OtherProjection) -> str:
    """Return the text of comparison.csv."""
    return _totals_text(
        (place.id, *row) for place, by_year in other.totals.items() for row in by_year.items()
    )


def _read_totals(
    path: Path, places: Places, control_years: Iterable[int] | None = None
) -> list[tuple[Place, int, int]]:
    """Return each row's place, year and population.

    With `control_years`, every row must be for one of those years and above zero.
    """
    file, frame = path.name, read_text_table(path, _COLUMNS)
    ids, years, people = (frame[column] for column in _COLUMNS)
    by_id = {place.id: place for place in places.all}
    refuse_rows(file, ~ids.isin(list(by_id)), ids, "is not in this dataset")
    if control_years is None:
        refuse_rows(file, ~years.str.fullmatch("[0-9]{4}"), years, "is not a year")
        number = "[0-9]{1,10}"
    else:
        refuse_rows(file, ~years.isin(list(map(str, control_years))), years, "is not projected")
        number = "[1-9][0-9]{0,9}"
    refuse_rows(file, ~people.str.fullmatch(number), people, "is not a number of people")
    refuse_rows(file, frame.duplicated(_COLUMNS[:2]), ids, "comes twice for one year")
    return [
        (by_id[place_id], int(year), int(total))
        for place_id, year, total in zip(ids, years, people, strict=True)
    ]


def _totals_text(rows: Iterable[tuple[str, int, int]]) -> str:
    return pd.DataFrame(list(rows), columns=_COLUMNS).to_csv(index=False, lineterminator="\n")
