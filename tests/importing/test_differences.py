"""The imported figures here are made up."""

from projection_engine.cli.data_import import import_files
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.files import BUNDLED_DATASET
from projection_engine.importing.differences import differences, towns_with_new_ages

ACTON = 1


def with_people(dataset, people):
    grid = Grid("population", {"population": people})
    return dataset.with_tables([(grid, TableInfo("Made up", "2020", "estimate"))])


def test_a_dataset_does_not_differ_from_itself(dataset):
    assert differences(dataset, dataset) == []


def test_the_largest_changes_come_first_and_the_rest_are_counted(dataset):
    people = dataset.launch.copy()
    people[:7, 0, 0] += [30, 70, 10, 20, 40, 50, 60]
    first = differences(dataset, with_people(dataset, people))[0]
    assert first.largest[0] == ("Acton", "24,021", "24,091")
    assert (len(first.largest), first.more) == (5, 2)
    assert str(first).endswith("Abington from 17,062 to 17,092; and 2 more.")


def test_new_ages_are_named_where_the_total_stands(dataset):
    people = dataset.launch.copy()
    people[ACTON, 0, [1, 11]] += [200, -200]
    after = with_people(dataset, people)
    labels = [change.label for change in differences(dataset, after)[0].largest]
    assert labels == ["Acton (ages 5 to 9)", "Acton (ages 55 to 59)"]
    assert towns_with_new_ages(dataset, after) == [ACTON]


def test_the_command_line_gives_before_and_after(tmp_path):
    file = tmp_path / "lee.csv"
    file.write_text("town,year,population\nLee,2020,6100\nLenox,2040,4321\n")
    notes = import_files([file], BUNDLED_DATASET, tmp_path / "new")
    assert "People in 2020: Lee from 5,788 to 6,100." in notes
    assert "Totals set for future years: Lenox in 2040 from none to 4,321." in notes
