"""Which place each row of a table is about."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property, lru_cache

from projection_engine.dataset.places import COUNTY, TOWN, Place, Places
from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading import cells, headings, labels
from projection_engine.importing.reading.sheets import Row
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import Report, some

_CODES = ("geoid", "town_id", "cousub", "code")
_ANY_LEVEL = re.compile(r"name|(place|area|geography|geographic area|location|region)( name)?")
_SUBDIVISION_GEOID = 10  # digits: two for the state, three for the county and five of its own
_MOST_STRANGERS = 100  # looking for a near name is slow


def placed_rows(
    table: Table, places: Places, report: Report, others: Mapping[str, Place] | None = None
) -> Iterator[tuple[int, Row, Place]]:
    """Each row but totals and water. `others` are names that only this table uses."""
    columns = {role: at for role, at in table.roles.items() if role in headings.PLACE_ROLES}
    finder = _Finder(table, places, others or {})
    found: dict[tuple[str, ...], Place | None] = {}
    strangers, totals = 0, []
    for number, row in table.rows:
        key = tuple(row[at] for at in columns.values())
        if any(map(_is_total, key if any(key) else row)):
            totals.append(f"{number} ({quoted(next(filter(_is_total, (*key, *row))))})")
            continue
        if key not in found:
            try:
                found[key] = finder.find(dict(zip(columns, key, strict=True)))
            except InputError as error:
                found[key], strangers = None, strangers + 1
                report.problem(f"{table.at(number)}: {error}")
            if strangers == _MOST_STRANGERS:
                raise InputError(f"{table.name}: are these places in {places.state.name}?")
        if place := found[key]:
            yield number, row, place
    if totals:
        report.note(f"{table.name}: left out rows of totals: {some(totals)}.")
    for level, names in finder.shared_names.items():
        report.note(
            f"{table.name}: {some(names)} could be at two levels, and the level "
            f"{places.levels[level].label} is taken. Head the column town or county to choose."
        )


@lru_cache(maxsize=4096)
def _is_total(text: str) -> bool:
    word = cells.words(text)
    return bool(cells.TOTAL.fullmatch(word)) or word.endswith((" total", " totals", " subtotal"))


class _Finder:
    def __init__(self, table: Table, places: Places, others: Mapping[str, Place]) -> None:
        self._table, self._places, self._others = table, places, others
        self._codes: dict[str, dict[str, set[Place]]] = defaultdict(lambda: defaultdict(set))
        self.shared_names: dict[str, list[str]] = defaultdict(list)
        self._best: dict[str, list[str]] = {}
        for place in places.all:
            for at, alias in enumerate(place.aliases):
                if not alias.isdigit():
                    continue
                is_id = place.level == TOWN and at == 0
                self._codes["town_id" if is_id else "geoid"][_digits(alias)].add(place)
                if len(alias) == _SUBDIVISION_GEOID:
                    self._codes["cousub"][_digits(alias[-5:])].add(place)

    def find(self, given: Mapping[str, str]) -> Place | None:
        name = given.get("name") or given.get("area", "")
        code = next((role for role in _CODES if given.get(role)), None)
        if given.get("cousub") and not _digits(given["cousub"]) and given["cousub"].isdigit():
            return None
        if any("not defined" in cells.words(text) for text in given.values()):
            return None
        if code and (not name or not given[code].isdigit() or code == "geoid"):
            return self._by_code_and_name(code, given[code], name)
        if name and not _is_code(name):
            return self._named(name, given)
        if name:
            return self._coded("name" if "name" in given else "area", name)
        return self._larger(given)

    def _by_code_and_name(self, role: str, code: str, name: str) -> Place | None:
        if re.fullmatch(r"(\d{7}US)?\d{5}00000", code):
            return None
        try:
            place = self._coded(role, code) if _is_code(code) else self._places.resolve(code)
        except InputError:
            if not name or _is_code(name) or headings.role(name):
                raise
            return self._places.resolve(name)
        named = [place]
        if name:
            named = list(self._places.named(name)) or named
        if place not in named:
            raise InputError(f"{quoted(code)} is {place.name}, not {quoted(name)}. Correct one.")
        return place

    def _named(self, name: str, given: Mapping[str, str]) -> Place:
        if name in self._others:
            return self._others[name]
        for outer in filter(None, (given.get("county"), given.get("state"))):
            with suppress(InputError):
                return self._places.resolve(f"{name}, {outer}")
        return self._town_or_county(name)

    def _town_or_county(self, name: str) -> Place:
        """Where a town has a county's name, the column's other names tell which is meant."""
        place = self._places.resolve(name)
        county = next((p for p in self._places.named(name) if p.level == COUNTY), None)
        if county is None or place.level != TOWN or county.towns.tolist() == place.towns.tolist():
            return place
        if self._levels is None or self._levels == {TOWN}:
            return place
        if len(self._levels) > 1:
            raise InputError(
                f"{quoted(name)} could be {place.id} or {county.id}, since the column has both "
                "kinds. Write one of those."
            )
        says = cells.words(" ".join(labels.labels(self._table)))
        if self._levels or re.search(r"\b(by county|counties)\b", says):
            place = county
        self.shared_names[place.level].append(name)
        return place

    @cached_property
    def _levels(self) -> set[str] | None:
        """Of the bare names that only a town or only a county has. None under "Town"."""
        at = self._table.roles.get("name", self._table.roles.get("area", 0))
        if not _ANY_LEVEL.fullmatch(cells.words(self._table.header[at])):
            return None
        names = {row[at] for _, row in self._table.rows}
        bare = (name for name in names if not cells.words(name).endswith(f" {COUNTY}"))
        kinds = ({p.level for p in self._places.named(name)} & {TOWN, COUNTY} for name in bare)
        return {kind.pop() for kind in kinds if len(kind) == 1}

    def _larger(self, given: Mapping[str, str]) -> Place:
        county, state = given.get("county") or given.get("county_code"), given.get("state", "")
        if {"name", *_CODES} & set(given) or not (county or state):
            raise InputError("The place is empty. Give it on every row.")
        if not county:
            return self._places.state if _is_code(state) else self._places.resolve(state)
        if county in self._others:
            return self._others[county]
        if _is_code(county):
            is_short = len(_digits(county)) <= 3 and _is_code(state)
            return self._geoid(state + _digits(county).zfill(3) if is_short else county)
        # "Worcester" under County is the county, though a town has that name.
        for spelling in (f"{COUNTY}:{county}", *[f"{county}, {state}"] * bool(state)):
            with suppress(InputError):
                return self._places.resolve(spelling)
        return self._places.resolve(county)

    def _coded(self, role: str, code: str) -> Place:
        """Town numbers and Census codes overlap, so a whole column must be one or the other."""
        systems = [role] if role in ("town_id", "cousub") else self._systems(role)
        matches = {p for system in systems for p in self._codes[system].get(_digits(code), ())}
        if len(matches) > 1:
            names = " or ".join(sorted(place.name for place in matches))
            raise InputError(
                f"{quoted(code)} could be {names}. Call the column town_id for town numbers or "
                "cousub for Census codes, or give names."
            )
        return matches.pop() if matches else self._geoid(code)

    def _systems(self, role: str) -> list[str]:
        if role not in self._best:
            column = {_digits(row[self._table.roles[role]]) for _, row in self._table.rows}
            order = ("cousub", "geoid") if role == "geoid" else ("town_id", "cousub", "geoid")
            known = {system: len(column & self._codes[system].keys()) for system in order}
            self._best[role] = [system for system in order if known[system] == max(known.values())]
        return self._best[role]

    def _geoid(self, code: str) -> Place:
        matches = self._codes["geoid"].get(_digits(code))
        if not matches and len(_digits(code)) > 3:
            matches = self._codes["town_id"].get(_digits(code))
        if not matches:
            raise InputError(f"No place has the code {quoted(code)}. Give a name or a whole GEOID.")
        return min(matches, key=lambda place: place.level not in (TOWN, COUNTY))


def _is_code(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9]+(\.0+)?", text))


def _digits(code: str) -> str:
    """As a spreadsheet leaves a code: without its leading zeros."""
    return code.partition(".")[0].lstrip("0")
