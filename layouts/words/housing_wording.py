"""Households and homes in plain words, and what a reader must know about them."""

from collections.abc import Collection

from layouts.view import View
from layouts.words.wording import rounded, the_baseline
from projection_engine.dataset.counts import ESTIMATE, PROJECTION
from projection_engine.dataset.model import Dataset
from projection_engine.housing.summary import Need, TargetGap
from projection_engine.results.measures import MEASURES
from projection_engine.scenarios.housing import Span, Target

LAUNCH_ONLY_MEASURE = "seasonal_percent"  # the one measure that is not projected
_ROUNDING_HOMES = 2  # a difference of rounded figures can be off by this many


def about_estimates(dataset: Dataset) -> str:
    """Say which housing figures are estimates, and which are counts."""
    state, town, launch = dataset.places.words.state, dataset.places.words.town, dataset.launch_year
    return (
        f"All housing rates are estimates: the {state}’s cross-tables, fitted to each {town}’s "
        f"margins. Only the {state}’s {launch} households and each {town}’s {launch} homes are "
        "counts."
    )


def about_need(dataset: Dataset) -> str:
    """Say what the homes needed since the launch include."""
    return (
        f"Here homes needed run from {dataset.launch_year}, so they include those built since. "
        "They allow for normal vacancy, and seasonal homes are not counted as supply."
    )


def kind(dataset: Dataset, year: int) -> str:
    """Return whether a year's figure is an estimate or a projection."""
    return PROJECTION if year > dataset.first_change_year else ESTIMATE


def kind_of_home(breakdown: str, name: str) -> str:
    """Label a tenure, a structure or a number of bedrooms."""
    if breakdown == "bedrooms":
        return f"{name} bedrooms"
    return {"owner": "Owned", "renter": "Rented"}.get(name, name.capitalize())


def _about_building(view: View) -> str:
    """Explain a need that building has moved, which would otherwise read as a growing shortage."""
    text = {
        " The need leaves out the households that your cap turns away."
        if change.cap is not None
        else " The need follows your total of homes."
        if change.total is not None
        else " The need includes the homes that you build, since they draw households to fill them."
        for change in view.scenario.changes
        if change.changes_homes and (change.start or 0) < view.need_span.end
        for place in change.places
        if view.places.resolve(place).overlaps(view.place)
    }
    return "".join(sorted(text))


def later_year(view: View) -> int:
    """Return the end of a span from the launch. In the launch year, take the first period."""
    return view.year if view.year > view.dataset.launch_year else view.dataset.years[1]


def years(span: Span) -> str:
    return f"{span.start} to {span.end}"


def signed(count: float) -> str:
    """Round a number of homes, and keep the minus of a surplus."""
    return f"{'−' * (count < 0)}{rounded(count)}"


def need_caveats(view: View, need: Need) -> str:
    """Say what changes how the need must be read."""
    start = view.need_span.start
    built = f"The need includes homes already built since {start}."
    missing = "This dataset lacks the past errors that would give the need a range."
    return " ".join(
        [built] * (start < view.dataset.first_change_year) + [missing] * (need.range_80 is None)
    )


def need_range(need: Need) -> str:
    """Give the 80% range of the need, if it has one."""
    if need.range_80 is None:
        return ""
    low, high = (_more(homes, "home", "homes") for homes in need.range_80)
    return f"The 80% range is from {low} to {high}."


def about_small_bars(homes: Collection[int]) -> str:
    """Explain parts of a need that cancel out or are too small to mean much. Else return ""."""
    if not any(homes):
        return "No more homes are needed, so there are no bars."
    cancel = "The bars cancel out: no more homes are needed in all. " if sum(homes) == 0 else ""
    if max(map(abs, homes)) <= _ROUNDING_HOMES:
        return f"{cancel}Bars this small may come only from rounding our estimates to whole homes."
    return cancel and f"{cancel}Each is an estimate."


def about_shortage(dataset: Dataset) -> str:
    """Explain the existing shortage, or say which table it needs."""
    if "past_headship" not in dataset.grids:
        return "This dataset has no past_headship table, which would give the existing shortage."
    return (
        f"The existing shortage is the further homes that the people of {dataset.first_change_year}"
        f" would take if each age formed households as in {dataset.tables['past_headship'].years}. "
        "It is a high estimate, since scarce homes are not the only reason that fewer do."
    )


def shortage(view: View, homes: int | None) -> str:
    """Give the existing shortage in a sentence, if it is known."""
    if homes is None:
        return ""
    if homes <= 0:
        year = view.dataset.tables["past_headship"].years
        return f"We find no existing shortage, by the household rates of {year}."
    text = f"An existing shortage of about {rounded(homes)} comes on top."
    if view.scenario.housing.get("young_headship"):
        text += " Your assumption about young adults puts part of it in the need."
    return text


def against_target(target: Target, gap: TargetGap) -> str:
    """Say how a target differs from the need, and how much the shortage explains."""
    need, beyond = gap.need, target.homes - gap.need.homes
    side = f"about {rounded(beyond)} {'above' if beyond > 0 else 'below'}" if beyond else "equal to"
    text = f"The target of {target.homes:,} is {side} the projected need"
    if need.range_80:
        inside = need.range_80[0] <= target.homes <= need.range_80[1]
        text += f", and {'within' if inside else 'outside'} its 80% range"
    if 0 < beyond <= gap.shortage:
        share = max(round(100 * beyond / gap.shortage), 1)
        return f"{text}. The difference would make up about {share}% of the existing shortage."
    if beyond > gap.shortage > 0:
        return f"{text}. The existing shortage could explain about {rounded(gap.shortage)} of that."
    return f"{text}."


def spread(view: View, by_method: Collection[int]) -> str:
    """Give the lowest and highest need among the methods, or nothing if they agree."""
    low, high = (_more(pick(by_method), "home", "homes") for pick in (min, max))
    if low == high:
        return ""
    return f"The methods’ baselines for {view.place.name} run from {low} to {high}."


def headline(view: View, needed: int) -> str:
    """Say how many homes the place needs over the span."""
    name, span = view.place.name, view.need_span
    subject = f"With your assumptions, {name} would need"
    if view.is_baseline:
        is_past = span.end <= view.dataset.first_change_year
        subject = f"{name} is {'estimated to have needed' if is_past else 'projected to need'}"
    homes = f"{'about ' * bool(needed)}{_more(needed, 'home', 'homes')}"
    return f"{subject} {homes} from {years(span)}."


def _more(count: int, one: str, many: str) -> str:
    """Return a phrase such as "40 more homes", "1 fewer home" or "no more homes"."""
    if not count:
        return f"no more {many}"
    return f"{rounded(count)} {'more' if count > 0 else 'fewer'} {one if abs(count) == 1 else many}"


def difference(view: View, needed: int, baseline: int, multifamily: int) -> str:
    """Say how the scenario's need differs from the baseline's.

    `multifamily` is how many more of those it needs than the baseline.
    """
    where = f"{view.place.name} from {years(view.need_span)}"
    if needed == baseline and multifamily:
        mix = _more(multifamily, "multi-family home", "multi-family homes")
        return f"Your assumptions keep the total for {where}, but call for about {mix} within it."
    if needed == baseline:
        return f"Your assumptions make no difference to the homes needed in {where}."
    gap = _more(needed - baseline, "home", "homes")
    text = f"Your assumptions call for about {gap} in {where} than {the_baseline(view)} does."
    return text + _about_building(view)


def map_title(view: View) -> str:
    """Return the title of a map of a housing measure."""
    shown, launch = MEASURES[view.measure], view.dataset.launch_year
    if shown.name == LAUNCH_ONLY_MEASURE:
        return f"Seasonal share of homes, {launch}"
    if shown.name == "need_percent":
        return f"Homes needed by {view.year}, as a share of those in {launch}"
    return f"{shown.label}, {f'{launch} to ' * shown.diverging}{view.year}"


def map_caution(view: View) -> str:
    """Return the note under a map of a housing measure."""
    return f"Housing figures are estimates, for householders of all ages. {_about(view)}".strip()


def _about(view: View) -> str:
    if view.measure == LAUNCH_ONLY_MEASURE:
        return "Seasonal homes are the unoccupied ones beyond normal vacancy."
    return about_need(view.dataset) if view.measure in ("need_percent", "units_needed") else ""
