"""umdi-2013 and umdi-2015 on the bundled data, and beside their reports."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from projection_engine import Scenario, project
from projection_engine.build.sources.folder import quoted_from
from projection_engine.methods.parts.group_quarters import missed_students
from projection_engine.methods.parts.regional_gross import (
    as_count,
    gross_step,
    pools_at,
    regional_vital,
)
from projection_engine.methods.parts.residual_net import unexplained
from projection_engine.results.profile import regional_components
from projection_engine.validation.umdi_checks import regional_checks

SOME_TOWNS = ["town:gosnold", "town:boston", "county:middlesex", "state"]


@pytest.fixture(scope="module")
def result(dataset):
    return project(Scenario(method="umdi-2015"), dataset)


def test_the_2015_reports_net_domestic_row_is_off_in_three_regions():
    tables = {slug: pd.DataFrame(t) for slug, t in quoted_from("umdi-2015")["regions"].items()}
    gap = "abs(in_nearby + in_distant - out_domestic - net_domestic)"
    off = [slug for slug, table in tables.items() if table.eval(gap).max() > 2]
    assert off == ["central", "greater-boston", "lower-pioneer-valley"]


def test_after_the_first_period_the_towns_add_up_to_an_unadjusted_regional_step(dataset):
    options = {"earlier_survey_weight": 0, "emigrant_share": 0.5}
    period = project(Scenario(method="umdi-2015", options=options), dataset).run.ledger.periods[1]
    regions, moves = dataset.places.grouping("region"), dataset.grid("region_moves").columns
    immigrants, missed = 5 * moves["immigration"], missed_students(dataset)
    region, _ = gross_step(
        regions.sum(period.start - missed),
        regional_vital(dataset, regions),
        moves,
        pools_at(dataset, 2025),
        as_count(immigrants, immigrants.sum(axis=(1, 2)) / 2),
        5,
    )
    for term in ("births", "deaths", "immigration", "emigration"):
        assert_allclose(regions.sum(getattr(period, term)), getattr(region, term), atol=1e-4)
    assert_allclose(regions.sum(period.end - missed), region.end, atol=1e-4)


def test_net_international_is_the_same_count_in_every_projected_period(dataset, result):
    net = result.table("components")["net_international"][1:]
    arrivals = 5 * dataset.grid("region_moves")["immigration"].sum()
    assert_allclose(net, arrivals * 2 / 3, atol=1)


def test_the_residual_takes_up_any_error_in_the_domestic_rates(dataset):
    moves = dataset.grid("region_moves").columns
    more_leave = {**moves, "out_other_states": moves["out_other_states"] + 0.001}
    gained = unexplained(dataset, more_leave) - unexplained(dataset, moves)
    assert_allclose(gained, 0.005 * dataset.grid("region_base")["survivors"])


def test_a_dataset_with_one_survey_period_uses_it_alone(dataset):
    grids = {name: g for name, g in dataset.grids.items() if name != "region_moves_earlier"}
    alone = project(Scenario(method="umdi-2015"), replace(dataset, grids=grids))
    later = project(Scenario(method="umdi-2015", options={"earlier_survey_weight": 0}), dataset)
    assert_allclose(alone.run.ledger.population, later.run.ledger.population, atol=1e-6)


@pytest.mark.parametrize("changes", [[], [{"lever": "in_migration", "scale": 0}]])
def test_the_component_table_balances_and_agrees_with_the_migration_table(dataset, changes):
    result = project(Scenario(method="umdi-2015", changes=changes), dataset)
    for place in [*dataset.places.at_level("region"), *map(result.place, SOME_TOWNS)]:
        table = regional_components(result, place)
        flows = result.table("migration", places=place.id).pivot_table(
            "people", "end_year", "flow", aggfunc="sum"
        )
        change = "births - deaths + in_nearby + in_distant - out_domestic + net_international"
        assert_array_equal(table.eval(change), table.end - table.start)
        assert_array_equal(table.out_domestic, flows.out_other_states + flows.out_within_state)
        assert table.in_distant.between(0, flows.in_other_states.to_numpy()).all()


def test_the_regions_distant_arrivals_add_up_to_the_states(dataset, result):
    regions = [regional_components(result, p).in_distant for p in dataset.places.at_level("region")]
    state = regional_components(result, dataset.places.state)
    assert_array_equal(np.sum(regions, axis=0), state.in_distant)
    # The four border states hold a twelfth of the nation, and send far more than their share.
    assert (state.in_nearby / (state.in_nearby + state.in_distant)).between(0.25, 0.5).all()


def test_from_2010_the_state_is_within_3_percent_of_both_reports(launches):
    state = {(c.method, c.subject): c for c in regional_checks(launches)}
    for method, year, theirs in [
        ("umdi-2013", 2030, 6_838_254),
        ("umdi-2015", 2020, 6_950_675),
        ("umdi-2015", 2035, 7_319_436),
    ]:
        comparison = state[method, f"Massachusetts, {year}"]
        assert comparison.theirs == theirs
        assert comparison.ours == pytest.approx(theirs, rel=0.03)
