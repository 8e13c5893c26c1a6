"""Read and write imported_events.csv, the births and deaths that a user has imported so far.

No method reads them. They are kept so that a later import can count each event once.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from projection_engine.arrays import SEXES
from projection_engine.dataset.ages import AgeGroups
from projection_engine.dataset.csv_tables import read_text_table, refuse_rows
from projection_engine.dataset.manifest import Manifest
from projection_engine.dataset.model import EventCount

IMPORTED_EVENTS = "imported_events"

_BOTH_SEXES = "both"
_SEXES = {_BOTH_SEXES: None} | {name: at for at, name in enumerate(SEXES)}
# Each column, with the form of its cells.
_COLUMNS = {
    "measure": "births|deaths",
    "town_ids": ".+",
    "first_year": "[0-9]{4}",
    "last_year": "[0-9]{4}",
    "sex": "|".join(_SEXES),
    "first_age": "[0-9]{1,3}",  # where the youngest age group starts
    "last_age": "[0-9]{1,3}",  # where the oldest one starts
    "count": r"[0-9]{1,12}(\.[0-9]+)?",
    "suppressed": "[0-9]{1,4}",
}


def read_events(
    folder: Path, manifest: Manifest, town_ids: Sequence[str]
) -> tuple[EventCount, ...]:
    """Return the counts in a dataset's folder, if it has any."""
    if IMPORTED_EVENTS not in manifest.tables:
        return ()
    file, group_of = f"{IMPORTED_EVENTS}.csv", manifest.ages.group_of
    frame = read_text_table(folder / file, _COLUMNS)
    for column, form in _COLUMNS.items():
        refuse_rows(file, ~frame[column].str.fullmatch(form), frame[column], "is not valid")
    position = {town: at for at, town in enumerate(town_ids)}
    towns = [tuple(position.get(town, -1) for town in ids.split(";")) for ids in frame["town_ids"]]
    refuse_rows(file, [-1 in own for own in towns], frame["town_ids"], "is not in this dataset")
    backward = frame["last_year"] < frame["first_year"]
    refuse_rows(file, backward, frame["last_year"], "is before the first year")
    return tuple(
        EventCount(
            row["measure"],
            own,
            range(int(row["first_year"]), int(row["last_year"]) + 1),
            _SEXES[row["sex"]],
            range(group_of(int(row["first_age"])), group_of(int(row["last_age"])) + 1),
            float(row["count"]),
            int(row["suppressed"]),
        )
        for own, row in zip(towns, frame.to_dict("records"), strict=True)
    )


def events_text(events: Iterable[EventCount], town_ids: Sequence[str], ages: AgeGroups) -> str:
    """Return the text of imported_events.csv."""
    rows = [
        (
            event.measure,
            ";".join(town_ids[town] for town in event.towns),
            event.years[0],
            event.years[-1],
            _BOTH_SEXES if event.sex is None else SEXES[event.sex],
            event.groups[0] * ages.width,
            event.groups[-1] * ages.width,
            f"{event.count:.4f}".removesuffix(".0000"),
            event.suppressed,
        )
        for event in events
    ]
    return pd.DataFrame(rows, columns=list(_COLUMNS)).to_csv(index=False, lineterminator="\n")
