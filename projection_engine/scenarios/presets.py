"""Ready-made changes, read from data/presets. Turning one on turns off any that conflict."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from projection_engine.dataset.default_rates import uses_default_rates
from projection_engine.dataset.model import Dataset
from projection_engine.errors import InputError
from projection_engine.files import APP_ROOT
from projection_engine.methods.method import OptionValue
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.scenario import Scenario
from projection_engine.scenarios.scope import scope_of

FOLDER = APP_ROOT / "data" / "presets"


@dataclass(frozen=True)
class Preset:
    """A named set of changes and housing options, which the dashboard shows as a toggle."""

    name: str
    order: int
    group: str
    title: str
    sentence: str
    source: str  # of its size
    changes: tuple[Change, ...]
    housing: Mapping[str, OptionValue]

    def is_on(self, scenario: Scenario) -> bool:
        """Return whether the scenario has all of the preset's changes and options."""
        chosen = self.housing.items() <= scenario.housing.items()
        return chosen and all(change in scenario.changes for change in self.changes)

    def conflicts_with(self, other: "Preset") -> bool:
        """Return whether two presets share a group, or would multiply the same rates."""
        ours, theirs = ({(c.lever, c.places, c.ages) for c in p.changes} for p in (self, other))
        return self.group == other.group or bool(ours & theirs)


@lru_cache(maxsize=8)
def presets(dataset: Dataset) -> Mapping[str, Preset]:
    """Return the presets whose places, years and rates the dataset has, in display order."""
    found = []
    is_elsewhere = uses_default_rates(dataset, "nation_totals")
    for path in FOLDER.glob("*.json"):
        entries = json.loads(path.read_bytes())
        scenario = Scenario(
            **{key: entries.pop(key, None) for key in ("version", "changes", "housing")}
        )
        if is_elsewhere:
            entries["source"] = "Its size comes from the bundled data, not from this place’s past."
        if _fits(scenario, dataset):
            found.append(
                Preset(path.stem, **entries, changes=scenario.changes, housing=scenario.housing)
            )
    return {preset.name: preset for preset in sorted(found, key=lambda preset: preset.order)}


def switched(scenario: Scenario, dataset: Dataset, preset: Preset, *, on: bool) -> Scenario:
    """Return the scenario with a preset turned on or off.

    The changes are copied in, so a stored scenario never depends on the preset's file.
    """
    to_remove = (
        [p for p in presets(dataset).values() if p.conflicts_with(preset)] if on else [preset]
    )
    changes, housing = list(scenario.changes), dict(scenario.housing)
    for old in (other for other in to_remove if other.is_on(scenario)):
        for change in old.changes:
            changes.remove(change)
        housing = {name: value for name, value in housing.items() if name not in old.housing}
    if on:
        changes, housing = [*changes, *preset.changes], {**housing, **preset.housing}
    return scenario.but(changes=changes, housing=housing)


def _fits(scenario: Scenario, dataset: Dataset) -> bool:
    """Return whether the dataset supports all of the scenario's changes and options."""
    try:
        for change in scenario.changes:
            scope_of(change, dataset, dataset.places)
    except InputError:
        return False
    return not scenario.housing or "headship" in dataset.grids
