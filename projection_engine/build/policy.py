"""The towns that a state law names, and the homes that they must zone for."""

import pandas as pd

from projection_engine.build.base_decade import BaseDecade
from projection_engine.build.sources.folder import Sources
from projection_engine.dataset.model import Grid, TableInfo
from projection_engine.dataset.place_tables import POLICY_COLUMNS
from projection_engine.dataset.spelling import slugify

_MBTA = "policy/mbta_communities.csv"
_LISTS = {"MBTA Communities": _MBTA, "Gateway Cities": "policy/gateway_cities.csv"}


def policy_table(sources: Sources) -> pd.DataFrame | None:
    """Return the rows of policies.csv, or None if the sources are older than the lists."""
    rows = [
        (slugify(name), name, town_id)
        for name, file in _LISTS.items()
        if sources.has(file)
        for town_id in sorted(sources.csv(file, "town_id")["town_id"])
    ]
    return pd.DataFrame(rows, columns=POLICY_COLUMNS) if rows else None


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    """Return the `zoning` table, or nothing if the sources are older than the law."""
    sources = base.sources
    if not sources.has(_MBTA):
        return []
    listed = sources.csv(_MBTA, "town_id", "min_unit_capacity").set_index("town_id")
    every_town = listed.reindex(sources.towns["town_id"], fill_value=0).reset_index()
    about = TableInfo(
        "Executive Office of Housing and Livable Communities: the least multi-family capacity "
        "that the MBTA Communities Act requires",
        "2025",
        "count",
    )
    return [(Grid("zoning", {"capacity": sources.by_town(every_town, "min_unit_capacity")}), about)]
