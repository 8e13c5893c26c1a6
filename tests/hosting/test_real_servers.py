"""One cluster serves the whole file, and the later tests take it apart."""

import io
import json
import re
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

from layouts import links
from layouts.links import pack
from projection_engine import Scenario, project
from projection_engine.files import APP_ROOT
from tests.helpers.browser import card_menu, downloaded_rows, slider, visit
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


def test_the_log_has_the_visitors_address_and_no_query_or_forged_line(cluster):
    headers = {"X-Forwarded-For": "10.0.0.1, 192.0.2.7", "Referer": "http://localhost/?Private"}
    cluster.http.get(cluster.url("a", "a%0Ab?place=Private"), headers=headers)
    cluster.get("a", "health")  # a line is written just after its answer
    assert re.search(r"192\.0\.2\.7 GET '/planning/a\\nb' 404 \d+ ms\n", cluster.log("a"))
    assert "Private" not in cluster.log("a")


def test_a_request_is_repeated_when_the_only_worker_dies_during_it(cluster):
    cluster.list_replicas("a")
    [worker] = cluster.workers("a")
    with ThreadPoolExecutor(1) as visitor:
        before = worker.cpu_times().user
        address = cluster.url("nginx", "_download/template.xlsx")
        reply = visitor.submit(cluster.http.post, address, json={"uploads": None}, timeout=60)
        while worker.cpu_times().user < before + 0.05 and not reply.done():
            time.sleep(0.005)
        worker.kill()
    assert "while reading response header" in cluster.log("nginx")
    assert (reply.result().status_code, reply.result().content[:2]) == (200, b"PK")
    cluster.list_replicas("a", "b", wait=False)


def test_the_longest_link_passes_and_a_larger_request_does_not(cluster):
    longest = cluster.url("nginx", "?" + "x" * links.MAX_LENGTH)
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
        before = page.locator(".answer").inner_text()
        slider(page, lever).press("End")
        expect(page.locator(".answer")).not_to_have_text(before, use_inner_text=True)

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
    rows = downloaded_rows(page, card_menu(page, "#table", "CSV"))
    assert [int(row[-1]) for row in rows[1:]] == list(expected)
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
