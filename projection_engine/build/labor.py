"""Estimate labor force participation by town, sex and age, and who lives alone."""

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES, Floats, Grouping, ratio
from projection_engine.build import group_quarters
from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import AGES, SEX_AND_AGE, Sources, in_groups, to_array
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.dataset.tables.labor import WORKING_AGE
from projection_engine.demography.fitting import band_of
from projection_engine.labor.model import of_working_age, with_odds

STATE_RATES = "labor/acs_participation_2005_2018.csv"
_TOWN_RATES = "towns/acs_shares_2019_2023.csv"
_STATE_YEARS = (2016, 2017, 2018)
_TOWN_YEAR = 2021  # the middle of the towns' survey
_TREND_YEARS = (2015, 2025, 2035)
_REGION_BANDS = (15, 25, 55, 65)
_HALF_WEIGHT_RECORDS = 200  # of a region's sex and age band
_HALF_WEIGHT_ADULTS = 4000  # in a town, where the survey's error is as large as towns' differences
_IS_STUDENT_AGE = (AGES.lower >= 15) & (AGES.lower < 25)
_ROUNDS = 30


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return the tables, or none for a dataset as of a year before their sources."""
    sources, year = base.sources, base.launch_year
    if not sources.has(_TOWN_RATES):
        return []
    quarters = group_quarters.estimate(base)
    at_home = (base.launch - quarters) * of_working_age(AGES)
    # The rest of those in group quarters are mostly in prisons and nursing homes.
    students, adults = quarters * _IS_STUDENT_AGE, (at_home + quarters * (AGES.lower >= 15))

    def odds_since(start: float, end: float) -> Floats:
        return _odds(_national_rates(sources, end)) / _odds(_national_rates(sources, start))

    state = with_odds(_state_rates(sources), odds_since(np.mean(_STATE_YEARS).item(), _TOWN_YEAR))
    surveyed = sources.by_town(sources.csv(_TOWN_RATES), "labour_force_share") * adults.sum((1, 2))

    def expected(student_rate: float) -> tuple[Floats, Floats]:
        """Return the regions' household rates, and the labor force that they give each town."""
        rates = _regional(sources, at_home, state * adults.sum(0) - student_rate * students.sum(0))
        return rates, (rates * at_home + student_rate * students).sum(axis=(1, 2))

    def miss(student_rate: float) -> float:
        gaps = (surveyed - expected(student_rate)[1]) / adults.sum(axis=(1, 2))
        return float(np.cov(gaps, aweights=np.sqrt(adults.sum(axis=(1, 2)))))

    # No source has dormitories' own rate, so it is the one that best fits the college towns.
    student_rate = min(np.arange(0.1, 0.7, 0.02).tolist(), key=miss)
    rates, usual = expected(student_rate)
    size = adults.sum(axis=(1, 2))
    wanted = usual + (surveyed - usual) * size / (size + _HALF_WEIGHT_ADULTS)
    in_quarters = student_rate * _IS_STUDENT_AGE * np.ones_like(rates)
    both, weights = np.stack([rates, in_quarters], axis=1), np.stack([at_home, students], axis=1)
    for _ in range(_ROUNDS):
        reached, room = (both * weights).sum(axis=(1, 2, 3)), weights.sum(axis=(1, 2, 3))
        both = with_odds(both, (_odds(wanted / room) / _odds(reached / room))[:, None, None, None])
    both = with_odds(both, odds_since(_TOWN_YEAR, year))

    trend = np.stack([odds_since(year, later) for later in _TREND_YEARS])
    fitted = (
        "American Community Survey: the state's rates, fitted to its regions (PUMS, recoded by "
        "MAPC) and its towns"
    )
    return [
        (
            Grid("participation", {"in_households": both[:, 0], "in_group_quarters": both[:, 1]}),
            TableInfo(fitted, "2015-2023", "estimate"),
        ),
        (
            Grid(
                "participation_trend",
                {"factor": np.insert(trend, 1, 1.0, axis=0)},
                (_TREND_YEARS[0], year, *_TREND_YEARS[1:]),
            ),
            TableInfo(
                "Bureau of Labor Statistics, national projections", "2015-2035", "assumption"
            ),
        ),
        (
            Grid("living_alone_rates", {"rate": _living_alone(sources)}),
            TableInfo("American Community Survey PUMS, recoded by MAPC", "2015-2019", "estimate"),
        ),
    ]


def _odds(rates: Floats) -> Floats:
    return rates / (1 - rates)


def _pums(sources: Sources) -> pd.DataFrame:
    return sources.csv("labor/pums_participation_by_rpa.csv")


def _state_rates(sources: Sources) -> Floats:
    """Return rates by (sex, age) from 16 on. PUMS shapes the survey's wide bands."""
    frame = sources.csv(STATE_RATES)
    rows = frame[(frame["area"] == "Massachusetts") & frame["year"].isin(_STATE_YEARS)]
    bands, singles = sorted(rows["age_from"].unique()), np.arange(AGES.open_age + 1)
    workers, everyone = (
        to_array(rows, column, sex=SEXES, age_from=bands)
        for column in ("labor_force", "population")
    )
    pums = _pums(sources).groupby(["sex", "age"])[["labor_force", "population"]].sum()
    by_group = (pums["labor_force"] / pums["population"]).unstack().reindex(columns=AGES.lower)
    shape = by_group.fillna(0).loc[list(SEXES)].to_numpy()[:, singles // AGES.width]

    people = census.county_single_years(sources, "2020-04-01").sum(axis=0) * (
        singles >= WORKING_AGE
    )
    in_band = np.equal.outer(band_of(singles, bands), np.arange(len(bands)))
    level = workers / everyone * (people @ in_band) / ((people * shape) @ in_band)
    return ratio(in_groups(people * shape * (level @ in_band.T)), in_groups(people))


def _national_rates(sources: Sources, year: float) -> Floats:
    """Return the BLS's rates by (sex, age), on a straight line between its years."""
    frame = sources.csv("labor/bls_participation_2005_2035.csv")
    rows = frame[frame["age_to"].notna() | (frame["age_from"] > WORKING_AGE)]
    bands = sorted(rows["age_from"].unique())
    weights = [np.interp(year, _TREND_YEARS, one) for one in np.eye(len(_TREND_YEARS))]
    by_year = [to_array(rows, f"rate_{y}", sex=SEXES, age_from=bands) for y in _TREND_YEARS]
    return np.tensordot(weights, by_year, 1)[:, band_of(AGES.lower + 1, bands)] / 100


def _regional(sources: Sources, at_home: Floats, workers: Floats) -> Floats:
    """Return each town's region's household rates, which give the state's `workers` by (sex, age).

    A region with no records, as MAPC's is, takes up the difference.
    """
    state, pums = ratio(workers, at_home.sum(axis=0)), _pums(sources)
    pums["band"] = band_of(pums["age"].to_numpy(), _REGION_BANDS)
    sex = pums["sex"].map(SEXES.index).to_numpy()
    pums["expected"] = pums["population"] * state[sex, pums["age"].to_numpy() // AGES.width]
    names, region_of = np.unique(sources.towns["rpa"].to_numpy(str), return_inverse=True)
    cells = pd.MultiIndex.from_product([names, SEXES, range(len(_REGION_BANDS))])
    sums = pums.groupby(["rpa", "sex", "band"]).sum().reindex(cells)
    seen, usual = (sums[c] / sums["population"] for c in ("labor_force", "expected"))
    weight = sums["records"] / (sums["records"] + _HALF_WEIGHT_RECORDS)
    odds = ((_odds(seen.to_numpy()) / _odds(usual.to_numpy())) ** weight.to_numpy()).reshape(
        len(names), len(SEXES), -1
    )

    regions, band = Grouping(region_of, len(names)), band_of(AGES.lower, _REGION_BANDS)
    in_band = np.equal.outer(band, np.arange(len(_REGION_BANDS)))
    people, unknown = regions.sum(at_home), np.isnan(odds)
    odds = np.nan_to_num(odds, nan=1.0)
    for _ in range(_ROUNDS):
        reached = (with_odds(state, odds[..., band]) * people).sum(axis=0) @ in_band
        room = people.sum(axis=0) @ in_band
        odds *= np.where(unknown, _odds(workers @ in_band / room) / _odds(reached / room), 1)
    return regions.spread(with_odds(state, odds[..., band]))


def _living_alone(sources: Sources) -> Floats:
    """Return the share of people in households who live alone, by (sex, age)."""
    roles = sources.csv("households/pums_2015_2019_roles.csv")
    alone = roles.assign(people=roles["people"] * roles["role"].str.startswith("lives_alone"))
    return to_array(alone, "people", **SEX_AND_AGE) / to_array(roles, "people", **SEX_AND_AGE)
