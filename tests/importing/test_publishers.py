"""Publishers' layouts, and the user's own word on a table. All figures are made up."""

import numpy as np
import pandas as pd
import pytest

from projection_engine import load_dataset
from projection_engine.cli import main
from tests.importing.bringing import CASES, CLEAN, bring, controls, index, refusal

ACTON = ["2501700380", "Acton town, Middlesex County, Massachusetts"]
# The 49 lines of a table of sex by age: 23,000 people, 500 in each of 46 cells.
LINES = [23_000, 11_500, *[500] * 23, 11_500, *[500] * 23]


def case(number):
    [path] = (CASES / "publishers").glob(f"{number:02}-*")
    return {"name": path.name[3:]}, path.read_bytes()


def brought(number, **choices):
    name, content = case(number)
    return bring(content, **name, **choices)


def refused(number, **choices):
    name, content = case(number)
    return refusal(content, **name, **choices)


def people(dataset, town):
    return dataset.launch[index(town)].sum()


def changed_counties(dataset, table):
    old, new = (d.grid(table)["rate"].reshape(14, -1) for d in (load_dataset(), dataset))
    counties = dataset.places.at_level("county")
    return {
        county.slug
        for county, same in zip(counties, np.isclose(old, new).all(axis=1), strict=True)
        if not same
    }


def sex_by_age(variable, places=("GEO_ID", "NAME"), lines=LINES):
    header = [*places, *(variable.format(line) for line in range(1, len(lines) + 1))]
    return pd.DataFrame([[*ACTON[: len(places)], *lines]], columns=header)


@pytest.mark.parametrize(
    ("number", "table", "counties", "said"),
    [
        (1, "mortality", {"berkshire"}, "1 row of other states (Vermont)"),
        (
            2,
            "mortality",
            {"bristol", "essex", "middlesex", "norfolk", "plymouth", "suffolk", "worcester"},
            "47,000 deaths in 2023",
        ),
        (9, "fertility", {"berkshire"}, "1 row of other states (AL)"),
        (10, "mortality", {"barnstable", "berkshire"}, "4,950 deaths in 2024"),
        (11, "fertility", {"berkshire"}, "1,100 births in 2012"),
        (
            12,
            "fertility",
            {"berkshire", "hampden", "dukes", "franklin", "nantucket"},
            "6,120 births in 2023",
        ),
    ],
)
def test_events_change_only_the_counties_that_they_are_for(number, table, counties, said):
    dataset, notes = brought(number)
    assert changed_counties(dataset, table) == counties
    assert said in notes


@pytest.mark.parametrize(
    ("number", "cause"),
    [
        (3, "Census table that massproj does not read"),
        (4, "Census table that massproj does not read"),
        (13, "without grouping by month"),
    ],
)
def test_a_published_table_that_is_not_read_says_why_once(number, cause):
    assert refused(number).count(cause) == 1
    assert cause in refused(number, kind="population", year=2020)


def test_the_bureaus_estimates_give_aprils_base_and_julys_later_total():
    dataset, _ = brought(5)
    assert people(dataset, "Amherst") == 39_260
    assert controls(dataset) == {("town:amherst", 2025): 40_700}
    assert controls(brought(8)[0]) == {("town:acton", 2025): 24_400}


def test_the_estimates_file_gives_only_whole_towns_of_this_state():
    _, content = case(8)
    others = (
        "050,25,017,00000,00000,00000,0,A,Middlesex County,Massachusetts,1660000\n"
        "071,25,017,99990,00380,00000,1,F,Balance of Acton town,Massachusetts,24000\n"
        "061,23,031,00000,00275,00000,1,A,Acton town,Maine,2700\n"
    )
    assert controls(bring(content + others.encode())[0]) == {("town:acton", 2025): 24_400}


def test_a_project_in_no_town_or_with_no_homes_is_left_out():
    more = b"A,Planning,9,Devens\nB,Planning,9,\nC,Planning,0,Boston\n"
    dataset, notes = bring(case(6)[1] + more)
    old, new = (d.grid("pipeline")["proposed"][index("Boston")] for d in (load_dataset(), dataset))
    assert new == old
    assert "no known town, in rows 4 and 5" in notes


def test_a_projects_name_is_not_its_town():
    old, new = (d.grid("pipeline")["proposed"] for d in (load_dataset(), brought(6)[0]))
    assert [new[index("Quincy")], new[index("Lowell")]] == [40, 12]
    assert [new[index(t)] for t in ("Hamilton", "Weston")] == [
        old[index(t)] for t in ("Hamilton", "Weston")
    ]


@pytest.mark.parametrize("number", [7, 14])
def test_nhgis_and_tidycensus_give_the_2020_ages(number):
    dataset, _ = brought(number)
    assert people(dataset, "Acton") == 24_035
    assert dataset.launch[index("Acton"), 1, :4].tolist() == [500, 501, 502, 503 + 504]
    assert dataset.places.levels == load_dataset().places.levels


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("DEC_10_SF1_P12_with_ann.csv", sex_by_age("D{:03}", ("GEO.id2", "GEO.display-label"))),
        (
            "nhgis0002_ds172_2010_cty_sub.csv",
            sex_by_age("H76{:03}", ["GISJOIN"]).assign(GISJOIN="G250017000380", YEAR=2010),
        ),
    ],
)
def test_an_earlier_census_never_replaces_the_launch(name, table):
    dataset, notes = bring(table, name=name)
    assert people(dataset, "Acton") == 24_021
    assert "Read the 2010 population of Acton: 23,000" in notes


def test_factfinders_2000_table_is_taken_as_2000():
    table = sex_by_age("VD{:02}", ("GEO.id2", "GEO.display-label"))
    assert "Add these places' ages in 2010" in refusal(table, name="DEC_00_SF1_P012.csv")


def test_a_survey_sets_the_launch_only_if_its_five_years_include_it():
    survey = sex_by_age("B01001_{:03}E")
    dataset, notes = bring(survey, name="ACSDT5Y2022.B01001-Data.csv")
    assert people(dataset, "Acton") == 23_000
    assert "Survey of 2018-2022" in notes
    assert dataset.tables["population"].kind == "estimate"
    assert "Survey of 2006-2010" in refusal(survey, name="ACSDT5Y2010.B01001-Data.csv")
    assert "Survey of 2021-2025" in refusal(survey, name="ACSDT5Y2025.B01001-Data.csv")
    assert "one-year survey" in refusal(survey, name="ACSDT1Y2021.B01001-Data.csv")
    assert "one-year survey" in refusal(survey, name="acs_1yr_2022.csv")
    assert "--year" in refusal(survey)
    assert "Survey of 2020-2024" in bring(survey, year=2024)[1]


def test_a_national_census_file_gives_its_own_states_rows():
    ours = sex_by_age("P12_{:03}N")
    maine = ours.assign(GEO_ID="0600000US2303100275", NAME="Acton town, York County, Maine")
    dataset, notes = bring(pd.concat([maine, ours]))
    assert people(dataset, "Acton") == 23_000
    assert "1 row of other states (Maine)" in notes
    assert "and none of Massachusetts" in refusal(maine)


def test_the_user_can_say_what_a_table_does_not():
    table = "town,our best figure\nLee,5900\n"
    assert "--kind" in refusal(table)
    assert "--year" in refusal(table, kind="population")
    assert controls(bring(table, kind="control-totals", year=2030)[0]) == {("town:lee", 2030): 5900}
    assert "45 births in 2022" in bring("town,count\nLee,45\n", kind="births", year=2022)[1]


def test_a_choice_that_contradicts_the_table_is_refused():
    assert "2010 is not among them" in refusal(CLEAN, year=2010)
    assert "is headed births" in refusal("town,year,births\nLee,2022,45", kind="deaths")
    assert "published table of deaths" in refused(10, kind="births")


def test_ages_with_no_year_anywhere_are_the_launch_and_say_so():
    dataset, notes = bring(CLEAN.drop(columns="year"))
    assert people(dataset, "Abington") == 16_352
    assert "taken as 2020" in notes


def test_the_command_line_takes_a_kind_in_any_spelling(tmp_path):
    (tmp_path / "a.csv").write_text("town,value\nLee,5900\n")
    choices = ["--kind", "Control totals", "--year", "2030"]
    main(["data", "import", str(tmp_path / "a.csv"), "--out", str(tmp_path / "out"), *choices])
    assert controls(load_dataset(tmp_path / "out")) == {("town:lee", 2030): 5900}


@pytest.mark.parametrize(
    "text",
    [
        "GEOID,NAME,variable,estimate,moe\n2501700380,Acton,medincome,150000,9000\n",
        "GEOID,NAME,variable,value\n2501700380,Acton,boys,600\n2501700380,Acton,girls,580\n",
        "GEOID,NAME,medincomeE,medincomeM\n2501700380,Acton,150000,9000\n",
    ],
)
def test_tidycensus_with_renamed_variables_is_told_which_tables_are_read(text):
    assert "Download P12 or B01001" in refusal(text)
    assert "Keep the Census Bureau's names" in refusal(text)
