"""Synthetic PUMS records. No real person is in them."""

import numpy as np
import pandas as pd

from projection_engine.importing.pums.samples import STATES

COLUMNS = ["YEAR", "ST", "PUMA", "SEX", "AGEP", "PWGTP", "MIGSP", "MIGPUMA", "SCHG"]
IPUMS = ["YEAR", "STATEFIP", "PUMA", "SEX", "AGE", "PERWT", "MIGPLAC1", "MIGPUMA1", "GRADEATT"]
BOSTON, NEW_YORK, TEXAS = (25, 3302), (36, 3801), (48, 100)
FROM_BOSTON, SAME_HOUSE, CHINA = (25, 3300), (None, None), (207, 1)


def woman(year, weight, now, before=SAME_HOUSE, age=22, grade=None):
    return [year, *now, 2, age, weight, *before, grade]


def nation(year):
    """300 million men of 60, so that the file is national and no woman's rate is touched."""
    return [[year, state, 100, 1, 60, 6_000_000, None, None, None] for state in STATES - {25}]


def frame(rows):
    return pd.DataFrame(rows, columns=COLUMNS).astype("Int64")


def as_ipums(records):
    grades = records["SCHG"].map({15: 6, 16: 7, 14: 5}).astype("Int64")
    return records.assign(SCHG=grades).fillna(0).set_axis(IPUMS, axis=1)


def simulated(years, out_rate, in_rate, seed=1):
    """Independent 1-in-100 samples of a city of 4,000 and a nation of 1.8 million at each age."""
    random, rows = np.random.default_rng(seed), []
    states = sorted(STATES - {25})
    for year in years:
        for sex in (1, 2):
            for age in range(86):
                out, arriving = (4000 * out_rate[age], 1_800_000 * in_rate[age])
                for people, now, before in (
                    (4000 - out, BOSTON, SAME_HOUSE),
                    (out, TEXAS, FROM_BOSTON),
                    (arriving, BOSTON, NEW_YORK),
                ):
                    grade = 15 if now == BOSTON and 18 <= age < 22 else None
                    record = [year, *now, sex, age, 100, *before, grade]
                    rows += [record] * random.poisson(people / 100)
                elsewhere = (states[age % len(states)], 100)
                rows.append([year, *elsewhere, sex, age, round(1_800_000 - arriving), *[None] * 3])
    return frame(rows)
