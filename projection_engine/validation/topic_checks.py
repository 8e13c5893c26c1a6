"""Compare our households, seasonal homes and labor force with published figures."""

from collections.abc import Iterator

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.build.housing.headship import HOUSEHOLDS_2020
from projection_engine.build.labor import STATE_RATES
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import quoted_from
from projection_engine.dataset.folder import bundled_dataset
from projection_engine.housing.model import heads
from projection_engine.labor.model import Participation
from projection_engine.methods.parts.group_quarters import in_group_quarters
from projection_engine.results.report_checks import Comparison
from projection_engine.results.result import Result, project
from projection_engine.scenarios.scenario import Scenario
from projection_engine.validation.launches import Launches

HOUSEHOLDS = "households"
LABOR_FORCE = "labor force"
_LABOR_YEAR, _CENSUSES = 2018, (2010, 2020)
_LARGE_TOWN = 10_000


def household_checks(launches: Launches) -> list[Comparison]:
    """Compare the household model with the 2020 census, MAPC's households and UMDI's homes."""
    from_2010 = project(Scenario(method="mapc-2014"), launches.dataset(2010, as_of=2010))
    return [_old_headship(from_2010), *_against_mapc(launches, from_2010), *_seasonal(from_2010)]


def _old_headship(from_2010: Result) -> Comparison:
    """Compare the households that 2010 headship rates give in 2020 with the census."""
    bundled = bundled_dataset()
    at_home = (bundled.launch - bundled.grid("group_quarters")["population"]).sum(axis=1)
    ours = np.einsum("tnaf,ta->", heads(from_2010.dataset.grid("headship")), at_home)
    cause = (
        "Adults, the young most of all, formed fewer households. The bundled rates are calibrated."
    )
    subject = "The state's households in 2020 at 2010 headship, against the census"
    return Comparison(HOUSEHOLDS, subject, float(ours), HOUSEHOLDS_2020, cause)


def _against_mapc(launches: Launches, result: Result) -> Iterator[Comparison]:
    """Yield our households beside MAPC's, with our people scaled to its town totals."""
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
            HOUSEHOLDS,
            f"MAPC's 164 towns in {year}, from its town totals and our ages",
            float(ours.sum()),
            float(theirs.sum()),
            "Our ages are not MAPC's, and its scenario let headship change.",
        )
        median = float(np.median(100 * (ours / theirs - 1)))
        cause = "We use each town's own headship, and MAPC the region's."
        yield Comparison(
            HOUSEHOLDS, f"Median town's difference, {year}", median, None, cause, 1, "%"
        )


def _seasonal(result: Result) -> Iterator[Comparison]:
    """Yield our seasonal homes in 2010 beside the published figures."""
    printed = quoted_from("housing")
    seasonal, units = result.homes.stock.seasonal, result.dataset.grid("housing_units")["units"]
    cause = "Ours are all unoccupied homes above normal vacancy, so they take in other empty ones."
    for name, theirs in printed["seasonal_units_2010"].items():
        place = result.place(name)
        subject = f"Seasonal homes in {place.name}, 2010"
        yield Comparison(HOUSEHOLDS, subject, float(seasonal[place.towns].sum()), theirs, cause)
    for name, theirs in printed["seasonal_percent_2010"].items():
        place = result.place(name)
        ours = float(100 * seasonal[place.towns].sum() / units[place.towns].sum())
        subject = f"Seasonal share of homes in {place.name}, 2010"
        yield Comparison(HOUSEHOLDS, subject, ours, theirs, cause, unit="%")


def labor_force_checks(launches: Launches) -> list[Comparison]:
    """Compare the 2018 labor force with the state's ACS total and the towns' LAUS figures.

    The bundled rates are applied to the towns between their censuses, at the counties' ages.
    """
    sources, dataset = launches.sources, bundled_dataset()
    elapsed = (_LABOR_YEAR - _CENSUSES[0]) / (_CENSUSES[1] - _CENSUSES[0])
    between = (1 - elapsed) * census.town_ages_2010(sources) + elapsed * dataset.launch
    people = sources.counties.control(between, census.county_ages(sources, _LABOR_YEAR))
    cells = Participation(dataset).labor_force(
        people, in_group_quarters(dataset, people), _LABOR_YEAR
    )
    ours = cells.sum(axis=(1, 2))

    acs = sources.csv(STATE_RATES).query(f"area == 'Massachusetts' and year == {_LABOR_YEAR}")
    laus = sources.csv("labor/laus_towns.csv").query(f"year == {_LABOR_YEAR}").set_index("town_id")
    theirs = laus["labor_force"].reindex(sources.towns["town_id"]).to_numpy(dtype=np.float64)
    listed = ~np.isnan(theirs)
    gaps, size = 100 * np.abs(ours / theirs - 1), people.sum(axis=(1, 2))
    by_size = {"towns": listed, "towns of 10,000 or more": listed & (size >= _LARGE_TOWN)}
    shared_out = "LAUS shares each labor market among its towns, and is itself an estimate."
    return [
        Comparison(
            LABOR_FORCE,
            f"The state in {_LABOR_YEAR}, against the ACS",
            float(ours.sum()),
            float(acs["labor_force"].sum()),
            "Not independent: our rates are fitted to this survey, and to its later years.",
        ),
        Comparison(
            LABOR_FORCE,
            f"The {listed.sum()} towns that LAUS lists for {_LABOR_YEAR}",
            float(ours[listed].sum()),
            float(theirs[listed].sum()),
            "LAUS rests on another survey, the Current Population Survey.",
        ),
        *(
            Comparison(
                LABOR_FORCE, f"Median gap from LAUS, {name}", median, None, shared_out, 1, "%"
            )
            for name, towns in by_size.items()
            for median in [float(np.median(gaps[towns]))]
        ),
    ]
