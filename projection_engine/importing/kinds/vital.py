"""Set towns' and counties' birth and death rates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import FEMALE, Floats, ratio
from projection_engine.dataset.model import Dataset, Grid
from projection_engine.dataset.tables import TABLES
from projection_engine.demography.life_table import life_expectancy, survival_ratios
from projection_engine.importing.edits import edited, origin
from projection_engine.importing.reading.headings import BIRTH_RATE, BIRTHS
from projection_engine.importing.reading.observations import Observation
from projection_engine.importing.reading.segments import (
    by_place_and_years,
    key,
    segments,
)
from projection_engine.importing.report import Report, some
from projection_engine.methods.parts.vital import town_birth_rates, town_death_rates

IMPORTED_EVENTS = "imported_events"


@dataclass(frozen=True, eq=False)
class VitalRates:
    """Fertility or mortality, by (place, sex, age). Fertility has one sex."""

    table: str
    relative: Callable[[Dataset], Floats]

    @property
    def sexes(self) -> slice:
        return slice(FEMALE, FEMALE + 1) if self.table == "fertility" else slice(None)

    def weights(self, dataset: Dataset) -> Floats:
        """The launch's people, and never quite none, so that every cell has a mean rate."""
        return dataset.launch[:, self.sexes] + 1e-9

    def of_towns(self, dataset: Dataset) -> Floats:
        """At the level that makes each county's towns average to the county's own rates."""
        counties, people = dataset.places.counties, self.weights(dataset)
        towns = self.shaped(self.relative(dataset))
        own = self.shaped(dataset.grid(self.table)["rate"])
        mean = counties.sum(towns * people) / counties.sum(people)
        return towns * counties.spread(ratio(own, mean, 1.0))

    def shaped(self, rates: Floats) -> Floats:
        return rates.reshape(len(rates), -1, rates.shape[-1]).copy()

    def stored(self, rates: Floats) -> dict[str, Floats]:
        rates = np.clip(rates, *TABLES[self.table].columns["rate"])
        return {"rate": rates[:, 0] if self.table == "fertility" else rates}


def kind_of(found: Sequence[Observation]) -> VitalRates:
    if found[0].measure in (BIRTHS, BIRTH_RATE):
        return VitalRates("fertility", town_birth_rates)
    return VitalRates("mortality", town_death_rates)


def with_rates(
    dataset: Dataset,
    kind: VitalRates,
    rates: Floats,
    found: Sequence[Observation],
    years: str | None,
    report: Report,
) -> Dataset:
    """A county's rates are its towns', weighted by their people."""
    counties, people = dataset.places.counties, kind.weights(dataset)
    by_county = counties.sum(rates * people) / counties.sum(people)
    source = origin(observation.table for observation in found)
    new = edited(dataset, kind.table, kind.stored(by_county), source, years)
    if not np.allclose(kind.of_towns(new), rates, rtol=1e-5, atol=1e-7):
        own = f"{source}, and otherwise the counties' rates"
        new = edited(new, f"town_{kind.table}", kind.stored(rates), own, years)
    if new is not dataset:
        report.note(_summary(dataset, kind, kind.of_towns(dataset), rates, found))
    return new


def _summary(
    dataset: Dataset, kind: VitalRates, old: Floats, new: Floats, found: Sequence[Observation]
) -> str:
    towns = np.unique(np.concatenate([place.towns for place in {o.place for o in found}]))
    people = kind.weights(dataset)[towns]
    before, after = ((rates[towns] * people).sum(0) / people.sum(0) for rates in (old, new))
    if kind.table == "fertility":
        levels = (f"{dataset.step * rates.sum():.2f}" for rates in (before, after))
        return "Children per woman in these places go from {} to {}.".format(*levels)
    years = (
        life_expectancy(survival_ratios(r, dataset.step), dataset.step) for r in (before, after)
    )
    return "Life expectancy in these places goes from {:.1f} to {:.1f} years.".format(
        *(by_sex.mean() for by_sex in years)
    )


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
