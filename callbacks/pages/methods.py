"""The callbacks of the comparison of methods, and the data behind its charts."""

from collections.abc import Mapping, Sequence

import pandas as pd
from dash import Output, dcc, html

from callbacks.components import other_projection
from callbacks.editing import scenario_edits
from callbacks.page import (
    VIEW_INPUTS,
    ChartData,
    Content,
    Page,
    Run,
    Site,
    attach_source,
    baselines_source,
)
from layouts import links
from layouts.components.table import data_table
from layouts.figures.base import Figure
from layouts.figures.lines import by_year
from layouts.pages import methods as page
from layouts.view import View
from layouts.words import caveats, wording
from layouts.words.comparison_wording import people_label
from projection_engine import InputError
from projection_engine.arrays import Ints
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.methods import METHODS, offered
from projection_engine.population.ranges import with_range
from projection_engine.population.tables import held_to_totals
from projection_engine.results.cautions import about_total
from projection_engine.results.history import kind_of_total
from projection_engine.results.method_comparison import (
    GROSS,
    LAST_DECADE,
    RESIDUAL_NET,
    TWO_DECADES,
    baselines,
    compare_approaches,
)
from projection_engine.results.notes import range_caution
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
    """Return a row for each label and year, with the labels in `column`."""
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
    """Return the chosen place's people in each method's baseline, by the method's label."""
    totals = baselines(view.dataset).people(view.place, years, view.ages)
    return {METHODS[name].label: people for name, people in totals.items()}


def _overlay(run: Run) -> pd.DataFrame:
    """Return every method's people by year, with the default method's range."""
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


def _with_import(ours: ChartData, group: str) -> ChartData:
    """Wrap a card's data so that any imported projection's rows follow ours."""

    def both(run: Run) -> pd.DataFrame:
        theirs = other_projection.rows(run.view, run.view.place)
        named = theirs.assign(**{group: other_projection.name(run.view)})
        return other_projection.appended(ours(run), named)

    return both


CHART_DATA: dict[str, ChartData] = {
    page.OVERLAY.name: _with_import(_overlay, "method"),
    page.TABLE.name: _table,
    page.APPROACHES.name: _with_import(_approaches, "approach"),
}


def _choice(view: View, name: str) -> html.P:
    """Return a link to a method's projection, or say why the dataset cannot run it."""
    if name not in offered(view.dataset):
        return html.P()
    if reason := baselines(view.dataset).refused.get(name):
        return html.P(f"This dataset cannot run it. {reason}", className="warning")
    chosen = view if name == view.method.name else scenario_edits.with_method(view, name)
    label = f"Explore {view.place.name} with this method"
    return html.P(dcc.Link(label, href=f"./{links.query(chosen)}"))


def _cautions(view: View) -> list[html.P]:
    """Return each warning about the place's total, after the methods that it applies to."""
    labels: dict[str, list[str]] = {}
    for name, result in baselines(view.dataset).results.items():
        for caution in about_total(result, view.place):
            labels.setdefault(caution, []).append(METHODS[name].label)
    return [
        html.P([html.B(f"{', '.join(names)}. "), caution], className="warning")
        for caution, names in labels.items()
    ]


def _answer(view: View) -> Content:
    """Return the headline that gives the methods' spread, and its warnings."""
    dataset = view.dataset
    by_method = {label: int(people[0]) for label, people in _by_label(view, [view.year]).items()}
    warnings = [
        "" if view.is_baseline else "These are baselines: your changes are not in them.",
        caveats.about_reruns(dataset) if offered(dataset) is METHODS else "",
        caveats.interpolated(dataset, view.year, view.ages),
        held_to_totals(dataset),
        caveats.about_default_rates(dataset, None),
        view.place.note,
    ]
    sentence = wording.spread(view.place.name, view.year, by_method, people_label(view))
    return page.ANSWER.content(view, sentence, warnings=warnings, of_scenario=False)


def _chart(run: Run, table: pd.DataFrame, group: str) -> Figure:
    chart = by_year(table, group, from_zero=False, styles=_STYLES)
    chart["data"] += other_projection.lines(run.view)
    chart["layout"]["meta"] = {"source": baselines_source(run)}
    return chart


def _approaches_card(run: Run) -> Content:
    if offered(run.view.dataset) is not METHODS:
        return page.APPROACHES.content()
    try:
        chart = _chart(run, _approaches(run), "approach")
    except InputError as error:
        return page.APPROACHES.content(note=f"This dataset cannot run it. {error}")
    title = page.APPROACHES.topic + ("" if run.view.ages == EVERYONE else ", all ages")
    return page.APPROACHES.content(chart, title, page.APPROACHES_NOTE)


OUTPUTS = {
    "answer": page.ANSWER.outputs,
    "cautions": Output(page.CAUTIONS, "children"),
    "overlay": page.OVERLAY.chart_outputs,
    "approaches": page.APPROACHES.chart_outputs,
    "table": page.TABLE.table_outputs,
    "choices": {name: Output(page.use_id(name), "children") for name in METHODS},
}


def content(run: Run) -> Content:
    """Return the values of the Methods page's `OUTPUTS`."""
    view = run.view
    subject = view.place.name + ("" if view.ages == EVERYONE else f", ages {view.ages.label},")
    narrow = range_caution(view.dataset, DEFAULT_METHOD, [view.ages], [view.place])
    title = f"{page.TABLE.topic}: {subject.rstrip(',')}"
    table = data_table(_table(run).drop(columns="age", errors="ignore"), title)
    return {
        "answer": _answer(view),
        "cautions": _cautions(view),
        "overlay": page.OVERLAY.content(
            _chart(run, _overlay(run), "method"),
            f"{subject} under every method",
            narrow or page.OVERLAY_NOTE,
        ),
        "approaches": _approaches_card(run),
        "table": page.TABLE.content(table, title, page.TABLE_NOTE),
        "choices": {name: _choice(view, name) for name in METHODS},
    }


def register(site: Site) -> None:
    """Add the Methods page's callbacks."""

    @site.app.callback(output=OUTPUTS, inputs=list(VIEW_INPUTS))
    def render(query: str | None, uploads: str | None) -> Content:
        return content(site.run(query, uploads))


PAGE = Page("methods", page.layout, register, attach_source(CHART_DATA, baselines_source))
