"""Import PUMS files as the dataset's migration tables."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset, Grid, TableInfo
from projection_engine.errors import InputError
from projection_engine.importing.edits import Entry
from projection_engine.importing.pums.rates import (
    COMPARED_AGES,
    WAYS,
    average_year,
    college_rates,
    crude_rates,
    deviations,
    mean_over_years,
    move_rates,
    synthetic_rates,
    two_sample_rates,
)
from projection_engine.importing.pums.records import Stream
from projection_engine.importing.pums.samples import (
    Geography,
    Sample,
    geography_of,
    tally,
    weigh_to_the_nation,
)
from projection_engine.importing.reading.segments import span_of
from projection_engine.importing.report import Report
from projection_engine.methods.parts.single_year import age_shares

_SOURCE = "American Community Survey, Public Use Microdata Sample"
_RELIABLE_RECORDS = 42_000  # the Boston report's least for single-year rates
_PLAUSIBLE_MOVES = (0.02, 0.5)  # a year, per resident; a large city has about 0.1
_COLLEGE_LEVEL = "migpuma"


def read_pums(tables: Sequence[Stream], dataset: Dataset, report: Report) -> Dataset:
    """Return the dataset with the migration rates that these surveys give."""
    geography = geography_of(dataset)
    samples = tally(tables, geography)
    nation = dataset.grid("migrant_pool")["population"][0].sum() + dataset.launch.sum()
    for sample in samples:
        weigh_to_the_nation(sample, nation)

    report.notes += [
        f"Read {s.year}: {s.records:,} records for {s.people.sum():,.0f} people, on the "
        f"{s.vintage.census} PUMAs."
        for s in samples
    ]
    report.notes += [_movers(s, dataset.places.resolve(geography.city).name) for s in samples]
    city = _city(samples, dataset, geography, report)
    return dataset.with_tables([*city, *_areas(samples, dataset, report)])


def _movers(sample: Sample, city: str) -> str:
    """Say how many moved, and refuse a survey in which that cannot be so."""
    (left, came), rates = sample.mover_records, crude_rates(sample)
    found = (
        f"Records of moves within the US in {sample.year}: {left:,} out of {city}'s migration area "
        f"and {came:,} into it, or {rates[0]:.1%} and {rates[1]:.1%} of its residents."
    )
    low, high = _PLAUSIBLE_MOVES
    if rates.min() < low or rates.max() > high:
        raise InputError(
            f"{found} A real survey gives from {low:.0%} to {high:.0%} each way. Check that the "
            "extract keeps movers and non-movers alike, with their state and PUMA of a year ago."
        )
    return found


def _city(
    samples: Sequence[Sample], dataset: Dataset, geography: Geography, report: Report
) -> list[Entry]:
    """Return the city's tables of single-year rates, and note how reliable they are."""
    city, old = dataset.places.resolve(geography.city), dataset.grid("city_migration")
    synthetic = synthetic_rates(samples, _emigration(dataset, int(city.towns[0])))
    two_sample = two_sample_rates(samples)
    rates = mean_over_years(synthetic, np.stack([old[f"{way}_rate"] for way in WAYS]))
    shares = age_shares(np.sum([sample.city for sample in samples], axis=0), dataset.ages)
    years, synthetic_sd, two_sample_sd = deviations(synthetic, two_sample)

    def by_way(name: str, values: Floats) -> dict[str, Floats]:
        return {name.format(way): values[index] for index, way in enumerate(WAYS)}

    comparison = {
        "years": years.min(axis=0),
        **by_way("two_sample_{}_rate", mean_over_years(two_sample)),
        **by_way("synthetic_{}_sd", synthetic_sd),
        **by_way("two_sample_{}_sd", two_sample_sd),
    }
    grids = [
        Grid("city_migration", {**by_way("{}_rate", rates), "share": shares}),
        Grid("city_migration_samples", comparison),
    ]

    report.notes += _compare_deviations(years, synthetic_sd, two_sample_sd)
    if (records := sum(sample.city_records for sample in samples)) < _RELIABLE_RECORDS:
        report.note(
            f"{city.name} has {records:,} records. Steady single-year rates need about "
            f"{_RELIABLE_RECORDS:,}, which takes about eight years of surveys. Add more years."
        )
    if unseen := int(np.isnan(synthetic[..., 1:]).all(axis=0).sum()):
        report.note(f"{unseen} of {city.name}'s rates had nobody at risk, and stay as they were.")
    return [(grid, _info(samples)) for grid in grids]


def _compare_deviations(years: Floats, synthetic: Floats, two_sample: Floats) -> Iterator[str]:
    """Yield notes on how often synthetic rates vary less than two-sample rates."""
    compared = years[..., COMPARED_AGES] > 1
    if not compared.any():
        yield "Comparing the two kinds of rate needs three years in a row, on the same city area."
        return
    lower = compared & (synthetic < two_sample)[..., COMPARED_AGES]
    for way, wins, cells in zip(
        WAYS, lower.sum(axis=(1, 2)), compared.sum(axis=(1, 2)), strict=True
    ):
        yield (
            f"Synthetic {way}-migration rates have a lower standard deviation than two-sample "
            f"rates at {wins} of {cells} ages by sex."
        )


def _emigration(dataset: Dataset, city: int) -> Floats:
    """Return emigration rates by single age: the city's county's, and the state's for others."""
    counties, rates = dataset.places.counties, dataset.grid("international")["emigration_rate"]
    people = counties.sum(dataset.launch)
    of_state = ratio((rates * people).sum(axis=0), people.sum(axis=0))
    # A cohort's rate is centered on the first age of the group that it reaches.
    ages = np.arange(dataset.grid("city_migration")["share"].shape[-1])
    return np.apply_along_axis(
        lambda by_cohort: np.interp(ages, dataset.ages.lower, by_cohort),
        -1,
        np.stack([counties.spread(rates)[city], of_state]),
    )


def _areas(all_samples: Sequence[Sample], dataset: Dataset, report: Report) -> Iterator[Entry]:
    """Pool the years of each level, whichever vintages they are on."""
    for level, group in groupby(all_samples, key=lambda sample: sample.vintage.level):
        samples = list(group)
        vintages = dict.fromkeys(sample.vintage for sample in samples)
        report.notes += [vintage.note for vintage in vintages]
        moves = {name: years for vintage in vintages for name, years in vintage.moves.items()}
        for name, (first, last) in moves.items():
            if chosen := [sample for sample in samples if first <= sample.year <= last]:
                rates = move_rates(average_year(chosen, dataset))
                yield Grid(name, rates), _info(chosen)
        if level == _COLLEGE_LEVEL:
            if chosen := [sample for sample in samples if sample.has_students]:
                rates = college_rates(average_year(chosen, dataset), dataset)
                yield Grid("college", rates), _info(chosen)
            else:
                report.note("The college rates need SCHG or GRADEATT, and stay as they were.")


def _info(samples: Sequence[Sample]) -> TableInfo:
    return TableInfo(_SOURCE, span_of([sample.year for sample in samples]), "estimate")
