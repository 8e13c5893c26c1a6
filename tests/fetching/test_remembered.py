"""What a local server fetches, remembers and refuses."""

import json
from dataclasses import replace

import numpy as np
import pytest

import app
from projection_engine.cli import main
from projection_engine.errors import InputError
from projection_engine.fetching.store import FetchStore, has_official_map
from tests.fetching.stand_in import KEY, ZIP, reply

CALLBACK = "/_dash-update-component"
OWN_PAGE = {"Origin": "http://localhost"}


@pytest.fixture
def remembered(bureau, dataset):
    """Boundaries, fetched earlier."""
    remembered = FetchStore(dataset)
    remembered.fetch(None, print)
    assert bureau.asked == [ZIP]
    bureau.asked.clear()
    yield remembered
    assert bureau.asked == []


def first_page(address="127.0.0.1"):
    return str(app.launched_server(address).test_client().get("/_dash-layout").json)


def test_only_a_local_server_starts_with_it_until_it_is_turned_off(remembered, monkeypatch):
    assert "Using the Census Bureau’s boundaries, fetched" in first_page()
    assert "census-" not in first_page("0.0.0.0")
    remembered.set_enabled(on=False)
    assert f"data {remembered.base.fingerprint[:8]}" in first_page()
    monkeypatch.setenv("MASSPROJ_PROXIES", "1")
    assert "census-" not in first_page()


def test_a_newer_base_shows_through(remembered, dataset):
    newer = replace(dataset, name="Newer", fingerprint="newer")
    loaded = FetchStore(newer).load().dataset
    assert (loaded.name, has_official_map(loaded)) == ("Newer", True)
    with pytest.raises(InputError, match="no need"):
        FetchStore(loaded).load()


def test_a_damaged_copy_is_rebuilt_and_damaged_downloads_are_named(remembered):
    whole = remembered.load().dataset
    (remembered.folder / "dataset/outlines/town.geojson").write_text("{")
    assert remembered.load().dataset.outlines == whole.outlines
    downloads = remembered.folder / "downloads.json.gz"
    downloads.write_bytes(downloads.read_bytes()[:-20])
    page = first_page()
    assert "is damaged" in page
    assert f"data {remembered.base.fingerprint[:8]}" in page


def test_another_dataset_does_not_get_the_bundled_ones_fetch(remembered, dataset, tmp_path):
    assert not FetchStore(dataset, tmp_path).exists


def test_counts_outlast_later_fetches_and_project_uses_them_only_if_asked(
    bureau, dataset, census, capsys
):
    def printed(*flags):
        assert main(["project", "--place", "Acton", "--years", "2020", *flags]) == 0
        return capsys.readouterr().out

    before, remembered = printed(), FetchStore(dataset)
    assert main(["project", "--fetched"]) == 2
    remembered.fetch(KEY, lambda _: None)
    remembered.fetch(None, lambda _: None)
    bureau.faults[".zip"] = [reply(200, b"not a zip")]
    with pytest.raises(InputError, match="not a zip"):
        remembered.fetch(None, lambda _: None)
    np.testing.assert_array_equal(remembered.load().dataset.launch, census.ages[2020])
    assert printed() == before != printed("--fetched")
    assert not any(KEY.encode() in path.read_bytes() for path in remembered.folder.rglob("*.*"))


def test_nobody_else_can_fetch(bureau, dataset):
    local = app.launched_server("127.0.0.1").test_client()
    callbacks = local.get("/_dash-dependencies").json
    click = {
        "output": next(c["output"] for c in callbacks if "census-starts" in c["output"]),
        "outputs": [[], {"id": "census-starts", "property": "data"}],
        "inputs": [[{"id": {"census-action": "counts"}, "property": "n_clicks", "value": 1}]],
        "state": [[], {"id": "census-starts", "property": "data"}],
        "changedPropIds": ['{"census-action":"counts"}.n_clicks'],
    }
    assert "need a Census API key" in local.post(CALLBACK, json=click, headers=OWN_PAGE).text
    for sender in (
        {},
        {"headers": {"Origin": "http://other.example"}},
        {"headers": {"Origin": "http://other.example", "Host": "other.example"}},
        {"headers": OWN_PAGE, "environ_base": {"REMOTE_ADDR": "192.0.2.7"}},
    ):
        assert "Only this computer" in local.post(CALLBACK, json=click, **sender).text
    assert local.post(CALLBACK, data=json.dumps(click), headers=OWN_PAGE).status_code == 400
    hosted = app.create_app(dataset).server.test_client()
    assert hosted.post(CALLBACK, json=click, headers=OWN_PAGE).status_code == 400
    assert bureau.asked == []
