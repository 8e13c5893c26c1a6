"""Own areas: a form and a map to make one, and the list of those made."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components import forms
from layouts.components.card import BLANK, aria, section
from layouts.figures.base import CONFIG
from layouts.figures.map import picked_towns
from layouts.view import View
from layouts.words import caveats
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place, Places

NAME, TOWNS = "area-name", "area-towns"  # assets/pages.js knows the first
SAVE, CLEAR = "save-area", "clear-area"
MAP = "area-map"
FORM_TITLE = "area-form-title"
STATUS = "area-status"
HOW_READ, READINGS = "area-how-read", "area-readings"
LIST = "area-list"

# Stores.
EDITING = "area-editing"  # the name of the area that the form holds
TYPED = "area-typed"  # the list of towns, once typing pauses
READ = "area-read"  # that list, and the towns that it names
MESSAGE = "area-message"  # what the last button did

# The buttons under an area.
EDIT, DELETE, KEEP, RESTORE = "edit", "delete", "keep", "restore"

NEW = "Make an area"
UNREADABLE = (
    "The areas that this browser keeps are damaged, or from a newer massproj. They are untouched, "
    "and only the page’s link holds new ones."
)
_NAMED_TOWNS = 12


def button_id(button: Any, name: Any) -> ids.PatternId:
    """Return the id of a button under an area. In hex, any name is safe in an id."""
    return {"area-button": button, "area": name.encode().hex() if isinstance(name, str) else name}


def area_of(button: ids.PatternId) -> str:
    """Return the name of the area that a button's id refers to."""
    return bytes.fromhex(button["area"]).decode()


def none_chosen(places: Places) -> str:
    """Return the form's status while its list is empty."""
    return f"No {places.words.towns} chosen yet."


def _picker(dataset: Dataset) -> list[Any]:
    """Return the map on which a click adds or removes a town."""
    has_map = bool(dataset.outlines)
    blank = picked_towns(View.default(dataset), ()) if has_map else BLANK
    graph = dcc.Graph(id=MAP, figure=blank, config=CONFIG, responsive=True)
    town = dataset.places.words.town
    how = f"Click a {town} to add it, and again to take it out. {caveats.about_map(dataset)}"
    return [
        html.Div(graph, className="chart", hidden=not has_map),
        html.P(how.strip() if has_map else caveats.NO_MAP, className="note"),
    ]


def layout(dataset: Dataset) -> html.Div:
    """Return the Own areas page, as it is before its callbacks fill it in."""
    words = dataset.places.words
    comma_rule = words.fill(
        "A {county} on its own line brings all its {towns}. After a {town} and a comma, it only "
        "says where that {town} is."
    )
    towns = dcc.Textarea(id=TOWNS, value="", rows=6, spellCheck=False)
    readings = [
        html.Span("How your list was read", className="field-label"),
        html.Ul(id=READINGS, tabIndex=0),
    ]
    buttons = [
        html.Button("Save area", id=SAVE, type="button", className="button primary"),
        html.Button("Clear the form", id=CLEAR, type="button", className="button"),
    ]
    form = [
        forms.labeled(f"{words.towns.capitalize()}, one a line or with commas", towns),
        html.P(comma_rule, className="note"),
        forms.labeled("Name of the area", dcc.Input(id=NAME, value="", autoComplete="off")),
        html.Div(none_chosen(dataset.places), id=STATUS, role="status"),
        html.Div(buttons, className="area-tools"),
        html.Div(readings, id=HOW_READ, hidden=True),
    ]
    maker = [html.Div(form, className="area-form"), html.Div(_picker(dataset))]
    about = html.P(
        f"Group {words.towns} into a school district or a hospital’s catchment. This browser keeps "
        "your areas, and Find a place finds them on any page."
    )
    return html.Div(
        [
            html.Div([html.H1(f"Make your own areas out of {words.towns}"), about]),
            html.Section(
                [html.H2(NEW, id=FORM_TITLE), html.Div(maker, className="area-maker")],
                className="card",
            ),
            section("your-areas", "Your areas", html.Div(id=LIST)),
            *(dcc.Store(id=store) for store in (EDITING, TYPED, READ, MESSAGE)),
        ],
        className="report areas",
    )


def town_count(towns: Sequence[Place], places: Places) -> str:
    return f"{len(towns):,} {places.town_word(len(towns))}"


def entry(
    places: Places,
    area: Place,
    towns: Sequence[Place],
    people: str,
    query: str,
    kept: Sequence[str] | None,
) -> html.Li:
    """Return an area's item in the list.

    `query` shows the area, and is empty if the link has no room for it. `kept` are the towns that
    the browser keeps under its name.
    """

    def button(label: str, kind: str) -> html.Button:
        named = aria(label=f"{label}: {area.name}")
        return html.Button(label, id=button_id(kind, area.name), className="button", **named)

    names = ", ".join(town.name for town in towns[:_NAMED_TOWNS])
    more = f" and {len(towns) - _NAMED_TOWNS} more" if len(towns) > _NAMED_TOWNS else ""
    pages = {"See its projection": "", "Profile": "profile"} if query else {}
    tools: list[Any] = [dcc.Link(label, href=f"./{path}{query}") for label, path in pages.items()]
    tools += [button("Edit or rename", EDIT), button("Delete", DELETE)]
    note = "" if query else "The page’s link has no room for another area."
    if kept is None:
        note = "Only this link holds it."
        tools.append(button("Keep in this browser", KEEP))
    elif set(kept) != {town.id for town in towns}:
        note = "This is the link’s version. Saving it replaces the one that this browser keeps."
        tools.append(button("Use this browser’s version", RESTORE))
    return html.Li(
        [
            html.H3(area.name),
            html.P(f"{town_count(towns, places)}: {names}{more}."),
            html.P(people),
            html.P(note, className="note"),
            html.Div(tools, className="area-tools"),
        ]
    )


def listing(entries: Sequence[html.Li], places: Places, *, is_readable: bool) -> list[Any]:
    """Return the list of own areas, with a warning if the browser's cannot be read."""
    warning = html.P("" if is_readable else UNREADABLE, className="warning")
    towns = places.words.towns
    if not entries:
        none = f"None yet. Choose some {towns} above, name them and save."
        return [warning, html.P(none, className="note")]
    after = (
        f"An area’s figures are the sums of its {towns}’. A change that names an area follows its "
        f"edits, and keeps acting on its {towns} if you delete it."
    )
    return [warning, html.Ul(list(entries)), html.P(after, className="note")]
