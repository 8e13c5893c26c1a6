"""Tell where a dataset uses default rates, and what data would replace them.

A place with no figures of its own on births, deaths or moves gets default rates, so that it can
still be projected. Results that would rest on those rates are refused.
"""

from projection_engine.dataset.model import Dataset
from projection_engine.errors import InputError

DEFAULT_RATES_LABEL = "Stand-in"  # marks the source of such a table in a manifest
VITAL = ("fertility", "mortality")
MOVES = ("move_rates", "international")

_EVENTS = {"fertility": "births", "mortality": "deaths"}


def uses_default_rates(dataset: Dataset, *names: str) -> bool:
    """Return whether any of these tables holds default rates for any place."""
    return any(
        name in dataset.tables and DEFAULT_RATES_LABEL in dataset.tables[name].source
        for name in names
    )


def what_to_add(dataset: Dataset, *names: str) -> str:
    """Return advice on replacing the default rates in these tables, or "" if they hold none."""
    lacking = [name for name in names if uses_default_rates(dataset, name)]
    advice = []
    if events := " and ".join(_EVENTS[name] for name in lacking if name in _EVENTS):
        advice.append(
            f"Add {events} that cover every place, with columns for place, year and the number, "
            "to the folder or with massproj data import."
        )
    if tables := " and ".join(f"{name}.csv" for name in lacking if name not in _EVENTS):
        advice.append(
            f"Add figures on who moves in and out, as {tables}: docs/another-place.md says how."
        )
    return " ".join(advice)


def require(dataset: Dataset, subject: str, *names: str) -> None:
    """Raise InputError about `subject` if any of these tables holds default rates."""
    if advice := what_to_add(dataset, *names):
        raise InputError(f"{subject} needs figures that this dataset lacks. {advice}")
