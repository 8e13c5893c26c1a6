"""Paints the Housing page."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

from callbacks.components import building, scenario_tabs, toggles
from callbacks.editing import scenario_edits
from callbacks.page import Page, Run, ChartData, baselines_source, sourced
from callbacks.pages import scenario
from callbacks.pages.explore import paint_map
from callbacks.sheets import explore as explore_sheets
from callbacks.sheets import housing as sheets
from layouts import links, palette
from layouts.components import answer
from layouts.components.answer import fact
from layouts.components.building import BUILD, CAP
from layouts.components.card import Card
from layouts.components.grid import paint_grid
from layouts.components.options import HOUSING_KEYS
from layouts.components.slider import readout, readout_id
from layouts.figures.bars import bars
from layouts.pages import housing as page
from layouts.painting import Stroke
from layouts.view import View, has_housing
from layouts.words import caveats, housing_wording, wording
from layouts.words.change_wording import option_value
from projection_engine.methods import METHODS
from projection_engine.results.cautions import about_total
from projection_engine.results.every_method import baselines, homes_needed
from projection_engine.results.housing_summary import supply

_FILES = {
    "households": "CSV of households in full",
    "housing": "CSV of homes needed",
    "group_quarters": "CSV of group quarters",
}


def _mapped(run: Run) -> Run:
    return replace(run, view=replace(run.view, measure=run.view.housing_measure))


def _households(run: Run) -> pd.DataFrame:
    return sheets.then_and_now(run, "households")


def _estimated(sheet: ChartData, run: Run) -> pd.DataFrame:
    """A file leaves the page's notes behind."""
    frame = sheet(run)
    between = caveats.interpolated(run.view.dataset, run.view.year)
    frame.attrs["note"] = f"{housing_wording.estimates(run.view.dataset)} {between}".strip()
    return frame


_SHEETS: dict[str, ChartData] = {
    page.NEED.name: sheets.need,
    page.REASONS.name: sheets.need_by_reason,
    **sourced({page.METHODS.name: sheets.need_by_method}, baselines_source),
    page.MAP.name: lambda run: explore_sheets.map_values(_mapped(run)),
    page.PACE.name: sheets.pace,
    page.PIPELINE.name: sheets.pipeline,
    page.COHORTS.name: sheets.cohorts,
    page.AGES.name: lambda run: sheets.households_by(_households(run), "age"),
    page.KINDS.name: lambda run: sheets.households_by_kind(_households(run)),
    page.INCOMES.name: lambda run: sheets.households_by(_households(run), "income"),
    page.STOCK.name: sheets.stock,
    page.QUARTERS.name: sheets.group_quarters,
    page.TABLE.name: sheets.by_year,
    **building.SHEETS,
}
SHEETS: dict[str, ChartData] = {name: partial(_estimated, sheet) for name, sheet in _SHEETS.items()}


def _effect(run: Run) -> str:
    view = run.view
    ours, base = (
        result.homes.units_needed(view.year)[view.place.towns].sum(axis=(0, 1))
        for result in (run.result, run.baseline)
    )
    multifamily = int((ours - base)[1:].sum())
    return housing_wording.difference(view, int(ours.sum()), int(base.sum()), multifamily)


def _answer(run: Run) -> Iterator[Stroke]:
    view, launch = run.view, run.view.dataset.launch_year
    table, homes = sheets.by_year(run), supply(run.result, view.place, view.year)
    then, now = (table.set_index("year").loc[year].to_dict() for year in (launch, view.year))
    households, size = now["households"], now["people_per_household"]
    sentence = housing_wording.headline(view, homes, households, size)
    yield from answer.paint(view, sentence)
    effect = "" if view.is_baseline else _effect(run)
    so_far = supply(run.result, view.place, view.dataset.first_change_year).needed
    by_method = homes_needed(view.dataset, view.place, view.year).values()
    yield Stroke(page.DOUBT, children=housing_wording.doubt(view, by_method, homes.needed, so_far))
    yield Stroke(page.DIFFERENCE, children=effect)
    yield Stroke(page.OUTCOME, children=f"{sentence} {effect}".strip())

    seasonal = sheets.stock(run)["homes"].iloc[-1]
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
    yield Stroke(page.FACTS, children=facts)
    yield from page.TABLE.paint(view, f"{page.TABLE.topic}: {view.place.name}")
    yield paint_grid(page.GRID, table)
    files = {label: links.file(view, f"long/place/{name}.csv") for name, label in _FILES.items()}
    yield Stroke(page.FILES, children=page.files(files))


def _artefacts(view: View) -> str:
    results = baselines(view.dataset).results
    names = [METHODS[name].label for name, r in results.items() if about_total(r, view.place)]
    return f"Do not quote {', '.join(names)} here: the Methods page says why." if names else ""


def _supply(run: Run) -> Iterator[Stroke]:
    view, launch = run.view, run.view.dataset.launch_year
    span = f"{launch} to {sheets.later_year(view)}"
    tenures = {"owner": "To own", "renter": "To rent"}
    chart = bars(sheets.need(run), "structure", tenures, palette.SERIES[:2])
    yield from page.NEED.paint(view, f"{page.NEED.topic}, {span}", chart)
    chart = bars(sheets.pace(run), "what", {"homes_a_year": "Homes a year"})
    yield from page.PACE.paint(view, chart=chart)
    homes = {"homes": "Homes"}
    chart = bars(sheets.need_by_reason(run), "what", homes)
    yield from page.REASONS.paint(view, f"{page.REASONS.topic}, {span}", chart)
    chart, title = bars(sheets.need_by_method(run), "method", homes), page.METHODS.topic
    yield from page.METHODS.paint(
        view, f"{title}, {span}", chart, source=baselines_source(run), caution=_artefacts(view)
    )
    projects = sheets.pipeline(run)
    none = "" if projects["homes"].iloc[1:].any() else "The source lists no projects here."
    yield from page.PIPELINE.paint(view, chart=bars(projects, "what", homes), caution=none)
    chart = bars(sheets.stock(run), "what", homes)
    yield from page.STOCK.paint(view, f"{page.STOCK.topic}, {launch}", chart)

    cohorts = sheets.cohorts(run)
    chart = bars(cohorts.assign(born="Born " + cohorts["born"]), "born", {"change": "Homes"})
    colors = [palette.DIVERGING[-1 if change > 0 else 1] for change in cohorts["change"]]
    chart["data"][0] |= {"marker": {"color": colors}, "texttemplate": "%{x:+,}"}
    title = f"{page.COHORTS.topic}, {launch} to {sheets.cohort_year(view)}"
    yield from page.COHORTS.paint(view, title, chart)


def _then_and_now(view: View, card: Card, table: pd.DataFrame, label: str) -> list[Stroke]:
    years = {column: column.rpartition("_")[2] for column in table.select_dtypes("number").columns}
    return card.paint(view, chart=bars(table, label, years))


def _people(run: Run) -> Iterator[Stroke]:
    view, cells = run.view, _households(run)
    yield from _then_and_now(view, page.AGES, sheets.households_by(cells, "age"), "age")
    yield from _then_and_now(view, page.KINDS, sheets.households_by_kind(cells), "group")
    yield from _then_and_now(view, page.INCOMES, sheets.households_by(cells, "income"), "income")
    yield from _then_and_now(view, page.QUARTERS, sheets.group_quarters(run), "age")


def _assumptions(run: Run) -> Iterator[Stroke]:
    view = run.view
    yield from toggles.paint(view)
    yield scenario.changes(view, (BUILD, CAP))
    yield from scenario.editors(view, (BUILD, CAP))
    yield scenario_tabs.paint_undo(view)
    shown = {"visibility": "hidden" if view.is_baseline else "visible"}
    yield Stroke(page.RESET, href=links.query(scenario_edits.reset(view)), style=shown)
    for key, (_, option) in HOUSING_KEYS.items():
        values = (option.default, scenario_edits.option(view, key))
        default, now = (option_value(option, value) for value in values)
        where = f"in {view.place.name}" if option.by_place else ""
        yield Stroke(readout_id(key), children=readout(default, now, where))


def paint(run: Run) -> Iterator[Stroke]:
    if not has_housing(run.view.dataset):
        return
    for part in (_answer, _assumptions, _supply, _people, building.paint):
        yield from part(run)
    if run.view.dataset.outlines:
        yield from paint_map(_mapped(run), page.MAP)


PAGE = Page("housing", "Housing", page.layout, paint, SHEETS)
