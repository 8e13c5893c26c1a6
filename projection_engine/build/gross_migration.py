"""Estimate how often people move, and where to."""

from functools import lru_cache

import numpy as np

from projection_engine.arrays import Floats, Grouping
from projection_engine.build.sources import acs, census, irs, nation, towns
from projection_engine.build.sources.folder import AGES, Sources, in_groups
from projection_engine.build.town_factors import shrunk_survey_ratio

_IRS_FILE = "migration/irs_flows_2017_2018.xls"
_CBO_EMIGRATION_YEARS = range(2030, 2040)  # clear of the 2020s' surge and its reversal

_ACS_LINES = {
    "in_other_states": ("B07001", "Moved from different state"),
    "out_other_states": ("B07401", "Moved to different state"),
    "in_other_counties": ("B07001", "Moved from different county"),
    "out_other_counties": ("B07401", "Moved to different county"),
    "within_county": ("B07001", "Moved within same county"),
}
_MIN_ARRIVALS_PER_NET = 1.15  # some people leave every county for abroad
_FROM_ABROAD = ("B07001", "Moved from abroad")


def move_rates(sources: Sources, people: Floats) -> dict[str, Floats]:
    """Return the counties' annual move rates by age.

    The state's ACS rates are scaled for each county, by its IRS flows divided by the flows that
    those rates would give at its ages.
    """
    filed = {}
    if sources.has(_IRS_FILE):
        for way, sheet in (("in", "Inflow"), ("out", "Outflow")):
            flows = irs.county_flows(sources, sheet)
            filed[f"{way}_other_states"] = flows.other_states
            filed[f"{way}_other_counties"] = flows.other_counties
    rates = {}
    for flow, line in _ACS_LINES.items():
        schedule = _state_schedule(sources, *line)
        expected = (schedule * people).sum(axis=(1, 2))
        seen = filed.get(flow, expected)
        rates[flow] = schedule * (seen / seen.sum() / (expected / expected.sum()))[:, None, None]
    return rates


def international(sources: Sources, launch_year: int, people: Floats) -> dict[str, Floats]:
    """Return the ACS's immigrants, and emigration rates that match the decade's net migration."""
    halves = (launch_year - 10, launch_year - 5)
    net = np.sum([census.april_to_april(sources, "INTERNATIONALMIG", y) for y in halves], 0) / 10
    arrivals = _arrivals_from_abroad(sources, net)

    def rates_that_give(totals: Floats, schedule: Floats) -> Floats:
        return schedule * (totals / (schedule * people).sum(axis=(1, 2)))[:, None, None]

    emigrants = nation.cbo_emigrants(sources.uncut, _CBO_EMIGRATION_YEARS).sum(axis=0)
    leaving = emigrants / nation.cbo_population(sources.uncut, _CBO_EMIGRATION_YEARS).sum(axis=0)
    return {
        "immigration": people * rates_that_give(arrivals, _state_schedule(sources, *_FROM_ABROAD)),
        "emigration_rate": rates_that_give(arrivals - net, _along_cohorts(leaving)),
    }


def _arrivals_from_abroad(sources: Sources, net: Floats) -> Floats:
    """Share the state's arrivals a year by the counties' surveyed ones, shrunk toward their net."""
    state = acs.state_movers(sources, *_FROM_ABROAD, acs.mover_years(sources)).sum()
    weights = net
    if sources.has(towns.MOVERS):
        surveyed = sources.counties.sum(towns.movers(sources, "abroad"))
        weights = net * shrunk_survey_ratio(surveyed, net, Grouping.all_together(len(net)))
    return np.maximum(state * weights / weights.sum(), _MIN_ARRIVALS_PER_NET * net)


def destinations(sources: Sources, town_people: Floats) -> Floats:
    """Return the shares of each county's leavers who go to each other county.

    They come from IRS flows. Those too small to publish are spread by size and distance.
    """
    counties = sources.counties
    people = counties.sum(town_people)
    points = sources.towns[["lat", "lon"]].to_numpy()
    centers = counties.sum(points * town_people[:, None]) / people[:, None]
    centers[:, 1] *= np.cos(np.radians(centers[:, 0].mean()))
    squared = ((centers[:, None] - centers) ** 2).sum(axis=-1)

    nobody = np.zeros(counties.count)
    flows = irs.CountyFlows(nobody, nobody, np.zeros_like(squared))
    if sources.has(_IRS_FILE):
        flows = irs.county_flows(sources, "Outflow")
    hidden = (flows.by_county == 0) & (squared > 0)
    gravity = np.where(hidden, people / np.where(hidden, squared, 1), 0)
    unplaced = np.maximum(flows.other_counties - flows.by_county.sum(axis=1), 1)
    movers = flows.by_county + gravity * (unplaced / np.maximum(gravity.sum(axis=1), 1))[:, None]
    return movers / movers.sum(axis=1, keepdims=True)


def interstate_rates(sources: Sources, years: range) -> tuple[Floats, Floats]:
    """Return the state's annual rates of arrival from other states and of departure to them."""
    return (
        _state_schedule(sources, *_ACS_LINES["in_other_states"], years),
        _state_schedule(sources, *_ACS_LINES["out_other_states"], years),
    )


def _state_schedule(
    sources: Sources, table: str, status: str, years: range | None = None
) -> Floats:
    """Return the state's annual rates for one line of an ACS table, by (sex, cohort)."""
    return _along_cohorts(_single_years(sources, table, status, years))


def single_year_rates(sources: Sources, people: Floats, flow: str) -> Floats:
    """Return one of `move_rates` by (county, sex, single year), not averaged along cohorts."""
    single = _single_years(sources, *_ACS_LINES[flow])
    levels = move_rates(sources, people)[flow] / _along_cohorts(single)
    return single * levels[..., :1]


@lru_cache(maxsize=32)
def _single_years(sources: Sources, table: str, status: str, years: range | None = None) -> Floats:
    """Return the state's rates by (sex, single year), shaping each ACS band by national movers."""
    years = years or acs.mover_years(sources)
    everyone = acs.state_movers(sources, table, "", years)
    by_band = acs.state_movers(sources, table, status, years) / everyone
    movers, people = acs.national_movers(sources, years)
    totals = [np.add.reduceat(counts.sum(axis=0), acs.MOVER_BANDS) for counts in (movers, people)]
    band_of = np.searchsorted(acs.MOVER_BANDS, np.arange(movers.shape[-1]), side="right") - 1
    single = movers / people * (by_band * totals[1] / totals[0])[np.maximum(band_of, 0)]
    single[:, 0] = single[:, 1] / 2  # infants are not asked, and have had half a year to move
    return single


def _along_cohorts(single: Floats) -> Floats:
    """Average rates by single year over the ages that each cohort passes in a period."""
    ages = np.arange(AGES.open_age + AGES.width)
    passed = ages[:, None] - np.arange(AGES.width)
    met = np.where(passed >= 0, single[:, np.clip(passed, 0, single.shape[-1] - 1)], 0)
    return in_groups(met.mean(axis=-1)) / AGES.width
