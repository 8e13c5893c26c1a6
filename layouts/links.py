"""The link format: a view as a query string, and back.

Addresses are relative, so that they hold under any URL prefix.
"""

import base64
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from layouts.view import SCOPES, TABLES, View
from projection_engine import InputError, Scenario
from projection_engine.dataset.model import Dataset
from projection_engine.results.measures import MEASURES

VERSION = "1"
DOWNLOADS = "_download"
OUTLINES = "_outlines"


@dataclass(frozen=True)
class Parameter:
    """How one field of the view is read from a link and written to it."""

    read: Callable[[str, Dataset], Any]
    write: Callable[[Any], str] = str


def _choice(what: str, choices: Callable[[Dataset], Iterable[Any]]) -> Parameter:
    def read(text: str, dataset: Dataset) -> Any:
        known = {str(choice): choice for choice in choices(dataset)}
        if text not in known:
            raise InputError(f'There is no {what} "{text}". Choose from {", ".join(known)}.')
        return known[text]

    return Parameter(read)


def _write_scenario(scenario: Scenario) -> str:
    compact = json.dumps(scenario.to_dict(), separators=(",", ":"))
    return base64.urlsafe_b64encode(compact.encode()).decode().rstrip("=")


def _read_scenario(text: str, dataset: Dataset) -> Scenario:
    try:
        document = json.loads(base64.urlsafe_b64decode(text + "=" * (-len(text) % 4)))
    except (ValueError, RecursionError) as error:
        raise InputError(
            "Its scenario is damaged, perhaps cut short when it was copied."
        ) from error
    return Scenario.from_dict(document)


PARAMETERS = {
    "place": Parameter(lambda text, dataset: dataset.places.resolve(text), lambda place: place.id),
    "year": _choice("year", lambda dataset: dataset.years),
    "level": _choice("map level", lambda dataset: dataset.outlines),
    "measure": _choice("map measure", lambda _: MEASURES),
    "table": _choice("table", lambda _: TABLES),
    "scope": _choice("scope", lambda _: SCOPES),
    "scenario": Parameter(_read_scenario, _write_scenario),
}


def with_parameter(view: View, name: str, text: str) -> View:
    return replace(view, **{name: PARAMETERS[name].read(text, view.dataset)})


def parameter(view: View, name: str) -> str:
    return PARAMETERS[name].write(getattr(view, name))


def read(search: str, dataset: Dataset) -> tuple[View, list[str]]:
    """The view in a query string, and a message for each part that had to be left out."""
    view = View.default(dataset)
    given = dict(parse_qsl(search.removeprefix("?")))
    version = given.get("v", VERSION)
    if version != VERSION:
        return view, [f'It is in link format "{version}", and this site reads format {VERSION}.']
    problems = []
    for name in PARAMETERS:
        if name in given:
            try:
                view = with_parameter(view, name, given[name])
            except InputError as error:
                problems.append(str(error))
    return view, problems


def query(view: View) -> str:
    """The query string of a view, which lists only what differs from the defaults."""
    default = View.default(view.dataset)
    chosen = {
        name: text
        for name in PARAMETERS
        if (text := parameter(view, name)) != parameter(default, name)
    }
    return "?" + urlencode({"v": VERSION, **chosen}, safe=":")


def download(view: View, table: str, *, all_towns: bool = False) -> str:
    return f"{DOWNLOADS}/{'towns' if all_towns else 'place'}/{table}.csv{query(view)}"


def sheet(view: View, name: str) -> str:
    """The download of the numbers behind one card."""
    return f"{DOWNLOADS}/{name}.csv{query(view)}"


def outline(dataset: Dataset, level: str) -> str:
    # The fingerprint lets browsers keep the file until the dataset changes.
    return f"{OUTLINES}/{level}.json?{dataset.fingerprint}"
