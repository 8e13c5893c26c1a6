"""The Boston method against its report."""

from projection_engine.build.sources.folder import quoted_from
from projection_engine.methods.boston_gross import BOSTON_GROSS
from projection_engine.results.report_checks import Comparison
from projection_engine.results.result import project
from projection_engine.scenarios.scenario import Scenario
from projection_engine.validation.launches import Launches


def checks(launches: Launches) -> list[Comparison]:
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
