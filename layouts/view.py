"""Everything a visitor has chosen. The address holds it; the server keeps nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from projection_engine import InputError, Scenario
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.default_rates import MOVES, VITAL, uses_default_rates
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import COUNTY, Place, Places
from projection_engine.methods import METHODS
from projection_engine.methods.method import Method
from projection_engine.results import tables
from projection_engine.results.measures import MEASURES
from projection_engine.scenarios.housing import Span, span_of
from projection_engine.schools.enrollment import enrollment_falls

TABLES = {
    "components": "Components of change",
    "totals": "Totals",
    "population": "Age and sex",
    "migration": "Migration flows",
}
YEARLY = "yearly"  # the trend in single years, which is not one of the engine's tables
SCOPES = ("place", "state")
BASES = {"count": "Count", "share": "Share of population", "index": "Index"}
RANKINGS = {
    "count": "Most people",
    "fewest": "Fewest people",
    "growth": "Fastest growth, in percent",
    "decline": "Slowest growth or fastest decline",
    "gain": "Most people gained",
    "loss": "Most people lost",
    "share": "Largest share",
    "least-share": "Smallest share",
}
# Districts overlap, so a map shows those that teach one grade.
MAP_GRADES = {"K": "Kindergarten", "12": "Grade 12"}
MAX_SCENARIOS = 4
MAX_COMPARED_PLACES = 8
# The first is the one that the Housing page's map starts with.
HOUSING_MEASURES = (
    "need_percent",
    "units_needed",
    "household_change",
    "households",
    "household_size",
    "seasonal_percent",
)
LABOR_MEASURES = ("labor_force_change", "labor_force", "workers_per_65_plus")
ALONE_MEASURES = ("alone_65_plus", "alone_75_plus")
QUARTERS_MEASURE = "group_quarters_65_plus"
# The ages at which each count of older adults starts.
OLDER_MEASURES = {f"aged_{age}_plus": age for age in (60, 65, 75, 85)}
WORK_MEASURES = (
    *LABOR_MEASURES,
    *OLDER_MEASURES,
    *ALONE_MEASURES,
    QUARTERS_MEASURE,
    "caregiver_ratio",
)


def tables_of(dataset: Dataset) -> dict[str, str]:
    """Return the front page's tables, less those that would show only default rates."""
    needs = {"components": VITAL, "migration": (*VITAL, *MOVES)}
    kept = {
        n: label
        for n, label in TABLES.items()
        if not uses_default_rates(dataset, *needs.get(n, ()))
    }
    return kept | {YEARLY: "Year by year"}


def has_housing(dataset: Dataset) -> bool:
    return {"headship", "housing_units"} <= dataset.grids.keys()


def has_labor_force(dataset: Dataset) -> bool:
    return has_housing(dataset) and "participation" in dataset.grids


def has_living_alone(dataset: Dataset) -> bool:
    return has_housing(dataset) and "living_alone_rates" in dataset.grids


def map_measures(dataset: Dataset) -> dict[str, str]:
    """Return the labels of the measures that the dataset has the tables and age groups for."""
    first_ages = OLDER_MEASURES | {"alone_75_plus": 75, "caregiver_ratio": 80}
    lacking = {
        *(() if has_housing(dataset) else (*HOUSING_MEASURES, QUARTERS_MEASURE)),
        *(() if has_labor_force(dataset) else LABOR_MEASURES),
        *(() if has_living_alone(dataset) else ALONE_MEASURES),
        *(name for name, age in first_ages.items() if age > dataset.ages.open_age),
    }
    return {name: measure.label for name, measure in MEASURES.items() if name not in lacking}


def work_measures(dataset: Dataset) -> dict[str, str]:
    """Return the labels of the Work and aging page's measures. Its map starts with the first."""
    labels = map_measures(dataset)
    return {name: labels[name] for name in WORK_MEASURES if name in labels}


def has_assumptions(scenario: Scenario) -> bool:
    """Return whether a scenario has changes or options that depart from the baseline."""
    return bool(scenario.changes or scenario.options or scenario.housing_options)


def has_school_settings(scenario: Scenario) -> bool:
    """Return whether it sets anything that moves enrollment. Spans and seats move nothing."""
    return bool(scenario.schools.keys() - {"spans"})


def without_assumptions(scenario: Scenario) -> Scenario:
    """Return a scenario with no changes, and its method and housing options unset."""
    return scenario.but(options={}, changes=(), housing={})


@dataclass(frozen=True)
class Series:
    """Another projection's totals for one place, as a visitor pasted them."""

    name: str
    place_id: str
    totals: tuple[tuple[int, int], ...]  # (year, people)


@dataclass(frozen=True)
class View:
    """What is on screen: the dataset, place, year, open scenarios and each page's choices."""

    dataset: Dataset
    place: Place
    year: int
    scenario: Scenario  # the one that is shown and edited; its areas are everyone's
    others: tuple[Scenario, ...] = ()  # those that it is compared with, stored without areas
    slot: int = 0  # its position among them, which fixes its color
    ages: AgeBand = EVERYONE
    level: str = "town"
    measure: str = "change"
    table: str = "components"
    scope: str = "place"
    compared: tuple[Place, ...] = ()
    basis: str = "count"
    rank: str = ""  # one of RANKINGS, once one is chosen
    scored: str = ""  # the method on the Accuracy page, once one is chosen
    series: Series | None = None
    zoom: str = "state"  # the id of the place that the map is framed on
    period: int = 0  # the end of the profile's period, or 0 for the one that holds `year`
    district: str = ""  # the id of one of the chosen town's school districts, once one is chosen
    fall: int = 0  # the Schools page's year, once one is chosen
    grade: str = "K"  # one of MAP_GRADES
    span: Span | None = None  # of the need for homes, once one is chosen

    def __post_init__(self) -> None:
        vars(self)["scenario"] = self.scenario.for_dataset(self.dataset)
        vars(self)["others"] = tuple(other.for_dataset(self.dataset) for other in self.others)

    @classmethod
    def default(cls, dataset: Dataset) -> "View":
        """Return the view of an empty link: the state's baseline in the last year."""
        table = next(iter(tables_of(dataset)))
        return cls(dataset, dataset.places.state, dataset.years[-1], Scenario(), table=table)

    @property
    def places(self) -> Places:
        """Return the dataset's places, with the visitor's own areas."""
        return self.dataset.places.with_areas(self.scenario.areas)

    @property
    def scenarios(self) -> tuple[Scenario, ...]:
        """Return all the open scenarios, in the order of their tabs."""
        others = [other.but(areas=self.scenario.areas) for other in self.others]
        return (*others[: self.slot], self.scenario, *others[self.slot :])

    def with_scenarios(self, scenarios: Sequence[Scenario], slot: int) -> "View":
        """Show one of these scenarios. The areas stay the view's own."""
        if len(scenarios) > MAX_SCENARIOS:
            raise InputError(f"{MAX_SCENARIOS} scenarios can be open at once. Close one first.")
        others = tuple(s.but(areas={}) for at, s in enumerate(scenarios) if at != slot)
        shown = scenarios[slot].but(areas=self.scenario.areas)
        return replace(self, scenario=shown, others=others, slot=slot)

    def with_areas(self, areas: Mapping[str, Sequence[str]]) -> "View":
        """Replace the own areas. If the chosen place was one that is gone, choose the state."""
        view = replace(self, scenario=self.scenario.but(areas=areas))
        known = (*view.places.policies, *view.places.all, *view.places.districts.all)
        by_id = {place.id: place for place in known}
        compared = tuple(by_id[place.id] for place in self.compared if place.id in by_id)
        return replace(view, place=by_id.get(self.place.id, view.places.state), compared=compared)

    def table_years(self, table: str) -> list[int] | None:
        """Return a download's years: the projected ones and the chosen one.

        It is None for a table of periods or of falls, which has years of its own.
        """
        if table in tables.TABLES and tables.TABLES[table].time != "years":
            return None
        return sorted({*self.dataset.years, self.year})

    @property
    def falls(self) -> range:
        """Return the years of school enrollment, from the dataset's latest count."""
        return enrollment_falls(self.dataset)

    @property
    def method(self) -> Method:
        return METHODS[self.scenario.method]

    @property
    def is_state(self) -> bool:
        return self.place.id == self.dataset.places.state.id

    @property
    def larger_places(self) -> list[Place]:
        """Return the state, and the county if one holds the whole of the chosen place."""
        around = (self.dataset.places.state, *self.dataset.places.at_level(COUNTY))
        towns = set(self.place.towns.tolist())
        return [p for p in around if p != self.place and towns <= set(p.towns.tolist())]

    @property
    def is_baseline(self) -> bool:
        return not has_assumptions(self.scenario)

    @property
    def housing_measure(self) -> str:
        """Return the chosen measure if the Housing map offers it, or else its first."""
        return self.measure if self.measure in HOUSING_MEASURES else HOUSING_MEASURES[0]

    @property
    def work_measure(self) -> str:
        """Return the chosen measure if the Work and aging map offers it, or else its first."""
        offered = work_measures(self.dataset)
        return self.measure if self.measure in offered else next(iter(offered))

    @property
    def need_span(self) -> Span:
        """Return the years of the need for homes. By default they end in a chosen `year`."""
        dataset = self.dataset
        if self.span or self.year in (dataset.launch_year, dataset.years[-1]):
            return self.span or span_of(dataset)
        is_ahead = self.year > dataset.first_change_year
        return span_of(dataset, None if is_ahead else dataset.launch_year, self.year)

    @property
    def ranking(self) -> str:
        """Return the order of the towns. By default it follows the basis, as in older links."""
        return self.rank or ("growth" if self.basis == "index" else self.basis)

    @property
    def scored_method(self) -> Method:
        """Return the method that the Accuracy page shows."""
        return METHODS[self.scored or self.scenario.method]

    @property
    def target(self) -> Place:
        """Return the place that the sliders act on."""
        return self.dataset.places.state if self.scope == "state" else self.place
