"""Paints the Share page, and opens a saved or uploaded scenario."""

import base64
from collections.abc import Iterator

from callbacks.components import quoting
from callbacks.page import Outcome, Page, Press, Run
from layouts import links
from layouts.pages import share
from layouts.painting import Stroke
from layouts.view import View
from layouts.words import wording
from projection_engine import InputError, Scenario
from projection_engine.dataset.spelling import slugify
from projection_engine.errors import quoted
from projection_engine.results.measures import MEASURES
from projection_engine.results.provenance import provenance
from projection_engine.results.tables import TABLES
from projection_engine.scenarios.limits import MOST_BYTES


def _lacks(run: Run, table: str) -> Iterator[tuple[str, str]]:
    a_town = run.view.dataset.places.at_level("town")[0]
    for rows, place in (("place", run.view.place), ("towns", a_town)):
        try:
            run.result.table(table, places=[place.id])
        except InputError as error:
            yield rows, str(error) if rows == "place" else "not available"


def paint(run: Run) -> Iterator[Stroke]:
    view = run.view
    yield Stroke(share.HEADLINE, children=f"Share and keep the projection for {view.place.name}")
    yield Stroke(share.SOURCE, children=provenance(run.result.scenario, run.result.dataset))
    yield Stroke(share.CITATION, children=quoting.citation(run))
    yield Stroke(share.LINK, **{"data-copy": f"./{links.query(view)}"})
    name = wording.scenario_name(view.scenario, view.slot)
    yield Stroke(share.SAVE, **{"data-scenario": view.scenario.to_json(), "data-name": name})
    yield Stroke(share.JSON_FILE, href=links.file(view, "scenario.json"))
    yield Stroke(share.WORKBOOK, href=links.file(view, "workbook.xlsx"))
    yield Stroke(share.PRINTABLE, href=f"./printable{links.query(view)}")
    yield Stroke(share.MAP_FILE, href=links.file(view, "map.geojson"))
    level = view.dataset.places.levels[view.level].label
    shown = f"{MEASURES[view.measure].label}, {view.year}. Level: {level}."
    yield Stroke(share.MAP_ABOUT, children=f"The front page’s map. {shown}")
    rows = [
        share.table_row(view, table, quoting.table_label(table), dict(_lacks(run, table)))
        for table in TABLES
    ]
    yield Stroke(share.TABLES, children=rows)


def _with_its_areas(view: View, scenario: Scenario) -> View:
    theirs = view.dataset.places.with_areas(scenario.areas)
    ours = {slugify(name) for name in view.scenario.areas}
    added = {}
    for name, members in scenario.areas.items():
        area = f"area:{slugify(name)}"
        if slugify(name) not in ours:
            added[name] = members
        elif set(view.places.resolve(area).towns) != set(theirs.resolve(area).towns):
            raise InputError(
                f"Its area {quoted(name)} has other towns than your own area of that name. "
                "Rename or delete yours first."
            )
    return view.with_areas({**view.scenario.areas, **added})


def with_opened(view: View, scenario: Scenario) -> View:
    """Beside the open scenarios, so that none is lost. Only an untouched one gives way."""
    view = _with_its_areas(view, scenario)
    new = scenario.but(areas={}).for_dataset(view.dataset)
    scenarios = [each.but(areas={}) for each in view.scenarios]
    if new in scenarios:
        return view.with_scenarios(scenarios, scenarios.index(new))
    if scenarios == [Scenario().for_dataset(view.dataset)]:
        scenarios = []
    return view.with_scenarios([*scenarios, new], len(scenarios))


def _opened(run: Run, scenario: Scenario) -> Outcome:
    view = with_opened(run.view, scenario)
    Run.of(view)  # here, a refusal can name the file
    name = wording.scenario_name(view.scenario, view.slot)
    beside = " Your other scenarios are still open." if view.others else ""
    return Outcome(view, [Stroke(share.OPENED, children=f"Opened “{name}”.{beside}")])


def open_saved(run: Run, press: Press) -> Outcome:
    return _opened(run, Scenario.from_dict(press.argument))


def _content(size: int, encoded: str) -> bytes:
    if size > MOST_BYTES:
        raise InputError(f"It has {size:,} bytes, and a scenario file may have {MOST_BYTES:,}.")
    if not size:
        raise InputError("The file is empty.")
    try:
        return base64.b64decode(encoded, validate=True)
    except ValueError as error:
        raise InputError("It was damaged on the way. Try again.") from error


def open_file(run: Run, press: Press) -> Outcome:
    match press.argument:
        case {"name": str(name), "size": int(size), "base64": str(encoded)}:
            try:
                return _opened(run, Scenario.from_json(_content(size, encoded)))
            except InputError as error:
                raise InputError(f"{quoted(name)} was not opened. {error}") from error
    raise InputError("No file arrived. Reload the page and try again.")


PAGE = Page(
    "share",
    "Share",
    share.layout,
    paint,
    actions={"open_saved": open_saved, "open_file": open_file},
)
