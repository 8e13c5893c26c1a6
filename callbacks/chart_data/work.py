"""The tables behind the Work and aging page's cards."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from callbacks.components import place_map
from callbacks.page import Run
from layouts.view import OLDER_MEASURES, work_measures
from layouts.words import housing_wording
from layouts.words.work_wording import compared_years
from projection_engine.dataset.ages import AgeBand
from projection_engine.population.ranges import with_range
from projection_engine.results.history import kind_of_total
from projection_engine.results.measures import MEASURES, measure

# The first age of each band that a chart shows.
_WORKER_AGES = {0: "16 to 24", 25: "25 to 54", 55: "55 to 64", 65: "65 and over"}
_OLDER_AGES = {65: "65 to 74", 75: "75 to 84", 85: "85 and over"}
_SEXES = {"female": "Women", "male": "Men"}


def over_time(name: str, run: Run) -> pd.DataFrame:
    """Return a measure by year, beside the baseline's if the scenario differs from it."""
    view, decimals = run.view, MEASURES[name].decimals
    results = {name: run.result} | ({} if view.is_baseline else {f"baseline_{name}": run.baseline})
    frame = pd.DataFrame({"year": run.years})
    for column, result in results.items():
        values = measure(result, name, [view.place], run.years)[0]
        frame[column] = values.round(decimals) if decimals else values.astype(int)
    return frame.assign(kind=[housing_wording.kind(view.dataset, year) for year in run.years])


def _by_age(run: Run, table: str, column: str, bands: Mapping[int, str]) -> pd.DataFrame:
    """Sum a table by age band, and by sex if it has that, with a column for each compared year."""
    view, ages = run.view, run.view.dataset.ages
    starts = {age: label for age, label in bands.items() if age <= ages.open_age}
    starts[max(starts)] = f"{max(starts)} and over"
    band_of = {
        label: starts[max(age for age in starts if age <= lower)]
        for label, lower in zip(ages.labels, ages.lower, strict=True)
        if lower >= min(starts)
    }
    cells = run.result.table(table, places=[view.place.id], years=list(compared_years(view)))
    cells = cells[cells["age"].isin(band_of)]
    group = cells["age"].astype(str).map(band_of)
    if table != "group_quarters":
        group = cells["sex"].astype(str).map(_SEXES) + " " + group
    sums = cells.groupby([group.rename("group"), "year"], sort=False)[column].sum()
    return sums.unstack(sort=False).rename(columns=lambda year: f"{column}_{year}").reset_index()


def workers_by_age(run: Run) -> pd.DataFrame:
    """Return the labor force by sex and age band, in the two compared years."""
    return _by_age(run, "labor_force", "labor_force", _WORKER_AGES)


def living_alone(run: Run) -> pd.DataFrame:
    """Return the older adults who live alone by sex and age band, in the two compared years."""
    return _by_age(run, "living_alone", "people", _OLDER_AGES)


def group_quarters(run: Run) -> pd.DataFrame:
    """Return the older adults in group quarters by age band, in the two compared years."""
    return _by_age(run, "group_quarters", "population", _OLDER_AGES)


def flows(run: Run) -> pd.DataFrame:
    """Return each period's entrants, retirements and other change in the labor force."""
    frame = run.result.labor_force.flows(run.view.place)
    return frame.assign(kind=[housing_wording.kind(run.view.dataset, y) for y in frame["end_year"]])


def causes(run: Run) -> pd.DataFrame:
    """Split the change in the labor force among growth, aging and participation."""
    start, end = compared_years(run.view)
    parts = run.result.labor_force.causes(run.view.place, start, end)
    rows = {
        "Population growth" if parts.growth >= 0 else "Population decline": parts.growth,
        "Aging": parts.aging,
        "Participation": parts.participation,
        "Total change": sum(parts),
    }
    frame = pd.DataFrame(rows.items(), columns=["cause", "people"])
    return frame.assign(start_year=start, end_year=end)


def older_bands(run: Run) -> list[AgeBand]:
    """Return the bands of older adults that the dataset's age groups can give."""
    offered = work_measures(run.view.dataset)
    return [AgeBand(age) for name, age in OLDER_MEASURES.items() if name in offered]


def older_adults(run: Run) -> pd.DataFrame:
    """Return each band of older adults by year, with its range and any baseline."""
    view, place, parts = run.view, run.view.place, []
    for band in older_bands(run):
        part = pd.DataFrame({"year": run.years, "age": band.label})
        part["population"] = [run.result.count(place, year, band) for year in run.years]
        part = with_range(part, run.result, place, band)
        if not view.is_baseline:
            part["baseline_population"] = [run.baseline.count(place, y, band) for y in run.years]
        kinds = [kind_of_total(view.dataset, place, y, band, [view.scenario]) for y in run.years]
        parts.append(part.assign(kind=kinds))
    return pd.concat(parts, ignore_index=True)


def with_map_measure(run: Run) -> Run:
    """Return the run with a map measure that this page offers."""
    return replace(run, view=replace(run.view, measure=run.view.work_measure))


def map_values(run: Run) -> pd.DataFrame:
    """Return each place's figure on the map."""
    return place_map.map_values(with_map_measure(run))


def ranking(run: Run) -> pd.DataFrame:
    """Return the map's figures with their ranks, highest first. A place may have none."""
    frame = map_values(run).dropna()
    values = frame.iloc[:, list(frame).index("year") + 1]
    frame.insert(1, "rank", values.rank(method="min", ascending=False).astype(int))
    return frame.sort_values(["rank", "place"], ignore_index=True)
