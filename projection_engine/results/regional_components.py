"""A place's components of change, laid out as in the Donahue Institute's 2015 profiles."""

import numpy as np
import pandas as pd

from projection_engine.arrays import Ints, ratio
from projection_engine.dataset.places import Place
from projection_engine.demography.rounding import whole
from projection_engine.methods.parts.regional_gross import arrivals, pools_at
from projection_engine.methods.parts.regions_then_towns import REGION
from projection_engine.results.result import Result


def regional_components(result: Result, place: Place) -> pd.DataFrame:
    """One row a period, in whole people who agree with the `components` and `migration` tables.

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
    """(period, town). Rounding by town makes any areas add up."""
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
