import io
import subprocess
import sys

import pandas as pd
import pytest

from projection_engine import Scenario, project
from projection_engine.cli import main
from projection_engine.results.export import to_csv


def table(capsys, *arguments):
    assert main(["project", *arguments]) == 0
    return pd.read_csv(io.StringIO(capsys.readouterr().out))


def test_the_default_is_the_states_population(capsys):
    frame = table(capsys)
    assert list(frame) == ["place_id", "place", "year", "sex", "age", "population"]
    assert frame.iloc[1, :5].tolist() == ["state", "Massachusetts", 2020, "female", "5 to 9"]
    assert len(frame) == 7 * 2 * 18


def test_the_command_writes_what_python_gives(capsys, tmp_path):
    scenario = Scenario(changes=[{"lever": "fertility", "value": 1.8}])
    (tmp_path / "s.json").write_text(scenario.to_json())
    arguments = ["--scenario", str(tmp_path / "s.json"), "--place", "Amherst", "--place", "35"]
    expected = project(scenario).table("components", places=["town:amherst", "town:boston"])
    pd.testing.assert_frame_equal(table(capsys, *arguments, "--table", "components"), expected)


def test_a_level_within_a_place_goes_to_a_file(tmp_path):
    out = tmp_path / "suffolk.csv"
    arguments = ["--place", "Suffolk", "--level", "town", "--table", "totals", "--years", "2050"]
    assert main(["project", *arguments, "--out", str(out)]) == 0
    assert pd.read_csv(out).place.tolist() == ["Boston", "Chelsea", "Revere", "Winthrop"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["project", "--place", "Amhurst"], "Did you mean Amherst"),
        (["project", "--method", "best"], "recommended"),
        (["project", "--table", "total"], "Did you mean totals"),
        (["project", "--level", "towns"], "Did you mean town"),
        (["project", "--years", "2070"], "2070"),
        (["project", "--years", "soon"], '"soon"'),
        (["project", "--scenario", "absent.json"], "absent.json: No such file"),
        (["project", "--out", "table.xlsx"], "Name it table.csv"),
        (["project", "--dataset", "absent"], "not a dataset"),
        (["data", "build", "--sources", "absent"], "has no towns/towns.csv"),
    ],
)
def test_bad_input_exits_2_with_a_message(capsys, arguments, message):
    assert main(arguments) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert printed.out == ""


def test_the_bundled_dataset_checks_out(capsys):
    assert main(["data", "check"]) == 0
    assert "351 towns, 7,029,917 people" in capsys.readouterr().out


def test_text_is_never_a_formula_and_numbers_stay_numbers():
    frame = pd.DataFrame({"place": ["=1+1", "Lee"], "net": [-5, 2]})
    assert to_csv(frame) == "place,net\n'=1+1,-5\nLee,2\n"


def test_a_projection_loads_neither_the_web_layer_nor_the_build():
    code = (
        "import sys; from projection_engine.cli import main; main(['project']);"
        "sys.exit(len({'dash', 'flask', 'projection_engine.build'} & set(sys.modules)))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, check=False).returncode
        == 0
    )
