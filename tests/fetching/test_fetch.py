"""The fetch, against a stand-in that misbehaves as the Bureau's servers do."""

import logging
import subprocess
import sys
import threading
import traceback
from dataclasses import replace

import numpy as np
import pytest

from projection_engine import Scenario, load_dataset, project
from projection_engine.cli import main
from projection_engine.dataset.tables.housing import HEADS
from projection_engine.errors import InputError
from projection_engine.fetching.fetch import fetch_dataset
from projection_engine.fetching.replies import counties_by_state
from projection_engine.files import BUNDLED_DATASET
from projection_engine.methods import METHODS
from tests.fetching import stand_in
from tests.fetching.stand_in import KEY, ZIP, cut_off, hang_up, reply
from tests.helpers.accounts import assert_ledger_balances


class Fetch:
    def __init__(self, folder):
        self.out, self.work = folder / "new", folder / "new.download"
        self.lines = []

    def __call__(self, key=KEY):
        self.lines += fetch_dataset(BUNDLED_DATASET, self.out, key, self.lines.append)
        self.dataset = load_dataset(self.out)
        return self

    def failure(self, key=KEY):
        with pytest.raises(InputError) as caught:
            self(key)
        assert not self.out.exists()
        assert KEY not in "".join([*traceback.format_exception(caught.value), *self.lines])
        assert not any(KEY.encode() in path.read_bytes() for path in self.work.glob("*"))
        return str(caught.value)


@pytest.fixture
def fetch(tmp_path):
    return Fetch(tmp_path)


@pytest.fixture(scope="module")
def fetched(serving_bureau, tmp_path_factory):
    """A whole fetch, on a bad day."""
    with serving_bureau() as server:
        server.change(2000, "Gay Head", {"county subdivision": "99991"})
        server.change(2000, "Tyngsboro", {"county subdivision": "99992"})
        server.change(2000, "Manchester", {"county subdivision": "99993"})
        server.change(2010, "Amherst", {"county subdivision": "99994"})
        server.faults = {
            "P12_": [reply(429, b"", {"Retry-After": 7}), reply(503), hang_up],
            "H13_": [reply(204)],
            ".zip": [reply(502), reply(302, b"", {"Location": ZIP})],
        }
        fetch = Fetch(tmp_path_factory.mktemp("fetched"))()
    fetch.asked, fetch.waits = server.asked, server.waits
    return fetch


def test_every_town_has_its_counts_though_its_code_and_name_changed(fetched, census):
    np.testing.assert_array_equal(fetched.dataset.launch, census.ages[2020])
    for year in (2000, 2010):
        earlier = fetched.dataset.grid("earlier_population").at(year, "population")
        np.testing.assert_array_equal(earlier, census.ages[year])
    assert '2000 SF1 table P12: took "Gay Head town" (2500799991) as Aquinnah.' in fetched.lines


def test_the_manifest_tells_counts_from_estimates(fetched):
    tables = fetched.dataset.tables
    assert {tables[name].kind for name in ("population", "earlier_population", "outlines")} == {
        "count"
    }
    assert tables["population"].source == "US Census Bureau, decennial census (2020 DHC table P12)"
    for name, table in (("group_quarters", "P18"), ("headship", "H13")):
        assert tables[name].kind == "estimate"
        assert f"(2020 DHC table {table}); finer breakdowns are estimated" in tables[name].source


def test_group_quarters_and_households_are_the_counted_ones(fetched, census):
    new = fetched.dataset
    quarters = new.grid("group_quarters")["population"]
    np.testing.assert_array_equal(quarters.sum(axis=(1, 2)), census.quarters.sum(axis=(1, 2)))
    at_home = (new.launch - quarters).sum(axis=1)
    homes = np.stack([(new.grid("headship")[name] * at_home).sum(axis=1) for name in HEADS], 1)
    by_tenure = homes.reshape(len(homes), 2, -1).sum(axis=2)
    np.testing.assert_allclose(by_tenure, census.homes.sum(axis=2), atol=0.5)


@pytest.mark.parametrize("name", ["cohort_ratios", "town_migration", "decade_migration"])
def test_rates_are_rebuilt(fetched, dataset, name):
    assert "own ages" in fetched.dataset.tables[name].source
    new, old = (next(iter(d.grid(name).columns.values())) for d in (fetched.dataset, dataset))
    assert not np.allclose(new, old)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_runs_and_balances(fetched, method):
    assert_ledger_balances(project(Scenario(method=method), fetched.dataset))


def test_waits_double_unless_the_server_asks_for_longer(fetched):
    assert fetched.waits == [7, 2, 4]


def test_a_finished_fetch_leaves_only_the_dataset_and_no_key(fetched):
    assert list(fetched.out.parent.iterdir()) == [fetched.out]
    written = [path.read_text() for path in fetched.out.rglob("*.*")]
    assert not any(KEY in text for text in [*written, *fetched.lines])
    assert not any(KEY in path for path in fetched.asked if path.startswith("/files"))


def test_without_a_key_only_the_boundaries_come(bureau, dataset, tmp_path, capsys):
    assert (
        main(["data", "fetch", "--out", str(tmp_path / "new"), "--dataset", str(BUNDLED_DATASET)])
        == 0
    )
    new = load_dataset(tmp_path / "new")
    assert bureau.asked == [ZIP]
    assert new.tables["outlines"].kind == "count"
    assert new.tables["population"] == dataset.tables["population"]
    assert "key_signup.html, put it in CENSUS_API_KEY" in capsys.readouterr().out


def test_a_bad_key_is_named_at_once(bureau, fetch):
    assert "refused the key" in fetch.failure("f" * 40)
    bureau.faults["dhc"] = [reply(200, stand_in.BAD_KEY_PAGE)]
    assert "refused the key" in fetch.failure()
    assert "not a Census key" in fetch.failure(f"{KEY}&x")
    assert len(bureau.asked) == 2


def test_the_key_does_not_follow_a_redirect(bureau, fetch):
    bureau.faults["dhc"] = [reply(301, b"", {"Location": f"/elsewhere?key={KEY}"})]
    assert "another address" in fetch.failure()
    assert len(bureau.asked) == 1


def test_the_key_is_not_repeated_from_a_reply_or_in_a_log(bureau, fetch, caplog):
    caplog.set_level(logging.DEBUG)
    echo = reply(400, f"error: bad query, key={KEY}".encode(), {"not a header": "x"})
    bureau.faults["2010/"] = [echo, echo]
    assert 'status 400): "error: bad query, key=[key]"' in fetch.failure()
    assert "GET /data/2020" in caplog.text
    assert "Failed to parse headers" in caplog.text
    assert KEY not in caplog.text


@pytest.mark.parametrize(
    ("fault", "message", "waits"),
    [
        (reply(500), "status 500", [2, 4, 8, 16]),
        (hang_up, "the connection failed", [2, 4, 8, 16]),
        (reply(429, b"", {"Retry-After": 86400}), "Try again later", [120] * 5),
        (cut_off(with_length=True), "cut short", []),
        (cut_off(with_length=False), "cut short", []),
        (reply(200, b"<html>Down for maintenance</html>"), "is not the table", []),
        (reply(204), "no rows for 2020 DHC table P12, county 25001", []),
        (reply(404), "status 404", []),
    ],
)
def test_a_lasting_fault_is_named(bureau, fetch, fault, message, waits, caplog):
    caplog.set_level(logging.DEBUG)
    bureau.faults["dhc"] = [fault] * 6
    assert message in fetch.failure()
    assert bureau.waits == waits
    assert KEY not in caplog.text


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"county subdivision": "00000"}, "has no row for Acton"),
        ({"P12_003N": "1"}, "Acton do not add to the total"),
        ({"county": "023", "county subdivision": "00170"}, "two different rows for Abington"),
    ],
)
def test_a_table_that_cannot_be_right_is_refused_and_not_kept(bureau, fetch, fields, message):
    bureau.change(2020, "Acton", fields)
    assert message in fetch.failure()
    assert not fetch.work.exists()


def test_a_missing_figure_is_not_read_as_a_number(bureau, fetch, dataset, census):
    bureau.change(2020, "Acton", {"P12_003N": "-666666666"})
    bureau.change(2020, "Abington", {"P12_027N": None})
    new = fetch().dataset
    np.testing.assert_array_equal(new.launch[:2], dataset.launch[:2])
    np.testing.assert_array_equal(new.launch[2:], census.ages[2020][2:])
    assert new.tables["population"].kind == "estimate"
    assert any("missing for Abington and Acton" in line for line in fetch.lines)


def test_a_killed_fetch_resumes(bureau, fetch, census, monkeypatch):
    reached = threading.Event()
    monkeypatch.setenv("CENSUS_API_KEY", KEY)
    bureau.faults["H13_"] = [lambda handler: (reached.set(), handler.rfile.read())]
    command = [sys.executable, "-m", "projection_engine", "data", "fetch", "--out", fetch.out]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        was_reached = reached.wait(60)
        process.kill()
    assert was_reached
    assert not fetch.out.exists()

    quarters = min(fetch.work.iterdir(), key=lambda path: path.stat().st_size)
    quarters.write_bytes(quarters.read_bytes()[:100])
    bureau.asked.clear()
    np.testing.assert_array_equal(fetch().dataset.launch, census.ages[2020])
    assert [path.partition("NAME,")[2][:3] or path for path in bureau.asked] == ["P18", "H13", ZIP]
    assert sum("fetched already" in line for line in fetch.lines) == 3


def test_nothing_is_fetched_for_a_folder_that_cannot_be_written(bureau, fetch):
    fetch.out.mkdir()
    (fetch.out / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match="would be lost"):
        fetch()
    assert bureau.asked == []


def test_codes_come_from_the_dataset(dataset):
    def coded(*aliases):
        places = [replace(p, aliases=aliases) for p in dataset.places.all]
        return replace(dataset.places, all=tuple(places))

    assert counties_by_state(coded("1", "4400759000")) == {"44": ["007"]}
    with pytest.raises(InputError, match="none for Abington"):
        counties_by_state(coded("1"))
