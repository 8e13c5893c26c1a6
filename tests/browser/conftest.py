from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from app import create_app
from callbacks.hosting.settings import Settings
from tests.helpers.browser import serving
from tests.helpers.programs import program

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def site(dataset):
    """The dashboard's address. It has a prefix, so every test also checks relative paths."""
    with serving(create_app(dataset, Settings(url_prefix="/planning/"))) as address:
        yield address


@pytest.fixture(scope="session")
def profile(chromium, site, tmp_path_factory):
    """A browser that keeps its compiled scripts between tests, which halves a page's load.

    Playwright's routes turn the cache off, so it is the resolver that blocks other addresses.
    """
    server = urlsplit(site).netloc
    context = chromium.launch_persistent_context(
        tmp_path_factory.mktemp("profile"),
        executable_path=program("chromium"),
        args=[
            f"--host-resolver-rules=MAP {server} {server}, MAP * ~NOTFOUND",
            "--no-proxy-server",
            "--process-per-site",
        ],
        viewport={"width": 1440, "height": 900},
    )
    # This tab stays open, and with it the process that holds the scripts.
    context.pages[0].goto(f"{site}health")
    yield context
    context.close()


@pytest.fixture
def faults():
    """What went wrong in the tab. The test fails if any is left at its end."""
    found = []
    yield found
    assert found == []


@pytest.fixture
def page(profile, site, faults):
    """A fresh tab with nothing stored. Console errors and requests to elsewhere are faults."""

    def check(request):
        if not request.url.startswith((site, "blob:", "data:")):
            faults.append(f"Request left the server: {request.url}")

    tab = profile.new_page()
    tab.on("console", lambda line: line.type == "error" and faults.append(line.text))
    tab.on("pageerror", lambda error: faults.append(error.stack or str(error)))
    profile.on("request", check)
    yield tab
    profile.remove_listener("request", check)
    lasting, *opened = profile.pages
    for each in opened:
        each.close()
    lasting.evaluate("localStorage.clear()")
    profile.clear_cookies()
    profile.clear_permissions()
