import json
import re
import shutil

import pytest

from projection_engine import InputError, load_dataset
from projection_engine.dataset.folder import check_dataset
from projection_engine.dataset.writing import write_folder
from projection_engine.files import BUNDLED_DATASET


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(BUNDLED_DATASET, tmp_path / "copy")


@pytest.mark.parametrize(
    ("file", "pattern", "replacement", "message"),
    [
        ("population.csv", r"1,female,5,\d+", "1,female,5,-4", 'row 3: population "-4" is below 0'),
        ("population.csv", r"1,female,5,\d+", "1,female,5,", "row 3.*not a number"),
        ("population.csv", r"1,female,5,\d+\n", "", "no row for town_id 1, sex female, age 5"),
        ("population.csv", r"(1,female,5,\d+\n)", r"\1\1", "rows 3 and 4"),
        ("population.csv", r"1,female,5,\d+", "1,female,5,0", "Abington adds up to .* 17,062"),
        ("fertility.csv", "barnstable", "barnstaple", 'county "barnstaple" is not in'),
        ("fertility.csv", "rate", "value", "lacks the column rate"),
        ("fertility_trend.csv", r"(2050,.*\n)+", "", "no rows for 2050"),
        ("destinations.csv", "barnstable,barnstable,0", "barnstable,barnstable,1", "Barnstable"),
        ("observed.csv", ",7811,", ",78110,", "Barnstable County, births over"),
        ("fertility.csv", r"barnstable,30,.*", "barnstable,30,0.95", "above 0.5"),
        ("mortality.csv", r"female,30,.*", "female,30,0.9", "Barnstable County, life expectancy"),
        ("towns.csv", "plymouth", "berkshire", "Berkshire County, the column base"),
        ("towns.csv", "plymouth", "plimouth", "row 2.*not in areas.csv"),
        ("manifest.json", '"version": 1', '"version": 2', "newer massproj"),
        ("manifest.json", '"step": 5,', "", 'needs "step"'),
        ("manifest.json", '"step": 5', '"step": 50', "from 1 to 10.*nearest valid value is 10"),
        ("manifest.json", '"step": 5', '"step": 4', "whole steps after launch_year"),
        ("manifest.json", '"step": 5,', '"step": 5', "is not valid JSON.*line 7"),
        ("manifest.json", "boys_per_girl", "boy_per_girl", "Did you mean boys_per_girl"),
        ("manifest.json", 'per_girl": [0-9.]+', 'per_girl": NaN', "a number from 0.8 to 1.3"),
        ("manifest.json", '"kind": "count"', '"kind": "counted"', "Did you mean count"),
        ("manifest.json", '"county": {', '"parish": {', "levels lacks county"),
        ("outlines/town.geojson", "town:acton", "town:x", "no shape for Acton"),
    ],
)
def test_a_damaged_dataset_says_where(copy, file, pattern, replacement, message):
    path = copy / file
    path.write_text(re.sub(pattern, replacement, path.read_text(), count=1))
    with pytest.raises(InputError, match=message):
        check_dataset(copy)


def test_what_the_check_refuses_cannot_be_projected(copy):
    path = copy / "observed.csv"
    path.write_text(path.read_text().replace("233539", "23353"))
    with pytest.raises(InputError, match="Barnstable"):
        load_dataset(copy)


def test_every_missing_table_is_named_at_once(copy):
    (copy / "fertility.csv").unlink()
    (copy / "mortality.csv").unlink()
    with pytest.raises(InputError, match=r"fertility.csv is missing.\nmortality.csv is missing"):
        check_dataset(copy)


def test_a_failed_write_leaves_the_old_dataset(copy):
    files = {p.relative_to(copy).as_posix(): p.read_text() for p in copy.rglob("*.*")}
    with pytest.raises(InputError, match=r"population\.csv"):
        write_folder({**files, "population.csv": ""}, copy, verify=check_dataset)
    assert check_dataset(copy).launch.sum() == 7029917
    assert list(copy.parent.iterdir()) == [copy]


def test_a_folder_with_other_files_is_not_replaced(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match=r"notes\.txt"):
        write_folder({"manifest.json": "{}"}, tmp_path, verify=check_dataset)
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_manifest_edited_by_hand_may_hold_notes_and_a_year_as_a_number(copy):
    manifest = json.loads((copy / "manifest.json").read_bytes())
    manifest["tables"]["population"]["years"] = 2020
    (copy / "manifest.json").write_text(json.dumps({**manifest, "notes": "Ours"}), "utf-8-sig")
    assert load_dataset(copy).tables["population"].years == "2020"
