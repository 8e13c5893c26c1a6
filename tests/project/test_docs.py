"""The manual's examples run, its links lead somewhere, and its reference is current."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from projection_engine import Scenario, project
from projection_engine.cli import main
from projection_engine.cli.commands import parser
from projection_engine.files import APP_ROOT
from projection_engine.methods import METHODS

PAGES = [APP_ROOT / "README.md", *sorted((APP_ROOT / "docs").rglob("*.md"))]
PLAIN_FOLDER = Path(__file__).parent / "plain_folder"
# These wait for visitors, or need the network or files that a user brings, so are only parsed.
CANNOT_RUN = re.compile(r"serve|fetch|--sources|csv_pus")


def blocks(language):
    return [
        pytest.param(block, id=f"{page.stem}-{at}")
        for page in PAGES
        for at, block in enumerate(
            re.findall(
                rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL
            )
        )
        if language != "sh" or re.search("^massproj", block, re.MULTILINE)
    ]


@pytest.mark.parametrize("block", blocks("sh"))
def test_the_commands_run(block, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(PLAIN_FOLDER, "my-folder")
    for line in re.findall("^massproj (.*)", block, re.MULTILINE):
        words = shlex.split(line, comments=True)
        words = [
            str(path)
            for word in words
            for path in (sorted(Path().glob(word)) if "*" in word else [word])
        ]
        if CANNOT_RUN.search(line) or "csv_pus" in block:
            assert parser().parse_args(words)
        else:
            assert main(words) == 0, capsys.readouterr().err


@pytest.mark.parametrize("block", blocks("python"))
def test_the_python_runs(block, capsys):
    exec(block, {})
    assert "assert" in block or capsys.readouterr().out


@pytest.mark.parametrize("block", blocks("json"))
def test_the_scenarios_change_the_projection(block):
    scenario = Scenario.from_json(block)
    plain = project(Scenario(method=scenario.method))
    of_workers = any(change.lever == "participation" for change in scenario.changes)
    table = "enrollment" if scenario.schools else "labor_force" if of_workers else "totals"
    assert not project(scenario).table(table, level="town").equals(plain.table(table, level="town"))


def test_the_reference_of_levers_is_current():
    generator = runpy.run_path(str(APP_ROOT / "docs" / "generate.py"))
    assert generator["PAGE"].read_text("utf-8") == generator["page"](), "Run docs/generate.py"


def test_the_table_of_methods_has_each_ones_state_total():
    text = (APP_ROOT / "docs" / "methods.md").read_text("utf-8")
    quoted = re.findall(r"^\| \[?`([\w-]+)`.* \| (\d\.\d\d)(?: million)? \|$", text, re.MULTILINE)
    for name in METHODS:
        total = project(Scenario(method=name)).table("totals")["population"].iloc[-1]
        assert (name, f"{total / 1e6:.2f}") in quoted


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_and_named_files_exist(page):
    text = page.read_text("utf-8")
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
    for name in re.findall(r"`([\w/]+/\w+\.(?:py|js))`", text):
        assert (APP_ROOT / name).exists() or (APP_ROOT / "projection_engine" / name).exists(), name
