"""Turn the dataset's migration rates into flows, and complete a period's accounts."""

import numpy as np

from projection_engine.arrays import Floats, Grouping, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.fitting import share_out
from projection_engine.demography.gross_flows import (
    Domestic,
    fit_destinations,
    fit_to_net,
    share_among_towns,
    transitions,
)
from projection_engine.demography.ledger import Draft, Period

_MAX_INTERNATIONAL_SHARE = 0.8  # of a town's cohort; more would leave no room for other moves


def county_flows(dataset: Dataset, survivors: Floats, end: Floats) -> Domestic:
    """Return the flows that the dataset's move rates give each county, before any fit to a net."""
    rates = dataset.grid("move_rates")

    def split(people: Floats, states: Floats, counties: Floats) -> tuple[Floats, Floats]:
        movers = people * _transitions(dataset, states + counties)
        across_state_line = movers * ratio(states, states + counties)
        return across_state_line, movers - across_state_line

    in_states, in_within = split(end, rates["in_other_states"], rates["in_other_counties"])
    out_states, out_within = split(
        survivors, rates["out_other_states"], rates["out_other_counties"]
    )
    return Domestic(in_states, out_states, in_within, out_within)


def county_international(dataset: Dataset, survivors: Floats) -> tuple[Floats, Floats]:
    """Return the counties' immigrants and emigrants over a period, at the long-run level."""
    table = dataset.grid("international")
    emigrants = survivors * transitions(table["emigration_rate"], dataset.step, 1.0)
    return dataset.step * table["immigration"], emigrants


def among_towns(dataset: Dataset, by_county: Floats, residents: Floats) -> Floats:
    """Share a county's immigrants or emigrants by its towns' ages and ties abroad."""
    weights = residents * dataset.grid("town_factors")["immigration"][:, None, None]
    return share_by_weight(by_county, weights, residents, dataset.places.counties)


def mover_factor(dataset: Dataset, column: str) -> Floats:
    """Return a column of `town_movers`, shaped to multiply cells. Without the table it is 1."""
    table = dataset.grids.get("town_movers")
    return (table[column] if table else np.ones(len(dataset.launch)))[:, None, None]


def share_by_weight(
    by_parent: Floats, weights: Floats, residents: Floats, parents: Grouping
) -> Floats:
    """Share immigrants or emigrants among places, as far as each has residents to be them."""
    return share_out(by_parent, weights, _MAX_INTERNATIONAL_SHARE * residents, parents)


def town_international(dataset: Dataset, survivors: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Return the towns' immigrants and emigrants, for a method that has none of its own."""
    arriving, leaving = county_international(dataset, dataset.places.counties.sum(survivors))
    return among_towns(dataset, arriving, end), among_towns(dataset, leaving, survivors)


def default_flows(dataset: Dataset, draft: Draft, parents: Grouping) -> Domestic:
    """Return the parents' share of the counties' flows, for a method with only net migration."""
    counties = dataset.places.counties
    flows = county_flows(dataset, counties.sum(draft.survivors), counties.sum(draft.end))
    return town_parts(dataset, flows, draft, parents)


def town_parts(dataset: Dataset, flows: Domestic, draft: Draft, parents: Grouping) -> Domestic:
    """Share the counties' flows among their towns, and sum them to other parents."""
    counties = dataset.places.counties
    return Domestic(
        **{
            flow: parents.sum(
                counties.control(draft.end if flow.startswith("in") else draft.survivors, people)
            )
            for flow, people in vars(flows).items()
        }
    )


def close_accounts(dataset: Dataset, draft: Draft, prior: Domestic, parents: Grouping) -> Period:
    """Split the towns' net domestic migration into flows, keeping their parents' where they fit."""
    counties = dataset.places.counties
    net, present = draft.net_domestic, np.maximum(draft.survivors - draft.emigration, 0)
    regional = fit_to_net(prior, parents.sum(net), parents.sum(present))

    rates = dataset.grid("move_rates")
    local_rate = dataset.assumptions.change_town_share * rates["within_county"]
    stayers = parents.spread(1 - ratio(regional.departures, parents.sum(present)))
    local_movers = (
        present * np.maximum(stayers, 0) * counties.spread(_transitions(dataset, local_rate))
    )
    factors = (mover_factor(dataset, column) for column in ("all_moves", "other_states"))
    flows = share_among_towns(regional, parents, net, present, local_movers, *factors)

    away = np.einsum("osa,od->saod", rates["out_other_counties"], destination_shares(dataset))
    home = np.einsum("osa,od->saod", local_rate, np.eye(counties.count))
    destinations = fit_destinations(
        away + home, counties.sum(flows.out_within_state), counties.sum(flows.in_within_state)
    )
    return Period(**vars(draft), **vars(flows), destinations=destinations)


def destination_shares(dataset: Dataset) -> Floats:
    """Return the shares of each county's leavers who go to each other county."""
    return dataset.grid("destinations")["share"]


def _transitions(dataset: Dataset, annual_rate: Floats) -> Floats:
    return transitions(annual_rate, dataset.step, dataset.assumptions.transition_factor)
