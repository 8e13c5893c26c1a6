"""The towns of Massachusetts and the areas that they belong to."""

import pandas as pd

from projection_engine.build.sources.folder import Sources
from projection_engine.dataset.place_tables import ALIAS_SEPARATOR
from projection_engine.dataset.places import COUNTY, STATE, TOWN, Level
from projection_engine.dataset.spelling import slugify

NAME = "Massachusetts"
LEVELS = {
    level.id: level
    for level in (
        Level(STATE, "State", "State"),
        Level(TOWN, "City or town", "Cities and towns"),
        Level(COUNTY, "County", "Counties"),
        Level("region", "UMDI region", "UMDI regions"),
        Level("migpuma", "Migration area (MIGPUMA)", "Migration areas (MIGPUMAs)"),
        Level("rpa", "Regional planning agency", "Regional planning agencies"),
        Level("mpo", "Transportation planning region (MPO)", "Transportation regions (MPOs)"),
        Level("subregion", "MAPC subregion", "MAPC subregions"),
        Level("type", "Community type", "Community types"),
        Level("metro", "Metro area", "Metro Boston"),
    )
}

# From the UMass Donahue Institute's Vintage 2022 methodology. The other six counties are Eastern.
_MIGPUMAS = {
    "Berkshire": "Berkshire",
    "Suffolk": "Suffolk",
    **dict.fromkeys(("Franklin", "Hampden", "Hampshire"), "Pioneer Valley"),
    **dict.fromkeys(("Barnstable", "Dukes", "Nantucket"), "Cape and Islands"),
}
_NOTES = {
    "Cape and Islands": "Seasonal residents are not counted. Far more people are here in summer."
}
_AGENCIES = {
    "BRPC": "Berkshire",
    "CCC": "Cape Cod",
    "CMRPC": "Central Massachusetts",
    "FRCOG": "Franklin",
    "MAPC": "Boston Region",
    "MRPC": "Montachusett",
    "MVC": "Martha's Vineyard",
    "MVPC": "Merrimack Valley",
    "NMCOG": "Northern Middlesex",
    "NPEDC": "Nantucket",
    "OCPC": "Old Colony",
    "PVPC": "Pioneer Valley",
    "SRPEDD": "Southeastern Massachusetts",
}
_SUBREGIONS = {
    "ICC": "Inner Core",
    "MAGIC": "Minuteman",
    "MWRC": "MetroWest",
    "NSPC": "North Suburban",
    "NSTF": "North Shore",
    "SSC": "South Shore",
    "SWAP": "SouthWest",
    "TRIC": "Three Rivers",
}


def place_tables(sources: Sources) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of towns.csv and areas.csv."""
    given = sources.towns
    towns = given[["town_id", "name"]].copy()
    towns["aliases"] = [
        ALIAS_SEPARATOR.join(geoids.split() + ([name.split("-")[0]] if "-" in name else []))
        for name, geoids in zip(given["name"], given["all_geoids"], strict=True)
    ]
    areas = [pd.DataFrame([{"level": STATE, "slug": STATE, "name": NAME, "aliases": "MA"}])]
    for level, (keys, names, aliases) in _memberships(given).items():
        towns[level] = keys.map(slugify, na_action="ignore")
        area = pd.DataFrame({"level": level, "slug": towns[level], "name": names})
        area["aliases"] = aliases
        areas.append(area.dropna(subset="slug").drop_duplicates("slug").sort_values("name"))
    towns[["lat", "lon"]] = given[["lat", "lon"]].round(5)
    towns["land_km2"] = (given["land_m2"] / 1e6).round(2)
    towns["note"] = given["umdi_region"].map(_NOTES)
    return towns, pd.concat(areas)


def _memberships(towns: pd.DataFrame) -> dict[str, tuple[pd.Series, pd.Series, pd.Series | str]]:
    """Return, for each level, every town's key, its area's name and that area's other names."""
    county, region, kind = towns["county"], towns["umdi_region"], towns["community_type"]
    rpa, mpo, subregion = towns["rpa"], towns["mpo"], towns["mapc_subregion"]
    migpuma = county.map(_MIGPUMAS).fillna("Eastern")
    metro = towns["metro_boston_164"].map({1: "Boston"})
    subregion_name = subregion.map(_SUBREGIONS)
    agency_names = rpa.map(_AGENCIES) + ALIAS_SEPARATOR + towns["rpa_name"]
    return {
        COUNTY: (county, county + " County", towns["county_fips"].astype(str)),
        "region": (region, region + " region", ""),
        "migpuma": (migpuma, migpuma + " migration area", ""),
        "rpa": (rpa, rpa.map(_AGENCIES) + " RPA (" + rpa + ")", agency_names),
        "mpo": (mpo, mpo.map(_AGENCIES) + " MPO", mpo.map(_AGENCIES)),
        "subregion": (subregion, subregion_name + " subregion (" + subregion + ")", subregion_name),
        "type": (kind, kind + " communities", ""),
        "metro": (metro, "Metro " + metro, ""),
    }
