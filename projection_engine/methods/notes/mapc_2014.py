"""MAPC's 2014 method, in words."""

REPORT = (
    "Metropolitan Area Planning Council, Population and Housing Demand Projections for Metro "
    "Boston, January 2014, Appendix F"
)

EXPLANATION = (
    (
        "The region is projected first, ten years at a time. Birth and death rates stay as "
        "they were shortly before the census. Only women in households, and not those in "
        "dormitories or other group quarters, have children. Moves to and from other states "
        "and the rest of this one follow the total population of the place that people leave, "
        "and movers always have the same mix of ages."
    ),
    (
        "Each town then repeats its last decade. An age group that gained people gains the "
        "same number again, and one that lost people loses the same share. The towns are "
        "scaled so that they add up to the region."
    ),
    (
        "MAPC's planners set trends in migration and adjusted towns by hand, but did not print "
        "the values. They are zero here, so this is MAPC's method and not MAPC's forecast."
    ),
)

DEPARTURES = (
    (
        "The report models five counties and 164 towns without saying how one leads to the "
        "other. The bridge between them, and a second region for the rest of the state, are "
        "ours."
    ),
    (
        "Mid-decade years are ours: towns are interpolated by age, and scaled to the regions' "
        "cohorts after half of the decade's births, deaths and moves."
    ),
    (
        "Decades run from census to census. An observed first half replaces the model's, and "
        "the second half starts from it at the decade's own rates."
    ),
    (
        "The report's trends and adjustments are not printed, and default to zero. Here a "
        "trend builds up from the launch; as printed, it would restart each decade."
    ),
    (
        "The regional model carries everyone and then sets group quarters apart. The surveys' "
        "movers include students, so adding dormitories to projected households would count "
        "them twice."
    ),
    (
        "The printed newborn formulas multiply by mortality and raise fertility to the tenth "
        "power. We use survival, and a decade's births in two equal halves. Death rates act as "
        "hazards, since ten times the oldest group's rate is more than one."
    ),
    (
        "In towns, as in the region, a cohort dies at the rates of the ages that it passes "
        "through, not at its starting age's. Town migration is by sex as well as age."
    ),
    (
        "Age-specific adjustments are for four bands of age and the dataset's community types, "
        "not for MAPC's subtypes."
    ),
    (
        "Town deaths, mothers' ages and group quarters by age are estimates. So are the towns' "
        "ages at one end of the base decade, and with them their migration by age."
    ),
    (
        "We hold no survey of each region's movers by age. The totals come from the state's "
        "surveys and tax data, and the net pattern by age from the last two censuses."
    ),
    "Race has its own run of the regional model, on estimated rates, controlled to this one.",
)

MISLEADS = (
    ("A town's last decade repeats in full, so small towns that shrank or boomed go furthest."),
    (
        "In a large city, neighboring age groups drift apart and the pyramid becomes "
        "saw-toothed. Read ten-year groups."
    ),
    (
        "Births come from the women present at a decade's start, and change in steps between "
        "decades."
    ),
    (
        "Mortality does not improve, so there are fewer of the oldest than in the recommended "
        "method."
    ),
)
