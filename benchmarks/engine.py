"""How long a scenario takes for every town, beside the same step in plain pandas."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from benchmarks.timing import median_ms
from projection_engine import Scenario, load_dataset, project
from projection_engine.methods import METHODS
from projection_engine.population.ranges import ranges
from projection_engine.results.result import Result

SCENARIOS: dict[str, list[dict[str, Any]]] = {
    "one scale": [{"lever": "immigration", "scale": 0.5}],
    "a fertility value": [{"lever": "fertility", "value": 1.8}],
    "a life expectancy value": [{"lever": "mortality", "value": 85}],
    "a departures value": [{"lever": "out_migration", "value": 130_000}],
    "three scales": [
        {"lever": "fertility", "scale": 1.1},
        {"lever": "out_migration", "scale": 1.2, "places": ["county:suffolk"]},
        {"lever": "immigration", "scale": 0.5, "phase_in": 10},
    ],
}


NEW_HOMES = {"lever": "new_homes", "value": 300, "places": ["Mattapoisett"], "to": 2035}
MBTA = {"lever": "new_homes", "places": ["policy:mbta-communities"], "spread": "zoning", "to": 2035}


def _project_and(scenario: Scenario, then: Callable[[Result], object]) -> object:
    """Project a scenario, and then do the further work that is being timed."""
    return then(project(scenario))


def _housing(result: Result) -> object:
    return [
        (result.homes.households(y), result.homes.units_needed(y)) for y in result.dataset.years
    ]


def _work_and_aging(result: Result) -> object:
    return [result.table(name) for name in ("totals", "labor_force", "living_alone")]


def _schools(result: Result) -> object:
    return result.enrollment.pupils


def _ranges(result: Result) -> object:
    return ranges(result, result.places.at_level("town"), result.dataset.years)


def pandas_ms(scenario: Scenario) -> float:
    """Time the tests' pandas step on the same rates, with its tables made beforehand."""
    reference = import_module("tests.engine.pandas_step")
    dataset, run = load_dataset(), project(scenario).run
    start = reference.long(run.ledger.periods[1].start, reference.CELL, "people")
    tables = [reference.rate_tables(r, dataset.places.counties.parent_of) for r in run.rates[1:]]
    return median_ms(lambda: reference.project(start, tables), 7)


def main() -> None:
    scenarios = {name: Scenario(changes=changes) for name, changes in SCENARIOS.items()}
    slow = pandas_ms(scenarios["one scale"])
    print(f"{'plain pandas':<40}{slow:8.1f} ms")
    for name, scenario in scenarios.items():
        fast = median_ms(partial(project, scenario), 100)
        print(f"{'scenario, ' + name:<40}{fast:8.1f} ms {slow / fast:6.0f} times faster")
    rounded = median_ms(lambda: project(scenarios["one scale"]).table(), 50)
    print(f"{'one scale, rounded into a table':<40}{rounded:8.1f} ms")
    extras = {
        "with households and housing": (scenarios["one scale"], _housing),
        "new homes, with housing": (Scenario(changes=[NEW_HOMES]), _housing),
        "homes in 177 towns": (Scenario(changes=[MBTA | {"value": 100_000}]), lambda _: None),
        "homes in 177 towns, with housing": (
            Scenario(changes=[MBTA | {"value": 100_000}]),
            _housing,
        ),
        "a total in 177 towns": (Scenario(changes=[MBTA | {"total": 100_000}]), lambda _: None),
        "with the totals table": (scenarios["one scale"], lambda r: r.table("totals")),
        "and the two tables of work and aging": (scenarios["one scale"], _work_and_aging),
        "with every district's pupils": (scenarios["one scale"], _schools),
        "fertility, with pupils": (scenarios["a fertility value"], _schools),
        "new homes, with pupils": (Scenario(changes=[NEW_HOMES]), _schools),
        "with every town's ranges": (scenarios["one scale"], _ranges),
    }
    for name, (scenario, then) in extras.items():
        print(f"{name:<40}{median_ms(partial(_project_and, scenario, then), 40):8.1f} ms")
    for method in METHODS.values():
        uncached = median_ms(partial(method.baseline, load_dataset(), {}), 5)
        print(f"{'baseline, ' + method.name:<40}{uncached:8.1f} ms")


if __name__ == "__main__":
    main()
