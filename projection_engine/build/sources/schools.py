"""Read the sources on school districts, their pupils, and college students."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from projection_engine.arrays import SEXES, Floats
from projection_engine.build.sources.acs import mover_years
from projection_engine.build.sources.folder import Sources
from projection_engine.dataset.place_tables import DISTRICT_COLUMNS, runs_of_grades
from projection_engine.dataset.tables.schools import GRADES, K

MEMBERS = "schools/town_districts_2019.csv"
_ENROLLMENT = "schools/enrollment_1993_2025.csv"
_GRADE_COLUMNS = ["pk", "k", *(f"g{grade}" for grade in GRADES[2:])]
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
    frame = sources.csv(_ENROLLMENT, dtype=_CODE_AS_TEXT)
    counts = frame[frame["fall"] == fall].set_index("district_code")[f"g{grade}" if grade else "k"]
    return counts.reindex(_districts(sources)).to_numpy(dtype=np.float64)


def enrollment(sources: Sources, codes: Sequence[str]) -> tuple[range, Floats]:
    """Return the falls, and pupils by (fall, district, grade). No report is no pupils."""
    frame = sources.csv(_ENROLLMENT, dtype=_CODE_AS_TEXT)
    falls = range(int(frame["fall"].min()), int(frame["fall"].max()) + 1)
    cells = frame.set_index(["fall", "district_code"])[_GRADE_COLUMNS]
    cells = cells.reindex(pd.MultiIndex.from_product([falls, codes]), fill_value=0)
    return falls, cells.to_numpy(dtype=np.float64).reshape(len(falls), len(codes), -1)


def district_towns(sources: Sources) -> pd.DataFrame:
    """Return districts.csv: the listed members, brought up to date by the latest fall's grades."""
    frame = sources.csv(_ENROLLMENT, dtype=_CODE_AS_TEXT)
    latest = frame[(frame["fall"] == frame["fall"].max()) & (frame["total"] > 0)]
    latest = latest[latest["kind"].isin(["local", "regional"])].set_index("district_code")
    listed = _memberships(sources).groupby("district_code")

    districts = []
    for code, counts in latest.iterrows():
        grades = set(np.flatnonzero(counts[_GRADE_COLUMNS].to_numpy(dtype=np.float64)).tolist())
        # A district that is newer than the list is a town's own.
        own = listed.get_group(code) if code in listed.groups else counts.to_frame().T
        if code in listed.groups:
            first, last = (GRADES.index(own[c].iloc[0]) for c in ("first_grade", "last_grade"))
            # Most districts are listed from PK, whether or not they have it.
            grades.update(range(max(first, K), last + 1))
        districts += [(code, own["district"].iloc[0], int(town), grades) for town in own["town_id"]]

    # Where two districts list a town for one grade, it attends the one with fewer grades.
    taken: dict[int, set[int]] = {}
    rows = []
    for code, name, town, grades in sorted(districts, key=lambda row: len(row[3])):
        free = sorted(grades - taken.setdefault(town, set()))
        taken[town].update(free)
        rows += [(code, name, str(town), *span) for span in runs_of_grades(free)]
    return pd.DataFrame(
        sorted(rows, key=lambda row: (row[0], int(row[2]))), columns=DISTRICT_COLUMNS
    )


def _memberships(sources: Sources) -> pd.DataFrame:
    return sources.csv(MEMBERS, dtype={"last_grade": str, **_CODE_AS_TEXT})


def _districts(sources: Sources) -> list[str]:
    return sorted(_memberships(sources)["district_code"].unique())


def college_rates(sources: Sources) -> Floats:
    """Return the latest share in college by (sex, band), for ages 18-19, 20-24 and 25-34."""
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
