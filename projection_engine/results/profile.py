"""A region's profile and components, as UMDI's reports give them."""

from itertools import pairwise

import numpy as np
import pandas as pd

from projection_engine.arrays import Floats, Ints, ratio
from projection_engine.dataset.default_rates import MOVES, VITAL, require, uses_default_rates
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.demography.rounding import round_in_order, whole
from projection_engine.methods.parts.regional_gross import arrivals, pools_at
from projection_engine.methods.parts.regions_then_towns import REGION
from projection_engine.results.history import history
from projection_engine.results.result import Result

_PERIOD = ["start_year", "end_year"]
_ARRIVALS = ["in_other_states", "in_within_state", "immigration"]
_DEPARTURES = ["out_other_states", "out_within_state", "emigration"]
_AGE_BREAKS = (0, 20, 40, 65)


def annual_growth(result: Result, place: Place) -> pd.DataFrame:
    """Return compound growth in percent a year for a place and the state, or NaN from 0."""
    own, state = history(result, place), history(result, result.dataset.places.state)
    years = own["year"].to_numpy()
    frame = pd.DataFrame(
        {"start_year": years[:-1], "end_year": years[1:], "kind": own["kind"].to_numpy()[1:]}
    )
    lengths = _lengths(result.dataset, frame)
    for column, totals in (("percent_a_year", own), ("state_percent_a_year", state)):
        people = totals["population"].to_numpy(dtype=float)
        frame[column] = 100 * (ratio(people[1:], people[:-1], np.nan) ** (1 / lengths) - 1)
    return frame


def net_migrants_by_age(result: Result, place: Place) -> pd.DataFrame:
    """Return arrivals less departures in each period, by age at its end."""
    dataset = result.dataset
    if uses_default_rates(dataset, *MOVES):
        require(dataset, "Net migration", *VITAL)
        ledger = result.run.ledger
        net = (ledger.stack("end") - ledger.stack("survivors"))[:, place.towns].sum(axis=(1, 2))
        totals = result.table("components", places=[place.id])["net_migration"].to_numpy()
        rows = [(*p, age) for p in pairwise(dataset.years) for age in dataset.ages.labels]
        frame = pd.DataFrame(rows, columns=[*_PERIOD, "age"])
        return frame.assign(net_migrants=round_in_order(net, totals).ravel())
    moves = _moves(result, place, [*_PERIOD, "age"])
    return moves.assign(net_migrants=moves["arrivals"] - moves["departures"])


def moves_a_year(result: Result, place: Place) -> pd.DataFrame:
    """Return each period's annual arrivals and departures across a place's border."""
    return _a_year(result.dataset, _moves(result, place, _PERIOD), "arrivals", "departures")


def births_and_deaths_a_year(result: Result, place: Place) -> pd.DataFrame:
    """Return each period's annual births and deaths."""
    components = result.table("components", places=[place.id])
    return _a_year(result.dataset, components, "births", "deaths")


def net_domestic_a_year(result: Result, place: Place) -> float:
    """Return annual net moves from the rest of the country, in the periods open to changes."""
    dataset, terms = result.dataset, result.people.components
    net = terms["in_other_states"] - terms["out_other_states"] + terms["net_within_state"]
    first = dataset.years.index(dataset.first_change_year)
    return float(net[first:, place.towns].sum() / (dataset.years[-1] - dataset.first_change_year))


def broad_ages(result: Result, place: Place) -> pd.DataFrame:
    """Return a place's people in four broad age bands, with columns year, age, population."""
    dataset = result.dataset
    firsts = np.searchsorted(dataset.ages.lower, _AGE_BREAKS)
    lows = dataset.ages.lower[firsts]
    labels = [f"{low} to {high - 1}" for low, high in pairwise(lows)]
    people = np.add.reduceat(result.population(place).sum(axis=1), firsts, axis=1)
    index = pd.MultiIndex.from_product(
        [dataset.years, [*labels, f"{lows[-1]} and over"]], names=["year", "age"]
    )
    return pd.DataFrame({"population": people.ravel()}, index=index).reset_index()


def _moves(result: Result, place: Place, by: list[str]) -> pd.DataFrame:
    """Return a place's arrivals and departures, grouped by the columns `by`."""
    flows = result.table("migration", places=[place.id])
    moves = flows.assign(
        arrivals=flows["people"] * flows["flow"].isin(_ARRIVALS),
        departures=flows["people"] * flows["flow"].isin(_DEPARTURES),
    )
    return moves.groupby(by, sort=False)[["arrivals", "departures"]].sum().reset_index()


def _a_year(dataset: Dataset, periods: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Divide columns by the length of each period."""
    lengths = _lengths(dataset, periods)
    return periods[_PERIOD].assign(**{f"{c}_a_year": periods[c] / lengths for c in columns})


def _lengths(dataset: Dataset, periods: pd.DataFrame) -> Floats:
    """Return periods' lengths in years.

    An observed period is longer than one step: it runs from census day to an estimate's date.
    """
    start, end = periods[_PERIOD].to_numpy(dtype=float).T
    observed = (start == dataset.launch_year) & (end == dataset.first_change_year)
    lengths: Floats = end - start + observed * dataset.assumptions.observed_extra_years
    return lengths


def regional_components(result: Result, place: Place) -> pd.DataFrame:
    """Return a row for each period that agrees with the `components` and `migration` tables.

    `in_nearby` is from the rest of the state and the border states, `in_distant` from the rest
    of the nation. How arrivals from other states divide between the two is an estimate.
    """
    totals = result.table("components", places=place.id)
    if "net_migration" in totals:
        return totals.drop(columns=["place_id", "place"])
    flows = result.table("migration", places=place.id).groupby(["flow", "end_year"])["people"].sum()
    border = _from_border_states(result)[:, place.towns].sum(axis=1)
    in_nearby = flows["in_within_state"].to_numpy() + border
    in_distant = flows["in_other_states"].to_numpy() - border
    out = (flows["out_within_state"] + flows["out_other_states"]).to_numpy()
    return totals[["start_year", "end_year", "start", "births", "deaths"]].assign(
        natural_increase=totals["births"] - totals["deaths"],
        in_nearby=in_nearby,
        in_distant=in_distant,
        out_domestic=out,
        net_domestic=in_nearby + in_distant - out,
        net_international=totals["net_international"],
        end=totals["end"],
    )


def _from_border_states(result: Result) -> Ints:
    """Return arrivals from border states by (period, town), rounded so that areas add up."""
    dataset = result.dataset
    regions, moves = dataset.places.grouping(REGION), dataset.grid("region_moves").columns
    shares = []
    for year, period in zip(dataset.years, result.run.ledger.periods, strict=False):
        pools = pools_at(dataset, year)
        _, border, distant = arrivals(moves, regions.sum(period.start), pools, dataset.step)
        share = ratio(border.sum(axis=1), (border + distant).sum(axis=1))
        share[:, 0] = share[:, 1]  # the newborn have no rates, so they follow the next age
        shares.append(regions.spread(share))
    return whole((np.stack(shares) * result.people.flows["in_other_states"]).sum(axis=-1))
