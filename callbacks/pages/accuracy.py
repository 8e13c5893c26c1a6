"""The callbacks of the page of the backtest's scores, and the data behind its cards."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from dash import Output
from dash.exceptions import PreventUpdate

from callbacks.page import VIEW_INPUTS, ChartData, Content, Page, Run, Site, attach_source
from layouts import palette
from layouts.components.card import Card
from layouts.components.table import data_table
from layouts.figures.bars import bars
from layouts.figures.base import Figure
from layouts.figures.map import gap_by_town
from layouts.pages import accuracy as page
from layouts.words import wording
from projection_engine import InputError, __version__, project
from projection_engine.dataset.places import STATE, TOWN
from projection_engine.results.accuracy import Backtest, backtest_scores
from projection_engine.scenarios.scenario import DEFAULT_METHOD, Scenario


def _backtest(run: Run) -> Backtest:
    scores = backtest_scores(run.view.dataset)
    if scores is None:
        raise InputError("This dataset has not been scored.")
    return Backtest(scores)


def _scores(run: Run) -> pd.DataFrame:
    return _backtest(run).by_projection()


def _by_kind(run: Run) -> pd.DataFrame:
    return _backtest(run).by_kind_of_town(run.view.scored_method.name)


def _by_town(run: Run) -> pd.DataFrame:
    towns = run.view.places.at_level(TOWN)
    names = pd.DataFrame({"place_id": [t.id for t in towns], "place": [t.name for t in towns]})
    return names.join(_backtest(run).by_town(run.view.scored_method.name))


def _of_place(run: Run) -> pd.DataFrame:
    return _backtest(run).of_place(run.view.place)


def _for_all_towns(chart_data: ChartData) -> ChartData:
    """Name the state in a file of its scores, which would otherwise name the chosen place."""

    def named(run: Run) -> pd.DataFrame:
        frame, state = chart_data(run), run.view.places.state
        return frame.assign(place_id=state.id, place=state.name)[["place_id", "place", *frame]]

    return named


def _comparison(scored: str, run: Run) -> pd.DataFrame:
    return _backtest(run).comparison(scored)


_TABLES: dict[Card, ChartData] = {
    page.KINDS: _by_kind,
    **{card: partial(_comparison, scored) for scored, card in page.COMPARISON_CARDS.items()},
    page.AGE_BANDS: lambda run: _backtest(run).by_age_band(),
    page.SCORES: _scores,
}
CHART_DATA: dict[str, ChartData] = {
    page.MEANS.name: _for_all_towns(lambda run: _scores(run)[["projection", "mean"]]),
    page.PLACE.name: _of_place,
    page.MAP.name: _by_town,
    **{card.name: _for_all_towns(table) for card, table in _TABLES.items()},
}


def _source(run: Run) -> str:
    scores = _backtest(run).scores
    return (
        f"Backtest of the bundled data from {scores['launch']} to the {scores['target']} census; "
        "errors in percent. "
        f"Where one method is shown, it is {run.view.scored_method.name}. massproj {__version__}."
    )


def _headline(run: Run, backtest: Backtest) -> str:
    entry = backtest.entry(run.view.scored_method.name)
    return (
        f"Expect a town’s total to be about {entry['totals']['mean']:.0f}% off after ten years, "
        f"and its number of children about {entry['under_18']['mean']:.0f}%. Those were the "
        f"{run.view.scored_method.label} method’s average misses from "
        f"{backtest.scores['launch']} to {backtest.scores['target']}."
    )


def _about_total(run: Run, backtest: Backtest) -> str:
    """Say how the method's total for the place compared with the census count."""
    place, method = run.view.place, run.view.scored_method
    row = backtest.of_place(place).set_index("projection").loc[method.label].to_dict()
    text = (
        f"The {backtest.scores['target']} census counted {row['counted']:,.0f} people. "
        f"{method.label} gave {row['projected']:,.0f}."
    )
    if method.name != DEFAULT_METHOD or not (span := backtest.range_of(place)):
        return text
    where = "inside" if span[0] <= row["counted"] <= span[1] else "outside"
    return f"{text} The count fell {where} its 80% range of {span[0]:,} to {span[1]:,}."


def _about_ages(run: Run, backtest: Backtest) -> str:
    """Say how the method did for the place's children and older adults."""
    place, method = run.view.place, run.view.scored_method
    counted, projected = backtest.children_of(method.name, place)
    text = f"The census counted {counted:,} children, and {method.label} gave {projected:,}."
    older = [
        f"{abs(error)}% too {'high' if error > 0 else 'low'} at {band}"
        if error
        else f"within 1% at {band}"
        for band, error in backtest.older_errors_of(method.name, place).items()
    ]
    if not older:
        return text
    return (
        f"{text} Against the American Community Survey of 2020–24, which is not a count and is "
        f"noisy in small towns, it was {' and '.join(older)}."
    )


def _outside(run: Run, backtest: Backtest) -> str:
    """Compare the method's state total with an outside projection's."""
    dataset, outside = run.view.dataset, backtest.scores["outside"]
    state, year = dataset.places.state, max(map(int, outside["totals"]))
    theirs = f"The {outside['name']}, gives {wording.rounded(outside['totals'][str(year)])}"
    if year not in dataset.years:
        return f"{theirs} people in {year}, which this dataset does not reach."
    result = project(Scenario(method=run.view.scored_method.name), dataset)
    return (
        f"For {state.name} in {year}, the {run.view.scored_method.label} baseline is "
        f"{wording.rounded(result.count(state, year))} people. {theirs}."
    )


def _color(run: Run, entry: Mapping[str, Any]) -> str:
    """Return a bar's color: dark for the chosen method, and gray for a yardstick."""
    if entry["name"] == run.view.scored_method.name:
        return palette.SERIES[0]
    return palette.SERIES[2] if entry["kind"] == "method" else palette.YARDSTICK


def _bars(run: Run, table: pd.DataFrame, column: str, name: str, decimals: int) -> Figure:
    chart = bars(table, "projection", {column: name})
    colors = [_color(run, entry) for entry in _backtest(run).scores["projections"]]
    chart["data"][0] |= {"marker": {"color": colors}, "texttemplate": f"%{{x:.{decimals}f}}"}
    chart["layout"]["meta"] = {"source": _source(run)}
    return chart


def _map(run: Run, backtest: Backtest) -> Content:
    """Return the card that maps each town's error."""
    view = run.view
    if page.MAP.missing_data(view.dataset):
        return page.MAP.content()
    errors = _by_town(run).rename(columns={"error": "gap", "error_percent": "gap_percent"})
    chart = gap_by_town(replace(view, zoom=STATE), errors)
    chart["layout"]["meta"] = {"source": _source(run)}
    title = f"{view.scored_method.label}: each town’s error in {backtest.scores['target']}"
    return page.MAP.content(chart, title, "Blue was too high, and orange too low.")


def _with_joined_gaps(table: pd.DataFrame) -> pd.DataFrame:
    """Put each gap and its standard error in one column, so that a phone shows them all."""
    for figure in ("mean", "weighted"):
        gap, error = f"{figure}_gap", f"{figure}_se"
        if gap in table:
            pairs = zip(table[gap], table[error], strict=True)
            joined = [f"{size:z.2f} ±{spread:.2f}" for size, spread in pairs]
            table = table.assign(**{gap: joined}).drop(columns=error)
    return table


def _table(run: Run, card: Card) -> Content:
    title, note = card.topic, page.RERUNS_NOTE if card is page.SCORES else page.GAPS_NOTE
    if card is page.KINDS:
        title = f"{run.view.scored_method.label}: errors by kind of town"
        note = "Small towns are the hardest to project."
    table = _with_joined_gaps(_TABLES[card](run))
    return card.content(data_table(table, title, page.HEADINGS, decimals=2), title, note)


OUTPUTS = {
    "answer": page.ANSWER.outputs,
    "means": page.MEANS.chart_outputs,
    "place": page.PLACE.chart_outputs,
    "fared": Output(page.FARED, "children"),
    "map": page.MAP.chart_outputs,
    "tables": {card.name: card.table_outputs for card in _TABLES},
    "outside": Output(page.OUTSIDE, "children"),
}


def content(run: Run) -> Content:
    """Return the values of the Accuracy page's `OUTPUTS`."""
    view, backtest = run.view, _backtest(run)
    means = _bars(run, _scores(run), "mean", "Mean error", 2)
    return {
        "answer": page.ANSWER.content(view, _headline(run, backtest), of_scenario=False),
        "means": page.MEANS.content(means, note=page.RERUNS_NOTE),
        "place": page.PLACE.content(
            _bars(run, _of_place(run), "error_percent", "Error", 1),
            f"How {view.place.name} would have fared: errors in percent",
            "Above zero, the projection was too high.",
        ),
        "fared": f"{_about_total(run, backtest)} {_about_ages(run, backtest)}",
        "map": _map(run, backtest),
        "tables": {card.name: _table(run, card) for card in _TABLES},
        "outside": _outside(run, backtest),
    }


def register(site: Site) -> None:
    """Add the Accuracy page's callbacks."""

    @site.app.callback(output=OUTPUTS, inputs=list(VIEW_INPUTS))
    def render(query: str | None, uploads: str | None) -> Content:
        run = site.run(query, uploads)
        if backtest_scores(run.view.dataset) is None:
            raise PreventUpdate  # the page then has no outputs, only the reason
        return content(run)


PAGE = Page("accuracy", page.layout, register, attach_source(CHART_DATA, _source))
