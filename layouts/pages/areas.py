"""Own areas: a form and a map to make one, and the list of those made."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components import answer
from layouts.components.buttons import action_button
from layouts.figures.base import CONFIG
from layouts.figures.town_maps import picked_towns
from layouts.view import View
from layouts.words import caveats
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place, Places

# assets/areas.js knows the map's id, the list's and the preview's name.
NAME, TOWNS, EDITING = "area-name", "area-towns", "area-editing"
MAP = "area-map"
FORM_TITLE = "area-form-title"
STATUS = "area-status"
LIST = "area-list"
NEW = "Make an area"
NO_TOWNS = "No towns chosen yet."
_NAMED_TOWNS = 12


def _labeled(label: str, control: Any) -> html.Label:
    return html.Label([html.Span(label, className="field-label"), control])


def _picker(dataset: Dataset) -> list[Any]:
    if not dataset.outlines:
        return [html.P(caveats.NO_MAP, className="note")]
    blank = picked_towns(View.default(dataset), ())
    graph = dcc.Graph(id=MAP, figure=blank, config=CONFIG, responsive=True)
    how = f"Click a town to add it, and again to take it out. {caveats.about_map(dataset)}"
    return [html.Div(graph, className="chart"), html.P(how.strip(), className="note")]


def layout(dataset: Dataset) -> html.Div:
    form = html.Div(
        [
            _labeled("Name of the area", dcc.Input(id=ids.form_field(NAME), autoComplete="off")),
            _labeled(
                "Towns, one a line or with commas. A county brings all its towns.",
                dcc.Textarea(id=ids.form_field(TOWNS), rows=8, spellCheck=False),
            ),
            html.Div(dcc.Input(id=ids.form_field(EDITING)), hidden=True),
            html.Div(NO_TOWNS, id=STATUS, role="status"),
            html.Div(
                [
                    action_button("Save area", "save_area", className="button primary"),
                    action_button("Clear the form", "clear_area"),
                ],
                className="form-row",
            ),
        ],
        className="area-form",
    )
    picker = html.Div(_picker(dataset), className="area-picker")
    about = html.P(
        "Group towns into a school district or a hospital’s catchment, then use it wherever a "
        "place goes. Its figures are the sums of its towns’. The page’s link holds your areas."
    )
    maker = [html.H2(NEW, id=FORM_TITLE), html.Div([form, picker], className="area-maker")]
    return html.Div(
        [
            html.Div([answer.headline(), about]),
            html.Section(maker, className="card"),
            html.Section([html.H2("Your areas"), html.Div(id=LIST)], className="card"),
        ],
        className="report areas",
    )


def town_count(towns: Sequence[Place], places: Places) -> str:
    return places.worded(f"{len(towns):,} {'town' if len(towns) == 1 else 'towns'}")


def entry(
    places: Places, area: Place, towns: Sequence[Place], people: str, links: Mapping[str, str]
) -> html.Li:
    def named(label: str) -> dict[str, Any]:
        return {"aria-label": f"{label} {area.name}"}

    names = ", ".join(town.name for town in towns[:_NAMED_TOWNS])
    more = f" and {len(towns) - _NAMED_TOWNS} more" if len(towns) > _NAMED_TOWNS else ""
    tools = [
        *(dcc.Link(label, href=href) for label, href in links.items()),
        action_button("Edit or rename", "edit_area", area.name, **named("Edit or rename")),
        action_button("Delete", "delete_area", area.name, **named("Delete")),
    ]
    return html.Li(
        [
            html.H3(area.name),
            html.P(f"{town_count(towns, places)}: {names}{more}."),
            html.P(people),
            html.Div(tools, className="area-tools"),
        ]
    )


def listing(entries: Sequence[html.Li]) -> list[Any]:
    if not entries:
        return [html.P("None yet. Name one above, choose its towns and save it.", className="note")]
    after = (
        "A change that names an area follows its new name and towns. If you delete the area, the "
        "change keeps acting on its towns. Your browser’s Back button brings the area back."
    )
    return [html.Ul(list(entries)), html.P(after, className="note")]
