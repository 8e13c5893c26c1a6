"""Say in words which data and scenario a file comes from."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, takewhile

from projection_engine import __version__
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Places
from projection_engine.dataset.tables.schools import BASE_PERIODS
from projection_engine.methods import METHODS
from projection_engine.methods.method import OptionValue
from projection_engine.population.tables import held_to_totals
from projection_engine.scenarios.change import OLDEST_AGE, Change
from projection_engine.scenarios.levers import LEVERS, NEW_HOMES_SHARES
from projection_engine.scenarios.scenario import Scenario

STRUCTURE_WORDS = {
    "detached": "detached houses",
    "attached": "attached houses",
    "2 to 4": "buildings of 2 to 4",
    "5 to 49": "buildings of 5 to 49",
    "50 or more": "buildings of 50 or more",
}
TENURE_WORDS = {"owner": "owned", "renter": "rented"}
BEDROOM_WORDS = {"1": "0–1 bedroom", "2": "2 bedrooms", "3": "3 bedrooms", "4": "4+ bedrooms"}
_SPREAD_WORDS = {
    "households": "spread by households",
    "permits": "following past permits",
    "zoning": "following zoning capacity (zoning is not construction)",
    "pipeline": "following the pipeline",
    "committed": "following the committed pipeline",
}
# Characters for a scenario's changes. A spreadsheet's cell holds 32,767.
_MAX_CHARACTERS = 30_000


def homes_in_words(change: Change, where: str) -> list[str]:
    """Return phrases that describe a change that builds or caps homes."""
    count = change.cap or change.total or change.value or 0
    homes = f"home{'s' * (count != 1)}"
    start = f" from {change.start:g}" if change.start else ""
    if change.cap is not None:
        end = f" until {change.end:g}" if change.end else ""
        return [f"A cap of {count:,.10g} more {homes} in {where}{start}{end}"]

    is_total = change.total is not None
    size = f"A total of {count:,.10g} new {homes}" if is_total else f"{count:,.10g} more {homes}"
    end = f"{change.end:g}" if change.end else "the last year"
    words = [f"{size} in {where}{start} {'to' if start else 'by'} {end}"]
    if change.spread:
        words.append(_SPREAD_WORDS[change.spread])
    if not is_total:
        words += _kind(change)
    elif change.names_a_kind:
        words.append(f"with those beyond the projection {', '.join(_kind(change))}")
    if not is_total or change.within_state_share is not None:
        within = _percent(change, "within_state_share")
        words.append(f"{within} of residents from elsewhere in the state")
    return words


def _kind(change: Change) -> list[str]:
    """Return phrases that describe the kind of home that a change builds."""
    words = [f"{_percent(change, 'multifamily_share')} multi-family"]
    if change.structure:
        words = [f"in {STRUCTURE_WORDS[change.structure]}"]
    if change.tenure:
        words.append(TENURE_WORDS[change.tenure])
    if change.bedrooms:
        shares = (f"{share:.0%} with {BEDROOM_WORDS[n]}" for n, share in change.bedrooms if share)
        words.append(" and ".join(shares))
    if change.age_restricted:
        words.append("age-restricted")
    return words


def _percent(change: Change, name: str) -> str:
    return f"{change.to_dict().get(name, NEW_HOMES_SHARES[name].default):.0%}"


def scenario_key(scenario: Scenario) -> str:
    """Return a short hash that tells apart scenarios with the same name, or none."""
    return hashlib.sha256(scenario.but(name="").to_json().encode()).hexdigest()[:6]


def _joined(items: Sequence[str], between: str, room: int) -> str:
    """Join the items. Those after the first that do not fit in `room` characters are counted."""
    lengths = accumulate(len(item) + len(between) for item in items)
    kept = max(1, sum(length <= room for length in lengths))
    more = [f"and {len(items) - kept} more"] if len(items) > kept else []
    return between.join([*items[:kept], *more])


def _overlap(change: Change, other: Change, places: Places) -> bool:
    """Return whether two changes move the same lever in some town."""
    if change.lever != other.lever:
        return False
    if not (change.places and other.places):
        return True
    mine, theirs = (
        {town for place in each.places for town in places.resolve(place).towns}
        for each in (change, other)
    )
    return not mine.isdisjoint(theirs)


def is_stacked(change: Change, among: Sequence[Change], places: Places) -> bool:
    """Return whether a change acts on top of one that comes before it in `among`."""
    earlier = takewhile(lambda other: other is not change, among)
    return any(_overlap(change, other, places) for other in earlier)


def scale_in_words(scale: float, stacked: bool, digits: int = 6) -> str:
    """Describe a scale, against the baseline or, if `stacked`, against earlier changes."""
    if stacked:
        return f"{scale:.{digits}g} times the level after earlier changes"
    return f"{100 * scale:.{digits}g}% of baseline"


def _change(change: Change, among: Sequence[Change], places: Places, room: int) -> str:
    """Describe one change, listing as many of its places as fit."""
    where = _joined([places.resolve(place).name for place in change.places], ", ", room // 4)
    if change.changes_homes:
        words = homes_in_words(change, where)
    else:
        words = _level_and_span(change, where, is_stacked(change, among, places))
    if change.phase_in:
        words.append(f"phased in over {change.phase_in:g} year{'s' * (change.phase_in != 1)}")
    return ", ".join(words)


def _level_and_span(change: Change, where: str, stacked: bool) -> list[str]:
    """Return phrases for a change's level, places, ages, sex and years."""
    entries = {key: v for key, v in change.to_dict().items() if key not in ("places", "phase_in")}
    words = entries.pop("lever").replace("_", "-")
    if change.changes_labor_force:
        words = LEVERS[change.lever].label.lower()
    if "scale" in entries:
        words += f" at {scale_in_words(entries.pop('scale'), stacked)}"
    if change.changes_residents and "value" in entries:
        people = entries.pop("value")
        words = f"{abs(people):,.10g} {'fewer' if people < 0 else 'more'} residents"
    if "value" in entries:
        words += f" at {entries.pop('value'):,.10g} {LEVERS[change.lever].unit}"
    if where:
        words += f" in {where}"
    if "ages" in entries:
        low, high = entries.pop("ages")
        words += f", ages {low} {'and over' if high == OLDEST_AGE else f'to {high}'}"
    if "sex" in entries:
        words += f", {entries.pop('sex')}"
    rest = (f"{key.replace('_', '-')} {number:.10g}" for key, number in entries.items())
    return [words, *rest]


def _scenario(scenario: Scenario, dataset: Dataset, room: int) -> str:
    """Describe a scenario by its name and its changes."""
    if not scenario.changes:
        return f"{scenario.name} (no changes)" if scenario.name else "no changes"
    places = dataset.places.with_areas(scenario.areas)
    changes = _joined(
        [_change(change, scenario.changes, places, room) for change in scenario.changes], "; ", room
    )
    return f"{scenario.name or f'unnamed {scenario_key(scenario)}'} ({changes})"


def _option(value: OptionValue) -> str:
    if isinstance(value, Mapping):
        return " and ".join(f"{number:g} in {place}" for place, number in value.items())
    return f"{value:g}"


def school_settings(scenario: Scenario, places: Places) -> Iterator[tuple[str, str, str | None]]:
    """Yield each setting that moves enrollment: in words, by key, and with any district's key."""
    schools = scenario.schools
    if period := schools.get("base_period"):
        words = BASE_PERIODS.get(period, "the imported history").lower()
        yield f"School ratios from {words}", "base_period", None
    if "public_share" in schools:
        yield f"Public-school share of {100 * schools['public_share']:g}%", "public_share", None
    for key, ratios in schools.get("ratios", {}).items():
        name = district.name if (district := places.districts.named(key)) else key
        each = ", ".join(f"{ratio:g} for grade {grade}" for grade, ratio in ratios.items())
        yield f"School ratios in {name}: {each}", "ratios", key


def provenance(scenario: Scenario, dataset: Dataset, *, room: int = _MAX_CHARACTERS) -> str:
    """Return one line that names the scenario, method, options, data and version.

    It lists every change that fits in `room` characters, and counts the rest.
    """
    options, housing = (
        ", ".join(f"{name} = {_option(value)}" for name, value in chosen.items())
        for chosen in (scenario.options, scenario.housing_options)
    )
    housing = housing and f"Housing options: {housing}. "
    settings = [words for words, _, _ in school_settings(scenario, dataset.places)]
    schools = f"{_joined(settings, '. ', room // 15)}. " if settings else ""
    race = "".join(f"Race option: {name} = {_option(n)}. " for name, n in scenario.race.items())
    return (
        f"Scenario: {_scenario(scenario, dataset, room)}. "
        f"Method: {METHODS[scenario.method].label} ({options or 'default options'}). "
        f"{housing}{schools}{race}{data_and_version(dataset)}"
    )


def data_and_version(dataset: Dataset) -> str:
    """Return sentences that name the dataset, any uploads and the program's version."""
    own = f", with uploaded {', '.join(dataset.uploads)}" if dataset.uploads else ""
    data = f"Data: {dataset.name} {dataset.fingerprint[:8]}{own}. {held_to_totals(dataset)}"
    return f"{data.strip()} massproj {__version__}."
