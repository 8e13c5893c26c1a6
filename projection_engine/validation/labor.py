"""The labor force against the state's ACS total and the towns' LAUS figures, both for 2018."""

import numpy as np

from projection_engine.build.labor import STATE_RATES
from projection_engine.build.sources import census
from projection_engine.dataset.folder import bundled_dataset
from projection_engine.labor.model import Participation
from projection_engine.methods.parts.group_quarters import in_group_quarters
from projection_engine.results.report_checks import Comparison
from projection_engine.validation.launches import Launches

SUBJECT = "labor force"
_YEAR, _CENSUSES = 2018, (2010, 2020)
_LARGE_TOWN = 10_000


def checks(launches: Launches) -> list[Comparison]:
    """Apply the bundled rates to 2018: the towns between their censuses, at the counties' ages."""
    sources, dataset = launches.sources, bundled_dataset()
    elapsed = (_YEAR - _CENSUSES[0]) / (_CENSUSES[1] - _CENSUSES[0])
    between = (1 - elapsed) * census.town_ages_2010(sources) + elapsed * dataset.launch
    people = sources.counties.control(between, census.county_ages(sources, _YEAR))
    cells = Participation(dataset).labor_force(people, in_group_quarters(dataset, people), _YEAR)
    ours = cells.sum(axis=(1, 2))

    acs = sources.csv(STATE_RATES).query(f"area == 'Massachusetts' and year == {_YEAR}")
    laus = sources.csv("labor/laus_towns.csv").query(f"year == {_YEAR}").set_index("town_id")
    theirs = laus["labor_force"].reindex(sources.towns["town_id"]).to_numpy(dtype=np.float64)
    listed = ~np.isnan(theirs)
    gaps, size = 100 * np.abs(ours / theirs - 1), people.sum(axis=(1, 2))
    by_size = {"towns": listed, "towns of 10,000 or more": listed & (size >= _LARGE_TOWN)}
    shared_out = "LAUS shares each labor market among its towns, and is itself an estimate."
    return [
        Comparison(
            SUBJECT,
            f"The state in {_YEAR}, against the ACS",
            float(ours.sum()),
            float(acs["labor_force"].sum()),
            "Not independent: our rates are fitted to this survey, and to its later years.",
        ),
        Comparison(
            SUBJECT,
            f"The {listed.sum()} towns that LAUS lists for {_YEAR}",
            float(ours[listed].sum()),
            float(theirs[listed].sum()),
            "LAUS rests on another survey, the Current Population Survey.",
        ),
        *(
            Comparison(SUBJECT, f"Median gap from LAUS, {name}", median, None, shared_out, 1, "%")
            for name, towns in by_size.items()
            for median in [float(np.median(gaps[towns]))]
        ),
    ]
