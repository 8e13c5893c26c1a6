"""The sentences that lead the comparisons of scenarios and of places."""

from collections.abc import Mapping

from layouts.view import View
from layouts.words import wording
from projection_engine.dataset.ages import EVERYONE
from projection_engine.dataset.counts import COUNT, ESTIMATE, MODELED, PROJECTION
from projection_engine.results.history import ADJUSTED, kind_of_total

_VERBS = {
    COUNT: "had",
    ESTIMATE: "is estimated to have had",
    MODELED: "is modeled to have had",
    ADJUSTED: "would have had",
    PROJECTION: "would have",
}
_KINDS = {
    COUNT: "counted",
    ESTIMATE: "estimated",
    MODELED: "modeled",
    ADJUSTED: "with your own figures",
    PROJECTION: "projected",
}


def people_label(view: View) -> str:
    """Return "people", or "people aged 5 to 17" if an age band is chosen."""
    return "people" if view.ages == EVERYONE else f"people aged {view.ages.label}"


def _named(scenario: str) -> str:
    return "the baseline" if scenario == "Baseline" else f"“{scenario}”"


def scenarios(view: View, people: Mapping[str, int]) -> str:
    """Compare the scenarios' people. `people` holds the baseline and each scenario, by name."""
    kind = kind_of_total(view.dataset, view.place, view.year, view.ages, view.scenarios)
    return _spread(view, people, kind, people_label(view))


def labor_forces(view: View, workers: Mapping[str, int]) -> str:
    """Compare the scenarios' labor forces. `workers` holds the baseline's too, by name."""
    kind = PROJECTION if view.year > view.dataset.first_change_year else ESTIMATE
    return _spread(view, workers, kind, "people in the labor force")


def _spread(view: View, people: Mapping[str, int], kind: str, noun: str) -> str:
    """Say which scenarios give the fewest and the most, or that they agree."""
    low, high = (pick(people, key=people.__getitem__) for pick in (min, max))
    fewest, most = wording.rounded(people[low]), wording.rounded(people[high])
    start, when = f"{view.place.name} {_VERBS[kind]}", f"{noun} in {view.year}"
    if fewest != most and len(people) > 2:
        return (
            f"{start} between {fewest} and {most} {when}: "
            f"fewest under {_named(low)}, most under {_named(high)}."
        )
    if fewest != most:
        return (
            f"{start} about {most} {when} under {_named(high)}, and {fewest} under {_named(low)}."
        )
    if gap := people[high] - people[low]:
        return f"{start} about {most} {when}; the scenarios differ by about {wording.rounded(gap)}."
    return f"{start} about {most} {when} in the baseline and in every open scenario."


def places(view: View, values: Mapping[str, float], limits: tuple[int, int] | None = None) -> str:
    """Compare places by their count, share or index. `limits` are a single count's 80% range."""
    launch = view.dataset.launch_year
    if not values:
        return (
            f"Nothing to compare: there are no {people_label(view)} to start from in these places."
        )

    def said(name: str) -> str:
        value = values[name]
        if view.basis == "count":
            return f"about {wording.rounded(value)} in {name}"
        if view.basis == "share":
            return f"{value:.2g}% in {name}" if value < 10 else f"{value:.0f}% in {name}"
        return f"{value - 100:+z.0f}% in {name}".replace("-", "−", value < 99.5)

    ranked = sorted(values, key=values.__getitem__)
    span = said(ranked[0])
    if len(ranked) > 1:
        span = f"from {span} to {said(ranked[-1])}"
    when = f", {launch} to {view.year}" if view.basis == "index" else f" in {view.year}"
    subject = f"Change in {people_label(view)}" if view.basis == "index" else basis_title(view)
    kinds = {
        kind_of_total(view.dataset, place, view.year, view.ages, [view.scenario])
        for place in view.compared or (view.place,)
    }
    least_sure = max(kinds, key=list(_KINDS).index)
    if limits and least_sure == PROJECTION:
        span += f" (80% range: {' to '.join(map(wording.rounded, limits))})"
    return f"{subject}{when} ({_KINDS[least_sure]}): {span}."


def basis_title(view: View) -> str:
    """Return the title of the places' chart for the chosen basis."""
    people = people_label(view).capitalize()
    if view.basis == "index":
        return f"{people}, with {view.dataset.launch_year} as 100"
    if view.basis == "count":
        return people
    if view.ages == EVERYONE:
        return f"Share of the {view.places.words.state}’s people"
    return f"Share of residents aged {view.ages.label}"
