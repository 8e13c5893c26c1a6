"""What if we build: its starts and its form, and what a scenario's new homes and caps do."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from dash import Input, Output, State, ctx, html, no_update

from callbacks.components import typed
from callbacks.editing import scenario_edits, typed_changes, typed_homes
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
from layouts.words.change_wording import change_in_words, listed
from layouts.words.housing_wording import later_year
from projection_engine import InputError
from projection_engine.dataset.places import TOWN, Place
from projection_engine.housing import starts as starts
from projection_engine.housing.new_homes import RESIDENTS_SOURCE
from projection_engine.results.building import BuildingEffect, rates_per_home
from projection_engine.results.provenance import BEDROOM_WORDS, STRUCTURE_WORDS, TENURE_WORDS
from projection_engine.scenarios.change import Change

_ADDED = {
    "population": "residents",
    "school_age": "school_age",
    "households": "households",
    "pupils": "pupils",
}
_WITH_RANGES = ("population", "school_age", "pupils")
_LEGEND = {"residents": "Residents", "school_age": "School age", "households": "Households"}
_RATES = ["people", "school_age", "pupils"]
_RATE_HEADINGS = {"percent": "% of homes", "pupils": "Public pupils"}
_MAX_COUNTIES = 5
_ABOUT_STARTS = {
    "permits": building_wording.about_permits,
    "pipeline": building_wording.about_pipeline,
    "zoning": building_wording.about_zoning,
}
_TABLE_OF_START = {name: table for table, (_, names) in form.STARTS.items() for name in names}


class Building:
    """The difference that a scenario's new homes and caps make."""

    def __init__(self, run: Run) -> None:
        self.run, self.effect = run, BuildingEffect(run.result)
        self.places = self.effect.places
        self.place = self._subject() if self.places else run.view.place

    @property
    def year(self) -> int:
        """The year in which the last home is built, or the chosen year if that is earlier."""
        view = self.run.view
        ends = [c.end or later_year(view) for c in view.scenario.changes if c.lever == "new_homes"]
        return min(later_year(view), ceil(max(ends, default=later_year(view))))

    def _subject(self) -> Place:
        """Return the towns that build or cap: those in the chosen place, or else all of them."""
        view = self.run.view
        towns = np.unique(np.concatenate([place.towns for place in self.places]))
        inside = np.intersect1d(towns, view.place.towns)
        named = self.places
        if 0 < len(inside) < len(towns):
            every = view.places.at_level(TOWN)
            towns, named = inside, [every[town] for town in inside]
        ids, names = "+".join(p.id for p in named), listed([p.name for p in named])
        return replace(named[0], id=ids, name=names, towns=towns)

    def added(self) -> pd.DataFrame:
        run, place = self.run, self.place
        frame = pd.DataFrame({"place_id": place.id, "place": place.name, "year": run.years})
        for name, column in _ADDED.items():
            frame[column] = self.effect.added(name, place, run.years)
        return frame

    def ranges(self, year: int) -> dict[str, tuple[int, int]]:
        """Return the ranges that the year has, by their columns in `added`."""
        spans = {_ADDED[name]: self.effect.range(name, self.place, year) for name in _WITH_RANGES}
        return {column: span for column, span in spans.items() if span}

    def added_with_ranges(self) -> pd.DataFrame:
        frame = self.added()
        ranges = [self.ranges(year) for year in frame["year"]]
        for column in (_ADDED[name] for name in _WITH_RANGES):
            for at, end in enumerate(("low_80", "high_80")):
                ends = [spans[column][at] if column in spans else None for spans in ranges]
                frame[f"{column}_{end}"] = pd.array(ends, dtype="Int64")
        return frame

    def rates(self) -> pd.DataFrame:
        """Return the residents per home of each change here, and of its kinds if it is alone."""
        view, rows = self.run.view, []
        changes = [
            change
            for change in view.scenario.changes
            if change.builds and (change.total is None or change.names_a_kind)
            if any(view.places.resolve(place).overlaps(self.place) for place in change.places)
        ]
        for change in changes if self.places else [Change("new_homes")]:
            *kinds, mix = rates_per_home(view.dataset, change).to_dict("records")
            if len(changes) > 1:
                rows.append(mix | {"homes": change_in_words(change, view.places)})
                continue
            if len(kinds) > 1:
                rows.append(mix | {"homes": "All these homes"})
            kinds.sort(key=lambda kind: -kind["share"])
            rows += [kind | {"homes": _kind_in_words(kind)} for kind in kinds]
        frame = pd.DataFrame(rows, columns=["homes", "share", *_RATES])
        frame.insert(1, "percent", (100 * frame.pop("share").astype(float)).round(1))
        return frame.round(dict.fromkeys(_RATES, 2))

    def elsewhere(self) -> pd.DataFrame:
        year, by_county = self.year, {}
        for county, people in self.effect.by_county(self.place, year).items():
            is_shared = county.overlaps(self.place)
            by_county[f"Rest of {county.name}" if is_shared else county.name] = people
        rows = sorted(by_county.items(), key=lambda row: -abs(row[1]))
        if smaller := rows[_MAX_COUNTIES:]:
            rows[_MAX_COUNTIES:] = [("Other counties", sum(people for _, people in smaller))]
        rows.append(("Outside the state", self.effect.outside_state(year)))
        frame = pd.DataFrame(rows, columns=["elsewhere", "residents"])
        named = frame.assign(place_id=self.place.id, place=self.place.name, year=year)
        return named[["place_id", "place", "year", *frame]]


def _kind_in_words(kind: Mapping[Any, Any]) -> str:
    structure, tenure = STRUCTURE_WORDS[kind["structure"]], TENURE_WORDS[kind["tenure"]]
    return f"{structure.capitalize()}, {tenure}, {BEDROOM_WORDS[kind['bedrooms']]}"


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
    by = int(typed.number("Built by", year, years, whole=True))
    share = typed_homes.share("The share of the capacity", percent) if name == "zoning" else 1
    earlier = (at for at, table in _starts_in_force(view).items() if table == _TABLE_OF_START[name])
    at = next(earlier, len(view.scenario.changes))
    return scenario_edits.with_change(view, at, start_change(view, name, by, share))


def _is_unusable(view: View, name: str) -> bool:
    try:
        start_change(view, name, view.dataset.years[-1])
    except InputError:
        return True
    return False


def _starts(view: View) -> Content:
    in_force = (view.scenario.changes[at] for at in _starts_in_force(view))
    return {
        "in_force": " ".join(f"Added: {change_in_words(c, view.places)}." for c in in_force),
        "where": f"Ready-made starts for {view.place.name}",
        "about": {
            table: about(view)
            if table in view.dataset.grids
            else f"This dataset has no {table} table."
            for table, about in _ABOUT_STARTS.items()
        },
        "unusable": {name: _is_unusable(view, name) for name in _TABLE_OF_START},
    }


def _effect(building: Building) -> list[html.P]:
    view, place = building.run.view, building.place
    year, changes = building.year, view.scenario.changes
    now = {column: int(building.effect.added(n, place, [year])[0]) for n, column in _ADDED.items()}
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
            view.places.worded("An estimate, from where each county’s movers come from and go to."),
        ),
        "rates": _rates_card(building),
    }


def read_change(view: View, values: typed_changes.Values) -> Change:
    """Return the change that the form describes, for the chosen place."""
    change = typed_changes.change_from({**values, "places": [view.place.id]}, view)
    # The state is on screen until a visitor chooses a place, so one project there is a slip.
    if view.is_state and change.total is None and not change.spread:
        advice = "First choose a town or a larger area in Find a place."
        raise InputError(view.places.worded(advice))
    return change


def _register_starts(site: Site) -> None:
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
            return [no_update, typed.refusal(error)]

    # A refusal was about the view before.
    @site.app.callback(
        Output(form.START_PROBLEM, "children"),
        *VIEW_INPUTS,
        prevent_initial_call=True,
    )
    def clear_refusal(*_: str | None) -> str:
        return ""


def register(site: Site) -> None:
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
            return [no_update, no_update, typed.refusal(error)]
