"""School enrollment in plain words."""

from collections.abc import Sequence

import numpy as np

from layouts.view import has_school_settings
from layouts.words import wording
from layouts.words.change_wording import join_names
from projection_engine.dataset.place_tables import runs_of_grades
from projection_engine.dataset.places import TOWN, Place, Places
from projection_engine.dataset.tables.schools import GRADES, PK, K
from projection_engine.schools.facts import SchoolFacts, Seats, are_apart
from projection_engine.schools.tables import LEFT_OUT


def grades(positions: Sequence[int]) -> str:
    """Name the grades at these positions, such as "K to 5 and 9 to 12"."""
    return join_names([" to ".join(dict.fromkeys(run)) for run in runs_of_grades(positions)])


def district_choice(places: Places, town: Place, district: Place) -> str:
    """Name a district with the grades that it teaches for a town."""
    own = places.districts.of_town[town.towns[0]] == places.districts.all.index(district)
    return f"{district.name} ({grades(np.flatnonzero(own).tolist())})"


def headline(facts: SchoolFacts, fall: int, *, is_baseline: bool) -> str:
    """Give the pupils in a fall, with their range and their change from the latest count."""
    name, latest = facts.place.name, facts.latest_count
    subject = name if facts.is_district else f"the school districts of {name}"
    taught = [grade for grade in facts.taught if grade != PK]
    who = "pupils" if len(taught) == len(GRADES[K:]) else f"pupils in grades {grades(taught)}"
    trend = {row["year"]: row for row in facts.trend().to_dict("records")}
    if fall <= latest:
        fall = fall if fall in trend else latest
        text = f"{subject} enrolled {trend[fall]['students']:,} {who} in fall {fall}."
    else:
        pupils, low, high = (trend[fall][name] for name in ("students", "low_80", "high_80"))
        lead = f"{subject} {'is' if facts.is_district else 'are'} projected to"
        text = (
            f"{lead if is_baseline else f'With your assumptions, {subject} would'} enroll about "
            f"{wording.rounded(pupils)} {who} in fall {fall}, "
            f"{wording.percent_gap(pupils, facts.pupils()[latest])} in {latest} "
            f"(80% range: {wording.rounded(low)} to {wording.rounded(high)})."
        )
        if low < facts.pupils()[latest] < high:
            text += " Growth and decline are both plausible."
    return text[0].upper() + text[1:]


def difference(fall: int, pupils: int, baseline: int) -> str:
    """Say how the scenario's enrollment differs from the baseline's."""
    if not (gap := pupils - baseline):
        return f"Your assumptions make no difference to enrollment here in fall {fall}."
    way = "more" if gap > 0 else "fewer"
    noun = "pupil" if abs(gap) == 1 else "pupils"
    return (
        f"That is about {wording.rounded(gap)} {way} {noun} than the baseline, not counting "
        "pre-kindergarten. Rounding each grade can move this by a few."
    )


def coverage(facts: SchoolFacts, chosen: Place) -> str:
    """Say whose pupils the figures are. `chosen` is the town, if a town led to the district."""
    places, place = facts.result.places, facts.place
    taught = grades([grade for grade in facts.taught if grade != PK])
    if facts.is_district:
        towns = join_names([places.at_level(TOWN)[town].name for town in place.towns])
        words = [f"Pupils in grades {taught} of the district that serves {towns}."]
    else:
        count = len(facts.positions)
        districts = "the one district" if count == 1 else f"the {count} districts"
        words = [f"Pupils in grades {taught} of {districts} wholly inside {place.name}."]
    if chosen.level == TOWN:
        elsewhere = np.flatnonzero(places.districts.of_town[chosen.towns[0], K:] < 0) + K
        if len(elsewhere):
            words.append(f"{chosen.name} has no district for grades {grades(elsewhere.tolist())}.")
    return " ".join([*words, LEFT_OUT])


def no_district(place: Place) -> tuple[str, str]:
    """Return a headline, and what to do."""
    if place.level == TOWN:
        advice = "Its pupils are counted in the districts that they attend. Choose one of those."
        return f"{place.name} has no school district of its own.", advice
    return f"No school district lies wholly inside {place.name}.", "Choose one of its towns."


def against_children(facts: SchoolFacts, fall: int) -> str:
    """Explain a gap between the pupils' growth and the resident children's, if it is wide."""
    if fall <= facts.latest_count or not are_apart(*(growth := facts.growth(fall))):
        return ""
    pupils, children = growth
    change = f"{'rise' if children > 0 else 'fall'} {abs(children):.0%}"
    change = change if round(100 * children) else "hold steady"
    settings = has_school_settings(facts.result.scenario)
    return (
        f"The number of resident children of these ages is projected to {change}, but "
        f"enrollment comes out {'higher' if pupils > children else 'lower'} because it follows "
        f"{'your school settings, ' * settings}recent births and the classes now in school, "
        "while the population projection follows longer-run migration and counts children "
        "wherever they go to school."
    )


def seats_outlook(seats: Seats, last: int) -> str:
    """Say when a span's seats fill or have room."""
    if seats.is_full and seats.has_room:
        again = f"; full again in {seats.fills}" if seats.fills else ""
        return f"Full now; has room from fall {seats.has_room}{again}"
    if seats.fills:
        again = f"; has room again in {seats.has_room}" if seats.has_room else ""
        return f"Fills in fall {seats.fills}{again}"
    return f"{'Full' if seats.is_full else 'Has room'} through {last}"
