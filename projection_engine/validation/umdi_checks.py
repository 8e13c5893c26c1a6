"""Compare our runs of UMDI's three methods with the figures in its reports."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from projection_engine.arrays import FEMALE, Floats, ratio
from projection_engine.build.base_decade import base_decade
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import AGES, Sources, quoted_from
from projection_engine.dataset.ages import ADULT_AGE
from projection_engine.dataset.model import Dataset, Grid
from projection_engine.dataset.places import COUNTY, Place
from projection_engine.methods.parts.cohort_change import control_to_counts, estimate_ages
from projection_engine.methods.parts.regional_gross import Pools, domestic_flows
from projection_engine.methods.parts.regions_then_towns import REGION
from projection_engine.methods.parts.vital import town_birth_rates, town_death_rates
from projection_engine.results.method_comparison import (
    GROSS,
    LAST_DECADE,
    RESIDUAL_NET,
    TWO_DECADES,
    compare_approaches,
)
from projection_engine.results.profile import regional_components
from projection_engine.results.report_checks import Comparison
from projection_engine.results.result import Result, project
from projection_engine.scenarios.scenario import Scenario
from projection_engine.validation.launches import Launches

_LAUNCH = 2010
_MOTHERS = (15, 44)
_YEARS_YOUNGER = 2
_TABLE_1_ROWS = slice(1, 17)  # the table's rows 2 to 17


def regional_checks(launches: Launches) -> list[Comparison]:
    """Compare the 2013 and 2015 methods with their reports' state and regional tables."""
    # Only the 2015 report aligned its first period.
    unaligned = project(Scenario(method="umdi-2013"), launches.dataset(_LAUNCH, _LAUNCH))
    aligned = project(Scenario(method="umdi-2015"), launches.dataset(_LAUNCH, 2015))
    return [
        _state(unaligned, 2030, quoted_from("umdi-2013")["state_2030"]),
        *_regions(unaligned, 2030),
        *(_state(aligned, year, _regions_summed("umdi-2015", year)) for year in (2020, 2035)),
        *_vital_checks(aligned, _vital_events("umdi-2015"), launches.sources),
        *_regions(aligned, 2020),
        *_regions(aligned, 2035),
    ]


def _regions_summed(method: str, year: int) -> float:
    """Return a report's state total in a year, as the sum of its regions."""
    quoted = quoted_from(method)
    at = quoted["end_years"].index(year)
    return float(sum(table["end"][at] for table in quoted["regions"].values()))


def _vital_events(method: str) -> dict[str, Floats]:
    """Return a report's births and deaths in the state, by period."""
    tables = quoted_from(method)["regions"].values()
    return {term: np.sum([t[term] for t in tables], axis=0) for term in ("births", "deaths")}


def _state(result: Result, year: int, theirs: float) -> Comparison:
    """Compare the state's total in a year with the report's."""
    ours = float(result.people.totals[result.dataset.years.index(year)].sum())
    slugs = list(quoted_from(result.scenario.method)["regions"])
    return Comparison(
        result.scenario.method,
        f"{result.dataset.places.state.name}, {year}",
        ours,
        theirs,
        f"{_cause(result, slugs, year)} We lack their microdata and town deaths.",
        headline=True,
    )


def _regions(result: Result, year: int) -> Iterator[Comparison]:
    """Yield each region's total in a year beside the report's."""
    method = result.scenario.method
    quoted = quoted_from(method)
    for slug, table in quoted["regions"].items():
        place = result.place(f"region:{slug}")
        ours = float(result.population(place)[result.dataset.years.index(year)].sum())
        theirs = table["end"][quoted["end_years"].index(year)]
        yield Comparison(
            method, f"{place.name}, {year}", ours, theirs, _cause(result, [slug], year)
        )


def _cause(result: Result, slugs: list[str], year: int) -> str:
    """Split the gap from the report, up to a year, into births, deaths and net migration."""
    quoted = quoted_from(result.scenario.method)
    within = [_LAUNCH < end <= year for end in quoted["end_years"]]
    births = deaths = people = 0
    for slug in slugs:
        ours = regional_components(result, result.place(f"region:{slug}"))
        ours = ours[ours["end_year"] <= year]
        theirs = {term: np.array(row)[within] for term, row in quoted["regions"][slug].items()}
        births += ours["births"].sum() - theirs["births"].sum()
        deaths += ours["deaths"].sum() - theirs["deaths"].sum()
        people += ours["end"].iloc[-1] - theirs["end"][-1]
    gaps = {"births": births, "deaths": deaths, "net migration": people - births + deaths}
    listed = ", ".join(f"{term} {round(int(gap), -2):+,}" for term, gap in gaps.items())
    return f"Ours less theirs: {listed}."


def _vital_checks(
    result: Result, theirs: Mapping[str, Floats], sources: Sources
) -> list[Comparison]:
    """Compare the state's births and deaths with `theirs`, after the aligned first period."""
    dataset, count = result.dataset, len(theirs["births"])
    table = result.table("components")
    ours = {term: table[term].to_numpy(float)[:count] for term in theirs}
    deaths = (town_death_rates(dataset) * dataset.launch).sum()
    causes = {
        "births": _births_cause(result, ours["births"], theirs["births"]),
        "deaths": (
            f"The rates are fixed, and give {deaths:,.0f} a year at the launch. The report prints "
            "no deaths by age, so we cannot split the gap."
        ),
    }
    start, middle, end = dataset.years[1], dataset.years[2], dataset.years[count]
    return [
        Comparison(
            result.scenario.method,
            f"{dataset.places.state.name}, {term} from {start} to {end}",
            float(ours[term][1:].sum()),
            float(theirs[term][1:].sum()),
            f"{cause} From {start} to {middle} we have {ours[term][1]:,.0f} and the report "
            f"{theirs[term][1]:,.0f}; the Census Bureau recorded "
            f"{census.april_to_april(sources, term.upper(), start).sum():,.0f}.",
            headline=True,
        )
        for term, cause in causes.items()
    ]


def _births_cause(result: Result, ours: Floats, theirs: Floats) -> str:
    """Explain the gap in births by the rates' level, the number of women and their mix."""
    dataset = result.dataset
    a_year = (town_birth_rates(dataset) * dataset.launch[:, FEMALE]).sum()
    women = result.population(dataset.places.state)[:, FEMALE] @ dataset.ages.coverage(*_MOTHERS)
    growth = ((women[:-1] + women[1:]) / 2 / women[0])[1 : len(ours)]
    level = dataset.step * a_year
    stages = [theirs[1:].sum(), level * len(growth), level * growth.sum(), ours[1:].sum()]
    from_level, from_number, from_mix = np.diff(stages).round(-2)
    return (
        f"The rates are fixed, and give {a_year:,.0f} a year at the launch. Of the gap, "
        f"{from_level:+,.0f} is that level, {from_number:+,.0f} is more women of 15 to 44, and "
        f"{from_mix:+,.0f} is their shift to the ages and regions where our rates are high. Our "
        f"age pattern is from later years, but mothers {_YEARS_YOUNGER} years younger would change "
        f"births by only {round(_with_younger_mothers(result, len(ours)) - stages[-1], -2):+,.0f}."
    )


def _with_younger_mothers(result: Result, periods: int) -> float:
    """Return births after the first period, with younger mothers and the same launch births."""
    dataset, part = result.dataset, _YEARS_YOUNGER / result.dataset.step
    rates = dataset.grid("fertility")["rate"]
    women = dataset.places.counties.sum(dataset.launch[:, FEMALE])
    shifted = (1 - part) * rates + part * np.roll(rates, -1, axis=-1)
    shifted *= ((rates * women).sum(axis=1) / (shifted * women).sum(axis=1))[:, None]
    grids = {**dataset.grids, "fertility": Grid("fertility", {"rate": shifted})}
    rerun = project(result.scenario, replace(dataset, grids=grids))
    return float(rerun.table("components")["births"].iloc[1:periods].sum())


def approach_checks(launches: Launches) -> list[Comparison]:
    """Compare the four approaches to one region with the 2015 report's own comparison."""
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
    return [*changes, _gross_migration(launches, dataset, place, span), spread]


def _gross_migration(launches: Launches, dataset: Dataset, place: Place, span: str) -> Comparison:
    """Compare a region's change under gross migration with the report's, and explain the gap."""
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


def vintage_2022_checks(launches: Launches) -> list[Comparison]:
    """Compare the Vintage 2022 report's migration rates and launch estimate with ours."""
    return [*_county_rates(launches), _launch_estimate(launches)]


def _county_rates(launches: Launches) -> list[Comparison]:
    """Compare our counties' net migration rates by age with the report's Table 1."""
    dataset = launches.dataset(2020, launches.sources.as_of)
    printed = quoted_from("umdi-2022")["table_1"]["rates"]
    slugs = [county.slug for county in dataset.places.at_level(COUNTY)]
    rates = dataset.grid("precensus_county_migration")["rate"].mean(axis=1)
    ours = rates[[slugs.index(slug) for slug in printed], _TABLE_1_ROWS]
    theirs = np.array(list(printed.values()))

    pooled = float(np.corrcoef(ours.ravel(), theirs.ravel())[0, 1])
    ordinary = np.abs(theirs) < 0.25
    return [
        Comparison(
            "umdi-2022",
            "County net migration rates against Table 1: correlation over 12 counties and 16 ages",
            pooled,
            None,
            "Both start from the same county estimates. We average the two sexes' rates; the "
            "table does not say how it combines them.",
            decimals=3,
            headline=True,
        ),
        Comparison(
            "umdi-2022",
            f"The same, without the {(~ordinary).sum()} printed rates beyond 0.25 either way",
            float(np.corrcoef(ours[ordinary], theirs[ordinary])[0, 1]),
            None,
            "A few student and young-adult rates dominate the pooled figure.",
            decimals=3,
        ),
        Comparison(
            "umdi-2022",
            "Mean net migration rate of the 12 counties, ages 80 to 84, less the table's",
            float((ours - theirs)[:, -1].mean()),
            None,
            "The widest gap of any age. The report had deaths by age; we spread each county's "
            "total by a life table, and any difference lands in the residual.",
            decimals=3,
        ),
    ]


def _launch_estimate(launches: Launches) -> Comparison:
    """Compare towns' 2020 ages, estimated as the report does, with our own estimate."""
    sources = launches.sources
    base = base_decade(Sources(sources.folder, as_of=2010), 2010)
    county_cells = census.county_ages(sources, 2019)
    cells = estimate_ages(base.earlier, base.launch, AGES, sources.counties, county_cells, 9)

    under_age = np.broadcast_to(AGES.coverage(0, ADULT_AGE - 1), cells.shape).copy()
    group = ADULT_AGE // AGES.width
    minors = census.town_children_2010(sources)[..., AGES.lower[group] : ADULT_AGE].sum(axis=-1)
    under_age[..., group] = ratio(minors, base.launch[..., group], under_age[..., group])
    adults = census.town_counts_2020(sources, "vap")
    children = census.town_counts_2020(sources, "pop") - adults

    theirs = control_to_counts(cells, under_age, children, adults)
    ours = base_decade(sources, 2020).launch
    misplaced = np.abs(theirs - ours).sum(axis=(1, 2)) / (2 * ours.sum(axis=(1, 2)))
    return Comparison(
        "umdi-2022",
        "2020 town ages by the report's launch estimate: median dissimilarity from ours",
        100 * float(np.median(misplaced)),
        None,
        "Both are estimates. The report's starts from town ages in 2000, which we have only in "
        "eight bands, and from county ages made before the 2020 count.",
        decimals=1,
        unit="%",
    )
