"""The Work and aging page's callbacks, and the data behind its charts."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from dash import Output, State, html

from callbacks.components import place_map
from callbacks.page import VIEW_INPUTS, ChartData, Content, Page, Run, Site, skip_unchanged
from layouts.components.answer import fact
from layouts.components.card import Card
from layouts.components.table import grid
from layouts.figures import work as figures
from layouts.figures.bars import bars
from layouts.pages import work as page
from layouts.view import OLDER_MEASURES, has_labor_force, has_living_alone, work_measures
from layouts.words import caveats, housing_wording, wording, work_wording
from layouts.words.work_wording import compared_years
from projection_engine import InputError
from projection_engine.dataset.ages import AgeBand
from projection_engine.population.ranges import has_ranges, range_of, with_range
from projection_engine.results.history import kind_of_total
from projection_engine.results.measures import MEASURES, measure

# The first age of each band that a chart shows.
_WORKER_AGES = {0: "16 to 24", 25: "25 to 54", 55: "55 to 64", 65: "65 and over"}
_OLDER_AGES = {65: "65 to 74", 75: "75 to 84", 85: "85 and over"}
_SEXES = {"female": "Women", "male": "Men"}
_SHADED = "The shaded years are projected."


def over_time(name: str, run: Run) -> pd.DataFrame:
    """Return a measure by year, beside the baseline's if the scenario differs from it."""
    view, decimals = run.view, MEASURES[name].decimals
    results = {name: run.result} | ({} if view.is_baseline else {f"baseline_{name}": run.baseline})
    frame = pd.DataFrame({"year": run.years})
    for column, result in results.items():
        values = measure(result, name, [view.place], run.years)[0]
        frame[column] = values.round(decimals) if decimals else values.astype(int)
    return frame.assign(kind=[housing_wording.kind(view.dataset, year) for year in run.years])


def _by_age(run: Run, table: str, column: str, bands: Mapping[int, str]) -> pd.DataFrame:
    """Sum a table by age band, and by sex if it has that, with a column for each compared year."""
    view, ages = run.view, run.view.dataset.ages
    starts = {age: label for age, label in bands.items() if age <= ages.open_age}
    starts[max(starts)] = f"{max(starts)} and over"
    band_of = {
        label: starts[max(age for age in starts if age <= lower)]
        for label, lower in zip(ages.labels, ages.lower, strict=True)
        if lower >= min(starts)
    }
    cells = run.result.table(table, places=[view.place.id], years=list(compared_years(view)))
    cells = cells[cells["age"].isin(band_of)]
    group = cells["age"].astype(str).map(band_of)
    if table != "group_quarters":
        group = cells["sex"].astype(str).map(_SEXES) + " " + group
    sums = cells.groupby([group.rename("group"), "year"], sort=False)[column].sum()
    return sums.unstack(sort=False).rename(columns=lambda year: f"{column}_{year}").reset_index()


def workers_by_age(run: Run) -> pd.DataFrame:
    return _by_age(run, "labor_force", "labor_force", _WORKER_AGES)


def living_alone(run: Run) -> pd.DataFrame:
    return _by_age(run, "living_alone", "people", _OLDER_AGES)


def group_quarters(run: Run) -> pd.DataFrame:
    return _by_age(run, "group_quarters", "population", _OLDER_AGES)


def flows(run: Run) -> pd.DataFrame:
    frame = run.result.labor_force.flows(run.view.place)
    return frame.assign(kind=[housing_wording.kind(run.view.dataset, y) for y in frame["end_year"]])


def causes(run: Run) -> pd.DataFrame:
    start, end = compared_years(run.view)
    parts = run.result.labor_force.causes(run.view.place, start, end)
    rows = {
        "Population growth" if parts.growth >= 0 else "Population decline": parts.growth,
        "Aging": parts.aging,
        "Participation": parts.participation,
        "Total change": sum(parts),
    }
    frame = pd.DataFrame(rows.items(), columns=["cause", "people"])
    return frame.assign(start_year=start, end_year=end)


def _older_bands(run: Run) -> list[AgeBand]:
    offered = work_measures(run.view.dataset)
    return [AgeBand(age) for name, age in OLDER_MEASURES.items() if name in offered]


def older_adults(run: Run) -> pd.DataFrame:
    view, place, parts = run.view, run.view.place, []
    for band in _older_bands(run):
        part = pd.DataFrame({"year": run.years, "age": band.label})
        part["population"] = [run.result.count(place, year, band) for year in run.years]
        part = with_range(part, run.result, place, band)
        if not view.is_baseline:
            part["baseline_population"] = [run.baseline.count(place, y, band) for y in run.years]
        kinds = [kind_of_total(view.dataset, place, y, band, [view.scenario]) for y in run.years]
        parts.append(part.assign(kind=kinds))
    return pd.concat(parts, ignore_index=True)


def _mapped(run: Run) -> Run:
    return replace(run, view=replace(run.view, measure=run.view.work_measure))


def map_values(run: Run) -> pd.DataFrame:
    return place_map.map_values(_mapped(run))


def ranking(run: Run) -> pd.DataFrame:
    """Return the map's figures with their ranks, highest first. A place may have none."""
    frame = map_values(run).dropna()
    values = frame.iloc[:, list(frame).index("year") + 1]
    frame.insert(1, "rank", values.rank(method="min", ascending=False).astype(int))
    return frame.sort_values(["rank", "place"], ignore_index=True)


def _download(card: Card, chart_data: ChartData, run: Run) -> pd.DataFrame:
    """Add a note on what the figures are, since a file is read without its page."""
    dataset = run.view.dataset
    if card in _CARDS and not page.can_show(card, dataset):
        raise InputError(f"This dataset has no figures for “{card.topic}”.")
    frame = chart_data(run)
    between = caveats.interpolated(dataset, run.view.year)
    frame.attrs["note"] = f"{work_wording.estimates(dataset)} {between}".strip()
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
    for band in _older_bands(run):
        people = wording.rounded(run.result.count(view.place, view.year, band))
        span = range_of(run.result, view.place, view.year, band)
        context = "no range"
        if span and span[0] != span[1]:
            context = f"80% range: {wording.rounded(span[0])} to {wording.rounded(span[1])}"
        facts.append(fact(f"Aged {band.label} in {view.year}", people, context))
    return facts


def _line_card(name: str, card: Card, run: Run) -> Content:
    chart = figures.against_baseline(over_time(name, run), name, run.view.dataset)
    return card.content(chart, note=_SHADED)


def _bars_card(note: str, card: Card, run: Run) -> Content:
    table = _DATA[card](run)
    years = dict(zip(table.columns[1:], map(str, compared_years(run.view)), strict=True))
    return card.content(bars(table, "group", years), note=note)


def _flows_card(card: Card, run: Run) -> Content:
    note = "Net figures for each period. “Other change” is mostly moves and deaths."
    return card.content(figures.flows(flows(run)), note=note)


def _causes_card(card: Card, run: Run) -> Content:
    start, end = compared_years(run.view)
    chart = bars(causes(run), "cause", {"people": "People"})
    return card.content(chart, f"{card.topic}, {start} to {end}", "The parts add up to the total.")


def _older_card(card: Card, run: Run) -> Content:
    dataset = run.view.dataset
    chart = figures.groups_over_time(older_adults(run), "age", dataset)
    bands = " The bands are 80% ranges." if has_ranges(dataset) else ""
    return card.content(chart, note=f"{_SHADED}{bands}")


def _map_card(run: Run) -> Content:
    return place_map.content(_mapped(run), page.MAP)


def _ranking_card(run: Run) -> Content:
    shown, table = MEASURES[run.view.work_measure], ranking(run)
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
    **{card: partial(over_time, name) for card, name in _LINES.items()},
    page.AGES: workers_by_age,
    page.FLOWS: flows,
    page.CAUSES: causes,
    page.OLDER: older_adults,
    page.ALONE: living_alone,
    page.QUARTERS: group_quarters,
    page.MAP: map_values,
    page.RANKING: ranking,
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
    view, said = run.view, answer(run)
    between = caveats.interpolated(view.dataset, view.year)
    return {
        "answer": page.ANSWER.content(view, said["headline"], effect=said["effect"]),
        "older": f"{said['older']} {between}".strip(),
        "facts": older_facts(run),
        "cards": {
            card.name: draw(card, run) if page.can_show(card, view.dataset) else card.content()
            for card, draw in _CARDS.items()
        },
        "map": _map_card(run),
        "ranking": _ranking_card(run),
    }


def register(site: Site) -> None:
    @site.app.callback(
        output=(OUTPUTS, Output(page.SENT, "data")),
        inputs=[*VIEW_INPUTS, State(page.SENT, "data")],
    )
    def render(query: str | None, uploads: str | None, sent: Any) -> tuple[Content, Any]:
        return skip_unchanged(OUTPUTS, content(site.run(query, uploads)), sent)


PAGE = Page("work", page.layout, register, CHART_DATA)
