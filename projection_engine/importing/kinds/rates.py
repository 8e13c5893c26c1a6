"""Birth and death rates by age, which replace the dataset's as they are given."""

from collections.abc import Sequence

import numpy as np

from projection_engine.arrays import ratio
from projection_engine.dataset.model import Dataset, Grid
from projection_engine.dataset.tables import TABLES
from projection_engine.importing.kinds.vital import IMPORTED_EVENTS, kind_of, with_rates
from projection_engine.importing.reading.observations import Observation
from projection_engine.importing.reading.segments import (
    by_place_and_years,
    key,
    segments,
)
from projection_engine.importing.report import Report, some


def read_rates(found: Sequence[Observation], dataset: Dataset, report: Report) -> Dataset:
    kind = kind_of(found)
    rates, highest = kind.of_towns(dataset), TABLES[kind.table].columns["rate"][1]
    for observation in (o for o in found if (o.value or 0) > highest):
        report.problem(
            f"{observation.table}, row {observation.row}: the rate for {key(observation)} is over "
            f"{highest:g}. Give a year's rate, and not per 1,000."
        )
    weights = kind.weights(dataset)
    places = by_place_and_years(observation._replace(years=None) for observation in found)
    for (place, _), own in sorted(places.items(), key=lambda item: -len(item[0][0].towns)):
        people = weights[place.towns]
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
    new = with_rates(dataset, kind, rates, found, None, report)
    if new is dataset or not (record := new.grids.get(IMPORTED_EVENTS)):
        return new
    # These rates replace what earlier births or deaths did, so those may be imported again.
    events = "births" if kind.table == "fertility" else "deaths"
    kept = ~np.isin(dataset.places.state.towns, np.concatenate([p.towns for p, _ in places]))
    columns = {c: v * kept if c.endswith(events) else v for c, v in record.columns.items()}
    return new.with_tables([(Grid(record.name, columns, record.years), new.tables[record.name])])
