"""One cluster serves the whole file, and the later tests take it apart."""

import io
import json
import pickle
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

from layouts import links
from layouts.packing import pack
from projection_engine import Scenario, project
from projection_engine.paths import APP_ROOT
from tests.browser.steps import downloaded_rows, slider, visit
from tests.hosting.cluster import Cluster


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    parts = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        parts.start()
        yield parts
    finally:
        parts.stop()


def assert_right(cluster, server, scale):
    scenario = Scenario(changes=[{"lever": "immigration", "scale": scale}])
    reply = cluster.get(server, f"_download/towns/totals.csv?scenario={pack(scenario.to_dict())}")
    assert reply.status_code == 200, reply.text
    expected = project(scenario).table("totals", level="town")["population"]
    assert pd.read_csv(io.BytesIO(reply.content))["population"].tolist() == expected.tolist()


def test_a_file_that_one_server_made_is_served_by_the_other(cluster):
    assert_right(cluster, "a", 0.5)
    assert_right(cluster, "b", 0.5)
    assert cluster.redis.info("stats")["keyspace_hits"] == cluster.redis.dbsize() == 1


def test_a_spoiled_cache_changes_no_answer(cluster, tmp_path):
    class Trap:
        def __reduce__(self):
            return (open, (str(tmp_path / "unpickled"), "w"))

    store = cluster.redis
    store.flushall()
    assert_right(cluster, "a", 0.6)
    [key] = store.keys()
    assert_right(cluster, "b", 0.7)
    [other] = set(store.keys()) - {key}
    sound = store.get(key)
    flipped = sound[:-9] + bytes([sound[-9] ^ 1]) + sound[-8:]
    spoiled = (store.get(other), flipped, sound[:100], b"7", b"!" + pickle.dumps(Trap()))
    for turn, entry in enumerate(spoiled):
        store.set(key, entry)
        assert_right(cluster, "ab"[turn % 2], 0.6)
        assert store.get(key) == sound
    assert not (tmp_path / "unpickled").exists()


def test_the_longest_link_passes_and_a_larger_request_does_not(cluster):
    longest = cluster.url("nginx", "?" + "x" * links.LONGEST)
    assert cluster.http.get(longest, headers={"Referer": longest}).status_code == 200
    address = cluster.url("nginx", "_dash-update-component")
    assert cluster.http.post(address, json="x" * 2_450_000).status_code == 400
    assert cluster.http.post(address, json="x" * 2_600_000).status_code == 413


def test_the_images_health_check_tells_a_server_from_none(cluster):
    def probe(name, **changed):
        command = [sys.executable, APP_ROOT / "callbacks/hosting/probe.py"]
        return subprocess.run(command, env=cluster.environment(name) | changed, check=False)

    assert probe("a").returncode == 0
    assert probe("a", MASSPROJ_URL_PREFIX="/elsewhere").returncode == 1
    assert json.loads(cluster.get("nginx", "health").text)["status"] == "ok"


def test_a_frozen_or_stopped_redis_changes_no_answer(cluster):
    cluster.processes["redis"].send_signal(signal.SIGSTOP)
    assert_right(cluster, "a", 0.8)
    cluster.kill("redis")
    assert_right(cluster, "b", 0.9)
    assert all("The cache failed" in cluster.log(name) for name in "ab")


def test_a_visitor_keeps_their_scenario_as_a_worker_and_then_a_server_die(
    cluster, browser, dataset
):
    cluster.list_replicas("b")
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    visit(page, cluster.url("nginx", "?v=1&place=town:lowell"))

    def move(lever):
        before = page.locator("#difference").inner_text()
        slider(page, lever).press("End")
        expect(page.locator("#difference")).not_to_have_text(before, use_inner_text=True)

    move("fertility")
    cluster.list_replicas("a")
    cluster.workers("a")[0].kill()
    move("immigration")
    assert all("_dash-update-component" in cluster.log(name) for name in "ab")
    cluster.list_replicas("a", "b")
    cluster.kill("b")
    move("out_migration")

    scenario = links.read(urlsplit(page.url).query, dataset)[0].scenario
    assert [c.lever for c in scenario.changes] == ["fertility", "immigration", "out_migration"]
    expected = project(scenario).table("components", places=["Lowell"])["end"]
    assert [int(row[-1]) for row in downloaded_rows(page, "#table-download")[1:]] == list(expected)
    assert not any("scenario=" in cluster.log(name) for name in ("a", "b", "access"))
    page.close()


def test_a_stopped_replica_is_passed_over_and_is_found_on_its_new_address(cluster):
    if "b" in cluster.processes:
        cluster.kill("b")
    assert {cluster.get("nginx", "health").status_code for _ in range(20)} == {200}
    cluster.kill("a")
    assert cluster.get("nginx", "health").status_code == 502
    cluster.restart("b", "127.0.0.3")
    cluster.list_replicas("b")
    assert_right(cluster, "nginx", 0.4)
