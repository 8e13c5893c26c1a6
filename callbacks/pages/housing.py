"""The Housing page's callbacks, which draw its answer and its cards."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from dash import Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

from callbacks.chart_data import housing as data
from callbacks.components import building, place_map, target
from callbacks.editing import scenario_edits
from callbacks.page import (
    VIEW_INPUTS,
    VIEW_STATE,
    ChartData,
    Content,
    Page,
    Run,
    Site,
    attach_source,
    baselines_source,
    skip_unchanged,
)
from layouts import palette
from layouts.components.answer import fact
from layouts.components.building import PROBLEM
from layouts.components.card import Card
from layouts.components.fields import readout, readout_id
from layouts.components.options import HOUSING_KEYS
from layouts.components.table import data_table
from layouts.figures.bars import bars
from layouts.pages import housing as page
from layouts.view import View, has_housing
from layouts.words import caveats, housing_wording, wording
from layouts.words.change_wording import assumptions_in_words, join_names, option_value
from projection_engine.housing.summary import (
    homes_needed_over,
    multifamily_needed_over,
    need_over,
    shortage,
    supply,
)
from projection_engine.methods import METHODS
from projection_engine.results.cautions import about_total
from projection_engine.results.method_comparison import baselines
from projection_engine.scenarios.housing import Span

TENURES = {"owner": "To own", "renter": "To rent"}
_HOMES = {"homes": "Homes"}
_ESTIMATED = "Estimated in every year."


def _with_map_measure(run: Run) -> Run:
    """Return the run with a map measure that this page offers."""
    return replace(run, view=replace(run.view, measure=run.view.housing_measure))


def _with_estimate_note(chart_data: ChartData, run: Run) -> pd.DataFrame:
    """Add a note that the figures are estimates, since a file is read without its page."""
    frame = chart_data(run)
    between = caveats.interpolated(run.view.dataset, run.view.year)
    frame.attrs["note"] = f"{housing_wording.about_estimates(run.view.dataset)} {between}".strip()
    return frame


_CHART_DATA: dict[str, ChartData] = {
    page.NEED.name: data.need,
    page.NEED_BY_INCOME.name: data.need_by_income,
    page.TODAY.name: data.homes_today,
    page.REASONS.name: data.need_by_reason,
    **attach_source({page.METHODS.name: data.need_by_method}, baselines_source),
    page.MAP.name: lambda run: place_map.map_values(_with_map_measure(run)),
    page.PACE.name: data.pace,
    page.PIPELINE.name: data.pipeline,
    page.COHORTS.name: data.cohorts,
    page.AGES.name: lambda run: data.households_by(data.household_cells(run), "age"),
    page.KINDS.name: lambda run: data.households_by_kind(data.household_cells(run)),
    page.INCOMES.name: lambda run: data.households_by(data.household_cells(run), "income"),
    page.STOCK.name: data.stock,
    page.QUARTERS.name: data.group_quarters,
    page.TABLE.name: data.by_year,
    page.TARGET_GAP.name: target.gap_data,
    **building.CHART_DATA,
}
CHART_DATA: dict[str, ChartData] = {
    name: partial(_with_estimate_note, chart_data) for name, chart_data in _CHART_DATA.items()
}


def _effect(run: Run) -> str:
    """Say how the scenario's need differs from the baseline's."""
    view, results = run.view, (run.result, run.baseline)
    needed, baseline = (homes_needed_over(r, view.place, view.need_span) for r in results)
    multi, baseline_multi = (
        multifamily_needed_over(r, view.place, view.need_span) for r in results
    )
    return housing_wording.difference(view, needed, baseline, multi - baseline_multi)


def key_facts(run: Run) -> list[tuple[str, str, str]]:
    """Return the figures that stand beside the need, each as a label, a value and its context."""
    view, dataset, signed = run.view, run.view.dataset, housing_wording.signed
    launch, today = dataset.launch_year, dataset.first_change_year
    homes = supply(run.result, view.place)
    facts = [(f"Homes in {launch}", f"{homes.units:,}", "census count")]
    if homes.permitted_since is not None:
        years = dataset.tables["homes_since_launch"].years.replace("-", " to ")
        needed = homes_needed_over(run.result, view.place, Span(launch, today))
        context = f"against a need of {signed(needed) if needed > 0 else 'none'}"
        facts.append((f"Permitted, {years}", f"{homes.permitted_since:,}", context))
    if (short := shortage(run.result, view.place)) is not None:
        value = wording.rounded(short) if short > 0 else "None"
        facts.append(("Existing shortage", value, "estimate, apart from the need"))
    start, end = view.need_span
    then, now = (int(run.result.homes.households(y)[view.place.towns].sum()) for y in (start, end))
    context = f"{wording.percent_gap(now, then)} in {start}"
    return [*facts, (f"Households in {end}", wording.rounded(now), context)]


def answer(run: Run) -> dict[str, str]:
    """Return the sentences that give the need, for this page and for the printed one."""
    view = run.view
    needed = need_over(run.result, view.place, view.need_span)
    return {
        "headline": housing_wording.headline(view, needed.homes),
        "range": housing_wording.need_range(needed),
        "effect": "" if view.is_baseline else _effect(run),
        "doubt": housing_wording.need_caveats(view, needed),
    }


def _answer(run: Run) -> Content:
    """Return the top of the page: the headline, its range and the key figures."""
    text = answer(run)
    headline, effect = text["headline"], text["effect"]
    return {
        "answer": page.ANSWER.content(run.view, headline, effect=effect, warnings=[text["doubt"]]),
        "range": text["range"],
        "facts": [fact(*parts) for parts in key_facts(run)],
        "outcome": f"{headline} {effect}".strip(),
    }


def _title_with_years(card: Card, view: View) -> str:
    """Return a card's title, followed by the years of the need."""
    return f"{card.topic}, {housing_wording.years(view.need_span)}"


def _need_card(run: Run) -> Content:
    table = data.need(run)
    chart = bars(table, "structure", TENURES, palette.SERIES[:2])
    usual = "An estimate. Each age keeps today’s choices of home, whatever can be built."
    note = housing_wording.about_small_bars([*table["owner"], *table["renter"]]) or usual
    return page.NEED.content(chart, _title_with_years(page.NEED, run.view), note)


def _income_card(run: Run) -> Content:
    table = data.need_by_income(run)
    chart = bars(table, "income", TENURES, palette.SERIES[:2])
    lead = housing_wording.about_small_bars([*table["owner"], *table["renter"]]) or "An estimate."
    note = f"{lead} Bands are shares of the area median income."
    return page.NEED_BY_INCOME.content(
        chart, _title_with_years(page.NEED_BY_INCOME, run.view), note
    )


def _today_card(run: Run) -> Content:
    dataset, table = run.view.dataset, data.homes_today(run)
    chart = bars(table, "kind", _HOMES)
    colors = dict(zip(table["by"].unique(), palette.SERIES, strict=False))
    chart["data"][0]["marker"] = {"color": table["by"].map(colors).tolist()}
    title = f"Homes in {dataset.launch_year}, by {join_names(list(colors))}"
    note = "Estimates. Each group of bars adds up to all homes."
    if "town_bedrooms" not in dataset.grids:
        note += " This dataset has no table of bedrooms."
    return page.TODAY.content(chart, title, note)


def _map_card(run: Run) -> Content:
    note = "Estimates, for householders of all ages. Click a place to choose it."
    note = f"{note} {caveats.about_map(run.view.dataset)}".strip()
    return place_map.content(_with_map_measure(run), page.MAP) | {"note": note}


def _reasons_card(run: Run) -> Content:
    table = data.need_by_reason(run)
    chart = bars(table, "what", _HOMES)
    short = housing_wording.shortage(run.view, shortage(run.result, run.view.place))
    lead = housing_wording.about_small_bars(table["homes"].tolist())
    usual = "Estimates that add up to the need. Households shrink as people age."
    note = f"{lead or usual} {short}".strip()
    return page.REASONS.content(chart, _title_with_years(page.REASONS, run.view), note)


def _pace_card(run: Run) -> Content:
    chart = bars(data.pace(run), "what", {"homes_a_year": "Homes a year"})
    note = "The need is an estimate, and not every permit is built."
    if "permits" not in run.view.dataset.grids:
        note = "This dataset has no permits table."
    return page.PACE.content(chart, note=note)


def _methods_card(run: Run) -> Content:
    view = run.view
    chart = bars(data.need_by_method(run), "method", _HOMES)
    chart["layout"]["meta"] = {"source": baselines_source(run)}
    results = baselines(view.dataset).results
    unsound = [METHODS[name].label for name, r in results.items() if about_total(r, view.place)]
    note = "Our reruns of each method, with none of your changes."
    if unsound:
        note += f" Do not quote {', '.join(unsound)} here: the Methods page says why."
    return page.METHODS.content(chart, _title_with_years(page.METHODS, view), note)


def _pipeline_card(run: Run) -> Content:
    projects = data.pipeline(run)
    note = "A small figure may only mean that few of the place’s projects are listed."
    if "pipeline" not in run.view.dataset.grids:
        note = "This dataset has no pipeline table."
    elif not projects["homes"].iloc[1:].any():
        note = "The source lists no projects here."
    return page.PIPELINE.content(bars(projects, "what", _HOMES), note=note)


def _cohorts_card(run: Run) -> Content:
    view, table = run.view, data.cohorts(run)
    chart = bars(table.assign(born="Born " + table["born"]), "born", {"change": "Homes"})
    colors = [palette.DIVERGING[-1 if change > 0 else 1] for change in table["change"]]
    chart["data"][0] |= {"marker": {"color": colors}, "texttemplate": "%{x:+,}"}
    title = f"{page.COHORTS.topic}, {view.dataset.launch_year} to {data.cohort_year(view)}"
    note = "An estimate. The bars add up to the change in households."
    return page.COHORTS.content(chart, title, note)


def _then_and_now_card(card: Card, label: str, run: Run, note: str = _ESTIMATED) -> Content:
    table = _CHART_DATA[card.name](run)
    years = {column: column.rpartition("_")[2] for column in table.select_dtypes("number").columns}
    return card.content(bars(table, label, years), note=note)


def _stock_card(run: Run) -> Content:
    title = f"{page.STOCK.topic}, {run.view.dataset.launch_year}"
    note = "An estimate of the homes empty beyond normal vacancy. They are not counted as supply."
    return page.STOCK.content(bars(data.stock(run), "what", _HOMES), title, note)


def _table_card(run: Run) -> Content:
    title = f"{page.TABLE.topic}: {run.view.place.name}"
    return page.TABLE.content(data_table(data.by_year(run), title), title, _ESTIMATED)


def _readouts(view: View) -> Content:
    """Return each housing option's readout."""
    lines = {}
    for key, (_, option) in HOUSING_KEYS.items():
        values = (option.default, scenario_edits.option(view, key))
        default, now = (option_value(option, value) for value in values)
        lines[key] = readout(default, now, f"in {view.place.name}" if option.by_place else "")
    return lines


_BREAKDOWNS: dict[Card, Callable[[Run], Content]] = {
    page.METHODS: _methods_card,
    page.PIPELINE: _pipeline_card,
    page.COHORTS: _cohorts_card,
    page.AGES: partial(_then_and_now_card, page.AGES, "age"),
    page.KINDS: partial(_then_and_now_card, page.KINDS, "group"),
    page.INCOMES: partial(
        _then_and_now_card,
        page.INCOMES,
        "income",
        note=f"{_ESTIMATED} Bands are shares of the area median income.",
    ),
    page.STOCK: _stock_card,
    page.QUARTERS: partial(_then_and_now_card, page.QUARTERS, "age"),
    page.TABLE: _table_card,
}
OUTPUTS = {
    "answer": page.ANSWER.outputs,
    "range": Output(page.RANGE, "children"),
    "facts": Output(page.FACTS, "children"),
    "outcome": Output(page.OUTCOME, "children"),
    "need": page.NEED.chart_outputs,
    "income": page.NEED_BY_INCOME.chart_outputs,
    "today": page.TODAY.chart_outputs,
    "map": page.MAP.chart_outputs,
    "reasons": page.REASONS.chart_outputs,
    "pace": page.PACE.chart_outputs,
    "target": target.OUTPUTS,
    "building": building.OUTPUTS,
    "readouts": {key: Output(readout_id(key), "children") for key in HOUSING_KEYS},
    "in_force": Output(page.IN_FORCE, "children"),
}
BREAKDOWN_OUTPUTS = {
    card.name: (card.table_outputs if card == page.TABLE else card.chart_outputs)
    | {"hidden": Output(card.name, "hidden")}
    for card in page.BREAKDOWNS
}


def content(run: Run) -> Content:
    """Return all but the methods' spread and the breakdowns. It runs no other method."""
    return {
        **_answer(run),
        "need": _need_card(run),
        "income": _income_card(run),
        "today": _today_card(run),
        "map": _map_card(run),
        "reasons": _reasons_card(run),
        "pace": _pace_card(run),
        "target": target.content(run),
        "building": building.content(run),
        "readouts": _readouts(run.view),
        "in_force": [html.Li(words) for words in assumptions_in_words(run.view)],
    }


def spread(view: View) -> str:
    """Say how far apart the methods' needs are. The first call runs every method."""
    return housing_wording.spread(view, data.homes_by_method(view).values())


def breakdowns(run: Run, chosen: Collection[str]) -> Content:
    """Draw the chosen cards, by name, and hide the others."""
    unchanged = dict.fromkeys(("title", "note", "body"), no_update)
    return {
        card.name: (draw(run) if card.name in chosen else unchanged)
        | {"hidden": card.name not in chosen}
        for card, draw in _BREAKDOWNS.items()
    }


def register(site: Site) -> None:
    """Add the Housing page's callbacks."""

    def view_of(query: str | None, uploads: str | None) -> View:
        view = site.view(query, uploads)
        if not has_housing(view.dataset):
            raise PreventUpdate
        return view

    @site.app.callback(
        output=(OUTPUTS, Output(page.CHECKSUMS, "data"), Output(PROBLEM, "children")),
        inputs=[*VIEW_INPUTS, State(page.CHECKSUMS, "data")],
    )
    def render(query: str | None, uploads: str | None, sent: Any) -> tuple[Content, Any, str]:
        run = Run.of(view_of(query, uploads))
        # Clear the form's error, which was about the previous view.
        return *skip_unchanged(OUTPUTS, content(run), sent), ""

    # These two follow the first, so that the answer never waits for the other methods.
    @site.app.callback(Output(page.SPREAD, "children"), Input(page.CHECKSUMS, "data"), *VIEW_STATE)
    def render_spread(_: Any, query: str | None, uploads: str | None) -> str:
        return spread(view_of(query, uploads))

    @site.app.callback(
        output=BREAKDOWN_OUTPUTS,
        inputs=[Input(page.CHECKSUMS, "data"), Input(page.CHOSEN, "value"), *VIEW_STATE],
    )
    def render_breakdowns(
        _: Any, chosen: list[str], query: str | None, uploads: str | None
    ) -> Content:
        return breakdowns(Run.of(view_of(query, uploads)), chosen)

    target.register(site)
    building.register(site)


PAGE = Page("housing", page.layout, register, CHART_DATA)
