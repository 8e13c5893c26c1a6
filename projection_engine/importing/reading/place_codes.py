"""Find a place by its town number, its Census code or its GEOID."""

import re
from collections import defaultdict

from projection_engine.dataset.places import COUNTY, TOWN, Place, Places
from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading.table import Table

COUNTY_DIGITS = 3
_SUBDIVISION_GEOID = 10  # digits: two for the state, three for the county and five of its own


class PlaceCodes:
    """The places' codes, as one table's columns use them."""

    def __init__(self, table: Table, places: Places) -> None:
        self._table = table
        self._by_system: dict[str, dict[str, set[Place]]] = defaultdict(lambda: defaultdict(set))
        self._systems_by_role: dict[str, list[str]] = {}
        for place in places.all:
            for at, alias in enumerate(place.aliases):
                if not alias.isdigit():
                    continue
                is_id = place.level == TOWN and at == 0
                self._by_system["town_id" if is_id else "geoid"][digits(alias)].add(place)
                if len(alias) == _SUBDIVISION_GEOID:
                    self._by_system["cousub"][digits(alias[-5:])].add(place)

    def in_column(self, role: str, code: str) -> Place:
        """Town numbers and Census codes overlap, so a whole column must be one or the other."""
        systems = [role] if role in ("town_id", "cousub") else self._likeliest_systems(role)
        matches = {p for system in systems for p in self._by_system[system].get(digits(code), ())}
        if len(matches) > 1:
            names = " or ".join(sorted(place.name for place in matches))
            raise InputError(
                f"{quoted(code)} could be {names}. Call the column town_id for town numbers or "
                "cousub for Census codes, or give names."
            )
        return matches.pop() if matches else self.by_geoid(code)

    def by_geoid(self, code: str) -> Place:
        matches = self._by_system["geoid"].get(digits(code))
        if not matches and len(digits(code)) > COUNTY_DIGITS:
            matches = self._by_system["town_id"].get(digits(code))
        if not matches:
            raise InputError(f"No place has the code {quoted(code)}. Give a name or a whole GEOID.")
        return min(matches, key=lambda place: place.level not in (TOWN, COUNTY))

    def _likeliest_systems(self, role: str) -> list[str]:
        """Those that know the most of the column's codes."""
        if role not in self._systems_by_role:
            column = {digits(row[self._table.roles[role]]) for _, row in self._table.rows}
            order = ("cousub", "geoid") if role == "geoid" else ("town_id", "cousub", "geoid")
            known = {system: len(column & self._by_system[system].keys()) for system in order}
            self._systems_by_role[role] = [s for s in order if known[s] == max(known.values())]
        return self._systems_by_role[role]


def is_code(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9]+(\.0+)?", text))


def digits(code: str) -> str:
    """As a spreadsheet leaves a code: without its leading zeros."""
    return code.partition(".")[0].lstrip("0")
