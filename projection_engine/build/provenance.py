"""Where each of the bundled tables comes from."""

from projection_engine.dataset.model import TableInfo

_BUREAU = "US Census Bureau"
_HEALTH = "Massachusetts Department of Public Health"
_CBO = "Congressional Budget Office, September 2025"

PROVENANCE = {
    "towns": TableInfo(f"MAPC, MassGIS and the {_BUREAU}: names, codes and areas", "2020", "count"),
    "areas": TableInfo("MAPC and the UMass Donahue Institute: memberships", "2013-2022", "count"),
    "districts": TableInfo(
        "MassGIS and the Department of Elementary and Secondary Education: member towns and grades",
        "2019-2025",
        "count",
    ),
    "policies": TableInfo(
        "The Commonwealth's lists of MBTA Communities and Gateway Cities", "2025", "count"
    ),
    "outlines": TableInfo(
        f"Approximate: drawn from interior points, areas and {_BUREAU} county outlines",
        "2020",
        "estimate",
    ),
    "census_totals": TableInfo(f"{_BUREAU}, decennial censuses", "1960-2020", "count"),
    "population": TableInfo(
        "Town totals are the 2020 census counts. Ages are fitted from the 2010 census, recorded "
        "births, school enrollment, the American Community Survey, Vintage 2024 county estimates "
        "and the state's 2020 ages",
        "2020",
        "estimate",
    ),
    "children": TableInfo(f"{_BUREAU}, P.L. 94-171 file", "2020", "count"),
    "observed": TableInfo(f"{_BUREAU}, Vintage 2025 estimates", "2020-2025", "estimate"),
    "fertility": TableInfo("CDC WONDER births, shrunk toward the state", "2020-2024", "estimate"),
    "fertility_trend": TableInfo(f"CDC WONDER; {_CBO}", "2025-2050", "assumption"),
    "mortality": TableInfo("CDC WONDER deaths, shrunk toward the state", "2019-2023", "estimate"),
    "mortality_trend": TableInfo(_CBO, "2025-2050", "assumption"),
    "town_observed": TableInfo(
        f"{_BUREAU}, Vintage 2025 town totals and county births; {_HEALTH} town births to 2023",
        "2020-2025",
        "estimate",
    ),
    "town_factors": TableInfo(
        f"{_HEALTH} births; American Community Survey arrivals from abroad", "2015-2024", "estimate"
    ),
    "town_movers": TableInfo("American Community Survey movers", "2015-2024", "estimate"),
    "move_rates": TableInfo(
        "American Community Survey movers; IRS Statistics of Income flows", "2011-2018", "estimate"
    ),
    "international": TableInfo(
        f"American Community Survey; {_BUREAU} components; {_CBO}", "2010-2024", "assumption"
    ),
    "base_migration": TableInfo(
        "The residual between the censuses, with NCHS mid-decade estimates", "2010-2020", "estimate"
    ),
    "destinations": TableInfo("IRS Statistics of Income flows", "2017-2018", "estimate"),
    "nation_totals": TableInfo(f"NCHS; the 2020 census; {_CBO}", "2010-2050", "assumption"),
    "migrant_pool": TableInfo(
        f"NCHS; the 2020 census through the Weldon Cooper Center; {_CBO}", "2015-2050", "assumption"
    ),
}
