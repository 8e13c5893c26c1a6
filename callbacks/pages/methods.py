"""Paints the comparison of methods."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import pandas as pd
from dash import html

from callbacks.editing import scenario_edits
from callbacks.page import Page, Run, ChartData, baselines_source, sourced
from layouts import links
from layouts.components import answer
from layouts.components.grid import paint_grid
from layouts.figures.lines import by_year
from layouts.pages import methods as page
from layouts.painting import Stroke
from layouts.view import View
from layouts.words import caveats, wording
from layouts.words.comparison_wording import who
from projection_engine import InputError, Scenario
from projection_engine.arrays import Ints
from projection_engine.dataset.age_bands import EVERYONE, AgeBand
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
from projection_engine.results.range_cautions import range_caution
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


def _long(
    view: View, column: str, totals: Mapping[str, Ints], years: Sequence[int], ages: AgeBand
) -> pd.DataFrame:
    kinds = {y: kind_of_total(view.dataset, view.place, y, ages) for y in years}
    rows = [
        (label, year, kind, count)
        for label, people in totals.items()
        for (year, kind), count in zip(kinds.items(), people.tolist(), strict=True)
    ]
    return _with_ages(pd.DataFrame(rows, columns=[column, "year", "kind", "population"]), ages)


def _with_ages(frame: pd.DataFrame, ages: AgeBand) -> pd.DataFrame:
    return frame if ages == EVERYONE else frame.assign(age=ages.label)


def _by_label(view: View, years: Sequence[int]) -> dict[str, Ints]:
    totals = baselines(view.dataset).people(view.place, years, view.ages)
    return {METHODS[name].label: people for name, people in totals.items()}


def _overlay(run: Run) -> pd.DataFrame:
    view = run.view
    table = _long(view, "method", _by_label(view, run.years), run.years, view.ages)
    if (result := baselines(view.dataset).results.get(DEFAULT_METHOD)) is None:
        return table
    is_default = table["method"] == METHODS[DEFAULT_METHOD].label
    ranged = with_range(table[is_default], result, view.place, view.ages)
    return pd.concat([ranged, table[~is_default]])


def _table(run: Run) -> pd.DataFrame:
    view, years = run.view, [str(year) for year in run.years]
    table = pd.DataFrame.from_dict(_by_label(view, run.years), orient="index", columns=years)
    # It comes first, so that a phone shows how the methods differ.
    table.insert(0, f"change_to_{view.year}", table[str(view.year)] - table[years[0]])
    return _with_ages(table.reset_index(names="method"), view.ages)


def _approaches(run: Run) -> pd.DataFrame:
    view = run.view
    return _long(
        view, "approach", compare_approaches(view.dataset, view.place), view.dataset.years, EVERYONE
    )


SHEETS: dict[str, ChartData] = {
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


def paint(run: Run) -> Iterator[Stroke]:
    view = run.view
    by_method = {label: int(people[0]) for label, people in _by_label(view, [view.year]).items()}
    sentence = wording.spread(view.place.name, view.year, by_method, who(view))
    yield from answer.paint(view, sentence, of_one_method=False)
    yield _cautions(view)
    between = caveats.interpolated(view.dataset, view.year, view.ages)
    unused = "" if view.is_baseline else "These are baselines: your changes are not in them."
    yield Stroke(page.ABOUT, children=f"{unused} {between}".strip())

    # Nothing here is the visitor's scenario, so no file is named as if it were.
    plain = replace(
        View.default(view.dataset),
        place=view.place,
        year=view.year,
        ages=view.ages,
        scenario=Scenario(areas=view.scenario.areas),
    )
    chart = by_year(_overlay(run), "method", from_zero=False, styles=_STYLES)
    source, is_everyone = baselines_source(run), view.ages == EVERYONE
    subject = view.place.name if is_everyone else f"{view.place.name}, ages {view.ages.label},"
    narrow = range_caution(view.dataset, DEFAULT_METHOD, [view.ages], [view.place])
    yield from page.OVERLAY.paint(
        plain, f"{subject} under every method", chart, source=source, caution=narrow
    )
    yield from page.TABLE.paint(plain, f"{page.TABLE.topic}: {subject.rstrip(',')}")
    yield paint_grid(page.GRID, _table(run).drop(columns="age", errors="ignore"))
    yield from _choices(view)
    if offered(view.dataset) is not METHODS:
        return
    try:
        yield from page.APPROACHES.paint(
            replace(plain, ages=EVERYONE),
            page.APPROACHES.topic + ("" if is_everyone else ", all ages"),
            chart=by_year(_approaches(run), "approach", from_zero=False, styles=_STYLES),
            source=source,
        )
    except InputError as error:
        yield Stroke(page.APPROACHES_WARNING, children=f"This dataset cannot run it. {error}")


PAGE = Page("methods", "Methods", page.layout, paint, sourced(SHEETS, baselines_source))
