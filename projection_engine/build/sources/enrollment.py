"""College enrollment in the state, from the American Community Survey."""

import numpy as np

from projection_engine.arrays import SEXES, Floats
from projection_engine.build.sources.acs import mover_years
from projection_engine.build.sources.folder import Sources


def college_rates(sources: Sources) -> Floats:
    """The share in college by (sex, band), for 18-19, 20-24 and 25-34, in the latest years."""
    frame = sources.csv("acs/massachusetts_tables.csv")
    frame = frame[frame["year"].isin(mover_years(sources))]

    def people(table: str, status: str, band: str) -> Floats:
        rows = frame[frame["table"] == table]
        lines = (f"Total > {sex.title()} > {status}.* > {band} years" for sex in SEXES)
        return np.array([rows["estimate"][rows["label"].str.fullmatch(x)].sum() for x in lines])

    # The college table has 18-24 as one band. The school table splits it, and those of its
    # pupils who are not in college are taken to be the youngest.
    older = people("B14003", "Enrolled", "20 to 24")
    return np.stack(
        [
            (people("B14004", "Enrolled", "18 to 24") - older) / people("B14003", "", "18 and 19"),
            older / people("B14003", "", "20 to 24"),
            people("B14004", "Enrolled", "25 to 34") / people("B14004", "", "25 to 34"),
        ],
        axis=-1,
    )
