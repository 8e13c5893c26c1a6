"""Set towns' and counties' birth and death rates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import FEMALE, Floats, ratio
from projection_engine.dataset.model import Dataset, Grid, TableInfo
from projection_engine.dataset.tables import TABLES
from projection_engine.demography.life_table import life_expectancy, survival_ratios
from projection_engine.importing.edits import Mask, source_of, towns_of, with_columns
from projection_engine.importing.reading.headings import BIRTH_RATE, BIRTHS, DEATHS
from projection_engine.importing.reading.observations import Observation
from projection_engine.importing.reading.segments import by_place_and_years, describe, segments
from projection_engine.importing.report import Report, some
from projection_engine.methods.parts.vital import town_birth_rates, town_death_rates

_EVENT_FACTORS = "event_factors"


@dataclass(frozen=True, eq=False)
class VitalRates:
    """Reads and sets a dataset's fertility or mortality, by (town, sex, age).

    Fertility has one sex.
    """

    table: str
    events: str
    sexes: slice
    town_rates: Callable[[Dataset], Floats]  # their level matters only within a county

    def weights(self, dataset: Dataset) -> Floats:
        """Return the launch population, never quite zero, so that every cell has a mean rate."""
        return dataset.launch[:, self.sexes] + 1e-9

    def of_towns(self, dataset: Dataset) -> Floats:
        """Return the towns' rates, scaled so that they average to their counties' rates."""
        towns, counties = (
            rates.reshape(len(rates), -1, rates.shape[-1])
            for rates in (self.town_rates(dataset), dataset.grid(self.table)["rate"])
        )
        scale = ratio(counties, self._county_means(towns, dataset), 1.0)
        return towns * dataset.places.counties.spread(scale)

    def with_rates(
        self, dataset: Dataset, rates: Floats, source: str, years: str | None = None
    ) -> Dataset:
        """Return the dataset with these rates for its towns, and their means for its counties."""
        by_county = self._columns(self._county_means(rates, dataset))
        new = with_columns(dataset, self.table, by_county, source, years)
        if np.allclose(self.of_towns(new), rates, rtol=1e-5, atol=1e-7):
            return new
        source = f"{source}, and otherwise the counties' rates"
        return with_columns(new, f"town_{self.table}", self._columns(rates), source, years)

    def event_factors(self, dataset: Dataset) -> Floats:
        """Return the factors by which imported births or deaths have multiplied the rates."""
        grid = dataset.grids.get(_EVENT_FACTORS)
        return (grid[self.events] if grid else np.ones(dataset.launch.shape))[:, self.sexes].copy()

    def with_event_factors(self, dataset: Dataset, factors: Floats) -> Dataset:
        """Return the dataset with a record of these factors. Its rates do not change."""
        if (factors == self.event_factors(dataset)).all():
            return dataset
        columns = {}
        for kind in (FERTILITY, MORTALITY):
            columns[kind.events] = column = np.ones(dataset.launch.shape)
            column[:, kind.sexes] = factors if kind is self else kind.event_factors(dataset)
        source = "Fitted to the imported births and deaths"
        info = TableInfo(source, str(dataset.launch_year), "estimate")
        return dataset.with_tables([(Grid(_EVENT_FACTORS, columns), info)])

    def _county_means(self, rates: Floats, dataset: Dataset) -> Floats:
        counties, people = dataset.places.counties, self.weights(dataset)
        return counties.sum(rates * people) / counties.sum(people)

    def _columns(self, rates: Floats) -> dict[str, Floats]:
        rates = np.clip(rates, *TABLES[self.table].columns["rate"])
        return {"rate": rates[:, 0] if self is FERTILITY else rates}


FERTILITY = VitalRates("fertility", BIRTHS, slice(FEMALE, FEMALE + 1), town_birth_rates)
MORTALITY = VitalRates("mortality", DEATHS, slice(None), town_death_rates)


def kind_of(found: Sequence[Observation]) -> VitalRates:
    """Return the rates that these observations are about."""
    return FERTILITY if found[0].measure in (BIRTHS, BIRTH_RATE) else MORTALITY


def note_new_level(
    dataset: Dataset, kind: VitalRates, rates: Floats, towns: Mask, report: Report
) -> None:
    """Note how new rates change these towns' children per woman or life expectancy."""
    people, step = kind.weights(dataset)[towns], dataset.step
    means = [np.average(r[towns], axis=0, weights=people) for r in (kind.of_towns(dataset), rates)]
    if kind is FERTILITY:
        before, after = (step * mean.sum() for mean in means)
        report.note(f"Children per woman in these places go from {before:.2f} to {after:.2f}.")
    else:
        before, after = (life_expectancy(survival_ratios(m, step), step).mean() for m in means)
        report.note(f"Life expectancy in these places goes from {before:.1f} to {after:.1f} years.")


def read_rates(found: Sequence[Observation], dataset: Dataset, report: Report) -> Dataset:
    """Return the dataset with annual rates set directly, the largest place first."""
    kind = kind_of(found)
    rates, highest = kind.of_towns(dataset), TABLES[kind.table].columns["rate"][1]
    for observation in (o for o in found if (o.value or 0) > highest):
        report.problem(
            f"{observation.table}, row {observation.row}: the rate for {describe(observation)} "
            f"is over {highest:g}. Give a year's rate, and not per 1,000."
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
            wanted[parts if kind is MORTALITY else slice(None), groups] = value
        rates[place.towns] = np.where(now > 0, rates[place.towns] * ratio(wanted, now), wanted)
    report.note(f"Read {found[0].measure} for {some([place.name for place, _ in places])}.")
    new = kind.with_rates(dataset, rates, source_of(o.table for o in found))
    if new is dataset:
        return dataset
    note_new_level(dataset, kind, rates, towns_of((o.place for o in found), dataset), report)
    # A rate that is set directly no longer owes anything to imported births or deaths.
    is_kept = np.isclose(rates, kind.of_towns(dataset), rtol=1e-5, atol=0)
    return kind.with_event_factors(new, np.where(is_kept, kind.event_factors(dataset), 1))
