"""The many ways to write a place's name, reduced to one."""

import re
import unicodedata

_ABBREVIATIONS = {"n": "north", "s": "south", "e": "east", "w": "west", "mt": "mount"}
_KIND_OF_PLACE = re.compile(r"(-town)?-(town|city)(-of)?$|^(the-)?(town|city)-of-")
_SUMMARY_LEVEL = re.compile(r"^\d{7}us(?=\d)")  # what starts a long GEOID


def slugify(name: str) -> str:
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", "-", re.sub("['\u2019]", "", plain.casefold())).strip("-")


def spelling(text: str) -> str:
    """One key for the ways in which people write a name."""
    words = slugify(text.replace("&", " and ")).split("-")
    words[0] = _ABBREVIATIONS.get(words[0], words[0])
    return _SUMMARY_LEVEL.sub("", re.sub(r"boro\b", "borough", "-".join(words)))


def without_kind(key: str) -> str:
    """From the spelling of "Town of Acton" or "Franklin Town city" to that of the name alone."""
    return spelling(_KIND_OF_PLACE.sub("", key))
