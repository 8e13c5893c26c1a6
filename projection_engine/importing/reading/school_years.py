"""Read the many ways to write a school year as the fall in which it starts."""

import calendar
import re

from projection_engine.errors import InputError
from projection_engine.importing.reading import cells

_MONTHS = [month.casefold() for month in calendar.month_abbr]
_OCTOBER = 10  # pupils are counted on its first day
_YEAR = r"(?:19|20)\d\d"
_IN_A_TITLE = re.compile(
    rf"\b(?:{_YEAR} (?:to )?(?:{_YEAR}|\d\d)|fy (?:{_YEAR}|\d\d)|"
    rf"(?:fall|oct(?:ober)?(?: 1)?) {_YEAR})\b"
)


def fall_of(text: str, *, fiscal: bool = False) -> int:
    """Return a cell's fall. A lone year is the fall itself, unless the years are `fiscal`."""
    word = re.sub(r"^(school year|sy|fy) (?=\d+ \d+$)| actual$| 00 00 00$", "", _words(text))
    if found := re.fullmatch(rf"({_YEAR}|\d\d) (?:to )?({_YEAR}|\d\d)", word):
        first = _full_year(found[1])
        if int(found[2]) in (first + 1, (first + 1) % 100):
            return first
    if found := re.fullmatch(rf"(?:fy|fiscal(?: year)?) ({_YEAR}|\d\d)", word):
        return _full_year(found[1]) - 1  # a fiscal year is named for the June in which it ends
    if re.fullmatch(_YEAR, word):
        return int(word) - fiscal
    if found := re.fullmatch(rf"(?:fall|oct(?:ober)?(?: 1)?|10 0?1) ({_YEAR}|\d\d)", word):
        return _full_year(found[1])
    # Excel turns 2011-12 into a date, and saves it as 2011-12-01, 12/1/2011 or Dec-11.
    for form in (
        rf"(?P<year>{_YEAR}) (?P<month>\d\d) 01",
        rf"(?P<month>\d\d?) 0?1 (?P<year>{_YEAR})",
        r"(?P<month>[a-z]{3}) (?P<year>\d\d)",
    ):
        if found := re.fullmatch(form, word):
            year, name = _full_year(found["year"]), found["month"]
            month = _MONTHS.index(name) if name in _MONTHS else int(name) if name.isdigit() else -1
            if month in (_OCTOBER, (year + 1) % 100):
                return year
    raise InputError("is not clearly a counted school year. Write 2019-20, fall 2019 or FY20")


def is_school_year(text: str) -> bool:
    try:
        fall_of(text)
    except InputError:
        return False
    return True


def falls_named(title: str) -> set[int]:
    """Return the falls in a title or name. A lone year there could start or end a school year."""
    return {fall_of(found) for found in _IN_A_TITLE.findall(_words(title)) if is_school_year(found)}


def _words(text: str) -> str:
    return re.sub(r"(?<=[a-z])(?=\d)", " ", cells.words(re.sub(r"\.0+$", "", text)))


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if year >= 100 else year + (1900 if year >= 70 else 2000)
