"""Build the Dash app. `app:server` is the WSGI entry point."""

import logging
import os
from functools import cache, partial
from pathlib import Path

from dash import Dash
from flask import Flask
from threadpoolctl import threadpool_limits
from werkzeug.middleware.proxy_fix import ProxyFix

from callbacks import shell as shell_callbacks
from callbacks.components import census_fetch, download_menu
from callbacks.hosting import responses
from callbacks.hosting.cache import FileCache
from callbacks.hosting.local import LocalServer, is_loopback
from callbacks.hosting.settings import Settings
from callbacks.navigation import PAGES
from callbacks.page import Site
from callbacks.routes import api, downloads
from layouts import shell
from projection_engine import load_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.fetching.store import FetchStore

MAX_REQUEST_BYTES = 2_500_000  # room for uploads and the largest scenario file, in base64

_log = logging.getLogger("massproj")


def create_app(
    dataset: Dataset, settings: Settings | None = None, *, offers_fetch: bool = False
) -> Dash:
    """Return the dashboard for a dataset.

    With `offers_fetch`, its pages can fetch the Census Bureau's data and save it for later starts.
    """
    settings = settings or Settings()
    if not offers_fetch:
        return _build(settings, dataset, None)
    return LocalServer(FetchStore(dataset, settings.dataset), partial(_build, settings)).app


def _build(settings: Settings, dataset: Dataset, local: LocalServer | None) -> Dash:
    """Build one Dash app, with its layout, callbacks and routes."""
    # The arrays are small, and idle BLAS threads spin on the cores that other visitors need.
    threadpool_limits(1)
    dashboard = Dash(
        __name__,
        assets_folder=str(Path(__file__).parent / "assets"),
        url_base_pathname=settings.url_prefix,
        title=shell.site_name(dataset),
        update_title=None,
        index_string=responses.with_preloads(shell.INDEX, settings.url_prefix),
        suppress_callback_exceptions=True,
        add_log_handler=False,
        on_error=shell_callbacks.show_refusal,
    )
    dashboard.layout = shell.layout(dataset, census_fetch.footer(local) if local else ())
    site = Site(dashboard, dataset)
    if local:
        census_fetch.register(dashboard, dataset, local)
    shell_callbacks.register(site, PAGES)
    for page in PAGES:
        page.register(site)
    files = downloads.Files(PAGES, FileCache(dashboard.server, settings.redis_url))
    download_menu.register(site, files)
    downloads.register(dashboard, dataset, files)
    api.register(dashboard, dataset)
    downloads.register_outlines(dashboard, dataset)
    responses.register_health(dashboard, dataset)

    dashboard.server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    responses.register_error_pages(dashboard)
    responses.register_headers(dashboard, settings.frame_ancestors)
    responses.register_compression(dashboard)
    if proxies := settings.proxies:
        behind = ProxyFix(dashboard.server.wsgi_app, x_for=proxies, x_proto=1)
        dashboard.server.wsgi_app = behind
    return dashboard


@cache
def _hosted() -> Dash:
    """Return the app for a WSGI server, configured from the environment."""
    settings = Settings.read(os.environ)
    logging.basicConfig(format="%(asctime)s %(levelname)s [%(process)d] %(message)s")
    _log.setLevel(settings.log_level)
    dataset = load_dataset(settings.dataset)
    _log.info("Serving %r, data %s, with %r", dataset, dataset.fingerprint, settings)
    return create_app(dataset, settings)


def launched_server(address: str) -> Flask:
    """Return the server for `massproj serve`. It offers the fetch only on a loopback address."""
    settings = Settings.read(os.environ)
    is_local = is_loopback(address) and not settings.proxies
    return create_app(load_dataset(settings.dataset), settings, offers_fetch=is_local).server


def __getattr__(name: str) -> Dash | Flask:
    """Build `app` and `server` on first use, so that `massproj serve` builds only its own app."""
    if name not in ("app", "server"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _hosted() if name == "app" else _hosted().server


if __name__ == "__main__":
    _hosted().run()
