"""The 2013 and 2015 methods beside their reports' regional tables."""

from collections.abc import Iterator

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.build.sources.folder import quoted_from
from projection_engine.results.profile import regional_components
from projection_engine.results.report_checks import Comparison
from projection_engine.results.result import Result, project
from projection_engine.scenarios.scenario import Scenario
from projection_engine.validation import vital
from projection_engine.validation.launches import Launches

_LAUNCH = 2010
_STATE_TOLERANCE = 0.03


def checks(launches: Launches) -> list[Comparison]:
    # Only the 2015 report aligned its first period.
    unaligned = project(Scenario(method="umdi-2013"), launches.dataset(_LAUNCH, _LAUNCH))
    aligned = project(Scenario(method="umdi-2015"), launches.dataset(_LAUNCH, 2015))
    return [
        _state(unaligned, 2030, quoted_from("umdi-2013")["state_2030"]),
        *_regions(unaligned, 2030),
        *(_state(aligned, year, _regions_summed("umdi-2015", year)) for year in (2020, 2035)),
        *vital.checks(aligned, _vital_events("umdi-2015"), launches.sources),
        *_regions(aligned, 2020),
        *_regions(aligned, 2035),
    ]


def _regions_summed(method: str, year: int) -> float:
    quoted = quoted_from(method)
    at = quoted["end_years"].index(year)
    return float(sum(table["end"][at] for table in quoted["regions"].values()))


def _vital_events(method: str) -> dict[str, Floats]:
    tables = quoted_from(method)["regions"].values()
    return {term: np.sum([t[term] for t in tables], axis=0) for term in ("births", "deaths")}


def _state(result: Result, year: int, theirs: float) -> Comparison:
    ours = float(result.people.totals[result.dataset.years.index(year)].sum())
    slugs = list(quoted_from(result.scenario.method)["regions"])
    return Comparison(
        result.scenario.method,
        f"{result.dataset.places.state.name}, {year}",
        ours,
        theirs,
        f"{_cause(result, slugs, year)} We lack their microdata and town deaths.",
        target=f"within {_STATE_TOLERANCE:.0%}",
        met=abs(ours / theirs - 1) <= _STATE_TOLERANCE,
        headline=True,
    )


def _regions(result: Result, year: int) -> Iterator[Comparison]:
    method = result.scenario.method
    quoted = quoted_from(method)
    for slug, table in quoted["regions"].items():
        place = result.place(f"region:{slug}")
        ours = float(result.population(place)[result.dataset.years.index(year)].sum())
        theirs = table["end"][quoted["end_years"].index(year)]
        yield Comparison(
            method, f"{place.name}, {year}", ours, theirs, _cause(result, [slug], year)
        )


def _cause(result: Result, slugs: list[str], year: int) -> str:
    """The difference, split by our components less the report's from the launch to this year."""
    quoted = quoted_from(result.scenario.method)
    within = [_LAUNCH < end <= year for end in quoted["end_years"]]
    births = deaths = people = 0
    for slug in slugs:
        ours = regional_components(result, result.place(f"region:{slug}"))
        ours = ours[ours["end_year"] <= year]
        theirs = {term: np.array(row)[within] for term, row in quoted["regions"][slug].items()}
        births += ours["births"].sum() - theirs["births"].sum()
        deaths += ours["deaths"].sum() - theirs["deaths"].sum()
        people += ours["end"].iloc[-1] - theirs["end"][-1]
    gaps = {"births": births, "deaths": deaths, "net migration": people - births + deaths}
    listed = ", ".join(f"{term} {round(int(gap), -2):+,}" for term, gap in gaps.items())
    return f"Ours less theirs: {listed}."
