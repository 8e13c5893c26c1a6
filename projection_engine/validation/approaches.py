"""Our comparison of approaches beside the 2015 report's."""

import numpy as np

from projection_engine.build.sources import census
from projection_engine.build.sources.folder import quoted_from
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.methods.parts.regional_gross import Pools, domestic_flows
from projection_engine.methods.parts.regions_then_towns import REGION
from projection_engine.results.method_comparison import (
    GROSS,
    LAST_DECADE,
    RESIDUAL_NET,
    TWO_DECADES,
    compare_approaches,
)
from projection_engine.results.profile import regional_components
from projection_engine.results.report_checks import Comparison
from projection_engine.results.result import project
from projection_engine.scenarios.scenario import Scenario
from projection_engine.validation.launches import Launches


def checks(launches: Launches) -> list[Comparison]:
    report, dataset = quoted_from("umdi-2015-approaches"), launches.dataset(2010, as_of=2015)
    place, last = dataset.places.resolve(report["place"]), dataset.years.index(report["end_year"])
    totals = compare_approaches(dataset, place)
    span = f"{dataset.launch_year} to {report['end_year']}"
    one_decade = [totals[label][2 : last + 1] for label in (RESIDUAL_NET, LAST_DECADE, GROSS)]
    low, high = report["spread"]
    changes = [
        Comparison(
            "umdi-2015",
            f"{place.name}, change from {span}: {label}",
            float(totals[label][last] - totals[label][0]),
            None,
            f"The report's text points to a {direction}; our copy lacks its chart.",
            is_change=True,
        )
        for label, direction in {
            RESIDUAL_NET: report["residual_net"],
            LAST_DECADE: report["last_decade"],
            TWO_DECADES: report["two_decades"],
        }.items()
    ]
    spread = Comparison(
        "umdi-2015",
        f"{place.name}, median gap between approaches based on 2000-2010",
        float(np.median(np.ptp(one_decade, axis=0))),
        (low + high) / 2,
        f"The report gives about {low:,} to {high:,}. We lack the region's surveyed flows, so our "
        "gross migration rests on estimated ones. Town ages for 2000 are in eight bands, and we "
        "have one of its two Hamilton-Perry variants for that decade.",
    )
    return [*changes, _gross(launches, dataset, place, span), spread]


def _gross(launches: Launches, dataset: Dataset, place: Place, span: str) -> Comparison:
    printed = quoted_from("umdi-2015")["regions"][place.slug]
    ours = regional_components(project(Scenario(method="umdi-2015"), dataset), place)
    ours = ours[: len(printed["end"])]
    their_net = np.add(printed["in_nearby"], printed["in_distant"]) - printed["out_domestic"]

    region, base = dataset.places.at_level(REGION).index(place), dataset.grid("region_base")
    pools = dataset.grid("origin_pools")
    base_pools = Pools(*(pools[name][:2].mean(axis=0) for name in ("border", "distant")))
    rates = dataset.grid("region_moves").columns
    flows = domestic_flows(rates, base["start"], base["survivors"], base_pools, dataset.step)
    counted = census.town_totals(launches.sources, [dataset.years[2]])[0, place.towns].sum()

    def about(people: float) -> str:
        return f"{round(float(people), -2):+,.0f}"

    return Comparison(
        "umdi-2015",
        f"{place.name}, change from {span}: {GROSS}",
        float(ours["end"].iloc[-1] - ours["start"].iloc[0]),
        printed["end"][-1] - printed["start"][0],
        f"We miss the report's direction. After {dataset.years[1]} its net domestic migration is "
        f"{about(their_net[1:].mean())} a period, from the region's own survey records, which we "
        f"lack. Ours is {about(ours['net_domestic'][1:].mean())}: our estimated rates give "
        f"{about((flows.arrivals - flows.departures)[region].sum())} on the people of 2000-10, "
        "and the rest comes as the region and the places that its movers come from change in size "
        f"and age. The {dataset.years[2]} census counted {counted:,.0f}, against our "
        f"{ours['end'].iloc[1]:,} and the report's {printed['end'][1]:,}.",
        headline=True,
        is_change=True,
    )
