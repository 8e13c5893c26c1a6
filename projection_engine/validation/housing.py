"""The household model against the 2020 census, MAPC's households and UMDI's seasonal homes."""

from collections.abc import Iterator

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.build.housing.headship import HOUSEHOLDS_2020
from projection_engine.build.sources.folder import quoted_from
from projection_engine.dataset.folder import bundled_dataset
from projection_engine.housing.model import heads
from projection_engine.results.report_checks import Comparison
from projection_engine.results.result import Result, project
from projection_engine.scenarios.scenario import Scenario
from projection_engine.validation.launches import Launches

SUBJECT = "households"
_WITHIN = 0.03


def checks(launches: Launches) -> list[Comparison]:
    from_2010 = project(Scenario(method="mapc-2014"), launches.dataset(2010, as_of=2010))
    return [_old_headship(from_2010), *_against_mapc(launches, from_2010), *_seasonal(from_2010)]


def _old_headship(from_2010: Result) -> Comparison:
    bundled = bundled_dataset()
    at_home = (bundled.launch - bundled.grid("group_quarters")["population"]).sum(axis=1)
    ours = np.einsum("tnaf,ta->", heads(from_2010.dataset.grid("headship")), at_home)
    cause = (
        "Adults, the young most of all, formed fewer households. The bundled rates are calibrated."
    )
    subject = "The state's households in 2020 at 2010 headship, against the census"
    return Comparison(SUBJECT, subject, float(ours), HOUSEHOLDS_2020, cause)


def _against_mapc(launches: Launches, result: Result) -> Iterator[Comparison]:
    sources, dataset = launches.sources, result.dataset
    metro = dataset.grid("decade_areas")["metro"] > 0
    published = sources.csv("published/town_projections_2014.csv")
    for year in (2020, 2030):
        people: Floats = result.run.ledger.population[dataset.years.index(year)]
        scale = sources.by_town(published, f"pop_{year}") / people.sum(axis=(1, 2))
        households = result.homes.model.households(people * scale[:, None, None], year)
        ours = households.sum(axis=(1, 2, 3))[metro]
        column = sources.by_town(published.fillna(0), f"households_{year}")
        theirs = column[metro]
        yield Comparison(
            SUBJECT,
            f"MAPC's 164 towns in {year}, from its town totals and our ages",
            float(ours.sum()),
            float(theirs.sum()),
            "Our ages are not MAPC's, and its scenario let headship change.",
            target="within 3%",
            met=bool(abs(ours.sum() / theirs.sum() - 1) <= _WITHIN),
        )
        median = float(np.median(100 * (ours / theirs - 1)))
        cause = "We use each town's own headship, and MAPC the region's."
        yield Comparison(SUBJECT, f"Median town's difference, {year}", median, None, cause, 1, "%")


def _seasonal(result: Result) -> Iterator[Comparison]:
    printed = quoted_from("housing")
    seasonal, units = result.homes.stock.seasonal, result.dataset.grid("housing_units")["units"]
    cause = "Ours are all unoccupied homes above normal vacancy, so they take in other empty ones."
    for name, theirs in printed["seasonal_units_2010"].items():
        place = result.place(name)
        subject = f"Seasonal homes in {place.name}, 2010"
        yield Comparison(SUBJECT, subject, float(seasonal[place.towns].sum()), theirs, cause)
    for name, theirs in printed["seasonal_percent_2010"].items():
        place = result.place(name)
        ours = float(100 * seasonal[place.towns].sum() / units[place.towns].sum())
        subject = f"Seasonal share of homes in {place.name}, 2010"
        yield Comparison(SUBJECT, subject, ours, theirs, cause, unit="%")
