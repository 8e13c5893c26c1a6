"""Cohort-component population projections for towns and any region made of them.

The names below are the public interface. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from projection_engine.errors import InputError

__all__ = ["InputError", "Scenario", "load_dataset", "project"]
__version__ = "0.1.0"

if TYPE_CHECKING:
    from projection_engine.loading import load_dataset
    from projection_engine.results.result import project
    from projection_engine.scenarios.scenario import Scenario
else:
    _MODULES = {
        "Scenario": "scenarios.scenario",
        "load_dataset": "loading",
        "project": "results.result",
    }

    def __getattr__(name: str) -> object:
        """Import a public name on first use, so that the command can catch an early Ctrl+C."""
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
