"""The Donahue Institute's Vintage 2022 method, in words."""

REPORT = (
    "UMass Donahue Institute, Long-Term Population Projections for Massachusetts "
    "Municipalities and Regional Planning Areas: Population Projections Methodology, "
    "December 2022"
)

EXPLANATION = (
    (
        "Birth, death and migration rates stay as they are. The report's authors thought the "
        "pandemic-year census a poor guide to trends, so migration is measured up to the "
        "estimates made before it, although the projection starts from the count."
    ),
    (
        "Where a survey of movers describes an area well, arrivals and departures are "
        "projected apart. In one such area with many colleges, students are replaced every "
        "five years and do not simply grow older there: some graduates stay, and some "
        "residents leave for college. Other counties repeat their own net gain or loss at each "
        "age."
    ),
    (
        "Each town repeats its own gains and losses by age, and is then scaled to fit its "
        "county. Small towns borrow their area's birth and death rates, and the smallest "
        "repeat a number of movers instead of a rate. The report adds towns up to "
        "transportation planning regions (MPOs)."
    ),
)

DEPARTURES = (
    "This is the report's method on our data, so the figures are not the Institute's.",
    (
        "The launch population is the one that all methods share, not the report's own "
        "estimate, and the first period is aligned to what has been recorded since."
    ),
    (
        "Birth and death rates are the dataset's, from around the launch, not the state's "
        "2010-19 records by town, so fertility is lower than the report's. Without town death "
        "records, a town's own survival is its county's."
    ),
    (
        "Gross flows and the college and non-college rates are estimates unless the dataset "
        "has tables made from survey microdata. The estimated non-college rates leave net "
        "migration in the base decade as it is, so the college fix changes only how it "
        "responds to the future."
    ),
    (
        "Town ages in the middle and at the end of the base decade are shares of county "
        "estimates, fitted to town estimates. The report aged each town from two censuses."
    ),
    (
        "The report applies net migration rates to survivors in one place and to the starting "
        "cohort in another. We use the starting cohort, on which they are measured."
    ),
    "Town births average a cohort's two fertility rates, as the report's regional births do.",
    "Two of the report's footnotes leave a county out of its migration area. We keep it in.",
    "The pools of possible migrants come from later national and state projections.",
)

MISLEADS = (
    (
        "A town's rates compound for thirty years with no limit on housing, so a town that "
        "grew or shrank fast in the base decade can reach an implausible size."
    ),
    (
        "Outside the college fix, students follow the number of local children and not "
        "enrollment, so college towns shrink as births fall."
    ),
    (
        "Mortality never improves, so there are far fewer very old people than in the "
        "recommended method."
    ),
    (
        "Counties on net migration have no arrivals and departures of their own. Those shown "
        "come from the dataset's rates."
    ),
)
