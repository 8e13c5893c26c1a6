"""What holds for both of the Donahue Institute's 2013 and 2015 methods."""

DEPARTURES = (
    (
        "The report took each region's moves from survey microdata. The bundled rates are our "
        "estimate: the state's net flows by age are the survey's, and the regions differ as they "
        "did between the last two censuses."
    ),
    (
        "The report had each town's births and deaths. Here a town's recorded births set the "
        "level of its county's birth rates, and it takes the county's death rates unless you "
        "import its own."
    ),
    (
        "No more people can leave a region than live there, though five times a one-year rate can "
        "say so."
    ),
)

MISLEADS = (
    (
        "A town's last decade repeats with no limit on housing, so a town that grew or shrank "
        "fast can reach an implausible size."
    ),
    (
        "A large college town's students are a multiple of its own children, as in the report. "
        "Where births have fallen, the method shrinks the town whatever its college enrolls."
    ),
    (
        "Moves are five times a one-year rate, so they count a person who moves twice. They are "
        "larger than the recommended method's, and a change to migration acts more strongly."
    ),
)
