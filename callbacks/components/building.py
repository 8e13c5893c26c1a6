"""The callbacks of "What if we build": its ready-made starts, its form and its cards."""

from collections.abc import Sequence
from typing import Any

from dash import Input, Output, State, ctx, html, no_update

from callbacks.chart_data import building as data
from callbacks.chart_data.building import Building
from callbacks.editing import parsing, scenario_edits, typed_changes
from callbacks.page import (
    VIEW_INPUTS,
    VIEW_STATE,
    ChartData,
    Content,
    Run,
    Site,
    new_link,
    require_click,
)
from layouts.components import building as form
from layouts.components import forms
from layouts.components.table import data_table
from layouts.figures import lines
from layouts.figures.bars import bars
from layouts.view import View
from layouts.words import building_wording, caveats
from layouts.words.change_wording import change_in_words
from projection_engine import InputError
from projection_engine.housing import starts as starts
from projection_engine.housing.new_homes import RESIDENTS_SOURCE
from projection_engine.scenarios.change import Change

_LEGEND = {"residents": "Residents", "school_age": "School age", "households": "Households"}
_RATE_HEADINGS = {"percent": "% of homes", "pupils": "Public pupils"}
_ABOUT_STARTS = {
    "permits": building_wording.about_permits,
    "pipeline": building_wording.about_pipeline,
    "zoning": building_wording.about_zoning,
}
_TABLE_OF_START = {name: table for table, (_, names) in form.STARTS.items() for name in names}


CHART_DATA: dict[str, ChartData] = {
    form.ADDED.name: lambda run: Building(run).added_with_ranges(),
    form.ELSEWHERE.name: lambda run: Building(run).elsewhere(),
    form.RATES.name: lambda run: Building(run).rates(),
}
OUTPUTS = {
    "where": Output(form.WHERE, "children"),
    "about": {table: Output(form.about_id(table), "children") for table in form.STARTS},
    "in_force": Output(form.STARTS_IN_FORCE, "children"),
    "unusable": {name: Output(form.start_id(name), "disabled") for name in _TABLE_OF_START},
    "hidden": Output(form.BUILT_CHARTS, "hidden"),
    "effect": Output(form.BUILT, "children"),
    "added": form.ADDED.chart_outputs,
    "elsewhere": form.ELSEWHERE.chart_outputs,
    "rates": form.RATES.table_outputs | {"hidden": Output(form.RATES.name, "hidden")},
}


def start_change(view: View, name: str, by: int, share: float = 1) -> Change:
    """Return a ready-made start for the chosen place. `name` is the `spread` that it gives."""
    dataset, place = view.dataset, view.place
    if name == "permits":
        return starts.at_permit_pace(dataset, place, by)
    if name == "zoning":
        return starts.build_zoning(dataset, place, by, share)
    return starts.build_pipeline(dataset, place, by, committed_only=name == "committed")


def _starts_in_force(view: View) -> dict[int, str]:
    """Return the table behind each of the chosen place's starts, by the change's position."""
    return {
        at: _TABLE_OF_START[change.spread]
        for at, change in enumerate(view.scenario.changes)
        if change.spread and change.spread in _TABLE_OF_START
        if [view.places.resolve(place) for place in change.places] == [view.place]
    }


def with_start(view: View, name: str, year: str | None, percent: str | None) -> View:
    """Add a start. It replaces the place's earlier one of its kind, whose homes it would repeat."""
    years = (view.dataset.first_change_year + 1, view.dataset.years[-1])
    by = int(parsing.number("Built by", year, years, whole=True))
    share = (
        typed_changes.parse_share("The share of the capacity", percent) if name == "zoning" else 1
    )
    earlier = (at for at, table in _starts_in_force(view).items() if table == _TABLE_OF_START[name])
    at = next(earlier, len(view.scenario.changes))
    return scenario_edits.with_change(view, at, start_change(view, name, by, share))


def _is_unusable(view: View, name: str) -> bool:
    """Return whether a start cannot be used in the chosen place."""
    try:
        start_change(view, name, view.dataset.years[-1])
    except InputError:
        return True
    return False


def _starts(view: View) -> Content:
    """Return each start's description, and which starts are in use or unusable."""
    in_force = (view.scenario.changes[at] for at in _starts_in_force(view))
    return {
        "in_force": " ".join(f"Added: {change_in_words(c, view.places)}." for c in in_force),
        "where": f"Ready-made building plans for {view.place.name}",
        "about": {
            table: about(view)
            if table in view.dataset.grids
            else f"This dataset has no {table} table."
            for table, about in _ABOUT_STARTS.items()
        },
        "unusable": {name: _is_unusable(view, name) for name in _TABLE_OF_START},
    }


def _effect(building: Building) -> list[html.P]:
    """Return the sentence on what building adds, and its cautions."""
    view, place = building.run.view, building.place
    year, changes = building.year, view.scenario.changes
    now = {
        column: int(building.effect.added(n, place, [year])[0])
        for n, column in data.ADDED_COLUMNS.items()
    }
    ranges = building.ranges(year)
    has_total = any(change.builds and change.total is not None for change in changes)
    cautions = [
        building_wording.RANGES * bool(ranges),
        building_wording.ZONING * any(c.spread == "zoning" for c in changes),
        building_wording.TOTAL * has_total,
        building_wording.WITHIN * (len(place.towns) > 1),
        building_wording.NET_CHANGE,
    ]
    return [
        html.P(building_wording.built(place.name, year, now, ranges)),
        html.P(" ".join(filter(None, cautions))),
    ]


def _rates_card(building: Building) -> Content:
    if (rates := building.rates()).empty:
        return form.RATES.content("") | {"hidden": True}
    table = data_table(rates, form.RATES.topic, _RATE_HEADINGS, decimals=1)
    note = f"Estimates for an occupied new home. Source: {RESIDENTS_SOURCE}."
    return form.RATES.content(table, note=note) | {"hidden": False}


def content(run: Run) -> Content:
    """Return the starts, and the cards on the effect if the scenario builds or caps homes."""
    view, building = run.view, Building(run)
    if not building.places:
        blank = {"added": form.ADDED.content(), "elsewhere": form.ELSEWHERE.content()}
        rates = form.RATES.content("") | {"hidden": True}
        return {**_starts(view), "hidden": True, "effect": "", "rates": rates, **blank}
    added = building.added()
    long = added.rename(columns=_LEGEND).melt("year", list(_LEGEND.values()), "what", "population")
    chart = lines.by_year(long, "what", from_zero=True)
    chart["layout"]["xaxis"]["tickvals"] = view.dataset.years
    between = caveats.interpolated(view.dataset, building.year)
    return {
        **_starts(view),
        "hidden": False,
        "effect": _effect(building),
        "added": form.ADDED.content(
            chart,
            f"The difference it makes to {building.place.name}",
            f"An estimate. {between or 'School ages are interpolated.'}",
        ),
        "elsewhere": form.ELSEWHERE.content(
            bars(building.elsewhere(), "elsewhere", {"residents": "Residents"}),
            f"{form.ELSEWHERE.topic}, {building.year}",
            f"An estimate, from where each {view.places.words.county}’s movers come from and go "
            "to.",
        ),
        "rates": _rates_card(building),
    }


def read_change(view: View, values: typed_changes.Values) -> Change:
    """Return the change that the form describes, for the chosen place."""
    change = typed_changes.change_from({**values, "places": [view.place.id]}, view)
    # The state is on screen until a visitor chooses a place, so it is probably not meant.
    if view.is_state and change.total is None and not change.spread:
        town = view.places.words.town
        raise InputError(f"First choose a {town} or a larger area in Find a place.")
    return change


def _register_starts(site: Site) -> None:
    """Add the callbacks of the ready-made starts."""

    @site.app.callback(
        output=[new_link(), Output(form.START_PROBLEM, "children", allow_duplicate=True)],
        inputs={
            "_presses": [Input(form.start_id(name), "n_clicks") for name in _TABLE_OF_START],
            "year": State(form.START_YEAR, "value"),
            "percent": State(form.START_SHARE, "value"),
            "shown": list(VIEW_STATE),
        },
        prevent_initial_call=True,
    )
    def add_start(
        _presses: list[int], year: str | None, percent: str | None, shown: Sequence[str | None]
    ) -> list[Any]:
        require_click()
        name = next(name for name in _TABLE_OF_START if form.start_id(name) == ctx.triggered_id)
        try:
            return [site.link(with_start(site.view(*shown), name, year, percent)), ""]
        except InputError as error:
            return [no_update, parsing.error_message(error)]

    # Clear the error, which was about the previous view.
    @site.app.callback(
        Output(form.START_PROBLEM, "children"),
        *VIEW_INPUTS,
        prevent_initial_call=True,
    )
    def clear_refusal(*_: str | None) -> str:
        return ""


def register(site: Site) -> None:
    """Add the callbacks of the starts and of the form."""
    _register_starts(site)

    @site.app.callback(
        Output(form.field_id(forms.HOME_FIELDS), "hidden"),
        Output(f"{form.field_id('multifamily_share')}-field", "hidden"),
        Output(f"{form.field_id('to')}-label", "children"),
        Output(form.HINT, "children"),
        Input(form.field_id("kind"), "value"),
        Input(form.field_id("structure"), "value"),
        prevent_initial_call=True,
    )
    def show_fields(kind: str, structure: str) -> tuple[bool, bool, str, str]:
        asked, end = typed_changes.fields_of(kind, structure), typed_changes.end_label(kind)
        return (
            "structure" not in asked,
            "multifamily_share" not in asked,
            end,
            forms.HOME_HINTS[kind],
        )

    @site.app.callback(
        output=[
            new_link(),
            Output(form.field_id("amount"), "value"),
            Output(form.PROBLEM, "children", allow_duplicate=True),
        ],
        inputs={
            "_presses": [
                Input(form.SUBMIT, "n_clicks"),
                *(Input(form.field_id(name), "n_submit") for name in form.TEXTS),
            ],
            "values": {name: State(form.field_id(name), "value") for name in form.FIELDS},
            "shown": list(VIEW_STATE),
        },
        prevent_initial_call=True,
    )
    def add(
        _presses: list[int], values: typed_changes.Values, shown: Sequence[str | None]
    ) -> list[Any]:
        require_click()
        view = site.view(*shown)
        try:
            change = read_change(view, values)
            edited = scenario_edits.with_change(view, len(view.scenario.changes), change)
            return [site.link(edited), "", ""]
        except InputError as error:
            return [no_update, no_update, parsing.error_message(error)]
