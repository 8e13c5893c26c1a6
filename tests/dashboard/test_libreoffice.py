"""Workbooks after a spreadsheet program has opened and saved them."""

import io
import subprocess

import pandas as pd
import pytest

from app import create_app
from layouts import links
from layouts.view import View
from projection_engine import Scenario
from tests.helpers.programs import program
from tests.importing.bringing import bring


@pytest.fixture(scope="module")
def books(dataset, tmp_path_factory):
    """Each file's bytes as downloaded, and as LibreOffice saved them."""
    office, folder = program("soffice"), tmp_path_factory.mktemp("office")
    client = create_app(dataset).server.test_client()
    scenario = Scenario(name="=1+1 é", changes=[{"lever": "immigration", "scale": 0.5}])
    view = links.read("place=county:dukes", dataset)[0].with_scenarios([scenario], 0)
    addresses = {
        "workbook.xlsx": links.file(view, "workbook.xlsx"),
        "template.xlsx": links.file(View.default(dataset), "template.xlsx"),
    }
    for name, address in addresses.items():
        (folder / name).write_bytes(client.get(f"/{address}").data)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    subprocess.run([*command, *addresses], cwd=folder, check=True, timeout=300)
    return {
        name: ((folder / name).read_bytes(), (folder / "saved" / name).read_bytes())
        for name in addresses
    }


def test_the_workbook_keeps_every_cell_and_a_name_stays_text(books):
    before, after = (
        pd.read_excel(io.BytesIO(content), sheet_name=None, engine="calamine")
        for content in books["workbook.xlsx"]
    )
    assert list(after) == list(before)
    for name, sheet in before.items():
        pd.testing.assert_frame_equal(after[name], sheet, rtol=1e-12, obj=name)
    assert dict(after["Assumptions and sources"].to_numpy())["Scenario"] == "=1+1 é"
    assert after["Totals"]["2020"].item() == 20_600  # Dukes County, as counted


def test_the_template_imports_back_unchanged(books, dataset):
    before, after = books["template.xlsx"]
    assert after != before
    imported, _ = bring(after, name="template.xlsx")
    assert imported.tables == dataset.tables
    assert imported.grids == dataset.grids
    assert (imported.launch == dataset.launch).all()
