"""The Boston method: one city on its own gross migration rates, and other towns as recommended."""

from dataclasses import fields

import numpy as np

from projection_engine.arrays import Floats, Grouping, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.gross_flows import Domestic
from projection_engine.demography.ledger import Draft, Ledger, Period
from projection_engine.methods.method import Method, Options
from projection_engine.methods.parts.migration import town_parts
from projection_engine.methods.parts.periods import run_periods
from projection_engine.methods.parts.single_year import city_period, modeled_city, period_rates
from projection_engine.methods.recommended import RECOMMENDED, recommended_advance


def _run(dataset: Dataset, options: Options) -> Ledger:
    city, counties = modeled_city(dataset), dataset.places.counties
    moves = period_rates(dataset.grid("city_migration"), dataset.ages)
    recommended = recommended_advance(dataset, options)
    # The city stands apart from its county, last among the parents, so that it keeps its flows.
    is_city = np.arange(len(dataset.launch)) == city
    parents = Grouping(np.where(is_city, counties.count, counties.parent_of), counties.count + 1)
    # The other towns go on from the recommended method's city, so that they are exactly its towns.
    as_recommended: Floats | None = None

    def advance(start: Floats, end_year: int) -> tuple[Draft, Domestic]:
        nonlocal as_recommended
        if end_year == dataset.years[1]:
            as_recommended = None
        its_city = start if as_recommended is None else as_recommended
        draft, by_county = recommended(np.where(is_city[:, None, None], its_city, start), end_year)
        flows = town_parts(dataset, by_county, draft, parents)
        if end_year <= dataset.first_change_year:
            return draft, flows
        as_recommended = draft.end
        own = city_period(dataset, moves, start, draft, end_year)
        return _with_city(draft, city, own), _with_city_flows(flows, own)

    return run_periods(dataset, advance, parents)


def _with_city(draft: Draft, city: int, own: Period) -> Draft:
    """Return the draft with the city's terms replaced by its own."""
    terms = {term.name: getattr(draft, term.name).copy() for term in fields(Draft)}
    for name, by_town in terms.items():
        by_town[city] = getattr(own, name)[0]
    return Draft(**terms)


def _with_city_flows(flows: Domestic, own: Period) -> Domestic:
    """Put in the city's own arrivals and departures, split at the state line like its county's."""
    more_in, more_out = np.ones_like(flows.arrivals), np.ones_like(flows.departures)
    more_in[-1] = ratio(own.in_other_states[0], flows.arrivals[-1])
    more_out[-1] = ratio(own.out_other_states[0], flows.departures[-1])
    return Domestic(
        flows.in_other_states * more_in,
        flows.out_other_states * more_out,
        flows.in_within_state * more_in,
        flows.out_within_state * more_out,
    )


_REPORT = (
    "Gross migration rates for Boston from synthetic American Community Survey populations, "
    "2007 to 2014"
)

_EXPLANATION = (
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

_DEPARTURES = (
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

_MISLEADS = (
    (
        "Trust the bundled rates' net migration more than their gross flows: their level "
        "comes from tax returns, which miss most students."
    ),
    (
        "The city's losses since the launch are not carried forward, so it grows faster than "
        "in the recommended method. No other town gives up the difference."
    ),
)

BOSTON_GROSS = Method(
    name="boston-gross",
    label="Boston gross migration",
    summary=(
        "Boston follows its own rates of moving in and out at each single year of age. Every "
        "other town follows the recommended method."
    ),
    report=_REPORT,
    explanation=_EXPLANATION,
    departures=_DEPARTURES,
    misleads=_MISLEADS,
    options=RECOMMENDED.options,
    run=_run,
    tables=(
        "city",
        "city_migration",
        "migrant_pool",
        "international",
        "fertility",
        "town_fertility",
        "mortality",
        "town_mortality",
    ),
)
