"""Paints the comparison of methods."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd
from dash import html

from callbacks.editing import scenario_edits
from callbacks.page import Page, Run, Sheet, sourced
from layouts import links
from layouts.components import answer
from layouts.components.grid import paint_grid
from layouts.figures.lines import by_year
from layouts.pages import methods as page
from layouts.painting import Stroke
from layouts.view import View
from layouts.words import wording
from projection_engine import InputError, Scenario
from projection_engine.arrays import Ints
from projection_engine.methods import METHODS, offered
from projection_engine.results.cautions import about_total
from projection_engine.results.every_method import baselines
from projection_engine.results.history import kind_of_total
from projection_engine.results.method_comparison import (
    GROSS,
    LAST_DECADE,
    RESIDUAL_NET,
    TWO_DECADES,
    compare_approaches,
)
from projection_engine.results.provenance import data_and_version
from projection_engine.results.ranges import with_range
from projection_engine.scenarios.scenario import DEFAULT_METHOD

# One line style means one projection, in both charts.
_STYLES = {method.label: index for index, method in enumerate(METHODS.values())}
_STYLES |= {
    GROSS: _STYLES[METHODS["umdi-2015"].label],
    LAST_DECADE: _STYLES[METHODS["hamilton-perry"].label],
    RESIDUAL_NET: len(METHODS),
    TWO_DECADES: len(METHODS) + 1,
}


def _long(view: View, column: str, totals: Mapping[str, Ints]) -> pd.DataFrame:
    kinds = {year: kind_of_total(view.dataset, view.place, year) for year in view.dataset.years}
    rows = [
        (label, year, kind, count)
        for label, people in totals.items()
        for (year, kind), count in zip(kinds.items(), people.tolist(), strict=True)
    ]
    return pd.DataFrame(rows, columns=[column, "year", "kind", "population"])


def _by_label(view: View) -> dict[str, Ints]:
    totals = baselines(view.dataset).totals(view.place)
    return {METHODS[name].label: people for name, people in totals.items()}


def _overlay(run: Run) -> pd.DataFrame:
    view = run.view
    table = _long(view, "method", _by_label(view))
    if (result := baselines(view.dataset).results.get(DEFAULT_METHOD)) is None:
        return table
    is_default = table["method"] == METHODS[DEFAULT_METHOD].label
    return pd.concat([with_range(table[is_default], result, view.place), table[~is_default]])


def _table(run: Run) -> pd.DataFrame:
    years = [str(year) for year in run.view.dataset.years]
    table = pd.DataFrame.from_dict(_by_label(run.view), orient="index", columns=years)
    # The last year comes first, so that a phone shows it.
    return table[years[::-1]].reset_index(names="method")


def _approaches(run: Run) -> pd.DataFrame:
    return _long(run.view, "approach", compare_approaches(run.view.dataset, run.view.place))


SHEETS: dict[str, Sheet] = {
    page.OVERLAY.name: _overlay,
    page.TABLE.name: _table,
    page.APPROACHES.name: _approaches,
}


def _choices(view: View) -> Iterator[Stroke]:
    refused = baselines(view.dataset).refused
    for name in offered(view.dataset):
        lack = f"This dataset cannot run it. {refused[name]}" if name in refused else ""
        yield Stroke(page.lack_id(name), children=lack)
        chosen = view if name == view.method.name else scenario_edits.with_method(view, name)
        yield Stroke(
            page.use_id(name),
            children="" if lack else f"Explore {view.place.name} with this method",
            href=f"./{links.query(chosen)}",
        )


def _cautions(view: View) -> Stroke:
    labels: dict[str, list[str]] = {}
    for name, result in baselines(view.dataset).results.items():
        for caution in about_total(result, view.place):
            labels.setdefault(caution, []).append(METHODS[name].label)
    warnings = [
        html.P([html.B(f"{', '.join(names)}. "), caution], className="warning")
        for caution, names in labels.items()
    ]
    return Stroke(page.CAUTIONS, children=warnings)


def _source(run: Run) -> str:
    return f"Each method with default options and no changes. {data_and_version(run.view.dataset)}"


def paint(run: Run) -> Iterator[Stroke]:
    view = run.view
    last = {label: int(people[-1]) for label, people in _by_label(view).items()}
    sentence = wording.spread(view.place.name, view.dataset.years[-1], last)
    yield from answer.paint(view, sentence, of_one_method=False)
    yield _cautions(view)

    # Nothing here is the visitor's scenario, so no file is named as if it were.
    plain = replace(
        View.default(view.dataset), place=view.place, scenario=Scenario(areas=view.scenario.areas)
    )
    chart = by_year(_overlay(run), "method", from_zero=False, styles=_STYLES)
    source = _source(run)
    yield from page.OVERLAY.paint(
        plain, f"{view.place.name} under every method", chart, source=source
    )
    yield from page.TABLE.paint(plain, f"{page.TABLE.topic}: {view.place.name}")
    yield paint_grid(page.GRID, _table(run))
    yield from _choices(view)
    if offered(view.dataset) is not METHODS:
        return
    try:
        yield from page.APPROACHES.paint(
            plain,
            chart=by_year(_approaches(run), "approach", from_zero=False, styles=_STYLES),
            source=source,
        )
    except InputError as error:
        yield Stroke(page.APPROACHES_WARNING, children=f"This dataset cannot run it. {error}")


PAGE = Page("methods", "Methods", page.layout, paint, sourced(SHEETS, _source))
