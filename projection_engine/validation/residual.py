"""The counties' net migration rates beside Table 1 of the Vintage 2022 report."""

import json

import numpy as np

from projection_engine.build.residual import REPORT
from projection_engine.dataset.places import COUNTY
from projection_engine.validation.comparison import Comparison
from projection_engine.validation.launches import Launches

_LEAST_CORRELATION = 0.95
_ROWS = slice(1, 17)  # the table's rows 2 to 17


def checks(launches: Launches) -> list[Comparison]:
    dataset = launches.dataset(2020, launches.sources.as_of)
    printed = json.loads(REPORT.read_bytes())["table_1"]["rates"]
    slugs = [county.slug for county in dataset.places.at_level(COUNTY)]
    rates = dataset.grid("precensus_county_migration")["rate"].mean(axis=1)
    ours = rates[[slugs.index(slug) for slug in printed], _ROWS]
    theirs = np.array(list(printed.values()))

    pooled = float(np.corrcoef(ours.ravel(), theirs.ravel())[0, 1])
    ordinary = np.abs(theirs) < 0.25
    return [
        Comparison(
            "umdi-2022",
            "County net migration rates against Table 1: correlation over 12 counties and 16 ages",
            pooled,
            None,
            "Both start from the same county estimates. We average the two sexes' rates; the "
            "table does not say how it combines them.",
            decimals=3,
            target=f"{_LEAST_CORRELATION} or better",
            met=pooled >= _LEAST_CORRELATION,
            headline=True,
        ),
        Comparison(
            "umdi-2022",
            f"The same, without the {(~ordinary).sum()} printed rates beyond 0.25 either way",
            float(np.corrcoef(ours[ordinary], theirs[ordinary])[0, 1]),
            None,
            "A few student and young-adult rates dominate the pooled figure.",
            decimals=3,
        ),
        Comparison(
            "umdi-2022",
            "Mean net migration rate of the 12 counties, ages 80 to 84, less the table's",
            float((ours - theirs)[:, -1].mean()),
            None,
            "The widest gap of any age. The report had deaths by age; we spread each county's "
            "total by a life table, and any difference lands in the residual.",
            decimals=3,
        ),
    ]
