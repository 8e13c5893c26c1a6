"""Numbers and assumptions in plain words."""

import math

from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import LEVERS, Lever

# Levers whose scale multiplies something that runs against their label.
SCALED_INSTEAD = {"mortality": "Death rates"}


def rounded(people: float) -> str:
    """Three significant figures, and no finer than tens from 100 up: a projection knows no more."""
    size = abs(people)
    if size < 100:
        return f"{size:.0f}"
    value = round(size, min(-1, 2 - math.floor(math.log10(size))))
    return f"{value / 1e6:.2f} million" if value >= 1e6 else f"{value:,.0f}"


def percent_gap(value: float, reference: float) -> str:
    """Ends a comparison such as "2% more than" or "about the same as"."""
    if reference == 0:
        return "more than" if value else "the same as"
    gap = round(100 * (value / reference - 1))
    return f"{abs(gap)}% {'more' if gap > 0 else 'fewer'} than" if gap else "about the same as"


def headline(dataset: Dataset, name: str, year: int, people: int, at_launch: int) -> str:
    launch = dataset.years[0]
    if year == launch:
        return f"The {launch} census counted {people:,} people in {name}."
    verb = (
        "is estimated to have had" if year <= dataset.first_change_year else "is projected to have"
    )
    return (
        f"{name} {verb} about {rounded(people)} people in {year}, "
        f"{percent_gap(people, at_launch)} in {launch}."
    )


def difference(name: str, year: int, people: int, baseline: int) -> str:
    gap = people - baseline
    if gap == 0:
        return f"Your assumptions make no difference to the total for {name} in {year}."
    return (
        f"With your assumptions, {name} has about {rounded(gap)} "
        f"{'more' if gap > 0 else 'fewer'} {'person' if abs(gap) == 1 else 'people'} "
        f"in {year} than the baseline’s {rounded(baseline)}."
    )


def lever_amount(lever: Lever, amount: float) -> str:
    return f"{amount:,.{lever.decimals}f}" if lever.decimals else f"{float(f'{amount:.3g}'):,.0f}"


def change_in_words(change: Change, dataset: Dataset) -> str:
    lever = LEVERS[change.lever]
    if change.scale is None:
        size = f"{lever.label} at {change.value:,g} {lever.unit}"
    else:
        scaled = SCALED_INSTEAD.get(lever.name, lever.label)
        size = f"{scaled} at {change.scale * 100:g}% of baseline"
    places = [dataset.places.resolve(place).name for place in change.places] or [dataset.name]
    words = [f"{size} in {', '.join(places)}"]
    if change.ages:
        words.append(f"ages {change.ages[0]} to {change.ages[1]}")
    if change.start:
        words.append(f"from {change.start}")
    if change.end:
        words.append(f"until {change.end}")
    if change.phase_in:
        words.append(f"phased in over {change.phase_in:g} years")
    return ", ".join(words)


def what_is_known(dataset: Dataset) -> str:
    launch, latest = dataset.years[0], dataset.first_change_year
    counted = f"Totals to {launch} are census counts; the {launch} ages are estimates."
    if latest == launch:
        return f"{counted} Later years are projections."
    return (
        f"{counted} {latest} is matched to the Census Bureau’s July {latest} estimates for "
        "counties and the state, and modelled within those for other places. "
        "Later years are projections."
    )


def about_components(dataset: Dataset) -> str:
    launch, latest = dataset.years[0], dataset.first_change_year
    split = "The split of migration into flows is an estimate."
    if latest == launch:
        return split
    return f"The first period runs from April {launch} to July {latest}. {split}"
