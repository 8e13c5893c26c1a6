"""The Boston gross migration method, in words."""

REPORT = (
    "Gross migration rates for Boston from synthetic American Community Survey populations, "
    "2007 to 2014"
)

EXPLANATION = (
    (
        "This method models Boston alone. Every other town has exactly the population that the "
        "recommended method gives it, and the options are that method's."
    ),
    (
        "People leave Boston at a rate for each single year of age, and arrive as a share of "
        "everyone of their age in the rest of the country. The rates are not smoothed, so the "
        "rush of students at 18 does not spill onto 17-year-olds."
    ),
    (
        "The report takes its rates from survey records. It divides movers by the people in "
        "the same sample who could have moved, and averages eight years. We hold no such "
        "records, so the bundled rates are an estimate. To use real ones, give the survey's "
        "national files to massproj data import."
    ),
)

DEPARTURES = (
    (
        "The bundled rates are an estimate: departures follow the county's, and arrivals are "
        "what the city's change between two censuses then requires."
    ),
    (
        "The report does not say how it makes five-year rates. We follow each year of age "
        "through the five years, and let newcomers move on."
    ),
    "The report gives no births, deaths or emigration. Ours are the dataset's.",
    (
        "A first period that has already happened is the recommended method's, for the city "
        "too: the county's recorded total and its other towns leave the city's total no "
        "freedom."
    ),
    (
        "Surveys from 2012 name only the county that a mover left, so imported rates for those "
        "years are Suffolk County's, with arrivals cut to Boston's share of its people."
    ),
)

MISLEADS = (
    (
        "Trust the bundled rates' net migration more than their gross flows: their level "
        "comes from tax returns, which miss most students."
    ),
    (
        "The city's losses since the launch are not carried forward, so it grows faster than "
        "in the recommended method. No other town gives up the difference."
    ),
)
