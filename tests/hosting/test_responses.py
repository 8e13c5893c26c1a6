import gzip
import logging
import re

import brotli
import pytest

from app import create_app
from callbacks.hosting.settings import Settings
from callbacks.routes import api
from projection_engine import InputError
from projection_engine.paths import APP_ROOT


@pytest.fixture(scope="module")
def client(dataset):
    settings = Settings(url_prefix="/p/", proxies=1, frame_ancestors="https://example.org")
    return create_app(dataset, settings).server.test_client()


def test_a_fault_goes_to_the_log_and_the_visitor_gets_only_its_number(client, monkeypatch, caplog):
    monkeypatch.setattr(api, "project", lambda *_: {}["a secret"])
    reply = client.get("/p/api/v1/totals.csv")
    number = reply.headers["X-Request-Id"]
    assert reply.status_code == 500
    assert reply.text == f"The server failed. Its log has the cause, under {number}.\n"
    assert f"{number} failed" in caplog.text
    assert "KeyError: 'a secret'" in caplog.text


def test_the_log_has_the_visitors_address_and_no_query_or_forged_line(client, caplog):
    with caplog.at_level(logging.INFO, "massproj"):
        client.get("/p/a%0Ab?place=Private", headers={"X-Forwarded-For": "10.0.0.1, 192.0.2.7"})
    [line] = caplog.messages
    assert re.fullmatch(r"\w{8} 192\.0\.2\.7 GET '/p/a\\nb' \d{3} \d+ ms", line)


@pytest.mark.parametrize(
    ("body", "status"),
    [("{", 400), ("[]", 400), ('{"output": "x.y"}', 400), ("1" * 2_600_000, 413)],
    ids=range(4),
)
def test_a_request_that_is_no_callback_is_the_senders_fault(client, body, status):
    reply = client.post("/p/_dash-update-component", data=body, content_type="application/json")
    assert (reply.status_code, reply.mimetype) == (status, "text/plain")


def test_only_the_pages_own_scripts_may_run(client):
    policy = client.get("/p/").headers["Content-Security-Policy"]
    scripts = re.search("script-src ([^;]*)", policy)[1].split()
    assert all(source == "'self'" or source.startswith("'sha256-") for source in scripts)
    assert policy.endswith("frame-ancestors 'self' https://example.org")
    assert client.get("/p/api/v1/no.csv").headers["X-Content-Type-Options"] == "nosniff"


def test_versioned_files_are_kept_and_compressed_and_figures_are_not_kept(client):
    page = client.get("/p/")
    script = re.search(r'src="(/p/assets/all\.js\?m=[^"]+)"', page.text)[1]
    for encoding, module in (("br", brotli), ("gzip", gzip)):
        reply = client.get(script, headers={"Accept-Encoding": encoding})
        assert (APP_ROOT / "assets/paint.js").read_bytes() in module.decompress(reply.data)
        assert reply.headers["Cache-Control"] == "max-age=31536000"
        assert "Accept-Encoding" in reply.headers["Vary"]
    table = client.get("/p/api/v1/population.csv", headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(table.data).startswith(b"place_id,place")
    assert page.headers["Cache-Control"] == table.headers["Cache-Control"] == "no-cache"


def test_the_page_leaves_out_what_it_does_not_need_and_its_hints_lead_somewhere(client):
    page = client.get("/p/").text
    scripts = " ".join(re.findall(r'<script src="([^"]+)"', page))
    assert not re.search("dash_table|polyfill|ag_grid|plotly", scripts)
    links = re.findall(r'<link [^>]*href="(/p/[^"]+)"', page)
    assert {client.get(link).status_code for link in links} == {200}


def test_the_edits_that_speed_up_the_libraries_still_find_their_places(client):
    assert b"},{},[305]);" in client.get("/p/assets/all.js").data
    assert b"this, (function () {" in client.get("/p/assets/plotly.min.js").data[:1000]


def test_settings_come_from_the_environment_and_a_password_is_never_shown():
    given = {"MASSPROJ_URL_PREFIX": "a/b", "MASSPROJ_REDIS_URL": "redis://:pw@cache/0"}
    settings = Settings.read(given | {"MASSPROJ_LOG_LEVEL": "Warning", "MASSPROJ_PROXIES": ""})
    assert (settings.url_prefix, settings.log_level, settings.proxies) == ("/a/b/", 30, 0)
    assert "pw" not in repr(settings)
    assert Settings.read({}) == Settings.read({"MASSPROJ_URL_PREFIX": "/"}) == Settings()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("URL_PREFIX", "/a b"),
        ("REDIS_URL", "pw@cache"),
        ("PROXIES", "yes"),
        ("LOG_LEVEL", "loud"),
        ("FRAME_ANCESTORS", "x; script-src *"),
    ],
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(InputError, match=f"MASSPROJ_{name} must be") as error:
        Settings.read({f"MASSPROJ_{name}": value})
    assert "pw" not in str(error.value)
