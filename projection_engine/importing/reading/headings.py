"""Recognize what a column holds from its heading."""

import re
from dataclasses import dataclass
from functools import lru_cache

from projection_engine.importing.reading import cells
from projection_engine.importing.reading.cells import Band

POPULATION, GROUP_QUARTERS, HOUSEHOLDS = "population", "group quarters", "households"
BIRTHS, DEATHS = "births", "deaths"
BIRTH_RATE, DEATH_RATE = "births per woman", "deaths per person"

# The first that matches is taken.
MEASURES = {
    BIRTH_RATE: r"births per woman",
    DEATH_RATE: r"deaths per person",
    BIRTHS: r"(resident )?(live )?births?( (by|to) residen(ce|ts))?",
    DEATHS: r"(resident )?deaths?( (by|of) residen(ce|ts))?",
    GROUP_QUARTERS: r"(group quarters|gq)( population)?",
    HOUSEHOLDS: r"households|householders",
    POPULATION: r"(resident )?population|pop|people|persons|residents|control totals?",
}
_YEARLY = r"annual(i[sz]ed)?|yearly|average|avg|mean"
_FILLER = rf"total|count|value|number|no|of|estimated?|projected|projection|census|in|all|{_YEARLY}"

_TOWN = r"(towns?|city|city (or |and )?town|town (or )?city|municipality|muni|municipal|community)"
_ANY_PLACE = r"(place|area|geography|geographic area|location|region)"
_RESIDENCE = r"( of residence)?"
PLACE_ROLES = {
    "name": rf"{_TOWN}{_RESIDENCE}( name)?|name|mcd name|(place|geographic area)( name)?",
    "area": rf"{_ANY_PLACE}( name)?",
    "geoid": rf"geo ?id(\d\d)?|place id|({_TOWN} )?fips( code)?",
    "town_id": r"(town|muni|municipality) (id|number)|dor code",
    "cousub": r"county subdivision|cousub(fp)?( code| fips)?|mcd",
    "code": rf"({_TOWN} |place )?code",
    "county": rf"(residence )?county{_RESIDENCE}( name)?",
    "county_code": rf"(residence )?county{_RESIDENCE} (code|fips|id|geoid)|countyfp",
    "state": rf"(residence )?state{_RESIDENCE}( name)?|stname",
}
_ROLES = {
    **PLACE_ROLES,
    "year": r"((census|data|calendar|fiscal|projection|forecast|estimate) )?year"
    r"( of (birth|death))?|yr|period",
    "sex": r"sex( of infant)?|gender",
    "age": r"((five|ten) year |single year |mother s |maternal )?age(s| ?groups?| band| range)?"
    r"( of (mother( \d+)?|householder)| years)?|agegrp|cohort",
    "tenure": r"tenure",
}


@dataclass(frozen=True)
class Figures:
    """A column of numbers. What its heading leaves open comes from the row."""

    measure: str | None = None
    year: int | None = None
    part: int | None = None  # the sex, or for households the tenure
    age: Band | None = None


@lru_cache(maxsize=4096)
def role(heading: str) -> str | None:
    """Return what a column says about its rows, such as "year" or "county", or None."""
    word = cells.words(heading)
    return next((name for name, form in _ROLES.items() if re.fullmatch(form, word)), None)


@lru_cache(maxsize=4096)
def figures(heading: str) -> Figures | None:
    """Parse a heading of numbers, such as "Population", "Male 5-9" or "births_2024"."""
    if not heading or len(heading) > 100 or role(heading):
        return None
    band = cells.parsed_or_none(cells.age, heading)
    if re.search(r"\d", heading) and band not in (None, cells.ALL_AGES):
        return Figures(age=band)
    rest = re.sub(r"(?<=[a-z])(?=\d)", " ", cells.words(re.sub(r"\.0+$", "", heading)))
    measure = measure_in(rest)
    if measure:
        rest = re.sub(rf"\b({MEASURES[measure]}|(per|a) year)\b", " ", rest)
    year = cells.YEAR_IN_TEXT.search(rest)
    rest = rest.replace(year[0], " ", 1) if year else rest
    parts = cells.SEX_WORDS | cells.TENURE_WORDS
    named = {parts[word] for word in rest.split() if word in parts}
    left = [w for w in rest.split() if w not in parts and not re.fullmatch(_FILLER, w)]
    if measure not in (BIRTHS, DEATHS) and re.search(r"\b(average|avg|mean)\b", rest):
        return None  # such as a mean over the table's own years
    band = cells.parsed_or_none(cells.age, " ".join(left))
    if len(named) > 1 or (band is None and left not in ([], ["ages"])) or not cells.words(heading):
        return None
    return Figures(measure, int(year[0]) if year else None, min(named, default=None), band)


def measure_in(text: str) -> str | None:
    """Return the first measure that a text names, such as "births"."""
    word = cells.words(text)
    return next((m for m, form in MEASURES.items() if re.search(rf"\b({form})\b", word)), None)
