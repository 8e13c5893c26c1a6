"""What made a result, for every file and picture that leaves the program."""

from collections.abc import Mapping

from projection_engine import __version__
from projection_engine.dataset.model import Dataset
from projection_engine.methods import METHODS
from projection_engine.methods.method import OptionValue
from projection_engine.scenarios.scenario import Scenario


def _scenario(scenario: Scenario) -> str:
    count = len(scenario.changes)
    if not count:
        return f"{scenario.name} (no changes)" if scenario.name else "no changes"
    levers = ", ".join(dict.fromkeys(change.lever.replace("_", "-") for change in scenario.changes))
    changes = f"{count} {'change' if count == 1 else 'changes'}: {levers}"
    return f"{scenario.name or 'unnamed'} ({changes})"


def _option(value: OptionValue) -> str:
    if isinstance(value, Mapping):
        return " and ".join(f"{number:g} in {place}" for place, number in value.items())
    return f"{value:g}"


def provenance(scenario: Scenario, dataset: Dataset) -> str:
    """One line that names the scenario, method, options, data and version."""
    options = ", ".join(f"{name} = {_option(value)}" for name, value in scenario.options.items())
    return (
        f"Scenario: {_scenario(scenario)}. "
        f"Method: {METHODS[scenario.method].label} ({options or 'default options'}). "
        f"{data_and_version(dataset)}"
    )


def data_and_version(dataset: Dataset) -> str:
    return f"Data: {dataset.name} {dataset.fingerprint[:8]}. massproj {__version__}."
