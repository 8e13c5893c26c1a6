"""The uploaded figures here are made up."""

import base64
import gzip
import io
import json
import random
import subprocess
import sys
import threading
import time

import pandas as pd
import pytest

import app
from callbacks import uploads
from layouts import links, stored_uploads
from layouts.pages import data
from layouts.view import View
from projection_engine import InputError
from projection_engine.dataset.folder import BUNDLED
from projection_engine.fetching import fetch
from projection_engine.paths import APP_ROOT
from projection_engine.scenarios.limits import MOST_BYTES

LEE, LEE_COUNTED = "town,year,population\nLee,2020,6100\n", 5788
LENOX = "town,year,population\nLenox,2040,4321\n"
OWN_PAGE = {"Origin": "http://localhost"}


@pytest.fixture(scope="module")
def client(dataset):
    return app.create_app(dataset).server.test_client()


def entry(name, content):
    content = content.encode() if isinstance(content, str) else content
    return {"name": name, "gzip": base64.b64encode(gzip.compress(content, mtime=0)).decode()}


def stored(*entries):
    return json.dumps({"version": 1, "files": entries})


def preview(client, name, content, kept=None):
    answer = client.post("/_upload", json={"uploads": kept, "file": entry(name, content)}).json
    return json.dumps(answer["shown"], ensure_ascii=False), answer.get("stored")


def painted(client, kept, path="", search="?place=Lee&year=2020"):
    """The strokes that the router answers with, by component."""
    callback = next(c for c in client.get("/_dash-dependencies").json if "painting" in c["output"])

    def given(part, value=None):
        return [] if part["id"].startswith("{") else {**part, "value": value}

    outputs = [output.rsplit(".", 1) for output in callback["output"].strip(".").split("...")]
    values = {"page-path": path, "address": search}
    body = {
        "output": callback["output"],
        "outputs": [given({"id": name, "property": prop}) for name, prop in outputs],
        "inputs": [given(part, values.get(part["id"])) for part in callback["inputs"]],
        "state": [given(part) for part in callback["state"]],
        "changedPropIds": ["page-path.data"],
        "uploads": kept,
    }
    answer = client.post("/_dash-update-component", json=body).json
    strokes = answer["response"]["painting"]["data"]["strokes"]
    return {str(s["id"]): json.dumps(s["props"], ensure_ascii=False) for s in strokes}


def total(client, kept, place, year):
    reply = client.post(f"/_download/place/totals.csv?place={place}", json={"uploads": kept})
    return pd.read_csv(io.BytesIO(reply.data)).set_index("year")["population"][year]


def test_the_page_lists_every_table_with_the_population_first(dataset):
    page = str(data.layout(dataset))
    assert page.count("scope='row'") == len(dataset.tables)
    assert page.index("Population by age and sex") < page.index("Birth rates")
    assert "does not carry an upload" in page


def test_the_preview_shows_a_town_before_and_after(client):
    shown, kept = preview(client, "lee.csv", LEE)
    for words in ("6,100 people in 1 town", f'"{LEE_COUNTED:,}"', '"6,100"', '"7,030,229"'):
        assert words in shown
    assert total(client, kept, "Lee", 2020) == 6100


def test_every_problem_is_listed_and_nothing_is_offered(client):
    shown, kept = preview(client, "a.csv", "town,year,population\nLeee,2020,5\nLenox,2020,many\n")
    assert "Leee" in shown
    assert "many" in shown
    assert kept is None


@pytest.mark.parametrize(
    ("content", "pointer"),
    [
        ("ST,PUMA,SEX,AGEP,PWGTP,MIGSP,MIGPUMA,SCHG\n25,100,1,30,10,0,0,0\n", "holds microdata"),
        ('{"type": "FeatureCollection", "features": []}', "holds boundaries"),
        ("town,School district\nLee,South\nLenox,South\n", "Own areas"),
        ("town,UMDI region\nLee,Northeast\n", "Own areas"),
        ("town,year,population\nAtlantis,2020,500\n", "For other places"),
    ],
)
def test_what_only_the_command_line_takes_is_refused(client, content, pointer):
    shown, kept = preview(client, "file.txt", content)
    assert pointer in shown
    assert "massproj data import" in shown
    assert kept is None


def test_a_file_is_refused_if_the_projection_cannot_run_with_it(dataset, monkeypatch):
    def cannot(dataset):
        raise InputError("No survivors.")

    monkeypatch.setattr(uploads, "project", cannot)
    reading = uploads.read(stored_uploads.Upload.of(entry("bad.csv", LEE)), dataset)
    assert reading.problems == ("The projection cannot run with bad.csv. No survivors.",)
    assert reading.dataset is dataset


def test_the_template_holds_the_figures_in_use_and_passes_with_its_groupings(client):
    kept = stored(entry("lee.csv", LEE))
    workbook = client.post("/_download/template.xlsx", json={"uploads": kept}).data
    assert "already in use" in preview(client, "t.xlsx", workbook, kept)[0]
    assert total(client, preview(client, "t.xlsx", workbook)[1], "Lee", 2020) == 6100


def test_files_combine_and_the_later_one_counts(client):
    kept = preview(client, "lenox.csv", LENOX, preview(client, "lee.csv", LEE)[1])[1]
    kept = preview(client, "lee.csv", LEE.replace("6100", "6200"), kept)[1]
    assert total(client, kept, "Lee", 2020) == 6200
    assert total(client, kept, "Lenox", 2040) == 4321


def test_an_upload_needs_no_memory_of_it_and_reaches_nobody_else(client):
    kept = stored(entry("lee.csv", LEE))
    uploads.read.cache_clear()
    mine, theirs = painted(client, kept), painted(client, None)
    assert uploads.read.cache_info().misses == 1
    assert "6,100" in mine["headline"]
    assert "lee.csv" in mine["upload-banner"]
    assert f"{LEE_COUNTED:,}" in theirs["headline"]
    assert "upload-banner" not in theirs
    assert "lee.csv" in str(painted(client, kept, "printable").values())
    assert uploads.read.cache_info().misses == 1
    towns = "/_download/towns/totals.csv"
    assert b"Lee,2020,6100" in client.post(towns, json={"uploads": kept}).data
    assert f"Lee,2020,{LEE_COUNTED}".encode() in client.get(towns).data


@pytest.mark.parametrize(
    "name", ["place/totals.csv", "wide/place/totals.csv", "trend.csv", "map.geojson"]
)
def test_a_download_names_the_upload_and_is_refused_without_it(client, dataset, name):
    file = entry("lee.csv", LEE)
    own = uploads.read(stored_uploads.Upload.of(file), dataset).dataset
    address = "/" + links.file(View.default(own), name)
    reply = client.post(address, json={"uploads": stored(file)})
    assert "with uploaded lee.csv" in reply.text
    assert dataset.fingerprint[:8] not in reply.headers["Content-Disposition"]
    other = client.post(address, json={"uploads": stored(entry("lenox.csv", LENOX))})
    for refused in (client.get(address), other):
        assert refused.status_code == 400
        assert "a link does not carry" in refused.text


@pytest.mark.parametrize(
    ("kept", "why"),
    [
        ('{"version": 1, "fil', "damaged"),
        (stored({"name": "a.csv", "gzip": entry("a.csv", LEE)["gzip"][:24]}), "a.csv is damaged"),
        (stored(7), "damaged"),
        ('{"version": 2}', "newer massproj"),
        (stored(entry("a.csv", "town,year,population\nAtlantis,2020,5\n")), "Atlantis"),
    ],
)
def test_a_kept_upload_that_cannot_be_used_says_so_and_is_not_replaced(client, kept, why):
    page = painted(client, kept)
    assert why in page["upload-banner"]
    assert "data-remove-upload" in page["upload-banner"]
    assert f"{LEE_COUNTED:,}" in page["headline"]
    assert preview(client, "lee.csv", LEE, kept)[1] is None


def test_the_limits_hold_and_fit_in_a_request(client):
    five = stored(*[entry("lee.csv", LEE)] * 5)
    noise = random.Random(1).randbytes(1_000_001)
    for content, kept in ((b"0" * 10_000_001, None), (noise, None), (LENOX, five)):
        shown, offered = preview(client, "big.csv", content, kept)
        assert stored_uploads.LIMITS in shown
        assert offered is None
    assert stored_uploads.MOST_ENCODED + MOST_BYTES * 4 / 3 + 100_000 < app.LARGEST_REQUEST


def test_the_server_starts_without_the_importer_or_the_fetcher():
    code = "import app, sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=APP_ROOT, text=True).split()
    assert "projection_engine.importing.importer" not in loaded
    assert "projection_engine.fetching.fetch" not in loaded


@pytest.fixture
def fetches(monkeypatch, tmp_path):
    """Stands in for the fetch, which repeats its key and waits to be let go."""
    calls, go_on = [], threading.Event()

    def fetch_dataset(base, out, key, progress):
        calls.append((base, out, key))
        progress(f"Asking with {key}")
        go_on.wait(20)
        return ["Replaced outlines."]

    monkeypatch.setattr(fetch, "fetch_dataset", fetch_dataset)
    monkeypatch.chdir(tmp_path)
    yield calls, go_on
    go_on.set()


def test_a_local_server_fetches_once_into_a_new_folder_and_hides_the_key(fetches, tmp_path):
    calls, go_on = fetches
    (tmp_path / "massproj-census").mkdir()
    local = app.launched_server("127.0.0.1").test_client()
    for _ in range(2):
        assert local.post("/_fetch/start", json={"key": "s3cret"}, headers=OWN_PAGE).json["running"]
    go_on.set()
    while (status := local.post("/_fetch/status", json={}, headers=OWN_PAGE)).json["running"]:
        time.sleep(0.01)
    assert calls == [(BUNDLED, tmp_path / "massproj-census-2", "s3cret")]
    assert "s3cret" not in status.text
    assert status.json["lines"][-1].endswith(f"massproj serve --dataset {calls[0][1]}")


def test_nobody_else_can_fetch(fetches, dataset):
    for hosted in (app.server, app.launched_server("0.0.0.0")):
        reply = hosted.test_client().post("/_fetch/start", json={}, headers=OWN_PAGE)
        assert reply.status_code == 405
    assert "start-fetch" not in str(data.layout(dataset))
    local = app.launched_server("127.0.0.1").test_client()
    for request in (
        {"json": {}},
        {"json": {}, "headers": {"Origin": "http://other.example"}},
        {"json": {}, "headers": {"Origin": "http://other.example", "Host": "other.example"}},
        {"data": {"key": ""}, "headers": OWN_PAGE},
    ):
        assert local.post("/_fetch/start", **request).status_code == 403
    assert fetches[0] == []
