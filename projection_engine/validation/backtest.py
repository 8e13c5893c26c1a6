"""Launch every method from 2010, with nothing dated later, and score it on what followed.

Totals and children are scored on the 2020 census, and other ages on the ACS of 2020-24.
"""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import Floats
from projection_engine.build.history import by_cohort_change
from projection_engine.build.sources import census, households, nation
from projection_engine.build.sources.folder import STATE_FIPS, Sources, in_groups, to_array
from projection_engine.dataset.ages import ADULT_AGE, AgeBand
from projection_engine.dataset.model import Dataset, Grid
from projection_engine.dataset.places import STATE, TOWN
from projection_engine.methods import METHODS
from projection_engine.population.ranges import ranges
from projection_engine.results.accuracy import CONSTANT_SHARES, FORMAT_VERSION
from projection_engine.results.result import Result, project
from projection_engine.scenarios.scenario import DEFAULT_METHOD, Scenario
from projection_engine.validation.launches import Launches
from projection_engine.validation.scoring import (
    Survey,
    compared,
    given_total,
    percent,
    score,
    select,
)

LAUNCH, TARGET = 2010, 2020
_SIZES = {
    "Under 2,500": 0,
    "2,500 to 9,999": 2_500,
    "10,000 to 24,999": 10_000,
    "25,000 or more": 25_000,
}
_CHILDREN = AgeBand(0, ADULT_AGE - 1)
_BROAD_AGES = (AgeBand(0, 19), AgeBand(20, 39), AgeBand(40, 64), AgeBand(65))

Classes = Mapping[str, NDArray[np.bool_]]


def backtest(
    launches: Launches, progress: Callable[[str], object] = lambda _: None
) -> dict[str, Any]:
    """Run the backtest, and return the scores that results/accuracy.py reads."""
    sources = launches.sources
    progress(f"Building a dataset as of {LAUNCH}")
    dataset = launches.dataset(LAUNCH, as_of=LAUNCH)
    counted = census.town_totals(sources, [TARGET])[0]
    children = census.town_children(sources, TARGET)
    county_ages = in_groups(census.county_single_years(sources, f"{TARGET}-04-01"))
    sizes, types = _classes(dataset)
    survey = Survey(sources, dataset)

    results = {}
    for name in METHODS:
        progress(f"Running {name} to {TARGET}")
        results[name] = project(Scenario(method=name), dataset)
    ours = results[DEFAULT_METHOD]
    our_totals, our_children = _by_town(ours, AgeBand()), _by_town(ours, _CHILDREN)

    def given_state(projected: Floats, reference: Floats, actual: Floats) -> dict[str, float]:
        return compared(given_total(projected, actual), given_total(reference, actual), actual)

    def of_totals(name: str, label: str, kind: str, totals: Floats) -> dict[str, Any]:
        return {
            "name": name,
            "label": label,
            "kind": kind,
            "totals": compared(totals, our_totals, counted),
            "given_state": given_state(totals, our_totals, counted),
            "by_size": {c: score(totals[m], counted[m]) for c, m in sizes.items()},
            "by_type": {c: score(totals[m], counted[m]) for c, m in types.items()},
            "towns": np.rint(totals).astype(int).tolist(),
        }

    def of_ages(result: Result) -> dict[str, Any]:
        under_18 = _by_town(result, _CHILDREN)
        county_cells = dataset.places.counties.sum(result.interpolator.groups(TARGET))
        return {
            "under_18": score(under_18, children),
            "under_18_given_state": given_state(under_18, our_children, children),
            "county_ages": score(county_cells, county_ages),
            "age_bands": survey.band_scores(survey.projected(result), survey.projected(ours)),
            "in_range": {
                "towns": percent(_is_in_range(result, TOWN, counted, AgeBand())),
                "under_18": percent(_is_in_range(result, TOWN, children, _CHILDREN)),
                **survey.coverage(result),
            },
            "children": under_18.astype(int).tolist(),
            "older_errors": survey.older_errors(result),
        }

    entries = [
        of_totals(name, METHODS[name].label, "method", _by_town(result, AgeBand()))
        | of_ages(result)
        for name, result in results.items()
    ]
    shares = given_total(dataset.launch.sum(axis=(1, 2)), our_totals)
    entries.append(
        of_totals(CONSTANT_SHARES, "Constant shares", "naive", shares)
        | {
            "under_18_given_state": given_state(
                census.town_children(sources, LAUNCH), our_children, children
            ),
            "age_bands": survey.band_scores(dataset.launch, survey.projected(ours)),
        }
    )
    entries += [of_totals(*reference) for reference in _reference_projections(sources, dataset)]

    progress("Choosing the weights on earlier decades and other states")
    selection = select(Sources(sources.folder, LAUNCH))
    earlier, launch = (census.county_ages(sources, year) for year in (LAUNCH - 10, LAUNCH))
    return {
        "version": FORMAT_VERSION,
        "launch": LAUNCH,
        "target": TARGET,
        "town_ids": [town.id for town in dataset.places.at_level(TOWN)],
        "counted": counted.astype(int).tolist(),
        "counted_children": children.astype(int).tolist(),
        "place_ids": [place.id for place in dataset.places.all],
        "projections": entries,
        "given_permits": given_state(_led_by_permits(sources, dataset), our_totals, counted),
        "county_ages_by_cohort_change": score(by_cohort_change(earlier, launch, 1), county_ages),
        "ranges": _coverage(ours, counted, children, county_ages, sizes),
        "selection": {key: round(value, 2) for key, value in asdict(selection).items()},
        "outside": _weldon_cooper(sources),
    }


def _by_town(result: Result, ages: AgeBand) -> Floats:
    """Return each town's projected people of some ages in the target year."""
    people: Floats = result.interpolator.band(TARGET, ages).sum(axis=1, dtype=np.float64)
    return people


def _led_by_permits(sources: Sources, dataset: Dataset) -> Floats:
    """Return the towns' totals when each adds just the homes that it permitted in the decade."""
    a_year = households.permits_a_year(sources, range(LAUNCH, TARGET))
    known = dataset.with_tables([(Grid("permits", {"units": a_year}), dataset.tables["permits"])])
    homes = {"total": float(a_year.sum()) * (TARGET - LAUNCH), "spread": "permits", "to": TARGET}
    scenario = Scenario(changes=[{"lever": "new_homes", "places": [STATE], **homes}])
    return _by_town(project(scenario, known), AgeBand())


def _classes(dataset: Dataset) -> tuple[Classes, Classes]:
    """Return masks of towns by size class, and by type of town."""
    size = np.searchsorted(list(_SIZES.values()), dataset.launch.sum(axis=(1, 2)), side="right") - 1
    kind = dataset.places.grouping("type").parent_of
    return (
        {label: size == at for at, label in enumerate(_SIZES)},
        {place.name: kind == at for at, place in enumerate(dataset.places.at_level("type"))},
    )


def _reference_projections(
    sources: Sources, dataset: Dataset
) -> list[tuple[str, str, str, Floats]]:
    """Return the name, label, kind and town totals of the published and naive projections."""
    before, launch = dataset.grid("census_totals")["population"][-2:]
    published = sources.by_town(sources.csv("published/town_projections_2014.csv"), f"pop_{TARGET}")
    return [
        ("published", "Published by MAPC and UMDI", "published", published),
        ("no-change", "No change", "naive", launch),
        ("state-rate", "The state's previous rate", "naive", launch * launch.sum() / before.sum()),
    ]


def _is_in_range(result: Result, level: str, actual: Floats, ages: AgeBand) -> NDArray[np.bool_]:
    """Return whether each place at a level had its actual figure inside the 80% range."""
    found = ranges(result, result.dataset.places.at_level(level), [TARGET], ages)
    return (found.low[:, 0] <= actual) & (actual <= found.high[:, 0])


def _coverage(
    result: Result, counted: Floats, children: Floats, county_ages: Floats, sizes: Classes
) -> dict[str, Any]:
    """Return the percent of places whose count fell in the range, and every place's range."""
    places = result.dataset.places

    def at(level: str) -> NDArray[np.bool_]:
        actual = np.array([counted[p.towns].sum() for p in places.at_level(level)])
        return _is_in_range(result, level, actual, AgeBand())

    open_age = result.dataset.ages.open_age
    by_band = [
        _is_in_range(
            result,
            "county",
            county_ages.sum(1) @ result.dataset.ages.coverage(b.low, b.high or open_age),
            b,
        )
        for b in _BROAD_AGES
    ]
    everywhere = ranges(result, places.all, [TARGET])
    return {
        "towns": percent(at(TOWN)),
        "by_size": {label: percent(at(TOWN)[members]) for label, members in sizes.items()},
        "by_level": {
            v.plural: percent(at(i))
            for i, v in places.levels.items()
            if i not in (STATE, TOWN, "metro")
        },
        "under_18": percent(_is_in_range(result, TOWN, children, _CHILDREN)),
        "county_broad_ages": percent(np.concatenate(by_band)),
        "places": {
            place.id: [int(everywhere.low[row, 0]), int(everywhere.high[row, 0])]
            for row, place in enumerate(places.all)
        },
    }


def _weldon_cooper(sources: Sources) -> dict[str, Any]:
    """Return the Weldon Cooper Center's projection of the state's total."""
    frame = sources.csv(nation.PROJECTIONS)
    years = (2030, 2040, 2050)
    totals = to_array(frame[frame["state_fips"] == STATE_FIPS], "population", year=years)
    return {
        "name": "Weldon Cooper Center, July 2024",
        "totals": {str(year): round(total) for year, total in zip(years, totals, strict=True)},
    }
