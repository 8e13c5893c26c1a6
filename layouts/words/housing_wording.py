"""Households and homes in plain words, and what a reader must know about them."""

from collections.abc import Collection

from layouts.view import View
from layouts.words.wording import percent_gap, rounded, the_baseline
from projection_engine.dataset.model import Dataset
from projection_engine.results.history import ESTIMATE, PROJECTION
from projection_engine.results.housing_summary import Supply
from projection_engine.results.measures import MEASURES

OF_THE_LAUNCH = "seasonal_percent"  # the one measure that is not projected


def estimates(dataset: Dataset) -> str:
    return (
        "All housing rates are estimates: the state’s cross-tables, fitted to each town’s margins. "
        f"Only the state’s {dataset.launch_year} households and each town’s {dataset.launch_year} "
        "homes are counts."
    )


def need(dataset: Dataset) -> str:
    return (
        f"Homes needed run from {dataset.launch_year}, so they include those already built since. "
        "They allow for normal vacancy, and seasonal homes are not counted as supply."
    )


def kind(dataset: Dataset, year: int) -> str:
    return PROJECTION if year > dataset.first_change_year else ESTIMATE


def _about_building(view: View) -> str:
    """Explain a need that building has moved, which would otherwise read as a growing shortage."""
    capped = {
        change.cap is not None
        for change in view.scenario.changes
        if change.lever == "new_homes" and (change.start or 0) < view.year
        for place in change.places
        if view.places.resolve(place).overlaps(view.place)
    }
    built = " The need includes the homes that you build, since they draw households to fill them."
    cap = " The need leaves out the households that your cap turns away."
    return built * (False in capped) + cap * (True in capped)


def later_year(view: View) -> int:
    """Return the end of a span from the launch. In the launch year, take the first period."""
    return view.year if view.year > view.dataset.launch_year else view.dataset.years[1]


def doubt(view: View, needed: int, so_far: int) -> str:
    """Say how to read the need. `so_far` is the part that falls in the observed period."""
    launch, latest = view.dataset.launch_year, view.dataset.first_change_year
    if view.year == launch:
        return "Households are estimates."
    said = f"This estimate has no tested range, and includes homes already built since {launch}."
    if launch < latest < view.year:
        said += (
            f" {launch} to {latest} accounts for {_more(so_far, 'home', 'homes')}, and {latest} to "
            f"{view.year} for {_more(needed - so_far, 'home', 'homes')}."
        )
    return said


def spread(view: View, by_method: Collection[int]) -> str:
    """Give the lowest and highest need among the methods, or nothing if they agree."""
    low, high = (_more(pick(by_method), "home", "homes") for pick in (min, max))
    if low == high:
        return ""
    return f"The methods’ baselines for {view.place.name} run from {low} to {high}."


def headline(view: View, supply: Supply, households: int, size: float) -> str:
    name, year, launch = view.place.name, view.year, view.dataset.launch_year
    living = f"{rounded(households)} households of {size:.2f} people on average"
    if year == launch:
        return f"In {launch} {name} had {supply.units:,} homes, and about {living}."
    subject = f"With your assumptions, {name} would need"
    if view.is_baseline:
        is_past = year <= view.dataset.first_change_year
        subject = f"{name} is {'estimated to have needed' if is_past else 'projected to need'}"
    if not supply.needed:
        return f"{subject} as many homes in {year} as in {launch}, for {living}."
    homes = f"{'more' if supply.needed > 0 else 'fewer'} home{'s' * (abs(supply.needed) != 1)}"
    return (
        f"{subject} about {rounded(supply.needed)} {homes} in {year} than in {launch}, "
        f"for {living}."
    )


def households_since(view: View, households: int, at_launch: int) -> str:
    launch = view.dataset.launch_year
    return f"{percent_gap(households, at_launch)} in {launch}" if view.year > launch else ""


def _more(count: int, one: str, many: str) -> str:
    if not count:
        return f"no more {many}"
    return f"{rounded(count)} {'more' if count > 0 else 'fewer'} {one if abs(count) == 1 else many}"


def difference(view: View, needed: int, baseline: int, multifamily: int) -> str:
    """`multifamily` is how many more of those it needs than the baseline."""
    where = f"{view.place.name} by {view.year}"
    if needed == baseline and multifamily:
        mix = _more(multifamily, "multi-family home", "multi-family homes")
        return f"Your assumptions keep the total for {where}, but call for about {mix} within it."
    if needed == baseline:
        return f"Your assumptions make no difference to the homes needed in {where}."
    gap = _more(needed - baseline, "home", "homes")
    said = f"Your assumptions call for about {gap} in {where} than {the_baseline(view)} does."
    return said + _about_building(view)


def map_title(view: View) -> str:
    shown, launch = MEASURES[view.measure], view.dataset.launch_year
    if shown.name == OF_THE_LAUNCH:
        return f"Seasonal share of homes, {launch}"
    if shown.name == "need_percent":
        return f"Homes needed by {view.year}, as a share of those in {launch}"
    return f"{shown.label}, {f'{launch} to ' * shown.diverging}{view.year}"


def map_caution(view: View) -> str:
    return f"Housing figures are estimates, for householders of all ages. {_about(view)}".strip()


def _about(view: View) -> str:
    if view.measure == OF_THE_LAUNCH:
        return "Seasonal homes are the unoccupied ones beyond normal vacancy."
    return need(view.dataset) if view.measure in ("need_percent", "units_needed") else ""
