"""International migration as the 2013 series has it: the change that nothing else explains."""

import numpy as np

from projection_engine.arrays import Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.methods.parts.regional_gross import (
    International,
    MoveRates,
    Pools,
    as_cohorts,
    domestic_flows,
)


def unexplained(dataset: Dataset, moves: MoveRates) -> Floats:
    """The base period's net migrants, less those that the domestic rates predict."""
    base, pools = dataset.grid("region_base"), dataset.grid("origin_pools")
    past = [year for year in pools.years if year < dataset.launch_year] or [dataset.launch_year]
    border, distant = (
        np.mean([pools.at(year, pool) for year in past], axis=0) for pool in ("border", "distant")
    )
    flows = domestic_flows(
        moves, base["start"], base["survivors"], Pools(border, distant), dataset.step
    )
    return base["net"] - flows.arrivals + flows.departures


def with_residual(
    base_start: Floats, missing: Floats, immigrants: Floats, direct: Floats
) -> International:
    """Immigration where `direct` is 1, and everywhere the rest of what is `missing`, as a ratio.

    Elsewhere the immigrants only split the net into its two flows.
    """
    cohorts = as_cohorts(base_start)
    immigration_rate = ratio(immigrants, cohorts)
    direct_rate = immigration_rate * direct[:, None, None]
    residual_ratio = ratio(missing, cohorts) - direct_rate

    def international(start: Floats, survivors: Floats) -> tuple[Floats, Floats]:
        return immigration_rate * start, direct_rate * start + residual_ratio * survivors

    return international
