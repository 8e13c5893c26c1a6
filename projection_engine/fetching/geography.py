"""A dataset's towns by their Census codes."""

import re
from collections import defaultdict

from projection_engine.dataset.places import TOWN, Place, Places
from projection_engine.errors import InputError
from projection_engine.importing.report import some


def geoids(town: Place) -> list[str]:
    """Two digits for the state, three for the county and five for the subdivision."""
    return [alias for alias in town.aliases if re.fullmatch(r"[0-9]{10}", alias)]


def counties_by_state(places: Places) -> dict[str, list[str]]:
    towns = places.at_level(TOWN)
    if uncoded := [town.name for town in towns if not geoids(town)]:
        raise InputError(
            "The fetch finds towns by the ten-digit GEOID of a county subdivision, and there is "
            f"none for {some(uncoded)}. Add it to the aliases in towns.csv, or download the "
            "tables yourself and use massproj data import."
        )
    counties = defaultdict(list)
    for code in sorted({geoid[:5] for town in towns for geoid in geoids(town)}):
        counties[code[:2]].append(code[2:])
    return dict(counties)
