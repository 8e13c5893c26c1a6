import pytest

from projection_engine import InputError, Scenario, project
from projection_engine.housing.building import built_in
from projection_engine.housing.starts import at_permit_pace, build_pipeline, build_zoning


def test_the_pace_of_permits_is_a_total_of_no_stated_kind(dataset):
    # Abington permitted 100 houses and 132 multi-family homes in 2016-25.
    change = at_permit_pace(dataset, dataset.places.resolve("Abington"), 2035)
    assert (change.total, change.end, change.multifamily_share) == (232, 2035, None)
    assert not at_permit_pace(dataset, dataset.places.state, 2035).names_a_kind


def test_a_share_of_the_zoning_puts_that_share_in_each_town_and_none_elsewhere(dataset):
    change = build_zoning(dataset, dataset.places.state, 2040, 0.1)
    assert change.value == 29_719
    homes = built_in(project(Scenario(changes=[change.to_dict()])).run, 2040).homes.sum(axis=(1, 2))
    acton, boston = (dataset.places.resolve(name).towns[0] for name in ("Acton", "Boston"))
    assert (homes[acton], homes[boston]) == pytest.approx((138.3, 0))


def test_the_pipeline_is_built_in_its_own_towns(dataset):
    listed = dataset.grid("pipeline")
    for only, homes in {
        True: listed["committed"],
        False: listed["committed"] + listed["proposed"],
    }.items():
        change = build_pipeline(dataset, dataset.places.state, 2035, committed_only=only)
        result = project(Scenario(changes=[change.to_dict()]))
        assert built_in(result.run, 2035).homes.sum(axis=(1, 2)) == pytest.approx(homes)


def test_a_start_with_nothing_to_build_is_refused_plainly(dataset):
    abington, boston = map(dataset.places.resolve, ("Abington", "Boston"))
    with pytest.raises(InputError, match="no committed project still to come in Abington"):
        build_pipeline(dataset, abington, 2035, committed_only=True)
    with pytest.raises(InputError, match="no zoning capacity in Boston"):
        build_zoning(dataset, boston, 2035, 0.5)
    with pytest.raises(InputError, match="less than one home"):
        build_zoning(dataset, abington, 2035, 0)
    with pytest.raises(InputError, match="2026"):
        at_permit_pace(dataset, abington, 2020)
