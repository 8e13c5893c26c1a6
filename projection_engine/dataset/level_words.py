"""Our sentences about towns, counties and the state, in another place's words."""

import re
from collections.abc import Mapping

# For a dataset whose whole area is not a state.
BEYOND_THE_BORDER = {
    "other states": "outside",
    "another state": "a place outside",
    "the us": "the nation",
}
# Whole words only, and never in an id, a link or a file's name.
_LEVEL_WORD = re.compile(
    r"(?<![\w=-])(other states|another state|(?-i:the US)|towns?|county|counties|state)"
    r"(?![\w-]|\.csv)",
    re.IGNORECASE,
)


def reworded(text: str, words: Mapping[str, str]) -> str:
    """`words` are in lower case. A word that began with a capital keeps it."""

    def swapped(match: re.Match[str]) -> str:
        word = words.get(match[0].lower(), match[0])
        return word[0].upper() + word[1:] if match[0][0].isupper() else word

    return _LEVEL_WORD.sub(swapped, text) if words else text
