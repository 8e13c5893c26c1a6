import gzip
import re
import zlib

import brotli
import pytest

from app import create_app
from callbacks.hosting.settings import Settings
from callbacks.routes import api
from projection_engine import InputError
from projection_engine.files import APP_ROOT


@pytest.fixture(scope="module")
def client(dataset):
    settings = Settings(url_prefix="/p/", proxies=1, frame_ancestors="https://example.org")
    return create_app(dataset, settings).server.test_client()


def test_a_fault_goes_to_the_log_and_the_visitor_gets_a_plain_page(client, monkeypatch, caplog):
    monkeypatch.setattr(api, "project", lambda *_: {}["a secret"])
    reply = client.get("/p/api/v1/totals.csv?place=Lee")
    assert reply.status_code == 500
    assert reply.text == "The server failed. Its log has the cause.\n"
    assert "KeyError: 'a secret'" in caplog.text
    assert "place=" not in caplog.text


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
    script = re.search(r'src="(/p/assets/shell\.js\?m=[^"]+)"', page.text)[1]
    for encoding, module in (("br", brotli), ("deflate", zlib)):
        reply = client.get(script, headers={"Accept-Encoding": encoding})
        assert (APP_ROOT / "assets/shell.js").read_bytes() in module.decompress(reply.data)
        assert reply.headers["Cache-Control"] == "max-age=31536000"
        assert "Accept-Encoding" in reply.headers["Vary"]
    table = client.get("/p/api/v1/population.csv", headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(table.data).startswith(b"place_id,place")
    assert page.headers["Cache-Control"] == table.headers["Cache-Control"] == "no-cache"


def test_preloaded_scripts_exist_and_are_compressed_only_once(client, monkeypatch):
    links = re.findall(r'<link rel="preload" [^>]*href="([^"]+)"', client.get("/p/").text)
    first = [client.get(link, headers={"Accept-Encoding": "br"}) for link in links]
    assert {(reply.status_code, reply.content_encoding) for reply in first} == {(200, "br")}
    monkeypatch.delattr(brotli, "compress")
    again = [client.get(link, headers={"Accept-Encoding": "br"}).data for link in links]
    assert again == [reply.data for reply in first]


def test_one_visitors_figures_are_never_served_to_the_next(client):
    for town in ("Lee", "Lenox"):
        address = f"/p/api/v1/population.csv?place={town}"
        reply = client.get(address, headers={"Accept-Encoding": "br"})
        assert f",{town},".encode() in brotli.decompress(reply.data)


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
