"""Estimate how each group's cohorts change, from estimates that share one way of coding race."""

import numpy as np

from projection_engine.arrays import SEXES, Floats, ratio
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.gross_migration import international
from projection_engine.build.sources import census, nation
from projection_engine.build.sources.folder import AGES, STATE_FIPS, Sources, exists_by
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.demography.fitting import shrunk_ratio
from projection_engine.race.model import aged_one_step, without_other

_ESTIMATE_COLUMNS = ("NHWA", "NHBA", "NHIA", "NHAA", "NHNA", "NHTOM", "H")
_COUNT_COLUMNS = ("white", "black", "aian", "asian", "nhpi", "two", "hisp", "other")
_JULY_2010, _JULY_2015 = 3, 8  # the file's YEAR codes
_HALF_WEIGHT_PEOPLE = 200
_NATIONAL_FILE = "nation/census_projections_2023.csv.gz"
_NATIONAL_CODES = ((1, 1), (1, 2), (1, 3), (1, 4), (1, 5), (1, 6), (2, 0))  # ORIGIN and RACE
_NATIONAL_SEXES = (2, 1)  # female, male
_NATIONAL_YEARS = (2025, 2030)
# Past this age, the groups' unequal death rates hide their migration.
_OLDEST_MEASURED = 39
_MEASURED = slice(1, (_OLDEST_MEASURED + 1) // AGES.width)


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return the tables by race, or nothing for a launch other than 2020."""
    if base.launch_year != 2020:
        return []
    sources = base.sources
    earlier, later = _estimates(sources, _JULY_2010), _estimates(sources, _JULY_2015)
    expected = aged_one_step(earlier, AGES)
    expected *= ratio(later.sum(axis=1), expected.sum(axis=1))[:, None]
    state = shrunk_ratio(later.sum(axis=0), expected.sum(axis=0), _HALF_WEIGHT_PEOPLE)
    change = shrunk_ratio(later, expected, _HALF_WEIGHT_PEOPLE, state)

    at_launch = aged_one_step(later + 0.5, AGES) * change
    adults, everyone = (
        np.stack([census.town_counts_2020(sources, f"{who}_{g}") for g in _COUNT_COLUMNS], axis=-1)
        for who in ("vap", "pop")
    )
    counts = without_other(sources.counties.sum(everyone))
    residents = at_launch * (counts / at_launch.sum(axis=(2, 3)))[..., None, None]
    return [
        (
            Grid("race_counts", {"children": everyone - adults, "adults": adults}),
            TableInfo("US Census Bureau, P.L. 94-171 file", "2020", "count"),
        ),
        (
            Grid(
                "race_ages",
                {"share": at_launch / at_launch.sum(1, keepdims=True), "change": change},
            ),
            TableInfo("US Census Bureau, Vintage 2015 county estimates", "2010-2015", "estimate"),
        ),
        *_immigrants(sources, residents, expected, later),
    ]


def _immigrants(
    sources: Sources, residents: Floats, expected: Floats, later: Floats
) -> list[tuple[Grid, TableInfo]]:
    """Estimate the groups of each county's arrivals from abroad, as the mean of two estimates.

    The national one misses the state's own streams. The state's own mistakes a group's moves
    between states for immigration. Nothing says which is nearer, so they weigh the same.
    Both settle immigrants where their group lives.
    """
    if not all(exists_by(name, sources.as_of) for name in (_NATIONAL_FILE, "nation/cbo_")):
        return []
    national = _mix(residents * _national_arrival_rates(sources))
    arrivals = _net_arrivals(sources, later.sum(axis=1))[..., _MEASURED]
    by_group = arrivals_by_group(arrivals, expected[..., _MEASURED], later[..., _MEASURED])
    own = _settled(residents, arrivals, by_group)
    source = (
        "US Census Bureau, 2023 national projections, county estimates and 2020 counts; "
        "Congressional Budget Office death rates"
    )
    grid = Grid(
        "race_immigrants",
        {"share": _small_groups_shrunk((national + own) / 2, residents, arrivals)},
    )
    return [(grid, TableInfo(source, "2010-2030", "estimate"))]


def arrivals_by_group(arrivals: Floats, expected: Floats, later: Floats) -> Floats:
    """Split the state's net arrivals from abroad by group, from its cohorts' gains.

    `expected` has the people if every group's cohort had changed alike. Deaths and moves between
    states are taken to do just that, so what a group has beyond it came from abroad. Counties are
    summed, as their own gains are mixed with moves within the state.
    """
    by_group = arrivals[:, None] * _mix(expected) + later - expected
    return np.maximum(by_group.sum(axis=(0, 2, 3)), 0)


def _net_arrivals(sources: Sources, people: Floats) -> Floats:
    """Return 2010-15's net arrivals from abroad by (county, sex, age), at the ACS's ages."""
    by_age = international(sources, 2020, people)["immigration"]
    net = census.april_to_april(sources, "INTERNATIONALMIG", 2010)
    return by_age * ratio(net, by_age.sum(axis=(1, 2)))[:, None, None]


def _settled(residents: Floats, arrivals: Floats, by_group: Floats) -> Floats:
    """Reweight the residents' groups until the measured ages' arrivals add up to `by_group`."""
    mix = _mix(residents)
    for _ in range(100):
        mix = _mix(mix * ratio(by_group, _state_totals(mix, arrivals))[:, None, None])
    return mix


def _small_groups_shrunk(mix: Floats, residents: Floats, arrivals: Floats) -> Floats:
    """Draw a group with few arrivals down toward its share of residents.

    An excess of a few dozen people is noise, yet taking it away in every period drains the group.
    """
    estimated, alike = _state_totals(mix, arrivals), _state_totals(_mix(residents), arrivals)
    shrunk = alike * shrunk_ratio(estimated, alike, _HALF_WEIGHT_PEOPLE)
    return _mix(mix * np.minimum(ratio(shrunk, estimated), 1)[:, None, None])


def _state_totals(mix: Floats, arrivals: Floats) -> Floats:
    """Return the state's arrivals of the measured ages, by group."""
    totals: Floats = (mix[..., _MEASURED] * arrivals[:, None]).sum(axis=(0, 2, 3))
    return totals


def _mix(people: Floats) -> Floats:
    """Return each group's share of its cell."""
    return ratio(people, people.sum(axis=1, keepdims=True))


def _national_arrival_rates(sources: Sources) -> Floats:
    """Return a period's arrivals from abroad per resident at its end, by (group, sex, age).

    They are a cohort's growth, plus its deaths at the rates of all groups together. That is net
    of emigrants, who are mostly earlier immigrants and are taken to have the same groups.
    """
    first, last = _NATIONAL_YEARS
    years, width = range(first, last), AGES.width
    start, end = _national(sources, first), _national(sources, last)
    staying = 1 - nation.cbo_death_rates(sources, years)
    stayers = start[..., : _OLDEST_MEASURED + 1 - width]
    for year, rates in enumerate(staying):
        stayers = stayers * rates[:, year : year + stayers.shape[-1]]

    def in_groups(single_years: Floats) -> Floats:
        return single_years.reshape(*single_years.shape[:-1], -1, width).sum(axis=-1)

    residents = in_groups(end[..., width : _OLDEST_MEASURED + 1])
    measured = np.maximum(1 - in_groups(stayers) / residents, 0)
    # Children under 5 and older people take the nearest measured rates.
    return np.pad(measured, [(0, 0), (0, 0), (1, len(AGES) - 1 - measured.shape[-1])], "edge")


def _national(sources: Sources, year: int) -> Floats:
    """Return the nation's projected people by (group, sex, single year)."""
    frame = sources.csv(_NATIONAL_FILE)
    rows = frame[(frame["SERIES"] == "main") & (frame["YEAR"] == year)]
    people = rows.set_index(["ORIGIN", "RACE", "SEX"]).filter(regex=r"^POP_\d+$")
    keys = [(*codes, sex) for codes in _NATIONAL_CODES for sex in _NATIONAL_SEXES]
    return people.loc[keys].to_numpy(dtype=np.float64).reshape(len(_NATIONAL_CODES), len(SEXES), -1)


def _estimates(sources: Sources, year_code: int) -> Floats:
    """Read the Census Bureau's estimates by (county, group, sex, age)."""
    frame = sources.csv("counties/race_age_sex_2010_2015.csv")
    rows = frame[frame["YEAR"] == year_code].assign(county_fips=STATE_FIPS * 1000 + frame["COUNTY"])
    groups = range(1, len(AGES) + 1)
    cells = [
        [sources.by_county(rows, f"{group}_{sex.upper()}", AGEGRP=groups) for sex in SEXES]
        for group in _ESTIMATE_COLUMNS
    ]
    return np.moveaxis(np.array(cells), 2, 0)
