"""The labor force and older adults in plain words."""

from layouts.view import View, has_housing, has_labor_force, has_living_alone
from layouts.words.wording import percent_gap, rounded, the_baseline
from projection_engine.dataset.model import Dataset


def compared_years(view: View) -> tuple[int, int]:
    """Return the latest estimated year and the chosen one, or the launch if that is no later."""
    launch, latest = view.dataset.launch_year, view.dataset.first_change_year
    if view.year > latest:
        return latest, view.year
    return launch, view.year if view.year > launch else view.dataset.years[1]


def headline(view: View, now: int, chosen: int) -> str:
    """`now` is the labor force in the latest estimated year, and `chosen` in the view's year."""
    name, latest = view.place.name, view.dataset.first_change_year
    if view.year <= latest:
        return f"{name} had an estimated labor force of about {rounded(chosen)} in {view.year}."
    subject = f"{name} is projected to have"
    if not view.is_baseline:
        subject = f"With your assumptions, {name} would have"
    return (
        f"{subject} about {rounded(chosen)} people in the labor force in {view.year}, "
        f"{percent_gap(chosen, now)} the estimated {rounded(now)} in {latest}."
    )


def difference(view: View, workers: int, baseline: int) -> str:
    if not (gap := workers - baseline):
        return f"Your assumptions make no difference to the labor force in {view.year}."
    return (
        f"The labor force in {view.year} is about {rounded(gap)} "
        f"{'larger' if gap > 0 else 'smaller'} than in {the_baseline(view)}."
    )


def living_alone(view: View, age: int, now: int, chosen: int) -> str:
    latest, who = view.dataset.first_change_year, f"people of {age} and over"
    if view.year <= latest:
        return f"An estimated {rounded(chosen)} {who} lived alone."
    return f"About {rounded(chosen)} {who} would live alone, against {rounded(now)} in {latest}."


def estimates(dataset: Dataset) -> str:
    kinds = f"Figures to {dataset.first_change_year} are estimates, and later ones are projections."
    if not (has_labor_force(dataset) or has_living_alone(dataset)):
        return kinds
    return f"{kinds} The labor force and living alone have no tested range of their own."


def _lack(dataset: Dataset, what: str, files: str) -> str:
    also = "" if has_housing(dataset) else ", with the housing tables"
    return f"This dataset cannot show {what}. Add {files}{also}."


def labor_lack(dataset: Dataset) -> str:
    if has_labor_force(dataset):
        return ""
    return _lack(dataset, "the labor force", "participation.csv and participation_trend.csv")


def older_lack(dataset: Dataset) -> str:
    if has_living_alone(dataset):
        return ""
    what = "who lives alone" if has_housing(dataset) else "who lives alone or in group quarters"
    return _lack(dataset, what, "living_alone_rates.csv")
