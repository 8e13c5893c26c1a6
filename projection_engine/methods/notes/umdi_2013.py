"""The Donahue Institute's 2013 method, in words."""

from projection_engine.methods.notes import umdi_shared

REPORT = (
    "UMass Donahue Institute, Long-term Population Projections for Massachusetts Regions and "
    "Municipalities, 2013"
)

EXPLANATION = (
    (
        "Regions are projected first. In each five years some people die and some move away, "
        "at fixed rates for their age. Newcomers are a fixed share of two groups: people in "
        "the rest of the state and the states next door, and people in the rest of the US. "
        "Babies are born to the women who are there after these moves."
    ),
    (
        "Those rates do not explain all of a region's past change. What is left, the residual, "
        "is carried forward in proportion to the population and reported as international "
        "migration. It holds errors of measurement too, and it keeps each region near its past "
        "growth."
    ),
    (
        "Each town then repeats the net migration that it had between the last two censuses: "
        "as a rate in a large town, and as a number of people in a small one. Towns are scaled "
        "to add up to their region at every age. A town that grew fast therefore keeps growing "
        "fast."
    ),
)

DEPARTURES = (
    *umdi_shared.DEPARTURES,
    (
        "The residual comes from an average five years of the last decade. The report used the "
        "last five, from an interpolated start."
    ),
    (
        "The report prints no formula for direct immigration. Its tables move with each "
        "region's population, so we use a rate on that."
    ),
    (
        "Fertility is averaged over the two age groups that a woman passes through, and "
        "infants can die, as the Institute's 2022 report spells out. The 2013 text omits both."
    ),
    (
        "The first period is aligned to the Census Bureau's estimates, as in all our methods. "
        "The report aligned nothing."
    ),
)

MISLEADS = (
    (
        "Net international migration here includes the error in every other term, so do not "
        "quote it as immigration."
    ),
    *umdi_shared.MISLEADS,
)
