"""Builds the Dash app. `app:server` is the WSGI entry."""

import os
from pathlib import Path

from dash import Dash
from flask_compress import Compress
from threadpoolctl import threadpool_limits

from callbacks import api, downloads, outlines, router
from callbacks.pages import PAGES
from layouts import shell
from projection_engine import load_dataset
from projection_engine.dataset.model import Dataset

LARGEST_REQUEST = 2_000_000  # bytes: room for the largest scenario file in base 64


def create_app(dataset: Dataset) -> Dash:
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
    router.register(dashboard, dataset, PAGES)
    downloads.register(dashboard, dataset, PAGES)
    api.register(dashboard, dataset)
    outlines.register(dashboard, dataset)
    return dashboard


_folder = os.environ.get("MASSPROJ_DATASET")
app = create_app(load_dataset(Path(_folder) if _folder else None))
server = app.server

if __name__ == "__main__":
    app.run()
