"""Normalize the names of places, so that different spellings match."""

import re
import unicodedata

_ABBREVIATIONS = {"n": "north", "s": "south", "e": "east", "w": "west", "mt": "mount"}
_KIND_OF_PLACE = re.compile(r"(-town)?-(town|city)(-of)?$|^(the-)?(town|city)-of-")
_SUMMARY_LEVEL = re.compile(r"^\d{7}us(?=\d)")  # what starts a long GEOID


def slugify(name: str) -> str:
    """Return a name in lower case, without accents, and with hyphens between its words."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", "-", re.sub("['\u2019]", "", plain.casefold())).strip("-")


def spelling(text: str) -> str:
    """Return a lookup key that is the same for "N. Attleboro" and "North Attleborough"."""
    words = slugify(text.replace("&", " and ")).split("-")
    words[0] = _ABBREVIATIONS.get(words[0], words[0])
    return _SUMMARY_LEVEL.sub("", re.sub(r"boro\b", "borough", "-".join(words)))


def without_kind(key: str) -> str:
    """Remove "town" or "city" from a key, as in "town-of-acton" or "franklin-town-city"."""
    return spelling(_KIND_OF_PLACE.sub("", key))
