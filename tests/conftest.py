import os
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from projection_engine import Scenario, load_dataset, project
from tests.helpers.programs import program

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _isolated(tmp_path_factory):
    """Keep every test, and any program that it starts, from the user's folder and the Bureau."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MASSPROJ_USER_DATA", str(tmp_path_factory.mktemp("user-data")))
        # For a program that is started without massproj's own variables.
        patch.setenv("XDG_DATA_HOME", str(tmp_path_factory.mktemp("data-home")))
        for service in ("MASSPROJ_CENSUS_API", "MASSPROJ_CENSUS_FILES"):
            patch.setenv(service, "not an address")
        patch.delenv("CENSUS_API_KEY", raising=False)
        yield


@pytest.fixture(scope="session")
def census(dataset):
    from tests.fetching import stand_in

    return stand_in.Census(dataset)


@pytest.fixture(scope="session")
def serving_bureau(dataset, census, tmp_path_factory):
    """A context manager that puts the stand-in in the Census Bureau's place."""
    from tests.fetching import stand_in

    records = {year: census.records(year) for year in census.ages}
    boundaries = stand_in.boundary_zip(dataset, tmp_path_factory.mktemp("shapes"))

    @contextmanager
    def serve():
        with stand_in.StandIn(records, boundaries) as server, pytest.MonkeyPatch.context() as patch:
            patch.setenv("MASSPROJ_CENSUS_API", f"{server.address}/data")
            patch.setenv("MASSPROJ_CENSUS_FILES", f"{server.address}/files/")
            patch.setenv("MASSPROJ_USER_DATA", str(tmp_path_factory.mktemp("user-data")))
            patch.setenv("no_proxy", "127.0.0.1")
            server.waits = []
            clock = SimpleNamespace(sleep=server.waits.append, time=time.time)
            patch.setattr("urllib3.util.retry.time", clock)
            yield server
            server.shutdown()

    return serve


@pytest.fixture
def bureau(serving_bureau):
    with serving_bureau() as server:
        yield server


@pytest.fixture(scope="session")
def dataset():
    return load_dataset()


@pytest.fixture(scope="session")
def baseline(dataset):
    return project(Scenario(), dataset)


@pytest.fixture(scope="session")
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium


@pytest.fixture(scope="session")
def browser(chromium):
    return chromium.launch(executable_path=program("chromium"))


@pytest.fixture(scope="session")
def sources():
    folder = os.environ.get("MASSPROJ_SOURCES")
    if not folder:
        pytest.skip("needs the public source files: set MASSPROJ_SOURCES to their folder")
    return Path(folder)


@pytest.fixture(scope="session")
def launches(sources):
    from projection_engine.validation.launches import Launches

    return Launches(sources)
