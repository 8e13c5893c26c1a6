"""Find which place each row of a table is about, by its name or its code."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, lru_cache

from projection_engine.dataset.places import COUNTY, TOWN, Place, Places
from projection_engine.errors import InputError, nearest, quoted
from projection_engine.importing.reading import cells, headings, labels
from projection_engine.importing.reading.sheets import Row
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import Report, some

_CODE = re.compile(r"(.*?) ?\b(fips code|code|id|fips|geoid\d*|number)")
COUNTY_DIGITS = 3
_SUBDIVISION_GEOID = 10  # digits: two for the state, three for the county and five of its own
_CODE_ROLES = ("geoid", "town_id", "cousub", "code")
_ANY_LEVEL = re.compile(r"name|(place|area|geography|geographic area|location|region)( name)?")
_STATE_IN = {
    "state": r"(.+)",
    **dict.fromkeys(("name", "area", "county"), r".*(?:County.*, *(\D+)|, *([A-Z]{2}))"),
    "geoid": r"\w*US(\d\d)\d*|(\d\d?)\d{8}",
    "county_code": r"([1-9]\d?|0[1-9])\d{3}",
}
_MAX_UNKNOWN = 100  # looking for a near name is slow


def with_standard_headings(table: Table, places: Places) -> Table:
    """Head a table's columns of places as the reader expects, whatever the levels are called."""
    by_label = {places.levels[level].label.casefold(): level for level in (COUNTY, TOWN)}
    by_label = {w: level for w, level in by_label.items() if w not in (level, "city or town")}
    header = list(table.header)
    for at, heading in enumerate(table.header):
        subject, is_code = heading_subject(heading)
        if subject not in by_label:
            continue
        values = set(table.cells(at))
        found = Counter(level for v in values for level in {p.level for p in places.named(v)})
        level = max((by_label[subject], TOWN, COUNTY), key=found.__getitem__)
        if level == COUNTY:
            header[at] = "county code" if is_code else "county"
        elif is_code:
            is_long = all(len(value.lstrip("0")) > 3 for value in values)
            header[at] = "geoid" if is_long else "town id"
        elif headings.role(heading) != "name":
            header[at] = "name"
    return table if header == table.header else replace(table, header=header)


def heading_subject(heading: str) -> tuple[str, bool]:
    """Return a heading's subject and whether it holds codes, as "State FIPS" does."""
    word = cells.words(heading)
    if code := _CODE.fullmatch(word):
        return code[1], True
    return word.removesuffix(" name").removesuffix(" of residence"), False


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
        """Return a code's place. Town numbers and Census codes overlap, so the column decides."""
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
        """Return the systems of codes that know the most of a column's cells."""
        if role not in self._systems_by_role:
            column = {digits(row[self._table.roles[role]]) for _, row in self._table.rows}
            order = ("cousub", "geoid") if role == "geoid" else ("town_id", "cousub", "geoid")
            known = {system: len(column & self._by_system[system].keys()) for system in order}
            self._systems_by_role[role] = [s for s in order if known[s] == max(known.values())]
        return self._systems_by_role[role]


def is_code(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9]+(\.0+)?", text))


def digits(code: str) -> str:
    """Return a code as a spreadsheet leaves it, without leading zeros."""
    return code.partition(".")[0].lstrip("0")


def placed_rows(
    table: Table, places: Places, report: Report, others: Mapping[str, Place] | None = None
) -> Iterator[tuple[int, Row, Place]]:
    """Yield each row's number, cells and place, leaving out totals, water and other states.

    `others` are names that only this table uses.
    """
    columns = table.place_columns
    finder = _PlaceFinder(table, places, others or {})
    found: dict[tuple[str, ...], Place | None] = {}
    unknown, totals = 0, []
    for number, row in _in_our_state(table, places, report):
        key = tuple(row[at] for at in columns.values())
        if label := total_label(row, key):
            totals.append(f"{number} ({quoted(label)})")
            continue
        if key not in found:
            try:
                found[key] = finder.find(dict(zip(columns, key, strict=True)))
            except InputError as error:
                found[key], unknown = None, unknown + 1
                report.problem(f"{table.at(number)}: {error}")
            if unknown == _MAX_UNKNOWN:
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


def _in_our_state(table: Table, places: Places, report: Report) -> list[tuple[int, Row]]:
    """Return a national table's rows for the dataset's state, and note how many are left out."""
    codes = {alias[:2] for c in places.at_level(COUNTY) for alias in c.aliases if alias.isdigit()}
    if len(codes) != 1 or not places.state.aliases:
        return table.rows  # the dataset is not of one US state
    ours, columns = (places.state.name, *places.state.aliases, *codes), table.place_columns

    @cache
    def other_state(*place_cells: str) -> str:
        states = _states_named(dict(zip(columns, place_cells, strict=True)))
        # A near miss is a slip of the keyboard, and is no reason to leave a row out.
        return next(
            (s for s in states if not nearest(digits(s), ours, 0.8) and not is_total(s)), ""
        )

    states = [other_state(*(row[at] for at in columns.values())) for _, row in table.rows]
    if others := list(filter(None, states)):
        said = f"{len(others):,} {'row' if len(others) == 1 else 'rows'} of other states"
        said += f" ({some(list(dict.fromkeys(others)))})"
        if all(states):
            raise InputError(f"{table.name} has {said}, and none of {places.state.name}.")
        report.note(f"{table.name}: left out {said}.")
    return [row for row, state in zip(table.rows, states, strict=True) if not state]


def _states_named(given: Mapping[str, str]) -> Iterator[str]:
    """Yield each state that a row names: in a column, at the end of a name, or in a code."""
    for role, form in _STATE_IN.items():
        if found := re.fullmatch(form, given.get(role, "")):
            yield next(filter(None, found.groups()))


def total_label(row: Row, place_cells: Sequence[str]) -> str:
    """Return the cell that makes this a row of totals over places, or ""."""
    return next(filter(is_total, place_cells if any(place_cells) else row), "")


@lru_cache(maxsize=4096)
def is_total(text: str) -> bool:
    word = cells.words(text)
    return bool(cells.TOTAL.fullmatch(word)) or word.endswith((" total", " totals", " subtotal"))


class _PlaceFinder:
    """Finds the place of each row in one table."""

    def __init__(self, table: Table, places: Places, others: Mapping[str, Place]) -> None:
        self._table, self._places, self._others = table, places, others
        self._codes = PlaceCodes(table, places)
        self.shared_names: dict[str, list[str]] = defaultdict(list)  # by the level that was taken

    def find(self, given: Mapping[str, str]) -> Place | None:
        """Return the place that a row's cells give, by their roles, or None for water."""
        name = given.get("name") or given.get("area", "")
        code_role = next((role for role in _CODE_ROLES if given.get(role)), None)
        if given.get("cousub") and not digits(given["cousub"]) and given["cousub"].isdigit():
            return None
        if any("not defined" in cells.words(text) for text in given.values()):
            return None
        if code_role and (not name or not given[code_role].isdigit() or code_role == "geoid"):
            return self._by_code_and_name(code_role, given[code_role], name)
        if name and not is_code(name):
            return self._named(name, given)
        if name:
            return self._codes.in_column("name" if "name" in given else "area", name)
        return self._county_or_state(given)

    def _by_code_and_name(self, role: str, code: str, name: str) -> Place | None:
        """Return the place of a code, or else of the name. They must not disagree."""
        if re.fullmatch(r"(\d*US)?\d{5}00000", code):
            return None
        try:
            code = code.removeprefix("US")
            place = (
                self._codes.in_column(role, code)
                if is_code(code)
                else self._places.resolve_town_or_area(code)
            )
        except InputError:
            if not name or is_code(name) or headings.role(name):
                raise
            return self._places.resolve_town_or_area(name)
        named = list(self._places.named(name)) if name else []
        if named and place not in named:
            raise InputError(f"{quoted(code)} is {place.name}, not {quoted(name)}. Correct one.")
        return place

    def _named(self, name: str, given: Mapping[str, str]) -> Place:
        for outer in filter(None, (given.get("county"), given.get("state"))):
            with suppress(InputError):
                return self._places.resolve_town_or_area(f"{name}, {outer}")
        return self._town_or_county(name)

    def _town_or_county(self, name: str) -> Place:
        """Return a name's place. If a town and a county share it, the other rows decide."""
        place = self._places.resolve_town_or_area(name)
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
        """Return the levels of the column's unambiguous names, or None if it is headed "Town"."""
        at = self._table.roles.get("name", self._table.roles.get("area", 0))
        if not _ANY_LEVEL.fullmatch(cells.words(self._table.header[at])):
            return None
        names = set(self._table.cells(at))
        bare = (name for name in names if not cells.words(name).endswith(f" {COUNTY}"))
        kinds = ({p.level for p in self._places.named(name)} & {TOWN, COUNTY} for name in bare)
        return {kind.pop() for kind in kinds if len(kind) == 1}

    def _county_or_state(self, given: Mapping[str, str]) -> Place:
        """Return the place of a row that names no town."""
        county, state = given.get("county") or given.get("county_code"), given.get("state", "")
        if {"name", *_CODE_ROLES} & set(given) or not (county or state):
            raise InputError("The place is empty. Give it on every row.")
        if not county:
            return (
                self._places.state if is_code(state) else self._places.resolve_town_or_area(state)
            )
        if county in self._others:
            return self._others[county]
        if is_code(county):
            is_short = len(digits(county)) <= COUNTY_DIGITS and is_code(state)
            return self._codes.by_geoid(
                state + digits(county).zfill(COUNTY_DIGITS) if is_short else county
            )
        # "Worcester" under County is the county, though a town has that name.
        with_state = [f"{county}, {state}"] if state else []
        for spelling in (f"{COUNTY}:{county}", *with_state):
            with suppress(InputError):
                return self._places.resolve_town_or_area(spelling)
        return self._places.resolve_town_or_area(county)
