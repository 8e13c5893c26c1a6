import threading
from contextlib import contextmanager

import pytest
from werkzeug.serving import make_server

from app import create_app
from callbacks.hosting.settings import Settings


@contextmanager
def serving(app):
    server = make_server("127.0.0.1", 0, app.server, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.server_port}{app.config.requests_pathname_prefix}"
    finally:
        server.shutdown()


@pytest.fixture(scope="session")
def site(dataset):
    """The dashboard's address. It has a prefix, so every test also checks relative paths."""
    with serving(create_app(dataset, Settings(url_prefix="/planning/"))) as address:
        yield address


@pytest.fixture
def page(browser, site):
    """A fresh tab. The test fails on any console error, or any request to another address."""
    faults = []
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    tab = context.new_page()
    tab.on("console", lambda line: line.type == "error" and faults.append(line.text))
    tab.on("pageerror", lambda error: faults.append(str(error)))

    def refuse(route):
        faults.append(f"Request left the server: {route.request.url}")
        route.abort()

    context.route(lambda url: not url.startswith(site), refuse)
    yield tab
    context.close()
    assert faults == []
