import numpy as np
import pandas as pd
import pytest

from projection_engine import Scenario, load_dataset, project
from projection_engine.dataset.folder import check_dataset
from projection_engine.dataset.writing import files_of, write_folder
from projection_engine.methods import METHODS
from tests.helpers.accounts import assert_ledger_balances
from tests.importing.bringing import CLEAN, bring, index, refusal

SUFFOLK = 12
CONTROLS = """place,year,population
Acton,2025,24500
Acton,2040,30000
Middlesex County,2040,1700000
Massachusetts,2050,7000000
"""
WONDER = """"Notes","County","County Code","Five-Year Age Groups",Deaths,Population
,"Suffolk County, MA","25025","70-74 years",{deaths},Not Applicable
,"Suffolk County, MA","25025","Not Stated",3,Not Applicable
,"Dukes County, MA","25007","20-24 years",Suppressed,Not Applicable
"Total",,,,99999,
"---"
"Query Parameters:"
"Sex: Male"{more}
"Year/Month: 2018; 2019;"
"2020"
"Group By: County; Five-Year Age Groups"
"---"
"""


def totals(result, place):
    return result.table("totals", places=[place]).set_index("year")["population"]


def saved(dataset, folder):
    write_folder(files_of(dataset), folder, check_dataset)
    return load_dataset(folder)


@pytest.fixture(scope="module")
def controlled(tmp_path_factory):
    return saved(bring(CONTROLS)[0], tmp_path_factory.mktemp("controlled") / "new")


@pytest.mark.parametrize("method", METHODS)
def test_every_method_meets_nested_control_totals_by_a_steady_path(controlled, baseline, method):
    result = project(Scenario(method=method), controlled)
    assert_ledger_balances(result)
    # 24,500 times (30,000 / 24,500) to the power of a third, and of two thirds.
    assert totals(result, "Acton")[[2025, 2030, 2035, 2040]].tolist() == pytest.approx(
        [24_500, 26_211, 28_042, 30_000], abs=1
    )
    county = totals(result, "county:middlesex")
    assert county[2040] == pytest.approx(1_700_000, abs=1)
    assert county[2025] == totals(baseline, "county:middlesex")[2025]
    assert totals(result, "state")[2050] == 7_000_000


def test_a_scenario_still_moves_a_controlled_baseline(controlled):
    result = project(Scenario(changes=[{"lever": "immigration", "scale": 0.5}]), controlled)
    assert totals(result, "state")[2050] < 6_600_000


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Boston,2030,900000\nSuffolk County,2030,800000", "places within it rule out"),
        ("Boston,2030,700000\nSuffolk County,2030,700000", "If it is a subtotal"),
        ("Massachusetts,2030,7200", "Give its whole population"),
        ("Massachusetts,2025,7200000", "have been observed"),
    ],
)
def test_impossible_control_totals_are_refused(rows, message):
    assert message in refusal(f"place,year,population\n{rows}\n")


def test_a_countys_births_by_age_become_births_over_its_women(dataset):
    women = dataset.places.counties.sum(dataset.launch)[SUFFOLK, 0]
    table = "county,year,age of mother,births\nSuffolk,2020,25-29,3000\nSuffolk,2020,30-34,3000\n"
    new, notes = bring(table)
    rates, old = new.grid("fertility")["rate"], dataset.grid("fertility")["rate"]
    # Each age is drawn toward the old pattern by the weight of 25 births.
    expected = old[SUFFOLK, 5:7] * women[5:7]
    expected *= 6000 / expected.sum()
    drawn = expected * 3025 / (expected + 25)
    assert rates[SUFFOLK, 5:7] * women[5:7] == pytest.approx(drawn * 6000 / drawn.sum(), rel=0.001)
    assert np.delete(rates, [5, 6], 1) == pytest.approx(np.delete(old, [5, 6], 1))
    assert np.delete(rates, SUFFOLK, 0) == pytest.approx(np.delete(old, SUFFOLK, 0))
    assert "town_fertility" not in new.grids
    assert "6,000 births in 2020 for Suffolk County" in notes


def test_a_towns_births_move_that_town_and_hardly_its_neighbors(baseline):
    def births(result, town):
        return result.table("components", places=[town])["births"].iloc[1]

    new, _ = bring("town,2019 births,2020 births\nNewton,1400,1400\n")
    women = new.launch[index("Newton"), 0]
    assert new.grid("town_fertility")["rate"][index("Newton")] @ women == pytest.approx(
        1400, rel=0.01
    )
    result = project(dataset=new)
    assert births(result, "Newton") > 1.5 * births(baseline, "Newton")
    assert births(result, "Lowell") == pytest.approx(births(baseline, "Lowell"), rel=0.02)


def test_a_wonder_export_takes_its_sex_and_years_from_its_notes(dataset):
    men = dataset.places.counties.sum(dataset.launch)[SUFFOLK, 1, 14]
    new, notes = bring(WONDER.format(deaths=1200, more=""))
    rates, old = new.grid("mortality")["rate"], dataset.grid("mortality")["rate"]
    assert rates[SUFFOLK, 1, 14] == pytest.approx(1200 / 3 / men, rel=0.005)
    assert rates[:, 0] == pytest.approx(old[:, 0])
    assert "in 2018-2020" in notes


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (WONDER.format(deaths=900, more='\n"ICD-10 Codes: C00-C97"'), "only some of the events"),
        ("town,year,births\nBoston,2022,36000\n", "For several years"),
        ("county,age,births per woman\nSuffolk,30 to 34,81.5\n", "not per 1,000"),
        ("county,year,age,deaths\nSuffolk,2020,85-89,700\n", "cover no whole age group"),
    ],
)
def test_events_that_would_give_a_wrong_rate_are_refused(content, message):
    assert message in refusal(content)


def test_the_real_wonder_exports_give_about_the_bundled_fertility(dataset, sources):
    new, notes = bring((sources / "vital/births_county_2020_2024.csv").read_bytes())
    children, bundled = (d.grid("fertility")["rate"].sum(axis=1) for d in (new, dataset))
    assert children == pytest.approx(bundled, rel=0.05)
    assert "339,196 births in 2020-2024" in notes


def test_the_real_2010_ages_rebuild_about_the_bundled_town_rates(dataset, sources):
    new, _ = bring((sources / "towns/age_sex_2010.csv").read_bytes())
    assert new.grid("earlier_population").years == (2010,)
    ratios, bundled = (d.grid("cohort_ratios").at(2020, "ratio") for d in (new, dataset))
    assert ratios == pytest.approx(bundled, abs=0.001)
    for method in ("umdi-2013", "mapc-2014"):
        ours, theirs = (
            project(Scenario(method=method), d).people.totals[-1] for d in (new, dataset)
        )
        assert np.median(np.abs(ours / theirs - 1)) < 0.02


def test_two_censuses_of_a_town_rebuild_its_ratios_and_no_others(dataset):
    earlier = CLEAN.assign(year=2010, population=CLEAN["population"] * 2)
    new, _ = bring(pd.concat([CLEAN, earlier]))
    ratios, old = (d.grid("cohort_ratios").at(2020, "ratio") for d in (new, dataset))
    # Abington has 579 women of 30 to 34, and had twice 492 of 20 to 24.
    assert ratios[index("Abington"), 0, 6] == pytest.approx(579 / 984, abs=0.003)
    assert np.array_equal(ratios[index("Acton")], old[index("Acton")])
    assert new.grid("town_migration")["net"][index("Abington")].sum() < -6000
    assert "earlier_population" not in new.grids


def test_new_ages_keep_a_towns_households_and_every_table_still_runs(dataset, baseline):
    same_total = CLEAN[:36].assign(population=dataset.launch[index("Abington")][:, ::-1].ravel())
    result = project(dataset=bring(same_total)[0])
    now, before = (
        r.table("households", places=["Abington"], years=2020) for r in (result, baseline)
    )
    assert now["households"].sum() == pytest.approx(before["households"].sum(), abs=1)
    assert result.table("race", years=2020)["population"].sum() == 7_029_917


def test_wider_age_groups_are_split_by_the_towns_own_and_the_note_says_so():
    new, notes = bring(
        "town,sex,Under 20,20-64,65+\nActon,F,3000,7000,2000\nActon,M,3100,6900,1800\n"
    )
    women = new.launch[index("Acton"), 0]
    assert [women[:4].sum(), women[4:13].sum(), women[13:].sum()] == pytest.approx(
        [3000, 7000, 2000]
    )
    assert new.launch[index("Acton")].sum() == 23_800
    assert "are split as" in notes


def test_group_quarters_and_households_are_fitted_to_the_files():
    new, _ = bring(
        "town,sex,age,group quarters\nActon,F,0-64,40\nActon,F,65+,200\n"
        "Acton,M,0-64,60\nActon,M,65+,100\n",
        "town,age of householder,owner households,renter households\n"
        "Acton,15-34,400,700\nActon,35-64,4200,1100\nActon,65+,1700,500\n",
    )
    result = project(dataset=new)
    assert new.grid("group_quarters")["population"][index("Acton"), :, 13:].sum() == 300
    households = result.table("households", places=["Acton"], years=2020)
    by_tenure = households.groupby("tenure", observed=True)["households"].sum()
    assert by_tenure[["owner", "renter"]].tolist() == pytest.approx([6300, 2300], abs=1)


def test_a_list_of_projects_replaces_only_its_towns_pipeline(dataset):
    new, _ = bring(
        "Municipality,Project,Status,Total units,Year\nActon,A,Proposed,120,2028\n"
        "Acton,B,Under construction,45,\nActon,C,Completed,30,2015\nActon,D,Canceled,500,\n"
        "Acton,E,planning,10,\n"
    )
    stages = np.stack(list(new.grid("pipeline").columns.values()), axis=1)
    old = np.stack(list(dataset.grid("pipeline").columns.values()), axis=1)
    assert stages[index("Acton")].tolist() == [0, 45, 130]
    assert np.array_equal(np.delete(stages, index("Acton"), 0), np.delete(old, index("Acton"), 0))
    assert "is not a stage" in refusal("town,status,units\nActon,maybe,5\n")


def test_a_grouping_becomes_a_level_with_places_and_a_map(tmp_path):
    table = "town,School district\nActon,Acton-Boxborough\nBoxboro,Acton-Boxborough\nConcord,CC\n"
    new = saved(bring(table)[0], tmp_path / "new")
    rows = project(dataset=new).table("totals", level="school-district", years=2020)
    assert rows["population"].tolist() == [24_021 + 5_506, 18_491]
    assert "school-district:acton-boxborough" in new.outlines["school-district"]
    assert "is in both" in refusal(table + "Acton,CC\n")
    assert "their towns cannot change" in refusal("town,UMDI region\nActon,Central region\n")


@pytest.mark.parametrize("method", METHODS)
def test_a_towns_later_total_leaves_every_other_towns_as_it_was(dataset, method):
    new, notes = bring("town,2030,2040\nBoston,740000,820000\n")
    held, free = (METHODS[method].baseline(d, {}).population.sum((2, 3)) for d in (new, dataset))
    boston = index("Boston")
    assert np.delete(held, boston, 1) == pytest.approx(np.delete(free, boston, 1))
    assert held[6, boston] == pytest.approx(820_000 * free[6, boston] / free[4, boston])
    assert "make room" not in notes


def test_the_towns_that_make_room_for_an_observed_years_total_are_named(baseline):
    _, notes = bring("town,2025\nBoston,700000\n")
    county, city = (totals(baseline, place)[2025] for place in ("county:suffolk", "Boston"))
    assert f"Revere ({(county - 700_000) / (county - city) - 1:+.2%})" in notes
