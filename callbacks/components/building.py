"""What if we build: reading the form, and what a scenario's new homes and caps do."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from dash import Input, Output, State, no_update

from callbacks.components import typed
from callbacks.editing import scenario_edits
from callbacks.page import VIEW_STATE, ChartData, Content, Run, Site, new_link, require_click
from layouts.components import building as form
from layouts.figures import lines
from layouts.figures.bars import bars
from layouts.view import View
from layouts.words import caveats
from layouts.words.change_wording import listed
from layouts.words.housing_wording import later_year
from projection_engine import InputError
from projection_engine.dataset.places import TOWN, Place
from projection_engine.results.building import BuildingEffect
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import LEVERS, NEW_HOMES_SHARES

_ADDED = {"population": "residents", "school_age": "school_age", "households": "households"}
_LEGEND = {"residents": "Residents", "school_age": "School age", "households": "Households"}
_MAX_COUNTIES = 5


class Building:
    """The difference that a scenario's new homes and caps make."""

    def __init__(self, run: Run) -> None:
        self.run, self.effect = run, BuildingEffect(run.result)
        self.places = self.effect.places
        self.place = self._subject() if self.places else run.view.place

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

    def elsewhere(self) -> pd.DataFrame:
        year, by_county = later_year(self.run.view), {}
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


CHART_DATA: dict[str, ChartData] = {
    form.ADDED.name: lambda run: Building(run).added(),
    form.ELSEWHERE.name: lambda run: Building(run).elsewhere(),
}
OUTPUTS = {
    "where": Output(form.WHERE, "children"),
    "hidden": Output(form.BUILT_CHARTS, "hidden"),
    "effect": Output(form.BUILT, "children"),
    "added": form.ADDED.chart_outputs,
    "elsewhere": form.ELSEWHERE.chart_outputs,
}


def _choose_a_place(view: View) -> str:
    return view.places.worded("First choose a town or a larger area in Find a place.")


def content(run: Run) -> Content:
    view, building = run.view, Building(run)
    where = _choose_a_place(view) if view.is_state else f"In {view.place.name}"
    if not building.places:
        blank = {"added": form.ADDED.content(), "elsewhere": form.ELSEWHERE.content()}
        return {"where": where, "hidden": True, "effect": "", **blank}
    added, name = building.added(), building.place.name
    now = added[added["year"] == view.year].iloc[0]
    long = added.rename(columns=_LEGEND).melt("year", list(_LEGEND.values()), "what", "population")
    chart = lines.by_year(long, "what", from_zero=True)
    chart["layout"]["xaxis"]["tickvals"] = view.dataset.years
    between = caveats.interpolated(view.dataset, view.year)
    return {
        "where": where,
        "hidden": False,
        "effect": form.built(name, view.year, *now[list(_LEGEND)]),
        "added": form.ADDED.content(
            chart,
            f"The difference it makes to {name}",
            f"An estimate. {between or 'School ages are interpolated.'}",
        ),
        "elsewhere": form.ELSEWHERE.content(
            bars(building.elsewhere(), "elsewhere", {"residents": "Residents"}),
            f"{form.ELSEWHERE.topic}, {later_year(view)}",
            view.places.worded("An estimate, from where each county’s movers come from and go to."),
        ),
    }


def _share(label: str, text: str) -> float:
    """Read a percentage. Refuse one that was probably meant as a fraction."""
    percent = typed.number(f"{label} (%)", text.removesuffix("%"), (0, 100))
    if 0 < percent <= 1 and not text.endswith("%"):
        raise InputError(
            f"{label} is in percent: for {100 * percent:g}%, type {100 * percent:g}. "
            f"If you do mean {percent:g}%, type {percent:g}%."
        )
    return round(percent / 100, 12)


def read_change(view: View, kind: str, boxes: Mapping[str, str | None]) -> Change:
    """Return the change that the form describes, for the chosen place."""
    if view.is_state:
        raise InputError(_choose_a_place(view))
    _, most = LEVERS["new_homes"].value_limits or (0, 0)
    fewest = 0 if kind == form.CAP else 1
    homes = typed.number("The number of homes", boxes.get("homes"), (fewest, most), whole=True)
    first, last = view.dataset.first_change_year, view.dataset.years[-1]
    start = typed.year("From year", boxes.get("from"), (first, last))
    end = typed.year("To year", boxes.get("to"), (first, last))
    if (end or last) <= (start or first):
        raise InputError(f"To year must be later than {start or first}, when the change starts.")

    entries: dict[str, Any] = {"lever": "new_homes", "places": [view.place.id], "from": start}
    if kind == form.CAP:
        return Change.from_dict(entries | {"cap": homes, "to": end})
    for name, share in NEW_HOMES_SHARES.items():
        if text := (boxes.get(name) or "").strip():
            entries[name] = _share(share.label, text)
    return Change.from_dict(entries | {"value": homes, "to": end or last})


def register(site: Site) -> None:
    @site.app.callback(
        Output(form.SHARES, "hidden"), Input(form.KIND, "value"), prevent_initial_call=True
    )
    def hide_shares(kind: str) -> bool:
        return kind == form.CAP

    @site.app.callback(
        output=[
            new_link(),
            Output(form.BOXES["homes"], "value"),
            Output(form.PROBLEM, "children", allow_duplicate=True),
        ],
        inputs={
            "_presses": [
                Input(form.SUBMIT, "n_clicks"),
                *(Input(box, "n_submit") for box in form.BOXES.values()),
            ],
            "kind": State(form.KIND, "value"),
            "boxes": {name: State(box, "value") for name, box in form.BOXES.items()},
            "shown": list(VIEW_STATE),
        },
        prevent_initial_call=True,
    )
    def add(
        _presses: list[int], kind: str, boxes: dict[str, str | None], shown: list[str | None]
    ) -> list[Any]:
        require_click()
        view = site.view(*shown)
        count = len(view.scenario.changes)
        try:
            edited = scenario_edits.with_change(view, count, read_change(view, kind, boxes))
            return [site.link(edited), "", ""]
        except InputError as error:
            return [no_update, no_update, str(error).removeprefix(f"Change {count + 1}: ")]
