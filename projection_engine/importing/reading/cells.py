"""Parse single cells. Each parser raises an InputError that ends a sentence about the cell."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple, TypeVar

from projection_engine.arrays import FEMALE
from projection_engine.errors import InputError

T = TypeVar("T")

OPEN = 999  # the upper age of a band such as 85 and over
YEAR_IN_TEXT = re.compile(r"(?<!\d)(?:19|2[01])\d\d(?!\d)")
MALE = 1 - FEMALE
SEX_WORDS = {
    **dict.fromkeys(("f", "female", "females", "women", "woman", "girls"), FEMALE),
    **dict.fromkeys(("m", "male", "males", "men", "man", "boys"), MALE),
}
TENURE_WORDS = {
    **dict.fromkeys(("owner", "owners", "own", "owner occupied"), 0),
    **dict.fromkeys(("renter", "renters", "rent", "renter occupied"), 1),
}
TOTAL = re.compile(r"(grand |sub ?)?totals?( .*)?|sum|all( ages| towns)?|both( sexes)?|persons")
NOT_STATED = re.compile(r"not stated|unknown( or not stated)?|ns")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_AGE_WORDS = re.compile(r"\b(?:aged?|ages|years?|yrs?|old|of)\b|(?<=\d)y(?:rs)?\b")
_OLDEST = 125
_CENSUS_MISSING = re.compile(r"-(\d)\1{8}(\.0+)?")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_PLAIN = re.compile(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")
_SPACED = re.compile(r"\d{1,3}([ '’]\d{3})+([.,]\d+)?")
_LARGEST = 1e10


class Band(NamedTuple):
    """A range of ages in whole years."""

    low: int
    high: int  # inclusive

    def __str__(self) -> str:
        if self.high == OPEN:
            return f"{self.low} and over" if self.low else "all ages"
        return f"{self.low} to {self.high}" if self.high > self.low else f"age {self.low}"


ALL_AGES = Band(0, OPEN)


_BANDS_TAKEN_FOR_DATES = {Band(1, 4), Band(5, 9), Band(10, 14)}


def parsed_or_none(parse: Callable[[str], T], text: str) -> T | None:
    """Return what a parser makes of a cell, or None if it refuses it."""
    try:
        return parse(text)
    except InputError:
        return None


def cleaned(text: str) -> str:
    """Return a cell with plain dashes and single spaces, and no invisible characters."""
    if not text.isascii():
        text = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", text))
        text = re.sub("[\u200b\ufeff]", "", text)
    return " ".join(text.replace("\0", "").split())


def words(text: str) -> str:
    """Return text in lower case, with a space for any punctuation that an age does not need."""
    return re.sub(r"(?:[^\w+<>%]|_)+", " ", text.casefold()).strip()


@lru_cache(maxsize=1024)
def sex(text: str) -> int | None:
    """Parse a sex label. Return None for both sexes together."""
    word = words(text)
    if word not in SEX_WORDS and not TOTAL.fullmatch(word):
        raise InputError("is not a sex. Write female or male, since codes differ between sources")
    return SEX_WORDS.get(word)


def tenure(text: str) -> int | None:
    """Parse a tenure label. Return None for owners and renters together."""
    word = words(text)
    if word not in TENURE_WORDS and not TOTAL.fullmatch(word):
        raise InputError("is not a tenure. Write owner or renter")
    return TENURE_WORDS.get(word)


@lru_cache(maxsize=1024)
def years(text: str) -> range:
    """Parse a year, or a span such as 2020-2024."""
    span = re.fullmatch(r"(?:[CF]Y ?)?(\d{4})(?:\.0+)?(?: ?(?:-|to) ?(\d{4}))?", text)
    if span is None and _PLAIN.fullmatch(text) and float(text).is_integer():
        span = re.fullmatch(r"(\d{4})()", f"{float(text):.0f}")
    # WONDER marks its latest years, and a spreadsheet may hold a census's date.
    span = span or re.fullmatch(r"(\d{4})()(?: \(provisional\)|-0[47]-01)", text)
    if span and 1790 <= (first := int(span[1])) <= (last := int(span[2] or first)) <= 2300:
        return range(first, last + 1)
    raise InputError("is not a year. Write 2020, or 2020-2024 for events over several years")


@lru_cache(maxsize=1024)
def age(text: str) -> Band:
    """Parse an age label, such as "5-9", "85+" or "Total"."""
    word = words(re.sub(r"^(\d+)\.0+$", r"\1", text))
    if TOTAL.fullmatch(word):
        return ALL_AGES
    word = " ".join(_AGE_WORDS.sub(" ", word).split())
    band = _band(word) or _from_date(word)
    if band and band.low <= min(band.high, _OLDEST) and not text.startswith("-"):
        return band if band.high < _OLDEST - 15 or band.low == band.high else Band(band.low, OPEN)
    raise InputError('is not an age. Write "0 to 4", "85 and over" or a single year, as text')


def _band(word: str) -> Band | None:
    if found := re.fullmatch(r"(\d{1,3})(?: (?:to |and |through )?(\d{1,3})|to(\d{1,3}))?", word):
        return Band(int(found[1]), int(found[2] or found[3] or found[1]))
    if found := re.fullmatch(r"(\d{1,3}) ?(?:\+|plus|(?:and |or )?(?:over|older|up|above))", word):
        return Band(int(found[1]), OPEN)
    if found := re.fullmatch(r"(?:under|less than|<) ?(\d{1,3})", word):
        return Band(0, int(found[1]) - 1)
    return None


def _from_date(word: str) -> Band | None:
    """Return the ages that Excel turned into a date, such as 5-9 saved as 9 May."""
    parts = word.removesuffix(" 00 00 00").removesuffix(" 0 00").split()
    if not all(part[:3] in MONTHS or re.fullmatch(r"[0-9]{1,4}", part) for part in parts):
        return None
    numbers = [MONTHS.index(p[:3]) + 1 if p[:3] in MONTHS else int(p) for p in parts]
    if len(numbers) == 3:
        year = numbers.pop(0 if numbers[0] > 31 else 2)
        if sorted(numbers) == [1, 10]:
            numbers = [10, year]
    band = Band(*sorted(number % 100 for number in numbers)) if len(numbers) == 2 else None
    return band if band in _BANDS_TAKEN_FOR_DATES else None


def decimal_mark(texts: Iterable[str]) -> str | None:
    """Return the decimal mark that a table's numbers prove, or None if they leave it open."""
    proven = set()
    for text in {text for text in texts if not text.isdigit()}:
        marks = re.findall("[.,]", text)
        if not marks or not re.fullmatch(r"[\d.,' ]+([eE][-+]?\d+)?", text):
            continue
        if not _GROUPED[marks[-1]].fullmatch(text):
            proven.add(marks[-1])
        elif len(marks) > 1:
            proven.add("." if marks[-1] == "," else ",")
    return proven.pop() if len(proven) == 1 else None


def number(text: str, mark: str | None = None) -> float:
    """Parse a count or a rate, with `mark` as the decimal mark if it is known."""
    if text.isascii() and text.isdigit() and len(text) <= 10:
        return float(text)
    if not text:
        raise InputError("is empty. Give the number, or 0")
    if _CENSUS_MISSING.fullmatch(text):
        raise InputError("is the Census Bureau's code for a missing value. Give the number")
    if re.match(r"-\.?\d|\(\d", text):
        raise InputError("is negative. Give a number from 0 up")
    if mark is None and _GROUPED["."].fullmatch(text):
        raise InputError(
            f"could be {text.replace('.', '')} or a decimal. Save numbers without thousands "
            "separators, and decimals with two or four places"
        )
    point, thousands = (",", ".") if mark == "," else (".", ",")
    whole, found, fraction = (
        re.sub("[ '’]", "", text) if _SPACED.fullmatch(text) else text
    ).partition(point)
    if _GROUPED[thousands].fullmatch(whole):
        whole = whole.replace(thousands, "")
    plain = whole + "." * bool(found) + fraction
    if thousands in whole or not _PLAIN.fullmatch(plain) or float(plain) > _LARGEST:
        raise InputError("is not a number. Give a plain one, such as 1234")
    return float(plain)
