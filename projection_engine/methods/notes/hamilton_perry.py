"""The Hamilton-Perry method, in words."""

REPORT = (
    "Hamilton and Perry's cohort-change ratios, as described in UMass Donahue Institute, "
    "Long-term Population Projections for Massachusetts Regions and Municipalities, 2015"
)

EXPLANATION = (
    (
        "If a town had 100 women aged 30 to 34 at one census, and 120 aged 40 to 44 at the "
        "next, then every later group of women that age also grows by a fifth in ten years. "
        "One ratio stands for deaths and moves together. Children under 10 keep their "
        "proportion to the women who could be their mothers."
    ),
    (
        "Nothing holds a town back, so one that grew fast for a decade keeps that pace to the "
        "end, and one that shrank keeps shrinking. A town's last decade says little about its "
        "next. Use this method to see what plain repetition would give, and to judge the "
        "others against it."
    ),
)

DEPARTURES = (
    "The ratios step ten years at a time. The years halfway between are our interpolation.",
    (
        "Where the first period has been observed, it is aligned to the record, and each "
        "cohort carries its correction forward."
    ),
    (
        "Neighboring age groups never share a ratio, so they drift apart, and later age "
        "pyramids are saw-toothed. We leave that as the method gives it: add two groups "
        "together."
    ),
    "Ratios for very small cohorts are drawn toward the county's.",
    (
        "Unless the dataset has town ages counted at both censuses, the ratios rest on "
        "estimated ages. They then hold only as much of the change in a town's mix of ages as its "
        "births, schools and surveys show."
    ),
)

MISLEADS = (
    (
        "The method has no births, deaths or moves of its own. Those shown come from the "
        "dataset's rates, and domestic migration is the remainder. So gains in life "
        "expectancy, and changes in fertility, appear as migration and do not change the "
        "baseline population."
    ),
    "Growth compounds without limit, so a town that grew fast can double.",
    (
        "Neighboring age groups never share a ratio, so they drift apart and the pyramid "
        "becomes saw-toothed. Read ten-year groups."
    ),
    (
        "A college town's students follow the number of local children ten years earlier, not "
        "enrollment."
    ),
)
