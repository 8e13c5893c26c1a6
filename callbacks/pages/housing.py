"""The Housing page's callbacks, and the data behind its charts."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from dash import Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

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
    baselines_source,
    skip_unchanged,
    sourced,
)
from layouts import palette
from layouts.components.answer import fact
from layouts.components.building import PROBLEM
from layouts.components.card import Card
from layouts.components.options import HOUSING_KEYS
from layouts.components.slider import readout, readout_id
from layouts.components.table import data_table
from layouts.components.target import GAP as TARGET_GAP
from layouts.figures.bars import bars
from layouts.pages import housing as page
from layouts.view import View, has_housing
from layouts.words import caveats, housing_wording, wording
from layouts.words.change_wording import assumptions_in_words, listed, option_value
from layouts.words.housing_wording import later_year
from projection_engine.dataset.tables.housing import INCOMES, STRUCTURES
from projection_engine.housing.summary import (
    homes_by_cohort,
    homes_needed_over,
    need_over,
    shortage,
    supply,
)
from projection_engine.housing.tables import homes_by_kind
from projection_engine.methods import METHODS
from projection_engine.results.cautions import about_total
from projection_engine.results.measures import MEASURES, measure
from projection_engine.results.method_comparison import baselines, homes_needed
from projection_engine.scenarios.housing import Span

KINDS = {"tenure": "{}s", "type": "{}", "size": "size {}"}
TENURES = {"owner": "To own", "renter": "To rent"}
_QUARTERS_AGES = {0: "Under 15", 15: "15 to 24", 25: "25 to 64", 65: "65 and over"}
_HOMES = {"homes": "Homes"}
_ESTIMATED = "Estimated in every year."


def cohort_year(view: View) -> int:
    """Return the end of the year's period, since generations are followed in whole periods."""
    return next(year for year in view.dataset.years if year >= later_year(view))


def then_and_now(run: Run, table: str) -> pd.DataFrame:
    view = run.view
    years = [view.dataset.launch_year, view.year]
    return run.result.table(table, places=[view.place.id], years=years)


def _by_year(cells: pd.DataFrame, group: str, value: str) -> pd.DataFrame:
    sums = cells.groupby([group, "year"], sort=False, observed=True)[value].sum()
    return sums.unstack(sort=False).rename(columns=lambda year: f"{value}_{year}").reset_index()


def households_by(cells: pd.DataFrame, group: str) -> pd.DataFrame:
    frame = _by_year(cells, group, "households")
    # One person is never a family, so that size comes last in the engine's rows.
    return frame.sort_values(group, ignore_index=True) if group == "size" else frame


def households_by_kind(cells: pd.DataFrame) -> pd.DataFrame:
    parts = []
    for group, label in KINDS.items():
        part = households_by(cells, group).rename(columns={group: "group"})
        part["group"] = [label.format(name).capitalize() for name in part["group"]]
        parts.append(part.assign(by=group)[["by", *part]])
    return pd.concat(parts, ignore_index=True)


def _with_span(frame: pd.DataFrame, view: View) -> pd.DataFrame:
    return frame.assign(start_year=view.need_span.start, end_year=view.need_span.end)


def _need_by_tenure(run: Run, table: str, rows: str, order: Sequence[str]) -> pd.DataFrame:
    """Return the change over the span in a table of homes needed, with a column for each tenure."""
    cells = run.result.table(table, places=[run.view.place.id], years=list(run.view.need_span))
    before, after = (
        cells[cells["year"] == year].pivot(index=rows, columns="tenure", values="units_needed")
        for year in run.view.need_span
    )
    frame = (after - before).loc[list(order)]
    return _with_span(frame.assign(total=frame.sum(axis=1)).reset_index(), run.view)


def need(run: Run) -> pd.DataFrame:
    return _need_by_tenure(run, "housing", "structure", STRUCTURES)


def need_by_income(run: Run) -> pd.DataFrame:
    return _need_by_tenure(run, "housing_by_income", "income", INCOMES)


def homes_today(run: Run) -> pd.DataFrame:
    frame = homes_by_kind(run.result, run.view.place)
    kinds = zip(frame["breakdown"], frame["kind"], strict=True)
    return pd.DataFrame(
        {
            "by": frame["breakdown"],
            "kind": [housing_wording.kind_of_home(*pair) for pair in kinds],
            "homes": frame["homes"],
            "percent": (100 * frame["share"]).round(1),
            "year": run.view.dataset.launch_year,
        }
    )


def _by_method(view: View) -> dict[str, int]:
    before, after = (homes_needed(view.dataset, view.place, year) for year in view.need_span)
    return {METHODS[method].label: after[method] - before[method] for method in after}


def need_by_method(run: Run) -> pd.DataFrame:
    frame = pd.DataFrame(_by_method(run.view).items(), columns=["method", "homes"])
    return _with_span(frame, run.view)


def need_by_reason(run: Run) -> pd.DataFrame:
    parts = need_over(run.result, run.view.place, run.view.need_span)
    rows = {
        "More residents" if parts.growth >= 0 else "Fewer residents": parts.growth,
        f"{'Smaller' if parts.household_size >= 0 else 'Larger'} households": parts.household_size,
        "Normal vacancy": parts.vacancy,
    }
    return _with_span(_rows("homes", rows), run.view)


def _rows(column: str, homes: Mapping[str, float | None]) -> pd.DataFrame:
    rows = [(label, count) for label, count in homes.items() if count is not None]
    return pd.DataFrame(rows, columns=["what", column])


def pace(run: Run) -> pd.DataFrame:
    view, span = run.view, run.view.need_span
    needed, permits = (
        homes_needed_over(run.result, view.place, span),
        view.dataset.tables.get("permits"),
    )
    permitted = f"Permitted, {permits.years.replace('-', ' to ')}" if permits else ""
    rows = {
        f"Needed, {housing_wording.years(span)}": needed / (span.end - span.start),
        permitted: supply(run.result, view.place).permitted_a_year,
    }
    frame = _rows("homes_a_year", rows)
    return frame.round(0 if frame["homes_a_year"].abs().max() >= 100 else 1)


def pipeline(run: Run) -> pd.DataFrame:
    view, span = run.view, run.view.need_span
    needed, known = (
        homes_needed_over(run.result, view.place, span),
        supply(run.result, view.place).pipeline,
    )
    since = {"completed": f"Built or begun since {view.dataset.launch_year}"}
    stages = {since.get(s, s.capitalize()): count for s, count in (known or {}).items()}
    return _rows("homes", {f"Needed, {housing_wording.years(span)}": needed, **stages})


def stock(run: Run) -> pd.DataFrame:
    launch = run.view.dataset.launch_year
    homes = supply(run.result, run.view.place)
    rows = {
        "Lived in all year": homes.households,
        "Normal vacancy": homes.vacant,
        "Seasonal or idle": homes.seasonal,
    }
    return _rows("homes", rows).assign(year=launch)


def cohorts(run: Run) -> pd.DataFrame:
    year = cohort_year(run.view)
    names = {
        "households_at_launch": f"households_{run.view.dataset.launch_year}",
        "households": f"households_{year}",
    }
    return homes_by_cohort(run.result, run.view.place, year).rename(columns=names)


def group_quarters(run: Run) -> pd.DataFrame:
    cells, ages = then_and_now(run, "group_quarters"), run.view.dataset.ages
    broad = {
        label: _QUARTERS_AGES[max(start for start in _QUARTERS_AGES if start <= lower)]
        for label, lower in zip(ages.labels, ages.lower, strict=True)
    }
    return _by_year(cells.assign(age=cells["age"].map(broad)), "age", "population")


def by_year(run: Run) -> pd.DataFrame:
    view, years = run.view, run.years
    frame = pd.DataFrame({"year": years})
    columns = {
        "households": "households",
        "household_size": "people_per_household",
        "units_needed": f"homes_needed_since_{years[0]}",
    }
    for name, column in columns.items():
        values, decimals = (
            measure(run.result, name, [view.place], years)[0],
            MEASURES[name].decimals,
        )
        frame[column] = values.round(decimals) if decimals else values.astype(int)
    if (latest := view.dataset.first_change_year) > years[0]:
        needed = frame[columns["units_needed"]]
        still = (needed - needed[years.index(latest)]).astype("Int64")
        frame[f"of_which_after_{latest}"] = still.where(frame["year"] > latest)
    if not view.is_baseline:
        baseline = measure(run.baseline, "units_needed", [view.place], years)[0]
        frame["baseline_homes_needed"] = baseline.astype(int)
    frame["in_group_quarters"] = [
        run.result.homes.group_quarters(year)[view.place.towns].sum() for year in years
    ]
    return frame.assign(kind=[housing_wording.kind(view.dataset, year) for year in years])


def _mapped(run: Run) -> Run:
    return replace(run, view=replace(run.view, measure=run.view.housing_measure))


def _households(run: Run) -> pd.DataFrame:
    return then_and_now(run, "households")


def _estimated(chart_data: ChartData, run: Run) -> pd.DataFrame:
    """Add a note that the figures are estimates, since a file is read without its page."""
    frame = chart_data(run)
    between = caveats.interpolated(run.view.dataset, run.view.year)
    frame.attrs["note"] = f"{housing_wording.estimates(run.view.dataset)} {between}".strip()
    return frame


_CHART_DATA: dict[str, ChartData] = {
    page.NEED.name: need,
    page.NEED_BY_INCOME.name: need_by_income,
    page.TODAY.name: homes_today,
    page.REASONS.name: need_by_reason,
    **sourced({page.METHODS.name: need_by_method}, baselines_source),
    page.MAP.name: lambda run: place_map.map_values(_mapped(run)),
    page.PACE.name: pace,
    page.PIPELINE.name: pipeline,
    page.COHORTS.name: cohorts,
    page.AGES.name: lambda run: households_by(_households(run), "age"),
    page.KINDS.name: lambda run: households_by_kind(_households(run)),
    page.INCOMES.name: lambda run: households_by(_households(run), "income"),
    page.STOCK.name: stock,
    page.QUARTERS.name: group_quarters,
    page.TABLE.name: by_year,
    TARGET_GAP.name: target.gap_data,
    **building.CHART_DATA,
}
CHART_DATA: dict[str, ChartData] = {
    name: partial(_estimated, chart_data) for name, chart_data in _CHART_DATA.items()
}


def _effect(run: Run) -> str:
    view, towns, (start, end) = run.view, run.view.place.towns, run.view.need_span
    ours, base = (
        (result.homes.units_needed(end) - result.homes.units_needed(start))[towns].sum(axis=(0, 1))
        for result in (run.result, run.baseline)
    )
    multifamily = int((ours - base)[1:].sum())
    return housing_wording.difference(view, int(ours.sum()), int(base.sum()), multifamily)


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
        "doubt": housing_wording.doubt(view, needed),
    }


def _answer(run: Run) -> Content:
    said = answer(run)
    headline, effect = said["headline"], said["effect"]
    return {
        "answer": page.ANSWER.content(run.view, headline, effect=effect, warnings=[said["doubt"]]),
        "range": said["range"],
        "facts": [fact(*parts) for parts in key_facts(run)],
        "outcome": f"{headline} {effect}".strip(),
    }


def _spanned(card: Card, view: View) -> str:
    return f"{card.topic}, {housing_wording.years(view.need_span)}"


def _need_card(run: Run) -> Content:
    chart = bars(need(run), "structure", TENURES, palette.SERIES[:2])
    note = "An estimate. Each age keeps today’s choices of home, whatever can be built."
    return page.NEED.content(chart, _spanned(page.NEED, run.view), note)


def _income_card(run: Run) -> Content:
    chart = bars(need_by_income(run), "income", TENURES, palette.SERIES[:2])
    note = "An estimate. Bands are shares of the area median income."
    return page.NEED_BY_INCOME.content(chart, _spanned(page.NEED_BY_INCOME, run.view), note)


def _today_card(run: Run) -> Content:
    dataset, table = run.view.dataset, homes_today(run)
    chart = bars(table, "kind", _HOMES)
    colors = dict(zip(table["by"].unique(), palette.SERIES, strict=False))
    chart["data"][0]["marker"] = {"color": table["by"].map(colors).tolist()}
    title = f"Homes in {dataset.launch_year}, by {listed(list(colors))}"
    note = "Estimates. Each group of bars adds up to all homes."
    if "town_bedrooms" not in dataset.grids:
        note += " This dataset has no table of bedrooms."
    return page.TODAY.content(chart, title, note)


def _map_card(run: Run) -> Content:
    note = "Estimates, for householders of all ages. Click a place to choose it."
    note = f"{note} {caveats.about_map(run.view.dataset)}".strip()
    return place_map.content(_mapped(run), page.MAP) | {"note": note}


def _reasons_card(run: Run) -> Content:
    chart = bars(need_by_reason(run), "what", _HOMES)
    short = housing_wording.shortage(run.view, shortage(run.result, run.view.place))
    note = f"Estimates that add up to the need. {short}".strip()
    return page.REASONS.content(chart, _spanned(page.REASONS, run.view), note)


def _pace_card(run: Run) -> Content:
    chart = bars(pace(run), "what", {"homes_a_year": "Homes a year"})
    note = "The need is an estimate, and not every permit is built."
    if "permits" not in run.view.dataset.grids:
        note = "This dataset has no permits table."
    return page.PACE.content(chart, note=note)


def _methods_card(run: Run) -> Content:
    view = run.view
    chart = bars(need_by_method(run), "method", _HOMES)
    chart["layout"]["meta"] = {"source": baselines_source(run)}
    results = baselines(view.dataset).results
    unsound = [METHODS[name].label for name, r in results.items() if about_total(r, view.place)]
    note = "Our reruns of each method, with none of your changes."
    if unsound:
        note += f" Do not quote {', '.join(unsound)} here: the Methods page says why."
    return page.METHODS.content(chart, _spanned(page.METHODS, view), note)


def _pipeline_card(run: Run) -> Content:
    projects = pipeline(run)
    note = "A small figure may only mean that few of the place’s projects are listed."
    if "pipeline" not in run.view.dataset.grids:
        note = "This dataset has no pipeline table."
    elif not projects["homes"].iloc[1:].any():
        note = "The source lists no projects here."
    return page.PIPELINE.content(bars(projects, "what", _HOMES), note=note)


def _cohorts_card(run: Run) -> Content:
    view, table = run.view, cohorts(run)
    chart = bars(table.assign(born="Born " + table["born"]), "born", {"change": "Homes"})
    colors = [palette.DIVERGING[-1 if change > 0 else 1] for change in table["change"]]
    chart["data"][0] |= {"marker": {"color": colors}, "texttemplate": "%{x:+,}"}
    title = f"{page.COHORTS.topic}, {view.dataset.launch_year} to {cohort_year(view)}"
    note = "An estimate. The bars add up to the change in households."
    return page.COHORTS.content(chart, title, note)


def _then_and_now_card(card: Card, label: str, run: Run, note: str = _ESTIMATED) -> Content:
    table = _CHART_DATA[card.name](run)
    years = {column: column.rpartition("_")[2] for column in table.select_dtypes("number").columns}
    return card.content(bars(table, label, years), note=note)


def _stock_card(run: Run) -> Content:
    title = f"{page.STOCK.topic}, {run.view.dataset.launch_year}"
    note = "An estimate of the homes empty beyond normal vacancy. They are not counted as supply."
    return page.STOCK.content(bars(stock(run), "what", _HOMES), title, note)


def _table_card(run: Run) -> Content:
    title = f"{page.TABLE.topic}: {run.view.place.name}"
    return page.TABLE.content(data_table(by_year(run), title), title, _ESTIMATED)


def _readouts(view: View) -> Content:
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
    return housing_wording.spread(view, _by_method(view).values())


def breakdowns(run: Run, chosen: Collection[str]) -> Content:
    """Draw the chosen cards, by name, and hide the others."""
    unchanged = dict.fromkeys(("title", "note", "body"), no_update)
    return {
        card.name: (draw(run) if card.name in chosen else unchanged)
        | {"hidden": card.name not in chosen}
        for card, draw in _BREAKDOWNS.items()
    }


def register(site: Site) -> None:
    def view_of(query: str | None, uploads: str | None) -> View:
        view = site.view(query, uploads)
        if not has_housing(view.dataset):
            raise PreventUpdate
        return view

    @site.app.callback(
        output=(OUTPUTS, Output(page.SENT, "data"), Output(PROBLEM, "children")),
        inputs=[*VIEW_INPUTS, State(page.SENT, "data")],
    )
    def render(query: str | None, uploads: str | None, sent: Any) -> tuple[Content, Any, str]:
        run = Run.of(view_of(query, uploads))
        # The form's refusal was about the view before.
        return *skip_unchanged(OUTPUTS, content(run), sent), ""

    # These two follow the first, so that the answer never waits for the other methods.
    @site.app.callback(Output(page.SPREAD, "children"), Input(page.SENT, "data"), *VIEW_STATE)
    def render_spread(_: Any, query: str | None, uploads: str | None) -> str:
        return spread(view_of(query, uploads))

    @site.app.callback(
        output=BREAKDOWN_OUTPUTS,
        inputs=[Input(page.SENT, "data"), Input(page.CHOSEN, "value"), *VIEW_STATE],
    )
    def render_breakdowns(
        _: Any, chosen: list[str], query: str | None, uploads: str | None
    ) -> Content:
        return breakdowns(Run.of(view_of(query, uploads)), chosen)

    target.register(site)
    building.register(site)


PAGE = Page("housing", page.layout, register, CHART_DATA)
