from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from projection_engine import InputError, Scenario, project
from projection_engine.demography.rounding import round_in_order
from projection_engine.housing.model import in_bands, size_and_income_shares, structure_shares
from projection_engine.housing.need import launch_stock
from projection_engine.housing.summary import homes_by_cohort, supply
from projection_engine.housing.tables import homes_by_kind
from projection_engine.methods import METHODS
from projection_engine.scenarios.housing import OPTIONS
from tests.helpers.results import summed


def with_housing(**housing):
    return project(Scenario(housing=housing))


def test_the_2010_population_gives_each_towns_counted_owners_and_renters(launches, sources):
    result = project(Scenario(), launches.dataset(2010, as_of=2010))
    ours = summed(result, "households", ["place", "tenure"], level="town", years=2010).unstack()
    names = pd.read_csv(sources / "towns/towns.csv")[["town_id", "name"]]
    counted = pd.read_csv(sources / "households/towns_2010.csv").merge(names).set_index("name")
    assert ours.owner.to_dict() == counted.hu_oo_10.to_dict()
    assert ours.renter.to_dict() == counted.hu_ro_10.to_dict()
    assert ours.sum().sum() == 2_547_075

    # Unrounded, since the table's figure is a sum of up to 80 rounded cells.
    dataset = result.dataset
    households = in_bands(result.homes.exact_households(2010), dataset.ages)
    shares = size_and_income_shares(dataset, dataset.places.state.towns)[..., 0, :].sum(axis=-1)
    alone = (households * shares).sum(axis=(1, 3))
    assert alone.sum(axis=1) == pytest.approx(counted.hh1.to_numpy(), abs=1, rel=0.005)
    assert alone[:, 5:].sum(axis=1) == pytest.approx(counted.hh1_65o.to_numpy(), abs=1, rel=0.005)


def test_older_people_living_alone_in_2020_follow_each_towns_2010_count(baseline, sources):
    counted = pd.read_csv(sources / "households/towns_2010.csv").hh1_65o.to_numpy()
    ages = pd.read_csv(sources / "towns/age_sex_2010.csv").query("age >= 65")
    before = ages.groupby("town_id").population.sum().to_numpy()
    growth = baseline.homes.people.groups(2020)[..., 13:].sum(axis=(1, 2)) / before
    ours = baseline.homes.households_in_detail(2020, np.arange(351))[:, :, 5:, :, 0]
    against = (ours.sum(axis=(1, 2, 3, 4)) / growth)[counted >= 200] / counted[counted >= 200]
    assert 0.75 < against.min() < against.max() < 1.25


def test_larger_towns_homes_have_the_surveys_shares_and_all_add_up(baseline, sources):
    stock = pd.read_csv(sources / "households/acs_stock_2020_2024.csv")
    survey = stock.merge(pd.read_csv(sources / "households/acs_tenure_2020_2024.csv"))
    units = baseline.dataset.grid("housing_units")["units"]
    for town, row in zip(baseline.places.at_level("town"), survey.itertuples(), strict=True):
        ours = homes_by_kind(baseline, town).set_index(["breakdown", "kind"])
        assert ours.homes.groupby("breakdown").sum().tolist() == [units[town.towns[0]]] * 3
        if row.households < 5000:
            continue
        renters, owners = ours.homes["tenure"][["renter", "owner"]]
        assert renters / (renters + owners) == pytest.approx(row.renters / row.households, abs=0.02)
        large = row.units_10_19 + row.units_20_49 + row.units_50_plus
        for kind, homes in (
            (("structure", "small multi-family"), row.units_2 + row.units_3_4),
            (("structure", "large multi-family"), large),
            (("bedrooms", "0 to 1"), row.bedrooms_0 + row.bedrooms_1),
            (("bedrooms", "3"), row.bedrooms_3),
        ):
            assert ours.share[kind] == pytest.approx(homes / row.housing_units, abs=0.01)


def test_larger_and_richer_households_more_often_have_a_house(dataset):
    # Householders of 45 to 54, by (tenure, type, size, income).
    single = dataset.grid("structure_factors")["factor"][:, 3, ..., 0]
    assert (np.diff(single[:, 1], axis=-2) > 0).all()
    assert (single[:, :, 1:, -1] > single[:, :, 1:, 0]).all()
    families, others = np.moveaxis(structure_shares(dataset)[:, :, 3, :, 0], -1, 0)
    assert (families > others).all()


@pytest.mark.parametrize(
    "scenario",
    [
        {},
        *(
            {"housing": {name: {"Boston": 5000} if option.by_place else option.limits[1]}}
            for name, option in OPTIONS.items()
        ),
        {"changes": [{"lever": "new_homes", "value": 900, "places": ["Lee"], "to": 2035}]},
        {"changes": [{"lever": "new_homes", "total": 10, "places": ["Acton"], "to": 2035}]},
    ],
)
def test_the_need_by_income_is_the_need_of_each_town_and_tenure(scenario):
    result = project(Scenario(**scenario))
    request = {"by": ["place_id", "year", "tenure"], "level": "town", "years": [2020, 2033, 2050]}
    by_income = summed(result, "housing_by_income", **request)
    assert by_income.equals(summed(result, "housing", **request))
    # Rounding forces that sum, so the figures must also agree before it.
    exact = result.homes._projected
    np.testing.assert_allclose(exact.need_by_income.sum(-1), exact.need.sum(-1), atol=1e-3)


def test_the_need_at_each_income_is_its_added_households_and_their_vacancy(baseline):
    homes, shares = baseline.homes, size_and_income_shares(baseline.dataset, np.arange(351))
    # Vacancy has reached its target by 2030. The tolerance is for rounding in 351 towns.
    added = np.einsum("tnbf,tnbfsi->ni", homes.households(2050) - homes.households(2030), shares)
    needed = (homes.units_by_income(2050) - homes.units_by_income(2030)).sum(axis=0)
    np.testing.assert_allclose(needed, added / [[0.985], [0.93]], atol=40)


def test_a_dataset_without_the_newer_tables_still_gives_homes(dataset):
    newer = ("structure_factors", "town_alone_weights", "town_bedrooms")
    grids = {name: grid for name, grid in dataset.grids.items() if name not in newer}
    result = project(Scenario(), replace(dataset, grids=grids))
    assert summed(result, "housing_by_income").equals(summed(result, "housing"))
    assert set(homes_by_kind(result, result.place("Lee")).breakdown) == {"tenure", "structure"}


def test_2020_has_the_counted_households_and_no_town_more_than_its_homes(baseline):
    by_town = summed(baseline, "households", "place_id", level="town", years=2020)
    assert by_town.sum() == 2_749_225
    assert (by_town.to_numpy() <= baseline.dataset.grid("housing_units")["units"]).all()


@pytest.mark.parametrize("table", ["households", "group_quarters", "housing", "housing_by_income"])
def test_every_cell_adds_up_from_towns_to_counties_to_the_state(baseline, table):
    keys = list(baseline.table(table, years=2033).columns[2:-1])
    state = summed(baseline, table, keys, years=2033)
    assert summed(baseline, table, keys, level="county", years=2033).equals(state)
    assert summed(baseline, table, keys, level="town", years=2033).equals(state)


def test_sizes_and_incomes_add_up_to_the_households_of_each_age_type_and_tenure(baseline):
    detail = baseline.homes.households_in_detail(2050, np.arange(351))
    assert detail.min() >= 0
    np.testing.assert_array_equal(detail.sum(axis=(-2, -1)), baseline.homes.households(2050))


def test_rounding_in_order_gives_rare_cells_their_share():
    assert round_in_order(np.array([[0.3, 0.3, 0.3, 1.1]]), np.array([2])).tolist() == [
        [0, 1, 0, 1]
    ]


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_households_of_a_believable_size(method):
    homes = project(Scenario(method=method)).homes
    at_home = homes.people.groups(2050).sum(axis=(1, 2)) - homes.group_quarters(2050).sum(axis=1)
    size = (at_home / homes.households(2050).sum(axis=(1, 2, 3)))[at_home > 1000]
    assert 1.2 < size.min() < size.max() < 3.6


def test_dormitories_are_held_and_nursing_homes_follow_the_old(baseline):
    quarters = summed(baseline, "group_quarters", ["age", "year"])
    assert quarters["20 to 24", 2050] == pytest.approx(quarters["20 to 24", 2020], rel=0.01)
    quarters, people = (
        summed(baseline, table, ["age", "year"], place="Worcester")
        for table in ("group_quarters", "population")
    )
    share = (quarters / people)["85 and over"]
    assert share[2050] == pytest.approx(share[2020], rel=0.05)


def test_a_known_dormitory_needs_no_homes(baseline):
    change = {"lever": "residents", "value": 400, "places": ["Lee"], "ages": [18, 22]}
    result = project(Scenario(changes=[change]))
    for table, gain in (("group_quarters", 400), ("households", 0), ("housing", 0)):
        ours, base = (summed(r, table, place="Lee")[2040] for r in (result, baseline))
        assert ours - base == pytest.approx(gain, abs=1)


def test_seasonal_homes_are_those_beyond_normal_vacancy():
    # 985 owners and 930 renters need 15 and 70 empty homes. The second town has only 17.
    stock = launch_stock(np.array([3000.0, 1932]), np.array([[985.0, 930]] * 2))
    assert stock.seasonal == pytest.approx([1000, 0])
    np.testing.assert_allclose(stock.vacancy, [[0.015, 0.07], [3 / 988, 14 / 944]])


def test_the_capes_seasonal_homes_do_not_meet_its_need(baseline):
    by_tenure = summed(baseline, "households", ["year", "tenure"], "county:barnstable")
    growth = by_tenure[2040] - by_tenure[2020]
    cape = supply(baseline, baseline.place("county:barnstable"))
    needed = summed(baseline, "housing", ["year"], "county:barnstable")[2040]
    assert cape.seasonal > 3 * needed
    assert needed == pytest.approx(growth.owner / 0.985 + growth.renter / 0.93, rel=0.005)


def test_nothing_is_needed_at_the_launch(baseline):
    assert not with_housing(rental_vacancy=12).homes.units_needed(2020).any()


def test_what_the_cohorts_take_up_and_free_is_the_change_in_households(baseline):
    cohorts = homes_by_cohort(baseline, baseline.place("Newton"), 2040).set_index("born").change
    households = summed(baseline, "households", place="Newton")
    assert cohorts.sum() == households[2040] - households[2020]
    assert cohorts["before 1955"] < 0 < cohorts["1995 to 2004"]


@pytest.mark.parametrize("name", OPTIONS)
def test_each_option_changes_the_need_and_leaves_the_people_and_the_launch(baseline, name):
    option = OPTIONS[name]
    for limit in (limit for limit in option.limits if limit != option.default):
        result = with_housing(**{name: {"Boston": limit} if option.by_place else limit})
        assert (
            np.abs(result.homes.units_needed(2050) - baseline.homes.units_needed(2050)).max() > 50
        )
        np.testing.assert_array_equal(result.people.totals, baseline.people.totals)
        np.testing.assert_array_equal(
            result.homes.households(2020), baseline.homes.households(2020)
        )
        assert (
            min(result.homes.households(2050).min(), result.homes.group_quarters(2050).min()) >= 0
        )


def test_a_shift_of_ten_points_moves_a_tenth_of_that_ages_homes(baseline):
    def single_family(result):
        return summed(result, "housing", "structure", years=2050)["single-family"]

    older = summed(baseline, "households", "age", years=2050).iloc[-3:].sum()
    moved = single_family(baseline) - single_family(with_housing(multifamily_shift_older=10))
    assert moved == pytest.approx(older / 10, rel=0.08)


def test_the_regions_preferences_ask_a_suburb_for_more_rentals_and_as_many_homes(baseline):
    own, regional = (
        summed(result, "housing", "tenure", "Dover", years=2050)
        for result in (baseline, with_housing(regional_preference=1))
    )
    assert regional.renter > 2 * own.renter
    assert regional.sum() == pytest.approx(own.sum(), rel=0.03)


def test_permits_run_to_2025_and_those_of_2020_to_2024_have_arrived(dataset, sources):
    permits = pd.read_csv(sources / "towns/building_permits_1980_2025.csv")
    by_year = permits.pivot(index="town_id", columns="year", values="units_total")
    a_year = dataset.grid("permits")["units"].sum(axis=1)
    np.testing.assert_allclose(a_year, by_year.loc[:, 2016:2025].mean(axis=1), atol=0.01)
    arrived = dataset.grid("homes_since_launch")["permitted"]
    np.testing.assert_array_equal(arrived, by_year.loc[:, 2020:2024].sum(axis=1))


def test_the_pipeline_still_to_build_starts_in_2025_or_later(dataset, sources):
    projects = pd.read_csv(sources / "households/development_pipeline_2023.csv").query("~stalled")
    to_come = projects.query("start_year >= 2025").groupby("status").residential_units.sum()
    ours = {stage: homes.sum() for stage, homes in dataset.grid("pipeline").columns.items()}
    assert (ours["committed"], ours["proposed"]) == (to_come.Committed, to_come.Proposed)
    listed = projects.query("status != 'Completed' or start_year >= 2020")
    assert sum(ours.values()) == listed.residential_units.sum()


def test_an_unknown_housing_option_suggests_the_nearest():
    with pytest.raises(InputError, match="Did you mean rental_vacancy"):
        Scenario(housing={"rent_vacancy": 5})
