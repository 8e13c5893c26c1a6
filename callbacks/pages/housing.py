"""The Housing page's callbacks, and the data behind its charts."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from dash import Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

from callbacks.components import building, place_map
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
from layouts.figures.bars import bars
from layouts.pages import housing as page
from layouts.view import View, has_housing
from layouts.words import caveats, housing_wording, wording
from layouts.words.change_wording import assumptions_in_words, option_value
from layouts.words.housing_wording import later_year
from projection_engine.dataset.tables.housing import STRUCTURES
from projection_engine.methods import METHODS
from projection_engine.results.cautions import about_total
from projection_engine.results.every_method import baselines, homes_needed
from projection_engine.results.housing_summary import homes_by_cohort, reasons, supply
from projection_engine.results.measures import MEASURES, measure

KINDS = {"tenure": "{}s", "type": "{}", "size": "size {}"}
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


def need(run: Run) -> pd.DataFrame:
    year = later_year(run.view)
    cells = run.result.table("housing", places=[run.view.place.id], years=year)
    frame = cells.pivot(index="structure", columns="tenure", values="units_needed")
    frame = frame.loc[list(STRUCTURES)].assign(total=frame.sum(axis=1)).reset_index()
    return frame.assign(start_year=run.view.dataset.launch_year, end_year=year)


def need_by_method(run: Run) -> pd.DataFrame:
    view, year = run.view, later_year(run.view)
    rows = [(METHODS[m].label, n) for m, n in homes_needed(view.dataset, view.place, year).items()]
    frame = pd.DataFrame(rows, columns=["method", "homes"])
    return frame.assign(start_year=view.dataset.launch_year, end_year=year)


def need_by_reason(run: Run) -> pd.DataFrame:
    year = later_year(run.view)
    parts = reasons(run.result, run.view.place, year)
    rows = {
        "More residents" if parts.residents >= 0 else "Fewer residents": parts.residents,
        f"{'Smaller' if parts.household_size >= 0 else 'Larger'} households": parts.household_size,
        "Normal vacancy": parts.vacancy,
    }
    return _rows("homes", rows).assign(start_year=run.view.dataset.launch_year, end_year=year)


def _rows(column: str, homes: Mapping[str, float | None]) -> pd.DataFrame:
    rows = [(label, count) for label, count in homes.items() if count is not None]
    return pd.DataFrame(rows, columns=["what", column])


def pace(run: Run) -> pd.DataFrame:
    view, year = run.view, later_year(run.view)
    homes, permits = supply(run.result, view.place, year), view.dataset.tables.get("permits")
    permitted = f"Permitted, {permits.years.replace('-', ' to ')}" if permits else ""
    rows = {
        f"Needed, {view.dataset.launch_year} to {year}": homes.needed_a_year,
        permitted: homes.permitted_a_year,
    }
    frame = _rows("homes_a_year", rows)
    return frame.round(0 if frame["homes_a_year"].abs().max() >= 100 else 1)


def pipeline(run: Run) -> pd.DataFrame:
    view, year = run.view, later_year(run.view)
    homes = supply(run.result, view.place, year)
    since = {"completed": f"Completed since {view.dataset.launch_year}"}
    stages = {since.get(s, s.capitalize()): count for s, count in (homes.pipeline or {}).items()}
    return _rows("homes", {f"Needed, {view.dataset.launch_year} to {year}": homes.needed, **stages})


def stock(run: Run) -> pd.DataFrame:
    launch = run.view.dataset.launch_year
    homes = supply(run.result, run.view.place, launch)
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
    **building.CHART_DATA,
}
CHART_DATA: dict[str, ChartData] = {
    name: partial(_estimated, chart_data) for name, chart_data in _CHART_DATA.items()
}


def _effect(run: Run) -> str:
    view = run.view
    ours, base = (
        result.homes.units_needed(view.year)[view.place.towns].sum(axis=(0, 1))
        for result in (run.result, run.baseline)
    )
    multifamily = int((ours - base)[1:].sum())
    return housing_wording.difference(view, int(ours.sum()), int(base.sum()), multifamily)


def _answer(run: Run) -> Content:
    view, launch = run.view, run.view.dataset.launch_year
    table, homes = by_year(run).set_index("year"), supply(run.result, view.place, view.year)
    then, now = (table.loc[year].to_dict() for year in (launch, view.year))
    households, size = now["households"], now["people_per_household"]
    headline = housing_wording.headline(view, homes, households, size)
    effect = "" if view.is_baseline else _effect(run)
    so_far = supply(run.result, view.place, view.dataset.first_change_year).needed
    doubt = housing_wording.doubt(view, homes.needed, so_far)

    seasonal = stock(run)["homes"].iloc[-1]
    since = housing_wording.households_since(view, households, then["households"])
    earlier_size = since and f"{then['people_per_household']:.2f} in {launch}"
    facts = [
        fact(f"Homes in {launch}", f"{homes.units:,}", "census count"),
        fact(
            "Seasonal or idle homes",
            wording.rounded(seasonal),
            f"{seasonal / max(homes.units, 1):.0%}, estimate",
        ),
        fact("Households", wording.rounded(households), since or "estimate"),
        fact("People per household", f"{size:.2f}", earlier_size or "estimate"),
    ]
    return {
        "answer": page.ANSWER.content(view, headline, effect=effect, warnings=[doubt]),
        "facts": facts,
        "outcome": f"{headline} {effect}".strip(),
    }


def _spanned(card: Card, view: View) -> str:
    return f"{card.topic}, {view.dataset.launch_year} to {later_year(view)}"


def _need_card(run: Run) -> Content:
    tenures = {"owner": "To own", "renter": "To rent"}
    chart = bars(need(run), "structure", tenures, palette.SERIES[:2])
    note = "An estimate. Each age keeps today’s choices of home, whatever can be built."
    return page.NEED.content(chart, _spanned(page.NEED, run.view), note)


def _map_card(run: Run) -> Content:
    note = "Estimates, for householders of all ages. Click a place to choose it."
    note = f"{note} {caveats.about_map(run.view.dataset)}".strip()
    return place_map.content(_mapped(run), page.MAP) | {"note": note}


def _reasons_card(run: Run) -> Content:
    chart = bars(need_by_reason(run), "what", _HOMES)
    note = "An estimate. The bars add up to the homes needed."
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
    "facts": Output(page.FACTS, "children"),
    "outcome": Output(page.OUTCOME, "children"),
    "need": page.NEED.chart_outputs,
    "map": page.MAP.chart_outputs,
    "reasons": page.REASONS.chart_outputs,
    "pace": page.PACE.chart_outputs,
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
        "map": _map_card(run),
        "reasons": _reasons_card(run),
        "pace": _pace_card(run),
        "building": building.content(run),
        "readouts": _readouts(run.view),
        "in_force": [html.Li(words) for words in assumptions_in_words(run.view)],
    }


def spread(view: View) -> str:
    """Say how far apart the methods' needs are. The first call runs every method."""
    return housing_wording.spread(view, homes_needed(view.dataset, view.place, view.year).values())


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

    building.register(site)


PAGE = Page("housing", page.layout, register, CHART_DATA)
