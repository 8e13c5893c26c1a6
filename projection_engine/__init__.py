"""Cohort-component population projections for towns and any region made of them.

The names below are the public interface. Everything else may change.
"""

from projection_engine.errors import InputError
from projection_engine.loading import load_dataset
from projection_engine.results.result import project
from projection_engine.scenarios.scenario import Scenario

__all__ = ["InputError", "Scenario", "load_dataset", "project"]
__version__ = "0.1.0"
