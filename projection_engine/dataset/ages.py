"""A dataset's age groups, and the bands of ages that users ask for."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from projection_engine.arrays import Floats, Ints
from projection_engine.errors import InputError, quoted

ADULT_AGE = 18

_CLOSED = re.compile(r"(\d{1,3})(?:\s*(?:-|–|to)\s*(\d{1,3}))?")
_OPEN = re.compile(r"(\d{1,3})\s*(?:\+|and over|and older|plus)")
_UNDER = re.compile(r"(?:under|<)\s*(\d{1,3})")
_MAX_BANDS = 200


@dataclass(frozen=True)
class AgeGroups:
    """Age groups of one width from birth, ending in an open group that starts at `open_age`."""

    width: int
    open_age: int

    def __len__(self) -> int:
        return self.open_age // self.width + 1

    @property
    def lower(self) -> Ints:
        """The first age of each group."""
        return np.arange(0, self.open_age + 1, self.width)

    @property
    def labels(self) -> tuple[str, ...]:
        # "5 to 9", because a spreadsheet reads "5-9" as a date.
        closed = (f"{low} to {low + self.width - 1}" for low in self.lower[:-1])
        return (*closed, f"{self.open_age} and over")

    def group_of(self, age: int) -> int:
        """Return the position of the group that holds an age."""
        return min(age, self.open_age) // self.width

    def coverage(self, low: int, high: int) -> Floats:
        """Return the fraction of each group that lies within the ages low to high, inclusive."""
        years = np.minimum(self.lower + self.width, high + 1) - np.maximum(self.lower, low)
        covered = np.clip(years / self.width, 0.0, 1.0)
        covered[-1] = float(low <= self.open_age <= high)
        return covered


@dataclass(frozen=True)
class AgeBand:
    """A range of ages that a user asks for. It need not line up with the age groups."""

    low: int = 0
    high: int | None = None  # inclusive; None is everyone older

    @property
    def label(self) -> str:
        if self.high is None:
            return f"{self.low} and over" if self.low else "all"
        return f"{self.low} to {self.high}" if self.high > self.low else str(self.low)

    @property
    def text(self) -> str:
        """The label in its short form, such as 5-17 or 65+, for a link."""
        return self.label.replace(" and over", "+").replace(" to ", "-")

    @property
    def years(self) -> slice:
        """The slice that selects this band from an axis of single years of age."""
        return slice(self.low, None if self.high is None else self.high + 1)

    def splits_a_group(self, ages: AgeGroups) -> bool:
        """Return whether the band starts or ends inside an age group."""
        return bool(
            self.low % ages.width or (self.high is not None and (self.high + 1) % ages.width)
        )


EVERYONE = AgeBand()


def parse_band(given: object, ages: AgeGroups) -> AgeBand:
    """Parse an age band such as "5-17", "65+", "under 5", "18", "all" or a pair of ages."""
    if isinstance(given, AgeBand):
        return given
    if isinstance(given, list | tuple) and len(given) == 2:
        given = f"{given[0]}+" if given[1] is None else f"{given[0]}-{given[1]}"
    text = str(given).strip().casefold()
    if text == "all":
        return EVERYONE
    if match := _OPEN.fullmatch(text):
        band = AgeBand(int(match[1]))
    elif match := _CLOSED.fullmatch(text):
        band = AgeBand(int(match[1]), int(match[2] or match[1]))
    elif match := _UNDER.fullmatch(text):
        band = AgeBand(0, int(match[1]) - 1)
    else:
        raise InputError(f"{quoted(given)} is not an age band. Write 5-17, 65+ or 18.")
    if band.high is not None and band.high < band.low:
        raise InputError(f"The age band {quoted(given)} is empty. Put the lower age first.")
    if band.low > ages.open_age or (band.high or 0) >= ages.open_age:
        raise InputError(
            f"The oldest group is {ages.open_age} and over, so {quoted(given)} cannot be told "
            f"apart. The nearest band is {min(band.low, ages.open_age)}+."
        )
    return band


def parse_bands(given: str | Iterable[object], ages: AgeGroups) -> list[AgeBand]:
    """Parse a list of age bands, or a string of them with commas between. Drop repeats."""
    parts = given.split(",") if isinstance(given, str) else list(given)
    if not 0 < len(parts) <= _MAX_BANDS:
        raise InputError(f"Give from 1 to {_MAX_BANDS} age bands, such as 5-17,65+.")
    return list(dict.fromkeys(parse_band(part, ages) for part in parts))
