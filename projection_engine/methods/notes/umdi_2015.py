"""The Donahue Institute's 2015 method, in words."""

from projection_engine.methods.notes import umdi_shared

REPORT = (
    "UMass Donahue Institute, Long-term Population Projections for Massachusetts Regions and "
    "Municipalities, 2015, Section III"
)

EXPLANATION = (
    (
        "This revises the 2013 method. Regions still gain and lose people at fixed survey "
        "rates, now averaged over two periods, and towns still repeat their own net migration "
        "within their region's total."
    ),
    (
        "The residual is gone, so nothing holds a region to its past growth. Each region "
        "instead gains the same number of people from abroad in every period. Moves within the "
        "US are adjusted to meet the Census Bureau's estimates in the first period only, and "
        "then return to the survey's rates."
    ),
)

DEPARTURES = (
    (
        "Our copy of the report lacks its methods chapter. We inferred four revisions from its "
        "regional profiles: no residual, net international migration as a count, two survey "
        "periods, and an adjusted first period. All else, towns included, follows the 2013 "
        "report."
    ),
    (
        "The report says of its largest region that about a third of immigrants leave again. "
        "We apply that share to every region and age. Equal weights for the surveys are a "
        "guess."
    ),
    *umdi_shared.DEPARTURES,
    (
        "The first period's births, deaths and international migration are aligned to the "
        "Census Bureau's too, and by county. The report adjusted only domestic migration, by "
        "region."
    ),
)

MISLEADS = umdi_shared.MISLEADS
