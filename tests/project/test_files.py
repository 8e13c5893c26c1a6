import os
import stat
import subprocess
import sys

import pytest

from projection_engine import InputError
from projection_engine.files import BUNDLED_DATASET, refuse_inside_dataset, whole_file


def write(path, error=None):
    with whole_file(path) as file:
        file.write(b"new")
        if error:
            raise error


def test_a_failed_write_keeps_the_old_file_and_names_the_path_and_cause(tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes(b"old")
    with pytest.raises(InputError, match=r"Cannot write .*a\.csv: File too large\."):
        write(path, OSError(27, "File too large"))
    with pytest.raises(KeyboardInterrupt):
        write(path, KeyboardInterrupt())
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_replaced_file_keeps_its_permissions_and_its_link(tmp_path):
    path, link = tmp_path / "a.csv", tmp_path / "link.csv"
    path.write_bytes(b"old")
    path.chmod(0o640)
    link.symlink_to(path)
    write(link)
    assert link.is_symlink()
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"new", 0o640)


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write(tmp_path / "pipe")
    assert os.read(reader, 9) == b"new"
    os.close(reader)


def test_standard_output_that_goes_to_a_file_is_added_to(tmp_path):
    log = tmp_path / "log"
    log.write_bytes(b"old ")
    code = (
        "from pathlib import Path; from projection_engine.files import whole_file\n"
        "with whole_file(Path('/dev/stdout')) as file: file.write(b'new')"
    )
    with log.open("ab") as out:
        subprocess.run([sys.executable, "-c", code], stdout=out, check=True)
    assert log.read_bytes() == b"old new"


def test_a_path_in_the_dataset_is_refused_even_through_a_link(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "data")
    for out, folder in (
        (BUNDLED_DATASET / "a.csv", None),
        (tmp_path / "link/a.csv", tmp_path / "data"),
    ):
        with pytest.raises(InputError, match="the dataset being read"):
            refuse_inside_dataset(out, folder)
    refuse_inside_dataset(tmp_path / "data.csv", tmp_path / "data")
