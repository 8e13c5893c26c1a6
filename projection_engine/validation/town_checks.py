"""Compare our town totals with those that MAPC and the City of Boston published."""

from collections.abc import Iterator

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.build.sources.folder import quoted_from
from projection_engine.methods import METHODS
from projection_engine.methods.boston_gross import BOSTON_GROSS
from projection_engine.results.report_checks import Comparison
from projection_engine.results.result import project
from projection_engine.scenarios.scenario import Scenario
from projection_engine.validation.launches import Launches

_LAUNCH, _YEARS = 2010, (2020, 2030)
# Whether a method made the metro area's figures, its towns, and why totals and towns differ.
_PUBLISHED = {
    "mapc-2014": (
        True,
        "MAPC's 164 towns",
        (
            "Our moves are estimated from the state's surveys of 2007-10, with no trend. MAPC had "
            "its region's own for 2006-10, and published its Stronger Region scenario, whose "
            "trends are not printed."
        ),
        (
            "Partly the gap in the total. MAPC had town deaths and five-year ages in 2000, and "
            "adjusted towns by hand. We have town births and eight age bands, and adjust none."
        ),
    ),
    "umdi-2013": (
        False,
        "the other 187 towns",
        (
            "UMDI had each region's migration from survey microdata. Ours is estimated from the "
            "state's."
        ),
        "UMDI had town deaths and five-year ages in 2000. We have town births and eight age bands.",
    ),
}


def published_town_checks(launches: Launches) -> list[Comparison]:
    """Compare town totals with MAPC's of 2014, which include UMDI's outside its area."""
    return [check for method in _PUBLISHED for check in _town_totals(launches, method)]


def _town_totals(launches: Launches, method: str) -> Iterator[Comparison]:
    """Yield a method's total and its median town differences, for each published year."""
    in_metro, towns, total_cause, town_cause = _PUBLISHED[method]
    sources, dataset = launches.sources, launches.dataset(_LAUNCH, as_of=_LAUNCH)
    chosen = dataset.grid("decade_areas")["metro"] == in_metro
    totals = METHODS[method].baseline(dataset, {}).population.sum(axis=(2, 3))
    published = sources.csv("published/town_projections_2014.csv")
    for year in _YEARS:
        ours: Floats = totals[dataset.years.index(year), chosen]
        theirs = sources.by_town(published, f"pop_{year}")[chosen]
        last, sums = year == _YEARS[-1], (float(ours.sum()), float(theirs.sum()))
        yield Comparison(method, f"Total of {towns}, {year}", *sums, total_cause, headline=last)
        percent = 100 * (ours / theirs - 1)
        for kind, differences in (("", percent), ("absolute ", np.abs(percent))):
            subject = f"Median {kind}difference of {towns}, {year}"
            median = float(np.median(differences))
            yield Comparison(
                method,
                subject,
                median,
                None,
                town_cause,
                decimals=1,
                unit="%",
                headline=last and bool(kind),
            )


def boston_checks(launches: Launches) -> list[Comparison]:
    """Compare the Boston method's total for the city with its report's."""
    report = quoted_from("boston-gross")
    # The report did not align 2010-15 to the estimates, so neither does this launch.
    dataset = launches.dataset(report["launch_year"], as_of=report["launch_year"])
    result = project(Scenario(method=BOSTON_GROSS.name), dataset)
    city = result.place(report["place"])
    return [
        Comparison(
            BOSTON_GROSS.name,
            f"{city.name}, {report['year']}",
            float(result.population(city)[dataset.years.index(report["year"])].sum()),
            report["projected"],
            "We lack the report's microdata. Our rates carry on the city's migration of 2000-10; "
            "the report's are of 2007-14, when it grew much faster, and overlap the years "
            "projected.",
            headline=True,
        )
    ]
