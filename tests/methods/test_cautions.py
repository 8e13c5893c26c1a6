from dataclasses import replace

import pytest

from projection_engine import Scenario, project
from projection_engine.methods import METHODS
from projection_engine.results.cautions import CORRECTION, EXTREME, STUDENTS, about_total, cautions


@pytest.mark.parametrize(
    ("method", "town", "expected"),
    [
        ("umdi-2013", "amherst", [STUDENTS]),
        ("umdi-2015", "amherst", [STUDENTS]),
        ("umdi-2022", "amherst", [STUDENTS]),
        ("mapc-2014", "amherst", []),
        ("umdi-2022", "boston", []),
        ("umdi-2013", "middlefield", [EXTREME.format(change="loss")]),
        ("hamilton-perry", "nantucket", [EXTREME.format(change="gain")]),
        ("recommended", "williamstown", [CORRECTION.format(people=1210, year=2020)]),
    ],
)
def test_known_artefacts_are_flagged_and_other_totals_are_not(dataset, method, town, expected):
    result = project(Scenario(method=method), dataset)
    assert about_total(result, result.place(f"town:{town}")) == expected


@pytest.mark.parametrize(
    ("method", "phrases"),
    [
        ("recommended", []),
        ("umdi-2013", ["not quote it as immigration", "moves, not movers"]),
        ("umdi-2015", ["moves, not movers"]),
        ("hamilton-perry", ["no births, deaths or moves of its own"]),
    ],
)
def test_flows_say_what_they_are(dataset, method, phrases):
    found = cautions(project(Scenario(method=method), dataset), dataset.places.state)
    assert all(phrase in text for phrase, text in zip(phrases, found, strict=True))


def test_growth_that_a_scenario_causes_is_not_blamed_on_the_method(dataset):
    change = {"lever": "residents", "places": ["town:acton"], "value": 30_000, "from": 2030}
    result = project(Scenario(method="umdi-2015", changes=[change]), dataset)
    acton = result.place("town:acton")
    assert result.count(acton, 2050) > 1.4 * result.count(acton, 2020)
    assert about_total(result, acton) == []


@pytest.mark.parametrize("method", ["umdi-2013", "umdi-2015", "umdi-2022"])
def test_the_umdi_methods_hold_birth_and_death_rates_fixed(dataset, method):
    doubled = {
        name: replace(grid, columns={"factor": 2 * grid["factor"]})
        for name in ("fertility_trend", "mortality_trend")
        for grid in [dataset.grid(name)]
    }
    other = replace(dataset, grids={**dataset.grids, **doubled})
    ours, trended = (METHODS[method].baseline(d, {}).population for d in (dataset, other))
    assert (ours == trended).all()
