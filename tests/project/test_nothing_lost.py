"""Cut-off tables, failed writes and killed commands. The totals here are made up."""

import json
import resource
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

from projection_engine import InputError, load_dataset
from projection_engine.cli import main
from projection_engine.cli.validate import _write_together
from projection_engine.dataset.table_ends import cut_off_tables, end_of
from projection_engine.dataset.writing import clear_leftovers, whole_folder
from tests.helpers.stored import V1

RELEASED = V1 / "dataset"
HEADER = "place_id,year,population\n"
ROWS = ["town:acton,2030,25000\n", "town:lee,2030,6000\n", "town:watertown,2030,41500\n"]
TOTALS = HEADER + "".join(ROWS)


def massproj(*arguments):
    return main([str(argument) for argument in arguments])


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("imported")
    (folder / "totals.csv").write_text(TOTALS)
    assert massproj("data", "import", folder / "totals.csv", "--out", folder / "data") == 0
    assert (folder / "data" / "control_totals.csv").read_text() == TOTALS
    return folder / "data"


@pytest.fixture
def copy(imported, tmp_path):
    return shutil.copytree(imported, tmp_path / "data")


def set_totals(folder, text):
    (folder / "control_totals.csv").write_bytes(text.encode())


def as_released(folder):
    manifest = json.loads((folder / "manifest.json").read_bytes())
    del manifest["table_ends"]
    (folder / "manifest.json").write_text(json.dumps(manifest))


@contextmanager
def files_limited_to(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_every_cut_that_loses_more_than_the_line_break_is_seen(tmp_path):
    ends = {"control_totals": end_of(TOTALS.encode())}
    for size in range(1, len(TOTALS) + 1):
        set_totals(tmp_path, TOTALS[:size])
        assert bool(list(cut_off_tables(tmp_path, ends))) == (size < len(TOTALS) - 1), size


@pytest.mark.parametrize("table", ["control_totals", "mortality"])
def test_a_table_that_lost_three_bytes_fails_the_check(copy, table, capsys):
    path = copy / f"{table}.csv"
    path.write_bytes(path.read_bytes()[:-3])
    assert massproj("data", "check", copy) == 2
    assert f"{table}.csv looks cut off" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "totals"),
    [
        (TOTALS.rstrip(), [25000, 6000, 41500]),
        (TOTALS.replace("41500\n", "40000"), [25000, 6000, 40000]),
        ("\ufeff" + TOTALS.replace("\n", "\r\n").replace("25000", "24000"), [24000, 6000, 41500]),
        (HEADER + ROWS[2] + ROWS[0].rstrip(), [41500, 25000]),
        (HEADER + ROWS[0] + '"town:watertown",2030,40000\n', [25000, 40000]),
    ],
)
def test_an_owners_edits_open_as_they_are(copy, text, totals):
    set_totals(copy, text)
    assert [control.population for control in load_dataset(copy).controls] == totals


def test_deleted_last_rows_open_once_confirmed_and_a_later_cut_is_still_seen(copy):
    set_totals(copy, HEADER + ROWS[0] + ROWS[1])
    with pytest.raises(InputError, match=r"3 of its 4 lines.*--accept-edits"):
        load_dataset(copy)
    assert massproj("data", "check", copy, "--accept-edits") == 0
    assert len(load_dataset(copy).controls) == 2
    set_totals(copy, HEADER + ROWS[0])
    with pytest.raises(InputError, match="cut off"):
        load_dataset(copy)


def test_a_senseless_total_cannot_be_confirmed(copy):
    set_totals(copy, TOTALS[:-3])
    before = (copy / "manifest.json").read_bytes()
    assert massproj("data", "check", copy, "--accept-edits") == 2
    assert (copy / "manifest.json").read_bytes() == before


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TOTALS[:-3], "Watertown has 415 people in 2030, against 35,329 in 2020"),
        (TOTALS[:-2], "Watertown has 4,150 people"),
        (TOTALS.replace("6000", "60000"), "Lee has 60,000 people"),
        (HEADER + "town:boston,2030,700000\ncounty:suffolk,2030,600000\n", "add up to 700,000"),
    ],
)
def test_an_old_datasets_totals_are_checked_for_sense(copy, text, message):
    as_released(copy)
    set_totals(copy, text)
    with pytest.raises(InputError, match=message):
        load_dataset(copy)


def test_totals_from_before_a_new_launch_population_still_open(imported, tmp_path):
    (tmp_path / "lee.csv").write_text("town,year,population\nLee,2020,1000\n")
    out = tmp_path / "out"
    assert (
        massproj("data", "import", tmp_path / "lee.csv", "--dataset", imported, "--out", out) == 0
    )
    as_released(out)
    assert load_dataset(out).controls[1].population == 6000


def test_a_failed_template_leaves_no_file(tmp_path, monkeypatch, capsys):
    workbook = "projection_engine.importing.template.template_workbook"
    monkeypatch.setattr(workbook, lambda _: bytes(5000))
    with files_limited_to(1000):
        status = massproj("data", "template", "--out", tmp_path / "mine.xlsx")
    assert status == 2
    assert f"Cannot write {tmp_path / 'mine.xlsx'}: File too large." in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_template_is_not_written_into_its_dataset(copy, capsys):
    assert massproj("data", "template", "--dataset", copy, "--out", copy) == 2
    assert "the dataset being read" in capsys.readouterr().err


def test_a_failed_import_names_its_folder_and_keeps_the_old_dataset(imported, copy, capsys):
    with files_limited_to(1000):
        status = massproj(
            "data", "import", imported.parent / "totals.csv", "--out", copy, "--replace"
        )
    assert status == 2
    assert f"Cannot write {copy}: File too large." in capsys.readouterr().err
    assert list(copy.parent.iterdir()) == [copy]
    assert len(load_dataset(copy).controls) == 3


def test_validation_results_are_replaced_together_or_not_at_all(tmp_path):
    _write_together({"a": b"old", "b": b"old"}, tmp_path)
    with pytest.raises(InputError, match="b: File too large"), files_limited_to(1000):
        _write_together({"a": b"new", "b": bytes(2000), "c": b"new"}, tmp_path)
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == {"a": b"old", "b": b"old"}


def stopped_import(folder, stop, at):
    """Import over `folder`/out in a process that signals itself at its `at`th rename."""
    (folder / "totals.csv").write_text("town,year,population\nCedar,2030,5100\n")
    shutil.copytree(RELEASED, folder / "out")
    code = f"""
import itertools, pathlib, signal, sys
from projection_engine.cli import main
rename, calls = pathlib.Path.rename, itertools.count(1)
def stopping(*paths):
    if next(calls) == {at}:
        signal.raise_signal({int(stop)})
    return rename(*paths)
pathlib.Path.rename = stopping
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.exit(main())
"""
    words = [
        "data",
        "import",
        folder / "totals.csv",
        "--dataset",
        RELEASED,
        "--out",
        folder / "out",
    ]
    command = [sys.executable, "-c", code, *words, "--replace"]
    return subprocess.run(command, capture_output=True, check=False)


def test_ctrl_c_is_quiet_and_keeps_the_old_dataset(tmp_path):
    stopped = stopped_import(tmp_path, signal.SIGINT, at=2)
    assert (stopped.returncode, stopped.stderr) == (130, b"")
    assert {path.name for path in tmp_path.iterdir()} == {"out", "totals.csv"}
    assert load_dataset(tmp_path / "out").controls[0].population == 5000


@pytest.mark.parametrize("at", [1, 2])
def test_the_next_import_clears_up_after_a_killed_one(tmp_path, at):
    assert stopped_import(tmp_path, signal.SIGKILL, at).returncode == -signal.SIGKILL
    assert len(list(tmp_path.glob(".out.*"))) == 1
    totals, out = tmp_path / "totals.csv", tmp_path / "next"
    assert massproj("data", "import", totals, "--dataset", RELEASED, "--out", out) == 0
    assert {path.name for path in tmp_path.iterdir()} == {"next", "out", "totals.csv"}
    assert load_dataset(tmp_path / "out").controls[0].population == 5000


def test_a_running_import_and_a_users_folder_are_not_cleared(tmp_path):
    mine = tmp_path / ".out.massproj-mybackup" / "notes"
    mine.mkdir(parents=True)
    with whole_folder(tmp_path / "out") as new:
        (new / "a").write_text("a")
        clear_leftovers(tmp_path)
    clear_leftovers(tmp_path)
    assert (tmp_path / "out" / "a").read_text() == "a"
    assert mine.is_dir()
