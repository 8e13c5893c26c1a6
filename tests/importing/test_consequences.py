"""What follows from an import: ages, homes, repeated events and a template's edits."""

import io
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

from projection_engine import Scenario, load_dataset, project
from projection_engine.dataset.model import Grid
from projection_engine.dataset.writing import files_of, write_folder
from projection_engine.housing.summary import supply
from projection_engine.importing.kinds.vital import FERTILITY, MORTALITY
from projection_engine.importing.template import template_workbook
from projection_engine.race.model import race_launch
from projection_engine.spreadsheets import to_workbook
from tests.importing.bringing import CASES, bring, index, refusal

NOW = datetime.now(UTC).year
IPSWICH, ACTON = index("Ipswich"), index("Acton")
BIRTHS = "town,year,births\nLeyden,2022,9\n"


def sheets_of(book):
    return pd.read_excel(io.BytesIO(book), sheet_name=None, engine="calamine", dtype=object)


@pytest.fixture(scope="module")
def book():
    return template_workbook(load_dataset())


def add(sheets, town, changes):
    """Change the town's women of 2020."""
    people = sheets["Population"]
    row = (people.town == town) & (people.year == 2020) & (people.sex == "female")
    for age, change in changes.items():
        people.loc[row, age] += change
    return sheets


def town_table(book, town, changes):
    people = add(sheets_of(book), town, changes)["Population"]
    return people[(people.town == town) & (people.year == 2020)]


@pytest.mark.parametrize("moved", [10, 200])
def test_adults_moved_into_school_ages_add_as_many_children(dataset, book, moved):
    changes = {"5 to 9": moved, "10 to 14": moved, "55 to 59": -moved, "60 to 64": -moved}
    new, notes = bring(town_table(book, "Ipswich", changes))
    counted = dataset.grid("children")["population"][IPSWICH]
    assert new.grid("children")["population"][IPSWICH] == counted + 2 * moved
    assert f"Ipswich ({counted + 2 * moved:,.0f} against {counted:,.0f})" in notes


def test_race_splits_ages_15_to_19_by_the_children_table(dataset):
    """If the table leaves nobody aged 15 to 17, the races of children cannot affect 15 to 19."""
    under_15 = dataset.launch[..., :3].sum(axis=(1, 2))
    counts = dataset.grid("race_counts")
    other_mix = {"children": counts["children"][:, ::-1], "adults": counts["adults"]}

    def aged_15_to_19(*grids):
        changed = dataset.with_tables((grid, dataset.tables[grid.name]) for grid in grids)
        return race_launch(changed).people[..., 3]

    no_teenagers, mix = Grid("children", {"population": under_15}), Grid("race_counts", other_mix)
    assert aged_15_to_19(no_teenagers, mix) == pytest.approx(aged_15_to_19(no_teenagers))
    assert aged_15_to_19(mix) != pytest.approx(aged_15_to_19())


def test_more_households_than_homes_get_a_note_and_no_negative_vacancy():
    new, notes = bring("town,year,households\nIpswich,2020,7000\n")
    assert "Ipswich (7,000 against" in notes
    assert "more households than the homes" in notes
    homes = supply(project(Scenario(), dataset=new), new.places.resolve("Ipswich"))
    assert (homes.households, homes.vacant, homes.seasonal) == (7000, 0, 0)
    assert "more households" not in bring("town,year,households\nIpswich,2020,5700\n")[1]


@pytest.mark.parametrize("events", [BIRTHS, "county,year,deaths\nDukes,2021-2022,400\n"])
def test_the_same_events_count_once_even_after_others_and_a_save(events, tmp_path):
    once, _ = bring("town,year,births\nLeyden,2023,5\n", base=bring(events)[0])
    write_folder(files_of(once), tmp_path / "once", load_dataset)
    for base in (once, load_dataset(tmp_path / "once")):
        twice, notes = bring(events, base=base, name="copy.csv")
        assert twice.grids == base.grids
        assert "count once" in notes


def events_table(measure, *rows):
    return "\n".join([f"place,year,{measure}", *rows])


def assert_same_rates(first, second):
    for kind in (FERTILITY, MORTALITY):
        np.testing.assert_allclose(kind.of_towns(first), kind.of_towns(second), rtol=2e-3)
    for name in ("town_observed", "observed"):
        assert (first.grid(name)["births"] == second.grid(name)["births"]).all()


TWO_YEARS = ("Goshen,2022,14", "Goshen,2023,14")


@pytest.mark.parametrize("measure", ["births", "deaths"])
@pytest.mark.parametrize(
    ("later", "still_counted"),
    [
        ((*TWO_YEARS, "Goshen,2024,14"), ()),
        (("Goshen,2024,14",), TWO_YEARS),
        (("Goshen,2022-2023,28",), ()),
        (("Goshen,2023,5",), TWO_YEARS[:1]),
        (("Hampshire County,2022,1100",), TWO_YEARS),
    ],
)
def test_two_imports_of_events_equal_one_of_them_all(measure, later, still_counted, tmp_path):
    first, _ = bring(events_table(measure, *TWO_YEARS))
    write_folder(files_of(first), tmp_path / "first", load_dataset)
    second, _ = bring(events_table(measure, *later), base=load_dataset(tmp_path / "first"))
    assert_same_rates(second, bring(events_table(measure, *still_counted, *later))[0])


def test_deaths_of_one_sex_add_to_those_of_the_other():
    header, women, men = "town,year,sex,deaths\n", "Lee,2022,f,50\n", "Lee,2022,m,25\n"
    second, notes = bring(header + men, base=bring(header + women)[0])
    assert "imported before for 2022 still count" in notes
    assert_same_rates(second, bring(header + women + men)[0])


def test_a_year_given_alone_and_within_a_span_is_refused():
    assert "each year once" in refusal(events_table("births", *TWO_YEARS, "Goshen,2022-2023,28"))


def test_a_file_given_twice_is_told_so():
    assert refusal(BIRTHS, BIRTHS) == "file.csv is given twice. Give each file once."
    assert "Two files called file.csv, row 2" in refusal(BIRTHS, BIRTHS.replace("9", "3"))


def test_events_count_again_once_corrected_or_after_new_rates():
    once, _ = bring(BIRTHS)
    assert "Replaced town_fertility" in bring(BIRTHS.replace("9", "3"), base=once)[1]
    reset, _ = bring("town,age,births per woman\nLeyden,30-34,0.1\n", base=once)
    assert "Replaced town_fertility" in bring(BIRTHS, base=reset)[1]


def test_an_unfinished_year_is_left_out_or_refused():
    new, notes = bring(f"{BIRTHS}Leyden,{NOW},1\n")
    assert files_of(new) == files_of(bring(BIRTHS)[0])
    assert "an unfinished year" in notes
    assert "unfinished" in refusal(f"town,year,births\nActon,{NOW},120\n")
    assert "has not ended" in refusal(f"town,year,births\nActon,{NOW - 1}-{NOW},300\n")


def test_only_a_templates_edited_cells_count_though_sorted_and_cut(book):
    earlier, _ = bring(
        town_table(book, "Ipswich", {"5 to 9": 200}),
        "county,year,births\nEssex,2022,9000\n",
        "town,completed,committed,proposed\nActon,1,2,3\n",
    )
    assert files_of(bring(book, base=earlier)[0]) == files_of(earlier)

    sheets = add(sheets_of(book), "Ipswich", {"30 to 34": 7})
    sheets["Population"] = sheets["Population"].query("town != 'Boston'").sort_values("0 to 4")
    sheets["Pipeline"].loc[ACTON, "proposed"] = 999
    del sheets["About"], sheets["Mortality"]
    new, _ = bring(to_workbook(sheets), base=earlier)
    change = new.launch - earlier.launch
    assert change[IPSWICH, 0, 6] == np.abs(change).sum() == 7
    assert [homes[ACTON] for homes in new.grid("pipeline").columns.values()] == [1, 2, 999]
    assert new.grid("fertility") is earlier.grid("fertility")


def test_a_template_without_its_original_values_is_compared_with_the_bundled_one(book):
    earlier, _ = bring(town_table(book, "Ipswich", {"5 to 9": 200}))
    people = add(sheets_of(book), "Acton", {"30 to 34": 7})["Population"]
    new, _ = bring(to_workbook({"Population": people}), base=earlier)
    assert np.abs(new.launch - earlier.launch).sum() == 7


def test_damaged_original_values_are_refused(book):
    sheets = sheets_of(book)
    sheets["Original values"].iloc[3, 1] = "12"
    assert "Original values was changed" in refusal(to_workbook(sheets))


def test_the_last_releases_template_changes_only_what_was_edited(dataset):
    old = (CASES / "template-version-1.xlsx").read_bytes()
    assert files_of(bring(old)[0]) == files_of(dataset)

    sheets = add(sheets_of(old), "Ipswich", {"30 to 34": 7})
    new, _ = bring(to_workbook(sheets))
    typed = sheets["Population"].query("town == 'Ipswich' and year == 2020").iloc[:, 3:]
    assert (new.launch[IPSWICH] == typed.to_numpy()).all()
    assert np.flatnonzero((new.launch != dataset.launch).any(axis=(1, 2))).tolist() == [IPSWICH]
    assert new.grid("mortality") is dataset.grid("mortality")
