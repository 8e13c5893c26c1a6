"""Builds the Dash app. `app:server` is the WSGI entry."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

from dash import Dash
from flask import Flask
from flask_compress import Compress
from threadpoolctl import threadpool_limits

from callbacks import api, census_fetch, data, downloads, outlines, router
from callbacks.pages import PAGES
from layouts import shell
from layouts.data import layout as data_layout
from projection_engine import load_dataset
from projection_engine.dataset.folder import BUNDLED
from projection_engine.dataset.model import Dataset

LARGEST_REQUEST = 2_500_000  # bytes: room for uploads and the largest scenario file, in base 64


def create_app(dataset: Dataset, fetch_base: Path | None = None) -> Dash:
    """With `fetch_base`, the dataset’s folder, the Data page can fetch and write a new one."""
    # The arrays are small, and idle BLAS threads spin on the cores that other visitors need.
    threadpool_limits(1)
    dashboard = Dash(
        __name__,
        assets_folder=str(Path(__file__).parent / "assets"),
        title=shell.site_name(dataset),
        update_title=None,
        index_string=shell.INDEX,
        suppress_callback_exceptions=True,
    )
    # Brotli at this level is what brings the first load, mostly plotly.js, under 2 MB.
    dashboard.server.config.update(COMPRESS_ALGORITHM=["br", "gzip"], COMPRESS_BR_LEVEL=7)
    dashboard.server.config["COMPRESS_BR_WINDOW"] = 24
    dashboard.server.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST
    Compress(dashboard.server)

    dashboard.layout = shell.layout(dataset, [page.path for page in PAGES if page.in_navigation])
    pages = list(PAGES)
    if fetch_base is not None:
        with_fetch = replace(data.PAGE, layout=partial(data_layout, offers_fetch=True))
        pages[pages.index(data.PAGE)] = with_fetch
        census_fetch.register(dashboard, fetch_base)
    router.register(dashboard, dataset, pages)
    data.register(dashboard, dataset)
    downloads.register(dashboard, dataset, PAGES)
    api.register(dashboard, dataset)
    outlines.register(dashboard, dataset)
    return dashboard


_folder = os.environ.get("MASSPROJ_DATASET")
_dataset = load_dataset(Path(_folder) if _folder else None)
app = create_app(_dataset)
server = app.server


def launched_server(address: str) -> Flask:
    """For `massproj serve`, which offers the fetch if only this computer can reach `address`."""
    if not census_fetch.is_loopback(address):
        return server
    return create_app(_dataset, Path(_folder) if _folder else BUNDLED).server


if __name__ == "__main__":
    app.run()
