"""The Vintage 2022 report's net migration rates and launch estimate, beside ours."""

import numpy as np

from projection_engine.arrays import ratio
from projection_engine.build.base_decade import base_decade
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import AGES, Sources, quoted_from
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.dataset.places import COUNTY
from projection_engine.methods.parts.cohort_change import control_to_counts, estimate_ages
from projection_engine.results.report_checks import Comparison
from projection_engine.validation.launches import Launches

_MIN_CORRELATION = 0.95
_ROWS = slice(1, 17)  # the table's rows 2 to 17


def checks(launches: Launches) -> list[Comparison]:
    return [*_county_rates(launches), _launch_estimate(launches)]


def _county_rates(launches: Launches) -> list[Comparison]:
    dataset = launches.dataset(2020, launches.sources.as_of)
    printed = quoted_from("umdi-2022")["table_1"]["rates"]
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
            target=f"{_MIN_CORRELATION} or better",
            met=pooled >= _MIN_CORRELATION,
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


def _launch_estimate(launches: Launches) -> Comparison:
    sources = launches.sources
    base = base_decade(Sources(sources.folder, as_of=2010), 2010)
    county_cells = census.county_ages(sources, 2019)
    cells = estimate_ages(base.earlier, base.launch, AGES, sources.counties, county_cells, 9)

    under_age = np.broadcast_to(AGES.coverage(0, ADULT_AGE - 1), cells.shape).copy()
    group = ADULT_AGE // AGES.width
    minors = census.town_children_2010(sources)[..., AGES.lower[group] : ADULT_AGE].sum(axis=-1)
    under_age[..., group] = ratio(minors, base.launch[..., group], under_age[..., group])
    adults = census.town_counts_2020(sources, "vap")
    children = census.town_counts_2020(sources, "pop") - adults

    theirs = control_to_counts(cells, under_age, children, adults)
    ours = base_decade(sources, 2020).launch
    misplaced = np.abs(theirs - ours).sum(axis=(1, 2)) / (2 * ours.sum(axis=(1, 2)))
    return Comparison(
        "umdi-2022",
        "2020 town ages by the report's launch estimate: median dissimilarity from ours",
        100 * float(np.median(misplaced)),
        None,
        "Both are estimates. The report's starts from town ages in 2000, which we have only in "
        "eight bands, and from county ages made before the 2020 count.",
        decimals=1,
        unit="%",
    )
