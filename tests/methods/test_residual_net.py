from dataclasses import replace

import numpy as np
import pytest

from projection_engine.arrays import Grouping
from projection_engine.dataset.model import Grid
from projection_engine.methods.parts.regional_gross import Vital, regional_vital
from projection_engine.methods.parts.residual_net import (
    NetRates,
    TownRules,
    control,
    net_step,
    town_rates,
)

RULES = TownRules(10_000, 2_000, college_bedrooms=True)


def both_sexes(*places):
    return np.repeat(np.array(places, dtype=float)[:, None], 2, axis=1)


def rates(rate=(0, 0, 0, 0), count=(0, 0, 0, 0), places=1):
    vital = Vital(
        both_sexes(*[[0.9, 1, 0.9, 0.8, 0.5]] * places),
        np.array([[0, 0.5, 0, 0]] * places),
        np.array([0.4, 0.6]),
    )
    return NetRates(vital, both_sexes(*[rate] * places), both_sexes(*[count] * places))


def test_net_migrants_are_a_rate_on_the_starting_cohort_and_join_the_mothers():
    draft = net_step(both_sexes([100, 200, 50, 20]), rates(rate=[0, 0.2, -0.1, 0.1]))
    # 100 + 20; 180 - 20; 40 + 10 + 7. Mothers average 120 and 160, so 70 are born and 63 live.
    np.testing.assert_allclose(draft.end[0, :, 1:], [[120, 160, 57]] * 2)
    np.testing.assert_allclose(draft.end[0, :, 0], [25.2, 37.8])


def test_a_small_town_gains_the_same_four_people_whatever_its_size():
    draft = net_step(both_sexes([4, 0, 0, 0], [40, 0, 0, 0]), rates(count=[0, 4, 0, 0], places=2))
    assert draft.end[:, 1, 1].tolist() == [8, 44]


def test_a_cohort_never_falls_below_zero():
    draft = net_step(both_sexes([3, 10, 0, 0]), rates(count=[0, -5, -5, -5]))
    assert draft.end[0, 0, 1:].tolist() == [0, 4, 0]


def test_infants_follow_their_mothers_and_have_no_migration_of_their_own():
    draft = net_step(both_sexes([100, 200, 50, 20]), rates([0.5, 0, 0, 0], [9, 0, 0, 0]))
    np.testing.assert_allclose(draft.net_domestic, 0, atol=1e-12)


def test_towns_keep_their_shares_of_a_cohort_and_add_up_to_their_parent():
    start = both_sexes([100, 200, 50, 20], [300, 200, 50, 20])
    region = Grouping(np.array([0, 0]), 1)
    parent = net_step(region.sum(start), rates(rate=[0, 0.5, 0, 0]))
    towns = control(net_step(start, rates(places=2)), parent, region)
    np.testing.assert_allclose(towns.end[:, 0, 1], [150, 450])
    for term in ("end", "births", "births_by_mother", "deaths"):
        np.testing.assert_allclose(region.sum(getattr(towns, term)), getattr(parent, term))


@pytest.fixture(scope="module")
def areas(dataset):
    return dataset.places.grouping("migpuma")


def index(dataset, name):
    return dataset.places.resolve(name).towns[0]


# In 2010 Amherst had 37,819 people, Littleton 8,924 (10,141 in 2020) and Wenham 4,875.
@pytest.mark.parametrize(
    ("town", "own_fertility", "own_survival"),
    [("Amherst", True, True), ("Littleton", False, False), ("Wenham", True, False)],
)
def test_a_town_under_10000_takes_its_areas_rates_but_a_college_bedroom_keeps_its_fertility(
    dataset, areas, town, own_fertility, own_survival
):
    ours, i = town_rates(dataset, "town_migration", areas, RULES).vital, index(dataset, town)
    area = regional_vital(dataset, areas)
    for term, own in (("fertility", own_fertility), ("survival", own_survival)):
        assert np.allclose(getattr(ours, term)[i], getattr(area, term)[areas.parent_of[i]]) != own


@pytest.mark.parametrize(("smallest", "by_rate"), [(4_875, True), (4_876, False)])
def test_a_town_exactly_at_the_threshold_migrates_by_rate(dataset, areas, smallest, by_rate):
    towns = town_rates(dataset, "town_migration", areas, TownRules(0, smallest))
    wenham = index(dataset, "Wenham")
    assert (towns.rate[wenham].any(), towns.count[wenham].any()) == (by_rate, not by_rate)


def test_a_datasets_own_town_death_rates_are_used(dataset, areas):
    records = Grid("town_mortality", {"rate": np.full_like(dataset.launch, 0.1)})
    recorded = replace(dataset, grids={**dataset.grids, "town_mortality": records})
    survival = town_rates(recorded, "town_migration", areas, RULES).vital.survival
    np.testing.assert_allclose(survival[..., 1:], 0.59049)
