import os
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from projection_engine import load_dataset
from projection_engine.cli import main
from projection_engine.dataset.writing import files_of
from projection_engine.files import BUNDLED_DATASET
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.reading.sheets import read_sheets
from projection_engine.importing.template import template_workbook
from projection_engine.spreadsheets import to_workbook
from tests.importing.bringing import CASES, CLEAN, bring, index


def run(*files, out):
    return main(["data", "import", *map(str, files), "--out", str(out)])


def test_the_clean_file_replaces_two_towns_and_says_so(dataset, tmp_path, capsys):
    assert run(CASES / "clean.csv", out=tmp_path / "new") == 0
    printed, new = capsys.readouterr().out, load_dataset(tmp_path / "new")
    two = [index("Abington"), index("Watertown")]
    assert new.launch[two].sum(axis=(1, 2)).tolist() == [16_352, 32_653]
    assert new.launch[two].ravel().tolist() == CLEAN["population"].tolist()
    assert np.array_equal(np.delete(new.launch, two, 0), np.delete(dataset.launch, two, 0))
    assert "Abington and Watertown: 49,005 people" in printed
    assert "Replaced population (2020)." in printed
    assert new.tables["population"].kind == "estimate"
    assert "clean.csv, for 2 of 351" in new.tables["population"].source
    assert new.grid("census_totals").at(2020, "population")[two[0]] == 17_062


@pytest.mark.parametrize(
    "name",
    [
        "saved-by-excel.csv",
        "wide-with-title.csv",
        "census-api.json",
        "DECENNIALDHC2020.P12-Data.csv",
    ],
)
def test_every_way_of_saving_gives_the_same_dataset(name):
    clean, other = bring(CLEAN)[0], bring((CASES / name).read_bytes(), name=name)[0]
    assert other.grids.keys() == clean.grids.keys()
    for table, grid in clean.grids.items():
        for column, values in grid.columns.items():
            assert np.array_equal(other.grid(table)[column], values), table


def test_bad_files_are_refused_together_and_nothing_is_written(tmp_path, capsys):
    expected = {
        "missing-value.csv": ["row 10", '"-666666666"', "code for a missing value"],
        "unknown-town.csv": ['"Waterton"', "Did you mean Watertown"],
        "missing-age.csv": ["Watertown, male, 40 to 44"],
        "twice.csv": ["rows 4 and 74", "Abington, female, 10 to 14"],
    }
    for name, parts in expected.items():
        assert run(CASES / name, out=tmp_path / "new") == 2
        [message] = capsys.readouterr().err.splitlines()
        assert all(part in message for part in [name, *parts]), message
    assert run(CASES / "missing-value.csv", tmp_path / "lost.csv", out=tmp_path / "new") == 2
    assert len(capsys.readouterr().err.splitlines()) == 2
    assert not list(tmp_path.iterdir())


def test_an_import_killed_while_writing_leaves_the_earlier_dataset_whole(tmp_path):
    shutil.copytree(BUNDLED_DATASET, tmp_path / "new")
    before = load_dataset(tmp_path / "new").fingerprint
    (tmp_path / "totals.csv").write_text("town,year,population\nActon,2030,25000\n")
    script = (
        "import os, sys\nfrom projection_engine.cli import data_import\n"
        "from projection_engine.cli import main\n"
        "data_import.check_dataset = lambda folder: os._exit(9)\nmain(sys.argv[1:])"
    )
    arguments = ["data", "import", tmp_path / "totals.csv", "--out", tmp_path / "new", "--replace"]
    killed = subprocess.run([sys.executable, "-c", script, *arguments], env=os.environ, check=False)
    assert killed.returncode == 9
    assert load_dataset(tmp_path / "new").fingerprint == before


def test_the_template_imports_back_byte_for_byte(tmp_path, capsys):
    book = tmp_path / "book.xlsx"
    assert main(["data", "template", "--out", str(book)]) == 0
    assert run(book, out=tmp_path / "new") == 0
    assert "Nothing differs from the dataset." in capsys.readouterr().out
    assert load_dataset(tmp_path / "new").fingerprint == load_dataset(BUNDLED_DATASET).fingerprint
    assert main(["data", "template", "--out", str(book)]) == 2
    assert "may hold your edits" in capsys.readouterr().err


def test_a_template_of_imported_data_comes_back_too_and_an_edit_in_it_counts():
    own, _ = bring(
        CLEAN,
        "town,year,births\nActon,2023,300\n",
        "town,District\nActon,=A1\nBoxborough,=A1\n",
        "place,year,population\nActon,2030,25000\n",
    )
    book = template_workbook(own)
    assert files_of(bring(book, base=own)[0]) == files_of(own)

    sheets = {s.name.partition("sheet ")[2]: s.rows for s in read_sheets(InputFile("", book))}
    sheets["Population"][1][3] = str(int(sheets["Population"][1][3]) + 7)
    edited = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in sheets.items()}
    assert bring(to_workbook(edited), base=own)[0].launch.sum() == own.launch.sum() + 7


def test_the_command_line_starts_without_the_readers():
    script = "import sys, projection_engine.cli.commands as c; c.parser(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    slow = {"projection_engine.importing", "geopandas", "shapely", "requests", "xlsxwriter"}
    assert slow.isdisjoint(loaded)


def test_a_dataset_is_written_over_only_when_asked(tmp_path, capsys):
    file, out = tmp_path / "totals.csv", tmp_path / "new"
    shutil.copytree(BUNDLED_DATASET, out)
    file.write_text("town,year,population\nActon,2030,25000\n")
    command = ["data", "import", str(file), "--out", str(out)]
    assert main(command) == 2
    assert "add --replace" in capsys.readouterr().err
    assert not load_dataset(out).controls
    assert main([*command, "--replace"]) == 0
    assert (out / "control_totals.csv").is_file()


def test_the_command_that_a_template_prints_starts_from_its_dataset(tmp_path, capsys):
    own = tmp_path / "my data"
    shutil.copytree(BUNDLED_DATASET, own)
    assert main(["data", "template", "--dataset", str(own), "--out", str(tmp_path)]) == 0
    assert f"--dataset '{own}' --out DIR" in capsys.readouterr().out
