"""The labor force and older adults in plain words."""

from layouts.view import View, has_housing, has_labor_force, has_living_alone
from layouts.words import wording
from layouts.words.wording import percent_gap, rounded, the_baseline
from projection_engine.dataset.ages import AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.labor.measures import MIN_FOR_A_PERCENT
from projection_engine.population.measures import Measure


def compared_years(view: View) -> tuple[int, int]:
    """Return the latest estimated year and the chosen one, or the launch if that is no later."""
    launch, latest = view.dataset.launch_year, view.dataset.first_change_year
    if view.year > latest:
        return latest, view.year
    return launch, view.year if view.year > launch else view.dataset.years[1]


def _against(view: View, chosen: int, now: int) -> str:
    """Compare a figure with the latest estimate, in percent unless that is too small."""
    gap = percent_gap(chosen, now) if now >= MIN_FOR_A_PERCENT else "against"
    return f"{gap} the estimated {rounded(now)} in {view.dataset.first_change_year}"


def older_adults(
    view: View, band: AgeBand, now: int, chosen: int, span: tuple[int, int] | None
) -> str:
    """Compare a band with the latest estimated year. `span` is the 80% range."""
    is_later = view.year > view.dataset.first_change_year
    since = f", {_against(view, chosen, now)}" if is_later else ""
    return wording.headline(view, chosen, now, band, span, since)


def map_title(view: View, shown: Measure) -> str:
    """Return a map's title: the measure and its years."""
    if not shown.diverging:
        return f"{shown.label}, {view.year}"
    base = shown.base_year(view.dataset)
    if view.year < base:
        return f"{shown.label}, {view.year} compared with {base}"
    return f"{shown.label}, {base} to {view.year}"


def headline(view: View, now: int, chosen: int) -> str:
    """Say how large the labor force is in the chosen year.

    `now` is the labor force in the latest estimated year, and `chosen` in the view's year.
    """
    name, latest = view.place.name, view.dataset.first_change_year
    if view.year <= latest:
        return f"{name} had an estimated labor force of about {rounded(chosen)} in {view.year}."
    subject = f"{name} is projected to have"
    if not view.is_baseline:
        subject = f"With your assumptions, {name} would have"
    return (
        f"{subject} about {rounded(chosen)} people in the labor force in {view.year}, "
        f"{_against(view, chosen, now)}."
    )


def difference(view: View, workers: int, baseline: int) -> str:
    """Say how the scenario's labor force differs from the baseline's."""
    if not (gap := workers - baseline):
        return f"Your assumptions make no difference to the labor force in {view.year}."
    return (
        f"The labor force in {view.year} is about {rounded(gap)} "
        f"{'larger' if gap > 0 else 'smaller'} than in {the_baseline(view)}."
    )


def living_alone(view: View, age: int, now: int, chosen: int) -> str:
    """Say how many people of this age and over live alone."""
    latest, who = view.dataset.first_change_year, f"people of {age} and over"
    if view.year <= latest:
        return f"An estimated {rounded(chosen)} {who} lived alone."
    return f"About {rounded(chosen)} {who} would live alone, against {rounded(now)} in {latest}."


def about_estimates(dataset: Dataset) -> str:
    """Say which years are estimates, and which figures have no range."""
    kinds = f"Figures to {dataset.first_change_year} are estimates, and later ones are projections."
    if not (has_labor_force(dataset) or has_living_alone(dataset)):
        return kinds
    return f"{kinds} The labor force and living alone have no tested range of their own."


def _missing_data(dataset: Dataset, what: str, files: str) -> str:
    also = "" if has_housing(dataset) else ", with the housing tables"
    return f"This dataset cannot show {what}. Add {files}{also}."


def missing_labor_data(dataset: Dataset) -> str:
    """Say what to add if the dataset cannot show the labor force. Else return ""."""
    if has_labor_force(dataset):
        return ""
    return _missing_data(
        dataset, "the labor force", "participation.csv and participation_trend.csv"
    )


def missing_aging_data(dataset: Dataset) -> str:
    """Say what to add if the dataset cannot show who lives alone. Else return ""."""
    if has_living_alone(dataset):
        return ""
    what = "who lives alone" if has_housing(dataset) else "who lives alone or in group quarters"
    return _missing_data(dataset, what, "living_alone_rates.csv")
