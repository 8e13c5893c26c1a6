"""Read the school districts' member towns and their enrollment by grade."""

import numpy as np
import pandas as pd

from projection_engine.arrays import Floats
from projection_engine.build.sources.folder import Sources

_CODE_AS_TEXT = {"district_code": str}
_GRADE_NUMBERS = {"PK": "-1", "K": "0"}


def member_towns(sources: Sources, grade: int) -> Floats:
    """Return 1 where a district serves a town in a grade, by (district, town). 0 is K."""
    frame = _memberships(sources)
    first, last = (
        frame[c].replace(_GRADE_NUMBERS).astype(int) for c in ("first_grade", "last_grade")
    )
    serving = frame[(first <= grade) & (grade <= last)]
    table = pd.crosstab(serving["district_code"], serving["town_id"])
    table = table.reindex(index=_districts(sources), columns=sources.towns["town_id"], fill_value=0)
    return table.to_numpy(dtype=np.float64)


def pupils(sources: Sources, fall: int, grade: int) -> Floats:
    """Return each district's pupils in a grade, or NaN if it has no report. 0 is K."""
    frame = sources.csv("schools/enrollment_1993_2025.csv", dtype=_CODE_AS_TEXT)
    counts = frame[frame["fall"] == fall].set_index("district_code")[f"g{grade}" if grade else "k"]
    return counts.reindex(_districts(sources)).to_numpy(dtype=np.float64)


def _memberships(sources: Sources) -> pd.DataFrame:
    return sources.csv(
        "schools/town_districts_2019.csv", dtype={"last_grade": str, **_CODE_AS_TEXT}
    )


def _districts(sources: Sources) -> list[str]:
    return sorted(_memberships(sources)["district_code"].unique())
