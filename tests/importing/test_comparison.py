"""Another projection, imported to be shown beside ours. The figures are made up."""

import pandas as pd
import pytest

from projection_engine import load_dataset, project
from projection_engine.dataset.writing import files_of, write_folder
from tests.importing.bringing import bring, refusal

WIDE = "town,2030,2043\nActon,25000,26000\n"


def totals(dataset, place):
    return dataset.comparison.of(dataset.places.resolve(place))


@pytest.mark.parametrize(
    "text",
    [
        WIDE,
        "town,pop_2030,pop_2043,households_2030,jobs_2050\nActon,25000,26000,9000,12000\n",
        "Town,Notes,UMDI 2030,UMDI 2043,Jobs 2030,Change 2030-2043\nActon,x,25000,26000,9,1000\n",
        "town,Acme 2030,Acme 2043,acres\nActon,25000,26000,13000\n",
        "town,year,population,households\nActon,2030,25000,9000\nActon,2043,26000,9500\n",
        "town,year,UMDI,rank\nActon,2030,25000,1\nActon,2043,26000,2\n",
        "town,sex,2030,2043\nActon,F,13000,13500\nActon,M,12000,12500\n",
        "town,age,2030,2043\nActon,0-17,5000,5500\nActon,18+,20000,20500\nActon,Total,25000,26000\n",
        "town,year,UMDI male,UMDI female\nActon,2030,12000,13000\nActon,2043,12500,13500\n",
        "town,2030,2035,2043\nActon,25000,,26000\nAyer,9000,9100,NA\n",
    ],
)
def test_any_layout_gives_the_same_totals(text):
    dataset, _ = bring(text, kind="comparison")
    assert totals(dataset, "Acton") == {2030: 25_000, 2043: 26_000}


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("town,UMDI 2030,MAPC 2030\nActon,25000,26000\n", "which columns"),
        ("town,Acme 2030,Jobs 2040\nActon,25000,26000\n", "which columns"),
        ("town,households 2030\nActon,9000\n", "which columns"),
        ("town,2030\nActon,25\n", "not thousands"),
        ("town,2070\nActon,25000\n", "from 2020 to 2050"),
        ("town,population\nActon,25000\n", "--year"),
        ("town,2030\nActon,25000\nActon,26000\n", "each gives"),
        ("town,sex,2030\nActon,F,13000\n", "no figure for Acton, male"),
        ("town,2030\nActon,many\n", "row 2"),
    ],
)
def test_a_doubtful_table_is_refused(text, why):
    assert why in refusal(text, kind="comparison")


def test_a_larger_place_needs_its_own_figure_or_all_of_its_towns():
    text = (
        "town,2030,2040,2050\nBoston,700000,710000,720000\nChelsea,40000,41000,42000\n"
        "Revere,60000,61000,62000\nWinthrop,20000,,21000\nSuffolk County,,,850000\n"
    )
    dataset, _ = bring(text, kind="comparison")
    assert totals(dataset, "Suffolk County") == {2030: 820_000, 2050: 850_000}
    assert totals(dataset, "state") == totals(dataset, "Acton") == {}


def test_it_is_stored_outlasts_later_imports_and_changes_no_projection(tmp_path):
    dataset, _ = bring(WIDE, name="theirs.csv", kind="comparison")
    assert project(dataset=dataset).table("totals").equals(project().table("totals"))
    later, _ = bring("town,year,population\nAyer,2030,9000\n", base=dataset)
    write_folder(files_of(later), tmp_path / "out", load_dataset)
    loaded = load_dataset(tmp_path / "out")
    assert loaded.comparison.name == "theirs.csv"
    assert totals(loaded, "Acton") == {2030: 25_000, 2043: 26_000}


def test_a_second_comparison_replaces_the_first_and_says_so():
    first, _ = bring(WIDE, name="first.csv", kind="comparison")
    second, notes = bring("town,2030\nAyer,9000\n", base=first, kind="comparison")
    assert totals(second, "Acton") == {}
    assert "place of the comparison from first.csv" in notes


def test_an_area_with_its_own_figure_keeps_its_towns():
    grouped, _ = bring("town,Valley\nActon,Upper\nAyer,Upper\n", kind="groupings")
    dataset, _ = bring("place,2030\nUpper,34000\n", base=grouped, kind="comparison")
    assert "cannot change" in refusal("town,Valley\nAyer,Lower\n", base=dataset, kind="groupings")


def test_control_totals_point_to_the_comparison():
    assert "--kind comparison" in bring("town,year,population\nActon,2030,25000\n")[1]


def test_the_published_town_projections_add_up_to_the_state(sources):
    file = sources / "published" / "town_projections_2014.csv"
    dataset, _ = bring(file.read_bytes(), kind="comparison")
    sums = pd.read_csv(file)[["pop_2020", "pop_2030"]].sum().tolist()
    assert totals(dataset, "state") == dict(zip((2020, 2030), sums, strict=True))
