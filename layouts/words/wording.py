"""Numbers and assumptions in plain words."""

import math
from collections.abc import Mapping

from layouts.view import View
from projection_engine import Scenario
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.counts import COUNT, ESTIMATE, MODELED, PROJECTION
from projection_engine.methods import default_method
from projection_engine.results.history import ADJUSTED, kind_of_total
from projection_engine.results.notes import range_caution

_VERBS = {
    ESTIMATE: "is estimated to have had",
    MODELED: "is modeled to have had",
    ADJUSTED: "had",
    PROJECTION: "is projected to have",
}


def _precision(people: float) -> int:
    """Return the unit to round to: three significant figures, and at least tens from 100 up."""
    return 1 if abs(people) < 100 else int(10 ** max(1, math.floor(math.log10(abs(people))) - 2))


def _nearest(people: float) -> int:
    """Round to `_precision`, with halves away from zero."""
    size = math.floor(abs(people) / _precision(people) + 0.5) * _precision(people)
    return -size if people < 0 else size


def rounded(people: float) -> str:
    """Format a number's size, without its sign, rounded as a headline gives it."""
    size = abs(_nearest(people))
    decimals = max(9 - len(str(size)), 0)
    return f"{size / 1e6:,.{decimals}f} million" if size >= 1e6 else f"{size:,}"


def signed(people: float) -> str:
    """Format a rounded number with its sign."""
    return f"{_nearest(people):+,}".replace("-", "−") if _nearest(people) else "0"


def period(start: int, end: int) -> str:
    """Format a period, such as "2020–25"."""
    return f"{start}–{end % 100:02d}"


def figure(value: float, decimals: int, unit: str = "") -> str:
    """Write a table's figure, or a dash where there is none, as for a ratio to nobody."""
    return "–" if math.isnan(value) else f"{value:,.{decimals}f}{unit}"


def percent_gap(value: float, reference: float) -> str:
    """Return a comparison such as "2% more than" or "about the same as"."""
    if reference == 0:
        return "more than" if value else "the same as"
    gap = round(100 * (value / reference - 1))
    return f"{abs(gap)}% {'more' if gap > 0 else 'fewer'} than" if gap else "about the same as"


def _people(count: int, ages: AgeBand) -> str:
    noun = "person" if abs(count) == 1 else "people"
    return noun if ages == EVERYONE else f"{noun} aged {ages.label}"


def headline(
    view: View,
    people: int,
    at_base: int,
    ages: AgeBand = EVERYONE,
    span: tuple[int, int] | None = None,
    since: str | None = None,
) -> str:
    """Say how many people the place has in the chosen year, and how that is known.

    `span` is the 80% range. `since` replaces the comparison with the launch year.
    """
    name, year, launch = view.place.name, view.year, view.dataset.launch_year
    kind = kind_of_total(view.dataset, view.place, year, ages, [view.scenario])
    if kind == COUNT:
        return f"The {launch} census counted {people:,} {_people(people, ages)} in {name}."
    subject = f"{name} {_VERBS[kind]}"
    if kind == PROJECTION and not view.is_baseline:
        subject = f"With your assumptions, {name} would have"
    elif kind == MODELED and view.scenario.options:
        subject = f"With your assumptions, {subject}"
    elif kind == ADJUSTED:
        subject, span = f"With your own figures, {subject}", None
    elif kind == PROJECTION and view.method is not default_method(view.dataset):
        subject = f"Under our run of {view.method.label}, {subject}"
    if since is None:
        since = f", {percent_gap(people, at_base)} in {launch}" if year > launch else ""
    text = f"{subject} about {rounded(people)} {_people(people, ages)} in {year}{since}"
    if span is None or year == launch or rounded(span[0]) == rounded(span[1]):
        return f"{text}."
    is_open = kind == PROJECTION and span[0] < at_base < span[1]
    both = " Growth and decline are both plausible." * is_open
    caution = range_caution(view.dataset, view.method.name, [ages], [view.place])
    doubt = ", probably too narrow" if caution else ""
    return f"{text} (80% range: {rounded(span[0])} to {rounded(span[1])}{doubt}).{both}"


def the_baseline(view: View) -> str:
    """Name the method, unless it is the default: Compare's baseline may be another one's."""
    is_default = view.method is default_method(view.dataset)
    return "the baseline" if is_default else f"the {view.method.label} baseline"


def difference(
    name: str,
    year: int,
    people: int,
    baseline: int,
    ages: AgeBand = EVERYONE,
    against: str = "the baseline",
) -> str:
    """Say how far a scenario is from its baseline.

    It gives the gap and not both totals, since rounded totals would not subtract to it.
    """
    gap = people - baseline
    if gap == 0:
        total = "total" if ages == EVERYONE else f"number aged {ages.label}"
        return f"Your assumptions make no difference to the {total} for {name} in {year}."
    share = abs(gap / baseline) if baseline else 0
    percent = f", a gap of {share:.{0 if share >= 0.0995 else 1}%}" if share >= 0.0005 else ""
    return (
        f"{name} has about {rounded(gap)} {'more' if gap > 0 else 'fewer'} "
        f"{_people(gap, ages)} in {year} than {against}{percent}."
    )


def gap(name: str, year: int, theirs: int, ours: int) -> str:
    """Say how far another projection is from ours, in exact figures that a reader can subtract."""
    start = f"{name} has {theirs:,} people in {year}"
    if theirs == ours:
        return f"{start}, the same as here."
    share = f" ({abs(theirs / ours - 1):.1%})" if ours else ""
    way = "more" if theirs > ours else "fewer"
    return f"{start}: {abs(theirs - ours):,}{share} {way} than the {ours:,} here."


def spread(name: str, year: int, by_method: Mapping[str, int], who: str = "people") -> str:
    """Say which methods give the fewest and the most people."""
    low, high = (pick(by_method, key=by_method.__getitem__) for pick in (min, max))
    fewest, most = rounded(by_method[low]), rounded(by_method[high])
    if len(by_method) == 1:
        return f"{low}, the one method that can run, gives {name} about {most} {who} in {year}."
    if fewest == most:
        return f"Every method gives {name} about {most} {who} in {year}."
    return f"The methods give {name} from {fewest} {who} in {year} ({low}) to {most} ({high})."


def scenario_name(scenario: Scenario, slot: int) -> str:
    """Return a scenario's name, or one from its position, such as "Scenario B"."""
    return scenario.name or f"Scenario {'ABCD'[slot]}"
