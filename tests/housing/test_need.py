from dataclasses import replace

import numpy as np
import pytest

from projection_engine import InputError, Scenario, project
from projection_engine.build.past_headship import _at_home_2000
from projection_engine.build.sources import census
from projection_engine.build.sources.folder import Sources
from projection_engine.housing.summary import need_over, shortage, target_gap
from projection_engine.population.ranges import total_error
from projection_engine.scenarios.housing import Span, target_of
from tests.helpers.results import with_grid

DECADE = Span(2025, 2035)


def relative_width(result, name, span=DECADE):
    place = result.place(name)
    low, high = need_over(result, place, span).range_80
    return (high - low) / result.homes.households(span.end)[place.towns].sum()


@pytest.mark.parametrize("name", ["state", "Amherst", "Gosnold", "mpo:pioneer-valley"])
@pytest.mark.parametrize("span", [DECADE, Span(2020, 2023), Span(2032, 2050)])
def test_the_parts_add_up_to_the_housing_tables_change_which_is_in_range(dataset, name, span):
    result = project(Scenario(), dataset)
    need = need_over(result, result.place(name), span)
    before, after = (result.table("housing", places=name, years=y)["units_needed"] for y in span)
    assert need.homes == after.sum() - before.sum()
    assert need.range_80[0] < need.homes < need.range_80[1]


def test_the_states_range_joins_the_errors_of_its_population_and_its_headship(dataset):
    result = project(Scenario(), dataset)
    need = need_over(result, dataset.places.state, DECADE)
    people = result.table("ranges", places="state", years=2035).iloc[0]
    error = np.hypot(
        np.log(people["high_80"] / people["population"]),
        dataset.grid("headship_errors")["state"][0],
    )
    stock = dataset.grid("housing_units")["units"].sum() - result.homes.stock.seasonal.sum()
    in_use = stock + result.homes.units_needed(2035).sum()
    assert need.range_80[1] - need.homes == pytest.approx(in_use * np.expm1(error), rel=0.005)


def test_a_range_is_wider_for_a_smaller_place_and_a_longer_or_later_span(dataset):
    result = project(Scenario(), dataset)
    names = ["state", "Essex County", "Rockport", "Gosnold"]
    assert sorted(names, key=lambda name: relative_width(result, name)) == names
    spans = [Span(2025, 2030), DECADE, Span(2035, 2045), Span(2025, 2045)]
    assert sorted(spans, key=lambda span: relative_width(result, "state", span)) == spans
    # A town's error grows more slowly later, so its later decade takes the width of the first.
    first, later = (relative_width(result, "Acton", span) for span in spans[1:3])
    assert later == pytest.approx(first, rel=0.01)
    assert total_error(dataset, result.place("Acton"), 2025) == 0


def test_a_tenth_more_headship_in_the_past_is_a_shortage_of_a_tenth_of_homes(dataset):
    today = sum(dataset.grid("headship").columns.values())
    no_vacancy = Scenario(housing={"owner_vacancy": 0, "rental_vacancy": 0})
    result = project(no_vacancy, with_grid(dataset, "past_headship", rate=1.1 * today))
    households = result.homes.households(2025).sum()
    assert shortage(result, dataset.places.state) == pytest.approx(households / 10, rel=0.002)


def test_past_headship_gives_the_households_that_the_2000_census_counted(dataset, sources):
    folder = Sources(sources)
    ours = (dataset.grid("past_headship")["rate"] * _at_home_2000(folder)).sum(axis=1)
    assert ours == pytest.approx(census.town_households_2010(folder, "hh_00"), rel=1e-4)
    assert ours.sum() == pytest.approx(2_443_580, rel=1e-3)


def test_an_older_dataset_has_a_need_with_no_range_or_shortage(dataset):
    kept = {n: g for n, g in dataset.grids.items() if n not in ("past_headship", "headship_errors")}
    result, state = project(Scenario(), replace(dataset, grids=kept)), dataset.places.state
    assert need_over(result, state, DECADE).range_80 is None
    assert shortage(result, state) is None


def test_a_bare_target_is_the_states_next_ten_years_and_changes_no_table(dataset):
    scenario = Scenario.from_json(Scenario(housing={"target": 222_000}).to_json())
    target, result = target_of(dataset, scenario.housing), project(scenario, dataset)
    assert target == (222_000, dataset.places.state, DECADE)
    need, short, *_ = target_gap(result, target)
    assert short == shortage(result, target.place) > 0
    for beyond, parts in {-9: (0, -9), 9: (9, 0), short + 9: (short, 9)}.items():
        assert target_gap(result, target._replace(homes=need.homes + beyond))[2:] == parts
    assert result.table("housing").equals(project(Scenario(), dataset).table("housing"))


@pytest.mark.parametrize(
    ("target", "reason"),
    [
        ("many", "must be a number"),
        ({"place": "Acton"}, 'needs "homes"'),
        ({"homes": 2.5}, "whole number"),
        ({"homes": 5, "until": 2030}, "until"),
        ({"homes": 5, "place": ["Acton"]}, '"place" in "target" must be text'),
        ({"homes": 5, "place": "Actonn"}, "Acton"),
        ({"homes": 5, "from": 2040, "to": 2030}, "cannot run from 2040 to 2030"),
    ],
)
def test_a_bad_target_is_refused(dataset, target, reason):
    with pytest.raises(InputError, match=reason):
        project(Scenario(housing={"target": target}), dataset)
