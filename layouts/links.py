"""Write a view as a link, and read it back.

Addresses are relative, so that they hold under any URL prefix.
"""

import base64
import json
import re
import zlib
from collections.abc import Callable, Iterable
from dataclasses import astuple, dataclass, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from layouts.view import (
    BASES,
    MAP_GRADES,
    MAX_COMPARED_PLACES,
    MAX_SCENARIOS,
    RANKINGS,
    SCOPES,
    Series,
    View,
    map_measures,
    tables_of,
)
from projection_engine import InputError, Scenario
from projection_engine.dataset.ages import parse_band
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import COUNTY, STATE, Place
from projection_engine.errors import quoted
from projection_engine.methods import METHODS
from projection_engine.population.interpolation import checked_year
from projection_engine.scenarios.change import MAX_BYTES, checked_name
from projection_engine.scenarios.housing import Span, span_of

VERSION = "1"
DOWNLOADS = "_download"
OUTLINES = "_outlines"
API = "api/v1"
MAX_LENGTH = 16_000  # characters in a query string
_PACKED = ("scenario", "others", "series")  # written last, so that a link starts readably


def pack(document: object) -> str:
    """Return a JSON document compressed into text that is safe in a URL."""
    compact = json.dumps(document, separators=(",", ":")).encode()
    return base64.urlsafe_b64encode(zlib.compress(compact, 9)).decode().rstrip("=")


def unpack(text: str, what: str) -> object:
    """Return the document that `pack` wrote. `what` names it in an error."""
    damaged = InputError(f"Its {what} is damaged, perhaps cut short when it was copied.")
    reader = zlib.decompressobj()
    try:
        compact = reader.decompress(base64.urlsafe_b64decode(text + "==="), MAX_BYTES)
        document = json.loads(compact) if reader.eof else None
    except (ValueError, zlib.error, RecursionError) as error:
        raise damaged from error
    if reader.unconsumed_tail:
        raise InputError(f"Its {what} unpacks to more than {MAX_BYTES:,} bytes.")
    if not reader.eof:
        raise damaged
    return document


@dataclass(frozen=True)
class Parameter:
    """How one field of the view is read from a link and written to it."""

    read: Callable[[str, View], Any]
    write: Callable[[Any], str] = str


def _choice(what: str, choices: Callable[[View], Iterable[Any]]) -> Parameter:
    """Return a parameter whose value must be one of a view's `choices`."""

    def read(text: str, view: View) -> Any:
        known = {str(choice): choice for choice in choices(view)}
        if text not in known:
            raise InputError(f"There is no {what} {quoted(text)}. Choose from {', '.join(known)}.")
        return known[text]

    return Parameter(read)


def _read_scenario(text: str, view: View) -> Scenario:
    scenario = Scenario.from_dict(unpack(text, "scenario"))
    view.dataset.places.with_areas(scenario.areas)  # refuses an area with an unknown town
    return scenario


def _read_others(text: str, _: View) -> tuple[Scenario, ...]:
    documents = unpack(text, "list of scenarios")
    if not isinstance(documents, list) or len(documents) >= MAX_SCENARIOS:
        raise InputError(f"It may compare {MAX_SCENARIOS} scenarios at most.")
    return tuple(Scenario.from_dict(document).but(areas={}) for document in documents)


def _read_year(text: str, view: View) -> int:
    return checked_year(view.dataset, int(text) if text.isdecimal() and len(text) < 9 else text)


def _read_span(text: str, view: View) -> Span:
    if not (years := re.fullmatch(r"(\d{4})-(\d{4})", text)):
        raise InputError(f"Write a span as two years with a hyphen between, not {quoted(text)}.")
    return span_of(view.dataset, int(years[1]), int(years[2]))


def _read_compared(text: str, view: View) -> tuple[Place, ...]:
    ids = list(dict.fromkeys(filter(None, text.split(","))))
    if len(ids) > MAX_COMPARED_PLACES:
        raise InputError(f"{MAX_COMPARED_PLACES} places can be compared at once.")
    return tuple(map(view.places.resolve, ids))


def _read_series(text: str, _: View) -> Series:
    match unpack(text, "pasted projection"):
        case [str(name), str(place), list(rows)] if rows and all(
            isinstance(row, list) and [type(cell) for cell in row] == [int, int] for row in rows
        ):
            return Series(checked_name("Its name", name), place, tuple(map(tuple, rows)))
    raise InputError("Its pasted projection is not a name, a place and totals by year.")


# In the order read: a place may be one of the scenario's areas.
PARAMETERS = {
    "scenario": Parameter(_read_scenario, lambda scenario: pack(scenario.to_dict())),
    "others": Parameter(_read_others, lambda others: pack([other.to_dict() for other in others])),
    "slot": _choice("open scenario", lambda view: range(len(view.others) + 1)),
    "place": Parameter(lambda text, view: view.places.resolve(text), lambda place: place.id),
    "district": Parameter(lambda text, view: view.places.district(text).id),
    "fall": _choice("fall", lambda view: view.falls[1:]),
    "grade": _choice("grade to map", lambda _: MAP_GRADES),
    "year": Parameter(_read_year),
    "span": Parameter(_read_span, lambda span: "-".join(map(str, span or ()))),
    "period": _choice("period", lambda view: [0, *view.dataset.years[1:]]),
    "ages": Parameter(lambda text, view: parse_band(text, view.dataset.ages), lambda b: b.text),
    "level": _choice("map level", lambda view: view.dataset.outlines),
    "zoom": _choice(
        "place to zoom to",
        lambda view: [STATE, *(county.id for county in view.dataset.places.at_level(COUNTY))],
    ),
    "measure": _choice("map measure", lambda view: map_measures(view.dataset)),
    "table": _choice("table", lambda view: tables_of(view.dataset)),
    "scope": _choice("scope", lambda _: SCOPES),
    "compared": Parameter(_read_compared, lambda places: ",".join(p.id for p in places)),
    "basis": _choice("basis", lambda _: BASES),
    "rank": _choice("ranking", lambda _: RANKINGS),
    "scored": _choice("method", lambda _: METHODS),
    "series": Parameter(_read_series, lambda series: pack(astuple(series)) if series else ""),
}


def with_parameter(view: View, name: str, text: object) -> View:
    """Return the view with one parameter set from its text in a link."""
    return replace(view, **{name: PARAMETERS[name].read(str(text), view)})


def parameter(view: View, name: str) -> str:
    """Return one of the view's parameters as a link writes it."""
    return PARAMETERS[name].write(getattr(view, name))


def _other_version(version: str) -> str:
    newer = ", from a newer massproj" if version.isdecimal() and version > VERSION else ""
    return f"It is in link format {quoted(version)}{newer}, and this site reads format {VERSION}."


def read(search: str, dataset: Dataset) -> tuple[View, list[str]]:
    """Parse a query string. Return its view, and a message for each part that was left out."""
    view = View.default(dataset)
    if len(search) > MAX_LENGTH:
        return view, [f"It has {len(search):,} characters, and a link may have {MAX_LENGTH:,}."]
    given = dict(parse_qsl(search.removeprefix("?"), keep_blank_values=True))
    version = given.get("v", VERSION)
    if version != VERSION:
        return view, [_other_version(version)]
    last = search.rpartition("&")[2]
    is_cut = last not in ("", *PARAMETERS) and any(name.startswith(last) for name in PARAMETERS)
    problems = ["Its end is missing, perhaps cut off when it was copied."] if is_cut else []
    for name in PARAMETERS:
        if name in given:
            try:
                view = with_parameter(view, name, given[name])
            except InputError as error:
                problems.append(str(error))
    return view, problems


def query(view: View) -> str:
    """Return a view's query string, which lists only what differs from the defaults."""
    default = View.default(view.dataset)
    chosen = {
        name: parameter(view, name)
        for name in sorted(PARAMETERS, key=lambda name: name in _PACKED)
        if getattr(view, name) != getattr(default, name)
    }
    return "?" + urlencode({"v": VERSION, **chosen}, safe=":,")


def checked_query(view: View) -> str:
    """Return a view's query string. Raise InputError if it is too long to open again."""
    text = query(view)
    if len(text) > MAX_LENGTH:
        raise InputError(
            f"The page’s link would have {len(text):,} characters, and may have {MAX_LENGTH:,}. "
            "Close a scenario, or remove some changes or areas."
        )
    return text


def file(view: View, name: str) -> str:
    """Return the address of a download for this view."""
    upload = f"&upload={view.dataset.fingerprint}" if view.dataset.uploads else ""
    return f"{DOWNLOADS}/{name}{query(view)}{upload}"


def api(view: View, table: str) -> str:
    """Return the API address of a table for this view's place and scenario."""
    arguments = {"place": view.place.id}
    if view.year not in view.dataset.years and (years := view.table_years(table)):
        arguments["years"] = ",".join(map(str, years))
    if view.scenario != Scenario():
        arguments["scenario"] = parameter(view, "scenario")
    return f"{API}/{table}.csv?{urlencode(arguments, safe=':,')}"


def download(view: View, table: str, *, all_towns: bool = False) -> str:
    """Return the address of an engine table's CSV, for the chosen place or all towns."""
    return file(view, f"{'towns' if all_towns else 'place'}/{table}.csv")


def card_csv(view: View, name: str) -> str:
    """Return the address of the CSV behind one card."""
    return file(view, f"{name}.csv")


def outline(dataset: Dataset, level: str) -> str:
    """Return the address of one level's map outlines."""
    # The fingerprint lets browsers keep the file until the dataset changes.
    return f"{OUTLINES}/{level}.json?{dataset.fingerprint}"
