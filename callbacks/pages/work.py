"""The Work and aging page's callback, which draws its answer and its cards."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
from dash import Output, State, html

from callbacks.chart_data import work as data
from callbacks.components import place_map
from callbacks.page import VIEW_INPUTS, ChartData, Content, Page, Run, Site, skip_unchanged
from layouts.components.answer import fact
from layouts.components.card import Card
from layouts.components.table import grid
from layouts.figures import work as figures
from layouts.figures.bars import bars
from layouts.pages import work as page
from layouts.view import has_labor_force, has_living_alone, work_measures
from layouts.words import caveats, wording, work_wording
from layouts.words.work_wording import compared_years
from projection_engine import InputError
from projection_engine.dataset.ages import AgeBand
from projection_engine.population.ranges import has_ranges, range_of
from projection_engine.results.measures import MEASURES, measure

_SHADED = "The shaded years are projected."


def _download(card: Card, chart_data: ChartData, run: Run) -> pd.DataFrame:
    """Add a note on what the figures are, since a file is read without its page."""
    dataset = run.view.dataset
    if card in _CARDS and not page.can_show(card, dataset):
        raise InputError(f"This dataset has no figures for “{card.topic}”.")
    frame = chart_data(run)
    between = caveats.interpolated(dataset, run.view.year)
    frame.attrs["note"] = f"{work_wording.about_estimates(dataset)} {between}".strip()
    return frame


def _now_and_chosen(run: Run, name: str) -> list[int]:
    years = [run.view.dataset.first_change_year, run.view.year]
    return [int(value) for value in measure(run.result, name, [run.view.place], years)[0]]


def answer(run: Run) -> dict[str, str]:
    """Return the leading sentences, for this page and for the printed one."""
    view, dataset = run.view, run.view.dataset
    band = AgeBand(75 if "aged_75_plus" in work_measures(dataset) else 65)
    people = _now_and_chosen(run, f"aged_{band.low}_plus")
    span = range_of(run.result, view.place, view.year, band)
    older, alone = work_wording.older_adults(view, band, people[0], people[1], span), ""
    if has_living_alone(dataset):
        counts = _now_and_chosen(run, f"alone_{band.low}_plus")
        alone = work_wording.living_alone(view, band.low, *counts)
    if not has_labor_force(dataset):
        return {"headline": older, "older": alone, "effect": ""}
    now, chosen = _now_and_chosen(run, "labor_force")
    baseline = run.baseline.labor_force.count(view.place, view.year)
    return {
        "headline": work_wording.headline(view, now, chosen),
        "older": f"{older} {alone}".strip(),
        "effect": "" if view.is_baseline else work_wording.difference(view, chosen, baseline),
    }


def older_facts(run: Run) -> list[Any]:
    """Return each band of older adults in the chosen year, with its range if there is one."""
    view, facts = run.view, []
    for band in data.older_bands(run):
        people = wording.rounded(run.result.count(view.place, view.year, band))
        span = range_of(run.result, view.place, view.year, band)
        context = "no range"
        if span and span[0] != span[1]:
            context = f"80% range: {wording.rounded(span[0])} to {wording.rounded(span[1])}"
        facts.append(fact(f"Aged {band.label} in {view.year}", people, context))
    return facts


def _line_card(name: str, card: Card, run: Run) -> Content:
    chart = figures.against_baseline(data.over_time(name, run), name, run.view.dataset)
    return card.content(chart, note=_SHADED)


def _bars_card(note: str, card: Card, run: Run) -> Content:
    table = _DATA[card](run)
    years = dict(zip(table.columns[1:], map(str, compared_years(run.view)), strict=True))
    return card.content(bars(table, "group", years), note=note)


def _flows_card(card: Card, run: Run) -> Content:
    note = "Net figures for each period. “Other change” is mostly moves and deaths."
    return card.content(figures.flows(data.flows(run)), note=note)


def _causes_card(card: Card, run: Run) -> Content:
    start, end = compared_years(run.view)
    chart = bars(data.causes(run), "cause", {"people": "People"})
    return card.content(chart, f"{card.topic}, {start} to {end}", "The parts add up to the total.")


def _older_card(card: Card, run: Run) -> Content:
    dataset = run.view.dataset
    chart = figures.groups_over_time(data.older_adults(run), "age", dataset)
    bands = " The bands are 80% ranges." if has_ranges(dataset) else ""
    return card.content(chart, note=f"{_SHADED}{bands}")


def _map_card(run: Run) -> Content:
    return place_map.content(data.with_map_measure(run), page.MAP)


def _ranking_card(run: Run) -> Content:
    shown, table = MEASURES[run.view.work_measure], data.ranking(run)
    column = table.columns[list(table).index("year") + 1]
    headings = {column: f"{shown.label}{' (%)' * (shown.unit == '%')}"}
    body = grid(table[["rank", "place", column]], headings, decimals=shown.decimals)
    note = "Small places’ figures rest on few people. A place with too few is left out."
    return page.RANKING.content(
        html.Div(body, className="grid"), f"Ranked: {work_wording.map_title(run.view, shown)}", note
    )


_LINES = {
    page.TREND: "labor_force",
    page.WORKERS: "workers_per_65_plus",
    page.CARE: "caregiver_ratio",
}
_DATA: dict[Card, ChartData] = {
    **{card: partial(data.over_time, name) for card, name in _LINES.items()},
    page.AGES: data.workers_by_age,
    page.FLOWS: data.flows,
    page.CAUSES: data.causes,
    page.OLDER: data.older_adults,
    page.ALONE: data.living_alone,
    page.QUARTERS: data.group_quarters,
    page.MAP: data.map_values,
    page.RANKING: data.ranking,
}
_CARDS: dict[Card, Callable[[Card, Run], Content]] = {
    **{card: partial(_line_card, name) for card, name in _LINES.items()},
    page.AGES: partial(_bars_card, "Residents who work or look for work."),
    page.FLOWS: _flows_card,
    page.CAUSES: _causes_card,
    page.OLDER: _older_card,
    page.ALONE: partial(_bars_card, "People in group quarters do not count as living alone."),
    page.QUARTERS: partial(
        _bars_card, "Mostly nursing homes. The ages are modeled from a total, not counted."
    ),
}
CHART_DATA: dict[str, ChartData] = {
    card.name: partial(_download, card, chart_data) for card, chart_data in _DATA.items()
}
OUTPUTS = {
    "answer": page.ANSWER.outputs,
    "older": Output(page.OLDER_ANSWER, "children"),
    "facts": Output(page.OLDER_FACTS, "children"),
    "cards": {card.name: card.chart_outputs for card in _CARDS},
    "map": page.MAP.chart_outputs,
    "ranking": page.RANKING.table_outputs,
}


def content(run: Run) -> Content:
    """Return the values of the Work and aging page's `OUTPUTS`."""
    view, text = run.view, answer(run)
    between = caveats.interpolated(view.dataset, view.year)
    return {
        "answer": page.ANSWER.content(view, text["headline"], effect=text["effect"]),
        "older": f"{text['older']} {between}".strip(),
        "facts": older_facts(run),
        "cards": {
            card.name: draw(card, run) if page.can_show(card, view.dataset) else card.content()
            for card, draw in _CARDS.items()
        },
        "map": _map_card(run),
        "ranking": _ranking_card(run),
    }


def register(site: Site) -> None:
    """Add the Work and aging page's callbacks."""

    @site.app.callback(
        output=(OUTPUTS, Output(page.CHECKSUMS, "data")),
        inputs=[*VIEW_INPUTS, State(page.CHECKSUMS, "data")],
    )
    def render(query: str | None, uploads: str | None, sent: Any) -> tuple[Content, Any]:
        return skip_unchanged(OUTPUTS, content(site.run(query, uploads)), sent)


PAGE = Page("work", page.layout, register, CHART_DATA)
