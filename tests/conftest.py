import os
from pathlib import Path

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

from projection_engine import Scenario, load_dataset, project
from tests.programs import program

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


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
