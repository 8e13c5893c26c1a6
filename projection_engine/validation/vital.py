"""Why our births and deaths from a 2010 launch differ from the 2015 report's."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from projection_engine.arrays import FEMALE, Floats
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import Sources
from projection_engine.dataset.model import Grid
from projection_engine.methods.parts.vital import town_birth_rates, town_death_rates
from projection_engine.results.report_checks import Comparison
from projection_engine.results.result import Result, project

_MOTHERS = (15, 44)
_YOUNGER = 2


def checks(result: Result, theirs: Mapping[str, Floats], sources: Sources) -> list[Comparison]:
    """`theirs` has the state's births and deaths by period. Only the first period is aligned."""
    dataset, count = result.dataset, len(theirs["births"])
    table = result.table("components")
    ours = {term: table[term].to_numpy(float)[:count] for term in theirs}
    deaths = (town_death_rates(dataset) * dataset.launch).sum()
    causes = {
        "births": _births(result, ours["births"], theirs["births"]),
        "deaths": (
            f"The rates are fixed, and give {deaths:,.0f} a year at the launch. The report prints "
            "no deaths by age, so we cannot split the gap."
        ),
    }
    start, middle, end = dataset.years[1], dataset.years[2], dataset.years[count]
    return [
        Comparison(
            result.scenario.method,
            f"{dataset.places.state.name}, {term} from {start} to {end}",
            float(ours[term][1:].sum()),
            float(theirs[term][1:].sum()),
            f"{cause} From {start} to {middle} we have {ours[term][1]:,.0f} and the report "
            f"{theirs[term][1]:,.0f}; the Census Bureau recorded "
            f"{census.april_to_april(sources, term.upper(), start).sum():,.0f}.",
            headline=True,
        )
        for term, cause in causes.items()
    ]


def _births(result: Result, ours: Floats, theirs: Floats) -> str:
    dataset = result.dataset
    a_year = (town_birth_rates(dataset) * dataset.launch[:, FEMALE]).sum()
    women = result.population(dataset.places.state)[:, FEMALE] @ dataset.ages.coverage(*_MOTHERS)
    growth = ((women[:-1] + women[1:]) / 2 / women[0])[1 : len(ours)]
    level = dataset.step * a_year
    stages = [theirs[1:].sum(), level * len(growth), level * growth.sum(), ours[1:].sum()]
    from_level, from_number, from_mix = np.diff(stages).round(-2)
    return (
        f"The rates are fixed, and give {a_year:,.0f} a year at the launch. Of the gap, "
        f"{from_level:+,.0f} is that level, {from_number:+,.0f} is more women of 15 to 44, and "
        f"{from_mix:+,.0f} is their shift to the ages and regions where our rates are high. Our "
        f"age pattern is from later years, but mothers {_YOUNGER} years younger would change "
        f"births by only {round(_with_younger_mothers(result, len(ours)) - stages[-1], -2):+,.0f}."
    )


def _with_younger_mothers(result: Result, periods: int) -> float:
    """Births after the first period, from a shifted schedule with the same births at the launch."""
    dataset, part = result.dataset, _YOUNGER / result.dataset.step
    rates = dataset.grid("fertility")["rate"]
    women = dataset.places.counties.sum(dataset.launch[:, FEMALE])
    shifted = (1 - part) * rates + part * np.roll(rates, -1, axis=-1)
    shifted *= ((rates * women).sum(axis=1) / (shifted * women).sum(axis=1))[:, None]
    grids = {**dataset.grids, "fertility": Grid("fertility", {"rate": shifted})}
    rerun = project(result.scenario, replace(dataset, grids=grids))
    return float(rerun.table("components")["births"].iloc[1:periods].sum())
