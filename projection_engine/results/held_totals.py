"""What to say of a dataset with control totals."""

from projection_engine.dataset.model import Dataset

_MOST_NAMED = 4


def held_to_totals(dataset: Dataset) -> str:
    if not dataset.controls:
        return ""
    names = list(dict.fromkeys(control.place.name for control in dataset.controls))
    where = ", ".join(names) if len(names) <= _MOST_NAMED else f"{len(names):,} places"
    years = ", ".join(map(str, sorted({control.year for control in dataset.controls})))
    return f"The baseline is held to imported totals for {where} in {years}."
