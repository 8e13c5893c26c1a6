"""The Schools page's callbacks, and the data behind its cards."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from dash import ALL, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from callbacks.editing import school_edits
from callbacks.editing.school_edits import shown_fall, shown_place
from callbacks.page import (
    VIEW_INPUTS,
    VIEW_STATE,
    ChartData,
    Content,
    Page,
    Run,
    Site,
    new_link,
    require_click,
)
from layouts.components.card import BLANK, Card
from layouts.components.fields import options
from layouts.components.table import data_table
from layouts.figures import schools as figures
from layouts.pages import schools as page
from layouts.view import View, has_school_settings, without_assumptions
from layouts.words import caveats, school_wording
from projection_engine import InputError, project
from projection_engine.dataset.counts import COUNT
from projection_engine.dataset.tables.schools import GRADES, K
from projection_engine.results.export import with_place
from projection_engine.results.provenance import provenance
from projection_engine.scenarios.schools import parse_grades
from projection_engine.schools.enrollment import has_enrollment
from projection_engine.schools.facts import OWN, SchoolFacts, against_seats, change_by_district
from projection_engine.schools.tables import LEFT_OUT


def _facts(run: Run) -> SchoolFacts:
    """Return the shown place's enrollment. Raise InputError if there is none to show."""
    _ = run.result.enrollment
    facts = SchoolFacts(run.result, shown_place(run.view))
    if not len(facts.positions):
        raise InputError(" ".join(school_wording.no_district(run.view.place)))
    return facts


def _baseline(view: View, facts: SchoolFacts) -> SchoolFacts | None:
    """Return the same place with no assumptions, or None if that is what the view shows."""
    if view.is_baseline and not has_school_settings(view.scenario):
        return None
    scenario = without_assumptions(view.scenario).but(name="", schools={})
    return SchoolFacts(project(scenario, view.dataset), facts.place)


def trend(view: View, facts: SchoolFacts) -> pd.DataFrame:
    """Return the counted and projected pupils by fall, with the baseline's if it differs."""
    frame = facts.trend()
    if baseline := _baseline(view, facts):
        frame["baseline_students"] = baseline.trend()["students"]
    return frame


def spans(view: View, facts: SchoolFacts) -> pd.DataFrame:
    """Return a row for each span of grades: its pupils, its peak and trough, and its seats."""
    latest, rows = facts.latest_count, []
    fall = max(shown_fall(view), latest)
    for label, seats in facts.spans.items():
        pupils = facts.pupils(parse_grades(label))
        peak, trough = max(pupils, key=pupils.__getitem__), min(pupils, key=pupils.__getitem__)
        row: dict[str, Any] = {"grades": label, f"counted_in_{latest}": pupils[latest]}
        if fall > latest:
            low, high = facts.span_range(parse_grades(label), fall)
            row |= {f"projected_in_{fall}": pupils[fall], "low_80": low, "high_80": high}
        row |= {"most_pupils": pupils[peak], "most_in": str(peak)}
        row |= {"fewest_pupils": pupils[trough], "fewest_in": str(trough)}
        if seats:
            outlook = school_wording.seats_outlook(against_seats(pupils, seats), max(pupils))
            row |= {"seats": seats, f"empty_in_{fall}": seats - pupils[fall], "outlook": outlook}
        rows.append(row)
    return pd.DataFrame(rows).convert_dtypes()


def changes(run: Run) -> pd.DataFrame:
    """Return each district's change in pupils by the shown fall."""
    frame = change_by_district(run.result.enrollment, shown_fall(run.view))
    frame.attrs["note"] = f"Pupils in K to 12. {LEFT_OUT}"
    return frame


def _file(table: Callable[[View, SchoolFacts], pd.DataFrame], run: Run) -> pd.DataFrame:
    """Name the district and say whose pupils they are, since a file is read without its page."""
    facts = _facts(run)
    frame = with_place(table(run.view, facts), facts.place)
    frame.attrs["note"] = school_wording.coverage(facts, run.view.place)
    return frame


def _kindergarten_file(run: Run) -> pd.DataFrame:
    frame = _file(lambda _, facts: facts.births_and_kindergarten(), run)
    frame.attrs["note"] = (
        f"An average year of each period. {_whose_kindergartens(_facts(run))}{LEFT_OUT}"
    )
    return frame


CHART_DATA: dict[str, ChartData] = {
    page.TREND.name: partial(_file, trend),
    page.KINDERGARTEN.name: _kindergarten_file,
    page.GRADES.name: partial(_file, lambda _, facts: facts.by_grade()),
    page.SPANS.name: partial(_file, spans),
    page.RATIOS.name: partial(_file, lambda _, facts: facts.ratios().round(4)),
    page.MAP.name: changes,
    page.PAST.name: partial(_file, lambda _, facts: facts.past_forecasts()),
}


def _answer(view: View, facts: SchoolFacts) -> Content:
    fall, baseline = shown_fall(view), _baseline(view, facts)
    effect = ""
    if baseline and fall > facts.latest_count:
        effect = school_wording.difference(fall, facts.pupils()[fall], baseline.pupils()[fall])
    headline = school_wording.headline(facts, fall, is_baseline=baseline is None)
    apart = school_wording.against_children(facts, fall)
    return page.ANSWER.content(view, headline, effect=effect, warnings=[apart])


def _trend_card(view: View, facts: SchoolFacts) -> Content:
    table = trend(view, facts)
    note = "Dots are counts. The shaded years are projected."
    if (table["kind"] == COUNT).sum() == 1:
        note += " Earlier counts do not cover the same districts, grades and towns."
    if len(facts.positions) > 1:
        note += " The range is that of one district of this size, and is probably wide for a sum."
    return page.TREND.content(figures.enrollment_trend(table, shown_fall(view)), note=note)


def _whose_kindergartens(facts: SchoolFacts) -> str:
    """Say whose kindergartens the figures are, unless they are simply the place's."""
    if K not in facts.taught:
        return f"{facts.place.name} has no kindergarten, so this shows the districts that feed it. "
    kept, of = len(facts.kindergartens), facts.schools.catchments.taught[facts.positions, K].sum()
    return f"It covers the {kept} of {of} districts with an unbroken record. " if kept < of else ""


def _kindergarten_card(_: View, facts: SchoolFacts) -> Content:
    if not len(facts.kindergartens):
        return page.KINDERGARTEN.content(note="No district here has a kindergarten.")
    chart = figures.births_and_kindergarten(facts.births_and_kindergarten())
    note = "Solid bars are recorded. Hatched bars are wholly or partly projected."
    return page.KINDERGARTEN.content(chart, note=_whose_kindergartens(facts) + note)


def _grades_card(_: View, facts: SchoolFacts) -> Content:
    table, title = facts.by_grade(), f"{page.GRADES.topic}: {facts.place.name}"
    falls = table["year"].astype(str) + table["kind"].eq(COUNT).map({True: " count", False: ""})
    shown = data_table(table.assign(year=falls).drop(columns="kind"), title, {"year": "Fall"})
    note = "Falls not marked as a count are projected. The total leaves out pre-kindergarten (PK)."
    return page.GRADES.content(shown, title, note)


def _spans_card(view: View, facts: SchoolFacts) -> Content:
    note = "The fall in which a span fills is rough: a small error in pupils can move it by years."
    if not facts.is_district:
        note = "Choose a town or a district to set your own spans and seats."
    elif not any(facts.spans.values()):
        note = "Enter a span’s seats to see when they fill or empty."
    headings = {"low_80": "80% range, low", "high_80": "High", "most_in": "In", "fewest_in": "In"}
    return page.SPANS.content(data_table(spans(view, facts), page.SPANS.topic, headings), note=note)


def _ratios_card(view: View, facts: SchoolFacts) -> Content:
    if not facts.is_district:
        return page.RATIOS.content([], note="Choose a town or a district to see its ratios.")
    table, in_use = facts.ratios().round(3), (school_edits.value(view, "base_period"), OWN)
    labels = page.PERIOD_LABELS | {OWN: "Your own ratios"}
    table["base_period"] = [labels[p] + " (in use)" * (p in in_use) for p in table["base_period"]]
    note = (
        f"The named periods use counts to fall {facts.schools.falls[0]} at the latest. Their "
        "ratios fade in later years, and your own hold."
    )
    return page.RATIOS.content(data_table(table, page.RATIOS.topic, decimals=3), note=note)


def _past_card(_: View, facts: SchoolFacts) -> Content:
    table = facts.past_forecasts().astype({"made_in": str})
    if table.empty:
        return page.PAST.content([], note="There are no past forecasts to test here.")
    if facts.is_district:
        table = table.drop(columns="districts")
    headings = {"made_in": "Made in fall", "year": "For fall", "error_percent": "Error, %"}
    note = "A few forecasts say little. The 80% range rests on those of many districts."
    return page.PAST.content(data_table(table, page.PAST.topic, headings, decimals=1), note=note)


def _map_card(run: Run) -> Content:
    view, schools = run.view, run.result.enrollment
    if page.MAP.missing_data(view.dataset):
        return page.MAP.content()
    of_town = schools.districts.of_town[:, GRADES.index(view.grade)].tolist()
    chart = figures.district_map(replace(view, place=shown_place(view)), changes(run), of_town)
    title = f"{page.MAP.topic}, fall {schools.falls[0]} to {shown_fall(view)}"
    note = (
        f"Projected, in all the grades of the district that teaches each town’s grade {view.grade}."
    )
    note = f"{note} {caveats.about_map(view.dataset)}"
    return page.MAP.content(chart, title, note.strip())


def _share_note(view: View, facts: SchoolFacts) -> str:
    """Say which public-school share is in use, and what it applies to."""
    share = "each district’s own"
    if (chosen := view.scenario.schools.get("public_share")) is not None:
        share = f"{100 * chosen:g}%, as you set"
    elif facts.is_district:
        share = f"{facts.schools.own_public_share[facts.positions[0]]:.0%}, the district’s own"
    idle = "" if view.scenario.changes else " This scenario has no such changes."
    return f"The share is {share}. It applies to children whom a change adds or removes.{idle}"


_CARDS: dict[Card, Callable[[View, SchoolFacts], Content]] = {
    page.TREND: _trend_card,
    page.KINDERGARTEN: _kindergarten_card,
    page.GRADES: _grades_card,
    page.SPANS: _spans_card,
    page.RATIOS: _ratios_card,
    page.PAST: _past_card,
}
_CHARTS = (page.TREND, page.KINDERGARTEN)
OUTPUTS = {
    "answer": page.ANSWER.outputs,
    "coverage": Output(page.COVERAGE, "children"),
    "districts": Output(page.DISTRICT, "options"),
    "no_choice": Output(page.CHOOSER, "hidden"),
    "look": Output(page.CARDS, "className"),
    "cards": {c.name: c.chart_outputs if c in _CHARTS else c.table_outputs for c in _CARDS},
    "map": page.MAP.chart_outputs,
    "no_span_form": Output(page.SPAN_FORM, "hidden"),
    "span_buttons": Output(page.SPAN_LIST, "children"),
    "no_ratio_form": Output(page.RATIO_FORM, "hidden"),
    "share": Output(page.SHARE_NOTE, "children"),
    "source": Output(page.SOURCE, "children"),
    # The forms' errors are cleared, since they were about the previous view.
    "problems": {
        name: Output(name, "children")
        for name in (page.SPAN_PROBLEM, page.RATIO_PROBLEM, page.SHARE_PROBLEM)
    },
}


def _without_figures(view: View, headline: str, advice: str) -> Content:
    """Return the page with a headline and advice in place of its cards."""
    return {
        "answer": page.ANSWER.content(view, headline),
        "coverage": advice,
        "districts": [],
        "no_choice": True,
        "look": "cards no-figures",
        "cards": {card.name: card.content(BLANK if card in _CHARTS else []) for card in _CARDS},
        "map": page.MAP.content(),
        "no_span_form": True,
        "span_buttons": [],
        "no_ratio_form": True,
        "share": "",
        "source": "",
        "problems": dict.fromkeys((page.SPAN_PROBLEM, page.RATIO_PROBLEM, page.SHARE_PROBLEM), ""),
    }


def content(run: Run) -> Content:
    """Return the values of the Schools page's `OUTPUTS`."""
    view = run.view
    try:
        _ = run.result.enrollment.pupils
    except InputError as error:
        advice = f"{error} Reset all clears your assumptions, and keeps your spans and seats."
        return _without_figures(view, "Enrollment cannot be projected with these settings.", advice)
    facts = SchoolFacts(run.result, shown_place(view))
    blank = _without_figures(view, *school_wording.no_district(view.place))
    blank |= {"map": _map_card(run), "source": provenance(view.scenario, view.dataset, room=400)}
    if not len(facts.positions):
        return blank | {"look": "cards only-map"}
    districts = {
        district.id: school_wording.district_choice(view.places, view.place, district)
        for district in school_edits.town_districts(view)
    }
    return blank | {
        "answer": _answer(view, facts),
        "coverage": school_wording.coverage(facts, view.place),
        "districts": options(districts),
        "no_choice": len(districts) < 2,
        "look": "cards" if facts.is_district else "cards summed",
        "cards": {card.name: draw(view, facts) for card, draw in _CARDS.items()},
        "no_span_form": not facts.is_district,
        "span_buttons": [page.span_button(label) for label in facts.spans],
        "no_ratio_form": not facts.is_district,
        "share": _share_note(view, facts),
    }


def _register_form(
    site: Site, edit: Callable[..., View], button: str, problem: str, *boxes: str
) -> None:
    """Answer a form's button, or Enter in one of its boxes. `edit` takes the boxes' values."""

    @site.app.callback(
        output=[new_link(), Output(problem, "children", allow_duplicate=True)],
        inputs={"_": [Input(button, "n_clicks"), *(Input(box, "n_submit") for box in boxes)]},
        state={"values": [State(box, "value") for box in boxes], "shown": VIEW_STATE},
        prevent_initial_call=True,
    )
    def submit(_: list[int], values: list[Any], shown: tuple[str, str]) -> tuple[Any, str]:
        require_click()
        try:
            return site.link(edit(site.view(*shown), *values)), ""
        except InputError as error:
            return no_update, str(error)


def register(site: Site) -> None:
    """Add the Schools page's callbacks."""

    @site.app.callback(output=OUTPUTS, inputs=list(VIEW_INPUTS))
    def render(query: str | None, uploads: str | None) -> Content:
        view = site.view(query, uploads)
        if not has_enrollment(view.dataset):
            raise PreventUpdate
        return content(Run.of(view))

    @site.app.callback(
        new_link(),
        Input(page.remove_span_id(ALL), "n_clicks"),
        *VIEW_STATE,
        prevent_initial_call=True,
    )
    def remove_span(_: list[int], query: str | None, uploads: str | None) -> str:
        require_click()
        (label,) = ctx.triggered_id.values()
        return site.link(school_edits.without_span(site.view(query, uploads), label))

    span, ratio = (page.SPAN_GRADES, page.SPAN_SEATS), (page.RATIO_GRADE, page.RATIO)
    _register_form(site, school_edits.with_span, page.SET_SPAN, page.SPAN_PROBLEM, *span)
    _register_form(site, school_edits.with_ratio, page.SET_RATIO, page.RATIO_PROBLEM, *ratio)
    _register_form(
        site, school_edits.with_public_share, page.SET_SHARE, page.SHARE_PROBLEM, page.SHARE
    )


PAGE = Page("schools", page.layout, register, CHART_DATA)
