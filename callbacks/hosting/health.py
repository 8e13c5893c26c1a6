"""GET health: whether this worker can project, and with what."""

from dash import Dash

from projection_engine import __version__, project
from projection_engine.dataset.model import Dataset


def register(app: Dash, dataset: Dataset) -> None:
    # Redis is left out: a server without it is slower, and should not be restarted for that.
    @app.server.get(f"{app.config.routes_pathname_prefix}health")
    def health() -> dict[str, str]:
        project(dataset=dataset)
        return {"status": "ok", "version": __version__, "data": dataset.fingerprint}
