"""Files that could be taken for something that they are not. All figures are made up."""

import io
from datetime import UTC, datetime

import pandas as pd
import pytest

from projection_engine import load_dataset
from projection_engine.cli.data_import import import_files
from projection_engine.files import BUNDLED_DATASET
from tests.importing.bringing import bring, controls, refusal

WIDE = "town,2030\nLee,5900\n"
PLAIN = "town,year,population\nLee,2020,5900\n"


def sheets(**frames):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine="xlsxwriter") as book:
        for name, row in frames.items():
            pd.DataFrame([row]).to_excel(book, sheet_name=name, index=False)
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("stock.csv", "town,2030\nLee,3000\nActon,9500\nLenox,3100", "--kind"),
        ("a.csv", "town,year,value\nLee,2030,5900", "--kind"),
        ("a.csv", f"Dog owners\n{WIDE}", "--kind"),
        ("population.csv", f"Dog owners\n{WIDE}", "--kind"),
        (
            "a.csv",
            "Commuter population\ntown,year,population\nLee,2030,5900",
            '"commuter" may mean',
        ),
        ("a.csv", "town,births\nLee,45", "--year"),
        ("summer_population.csv", PLAIN, '"summer" may mean'),
        ("teen_births.csv", "town,year,births\nLee,2022,45", '"teen" may mean'),
        ("a.csv", f"Population by race: White alone\n{PLAIN}", '"white" may mean'),
        ("a.csv", f"Population in households\n{PLAIN}", '"in households" may mean'),
        ("a.csv", f'"Estimates, July 1, 2020"\n{PLAIN}', '"july 1 2020" may mean'),
        ("a.csv", f"{PLAIN}Note: adults only", '"adults" may mean'),
        ("a.csv", "Deaths from stroke\ntown,year,deaths\nLee,2022,45", '"stroke" may mean'),
        ("a.csv", "Births by place of occurrence\ntown,year,births\nLee,2022,45", "occurrence"),
        ("jobs.csv", WIDE, "--kind"),
        ("a.csv", f"Housing units, projected\n{WIDE}", "--kind"),
        ("a.csv", f"Hispanic population\n{WIDE}", "all residents"),
        ("a.csv", f"Household projections\n{WIDE}", "--kind"),
        ("a.csv", f"Population age 18+\n{WIDE}", "all residents"),
        ("a.csv", f"Residents 65 and over\n{WIDE}", '"65 and over" may mean'),
        ("pop_over18.csv", WIDE, '"over 18" may mean'),
        ("a.csv", f"Population excluding student population\n{WIDE}", "all residents"),
        ("under_18.csv", WIDE, "--kind"),
        ("a.csv", f"Summer population\n{WIDE}", '"summer" may mean'),
        ("a.csv", "town,series,year,pop\nLee,Low,2030,5000\nLee,High,2040,6000", 'under "series"'),
        ("a.csv", "town,year,births\nLee,2022,45\nLee,2023,0\n", "no births in 2023"),
        ("a.csv", "town,population 18 and over\nLee,4800\n", "no figure for Lee, 0 to 17"),
        ("a.csv", f"Female population\n{WIDE}", "no figure for Lee, male"),
        ("a.csv", "town,race,2030\nLee,White,5000\n", '"White" under "race"'),
        ("a.csv", "town,variable,2030\nLee,Registered cars,5000\n", 'under "variable"'),
        ("a.csv", "town,housing units\nLee,3000\n", "add a status column"),
        ("a.csv", "town,area type,births per 1000\nLee,Rural,8\n", "no column of figures"),
        ("a.csv", "town,start_year,end_year,births\nGosnold,2020,2025,2\n", "one year column"),
        ("a.csv", "town,year,births\nLee,2021,45\ntown,year,deaths\nLee,2022,70\n", "own sheet"),
        ("a.csv", "town,year,births\nLee,2021,45\ntown,year,sex,deaths\nLee,2022,f,3\n", "row 3"),
        ("a.csv", "name,pop 2030\nLee,5900\nBerkshire,125000\nFranklin,70000\n", "county:franklin"),
        (
            "map.csv",
            "place_id,place,year,kind,change\ntown:lee,Lee,2050,projection,3\n",
            "fed back",
        ),
        ("a.csv", "town,year,births\nLee,2021,--1\n", "or suppressed"),
    ],
)
def test_what_means_something_else_is_refused_with_its_cause(name, text, cause):
    assert cause in refusal(text, name=name)


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("name,2030\nFranklin,60000\nBerkshire,125000\n", "county:franklin"),
        ("Population by county\nplace,2030\nFranklin,60000\n", "county:franklin"),
        ("name,2030\nFranklin,60000\nLee,5900\nBerkshire County,125000\n", "town:franklin"),
        ("town,2030\nFranklin,60000\n", "town:franklin"),
    ],
)
def test_the_rest_of_a_table_tells_a_county_from_the_town_of_its_name(text, place):
    assert controls(bring(text)[0])[place, 2030] == 60000


@pytest.mark.parametrize("name", ["v2025.csv", "updated March 2025.csv", "lee_2025_03_14.csv"])
def test_the_date_of_a_file_is_not_the_year_of_its_figures(name):
    assert "does not say its year" in refusal("town,population\nLee,5900\n", name=name)


def test_a_files_or_a_sheets_own_odd_words_do_not_narrow_its_measure():
    assert controls(bring(WIDE, name="MetroCommon_population.csv")[0])
    assert controls(bring(sheets(Pop_Raw={"town": "Lee", 2030: 5900}), name="a.xlsx")[0])


def test_control_totals_never_replace_the_launch():
    assert "needs a year after 2020" in refusal(PLAIN, kind="control-totals")
    dataset, _ = bring("town,2020,2030\nLee,6500,5900", kind="control-totals")
    assert (dataset.launch == load_dataset().launch).all()


def test_bare_years_under_any_name_are_people_if_the_figures_show_it():
    dataset, notes = bring("town,2030\nLee,5900\nActon,25000\nLenox,5000", name="jim's run.csv")
    assert controls(dataset)["town:lee", 2030] == 5900
    assert "read as all residents" in notes


def test_a_sheets_own_name_says_what_it_holds():
    book = sheets(
        Female={"town": "Lee", 2030: 3000},
        Male={"town": "Lee", 2030: 2900},
        Employment={"town": "Lee", 2030: 4000},
    )
    dataset, notes = bring(book, name="population.xlsx")
    assert controls(dataset) == {("town:lee", 2030): 5900}
    assert "Skipped a table. population.xlsx, sheet Employment" in notes


@pytest.mark.parametrize(
    "text",
    [
        "Town,Female,,Male,\n,2030,2040,2030,2040\nLee,3000,3000,2900,2800\n",
        f"MAPC MetroCommon 2050 population projections\n{WIDE}",
        f'"Population projections, Stronger Region scenario"\n{WIDE}',
        f"Appendix B: Population projections\n{WIDE}",
        f"Town of Lee Master Plan: population by year\n{WIDE}",
        f"Population including group quarters\n{WIDE}",
        "town,year,population,housing units\nLee,2030,5900,3000\n",
        f"Population over 30 years, for 10 towns\n{WIDE}",
        "town,scenario,year,population\nLee,High,FY2030,5900\n",
        "town,sex,age,2030\nLee,,,5900\n",
        "town,2030\nTown of Lee,5900\n",
        'town,2030\n"Lee, Town of",5900\n',
        f"Population of all ages 0-85+\n{WIDE}",
        f"Year-round population (excludes seasonal residents)\n{WIDE}",
        f"Population including student population\n{WIDE}",
        "town,form,kind,2030\nLee,Town,Community,5900\n",
    ],
)
def test_ordinary_layouts_give_their_total(text):
    assert controls(bring(text)[0])["town:lee", 2030] == 5900


def test_a_health_departments_table_gives_births_by_residence():
    _, notes = bring(
        "Births, 2021\nCommunity,Occurrence Births,Resident Births\n"
        "STATE TOTAL,69500,69000\nLee,0,45\nGosnold,0,<5\n"
    )
    assert "Read about 46 births in 2021 for Lee and Gosnold" in notes


@pytest.mark.parametrize(
    "row", ["*Lenox,5000,", "Manchester by the Sea,,", "Source: us,,\nLenox,,", "Lenox total,1,2"]
)
def test_a_row_that_is_left_out_is_named(row):
    _, notes = bring(f"town,2030,2040\nLee,5900,5900\n{row}\n")
    assert "left out rows" in notes
    assert row.split("\n")[-1].split(",")[0] in notes


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "town,2030\nLee,5900\nLenox,5000\nTotal,11900",
            'row 4 under "2030" (11,900 against 10,900)',
        ),
        (
            "town,year,births\nLee,2021,45\nTotal,2021,45\nLee,2022,40\nTotal,2022,50",
            'in row 5 under "births" (50 against 40).',
        ),
    ],
)
def test_a_total_over_places_that_differs_from_them_is_noted(text, said):
    assert said in bring(text)[1]


@pytest.mark.parametrize(
    "text",
    [
        "town,2030\nLee,5900\nLenox,5000\nTotal,10901",
        "town,2030\nLee,5900\nTotal,5900\nActon,25000\nTotal,25000",
        "town,2030\nLee,5900\nBerkshire total,5900\nActon,25000\nGrand total,30900",
        "county,town,2030\nBerkshire,Lee,5900\nBerkshire,Total,5900\nMiddlesex,Acton,25000",
        "place,2030\nLee,5900\nBerkshire County,125000\nTotal,125000",
        "town,sex,2030\nLee,f,3000\nLee,m,2900\nLee,both,5900\nTotal,,5900",
        "town,year,births\nLee,2021,45\nGosnold,2021,<5\nTotal,2021,48",
    ],
)
def test_a_total_that_agrees_or_has_no_plain_sum_passes_quietly(text):
    assert "total differs" not in bring(text)[1]


def test_the_population_of_a_table_of_group_quarters_is_not_the_towns():
    dataset, notes = bring("town,population\nAmherst,16000\n", name="Group quarters 2020.csv")
    assert "16,000 people in group quarters" in notes
    assert (dataset.launch == load_dataset().launch).all()


def test_a_district_beside_figures_is_told_how_to_become_a_grouping():
    assert 'To group by "district"' in bring("town,district,population 2030\nLee,South,5900\n")[1]


def test_dropped_projects_and_surprising_totals_are_named():
    assert "in rows 3" in bring("town,status,units\nLee,approved,5\nLee,withdrawn,9\n")[1]
    assert "Check Lee (2,500 in 2030 against 5,788)" in bring("town,population 2030\nLee,2500\n")[1]


def test_a_list_of_the_bundled_towns_is_a_grouping_though_it_is_called_places(tmp_path):
    (tmp_path / "places.csv").write_text("town,School district\nLee,South\nLenox,South\n")
    import_files([tmp_path / "places.csv"], BUNDLED_DATASET, tmp_path / "out")
    places = load_dataset(tmp_path / "out").places
    assert len(places.at_level("town")) == 351
    assert len(places.resolve("school-district:south").towns) == 2


@pytest.mark.parametrize(
    ("text", "births"),
    [
        ("Births, 3-year average 2021-2023\ntown,births\nActon,190", 570),
        ("Annual births 2018-2022\ntown,births\nActon,190", 950),
        ("town,year,average births\nActon,2021-2022,190", 380),
        ("town,year,births per year\nActon,2021-2022,190", 380),
        ("Births, 2-year averages\ntown,year,births\nActon,2021-2022,190", 380),
        ("Births/year\ntown,year,births\nActon,2021-2022,190", 380),
        ("Annual Birth Report\ntown,year,births\nActon,2021-2022,380", 380),
        ("Annual births, 2-year total\ntown,year,births\nActon,2021-2022,380", 380),
        ("town,year,births,average deaths\nActon,2021-2022,380,160", 380),
        ("Annual report, 2021-2022\ntown,births\nActon,380", 380),
        ("Births to women aged 15-44, 2021-2022\ntown,births\nActon,380", 380),
    ],
)
def test_a_yearly_mean_of_events_counts_for_each_of_its_years(text, births):
    assert f"Read about {births} births" in bring(text)[1]


def test_events_far_from_those_expected_are_named():
    assert "Check Boston (7,100 against" in bring("town,year,births\nBoston,2021-2022,7100")[1]
    assert "Check" not in bring("town,year,births\nBoston,2021,7100")[1]


def test_events_that_have_not_happened_are_refused():
    year = datetime.now(UTC).year + 1
    assert "have not happened" in refusal(f"town,year,births\nBoston,{year},7000")


def test_the_title_of_a_table_of_people_is_quoted_back():
    assert (
        'titled "Dog owners", and read as all residents'
        in bring(f"Dog owners\n{WIDE}", kind="population")[1]
    )


def test_a_town_marked_as_in_no_district_is_in_none():
    places = bring("town,district,contact\nLee,South,Ann\nLenox,South,Bo\nActon,N/A,Cy")[0].places
    assert [place.name for place in places.at_level("district")] == ["South"]
    assert "contact" not in places.levels
