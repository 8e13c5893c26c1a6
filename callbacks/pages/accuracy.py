"""Paints the backtest's scores."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd

from callbacks.page import Page, Run, ChartData, sourced
from layouts import palette
from layouts.components import answer
from layouts.components.card import Card
from layouts.components.grid import paint_grid
from layouts.figures.bars import bars
from layouts.figures.base import Figure
from layouts.figures.town_maps import gap_by_town
from layouts.pages import accuracy as page
from layouts.painting import Stroke
from layouts.words import wording
from projection_engine import InputError, __version__, project
from projection_engine.dataset.places import TOWN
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
    return _backtest(run).by_kind_of_town(run.view.method.name)


def _by_town(run: Run) -> pd.DataFrame:
    towns = run.view.places.at_level(TOWN)
    names = pd.DataFrame({"place_id": [t.id for t in towns], "place": [t.name for t in towns]})
    return names.join(_backtest(run).by_town(run.view.method.name))


def _of_place(run: Run) -> pd.DataFrame:
    return _backtest(run).of_place(run.view.place)


def _for_all_towns(sheet: ChartData) -> ChartData:
    """A file would otherwise name the chosen place beside the whole state's scores."""

    def named(run: Run) -> pd.DataFrame:
        frame, state = sheet(run), run.view.places.state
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
SHEETS: dict[str, ChartData] = {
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
        f"Where one method is shown, it is {run.view.method.name}. massproj {__version__}."
    )


def _headline(run: Run, test: Backtest) -> str:
    entry = test.entry(run.view.method.name)
    return (
        f"Expect a town’s total to be about {entry['totals']['mean']:.0f}% off after ten years, "
        f"and its number of children about {entry['under_18']['mean']:.0f}%. Those were the "
        f"{run.view.method.label} method’s average misses from {test.scores['launch']} to "
        f"{test.scores['target']}."
    )


def _fared(run: Run, test: Backtest) -> str:
    place, method = run.view.place, run.view.method
    row = test.of_place(place).set_index("projection").loc[method.label].to_dict()
    said = (
        f"The {test.scores['target']} census counted {row['counted']:,.0f} people. "
        f"{method.label} gave {row['projected']:,.0f}."
    )
    if method.name != DEFAULT_METHOD or not (span := test.range_of(place)):
        return said
    where = "inside" if span[0] <= row["counted"] <= span[1] else "outside"
    return f"{said} The count fell {where} its 80% range of {span[0]:,} to {span[1]:,}."


def _fared_by_age(run: Run, test: Backtest) -> str:
    place, method = run.view.place, run.view.method
    counted, projected = test.children_of(method.name, place)
    said = f"The census counted {counted:,} children, and {method.label} gave {projected:,}."
    older = [
        f"{abs(error)}% too {'high' if error > 0 else 'low'} at {band}"
        if error
        else f"within 1% at {band}"
        for band, error in test.older_errors_of(method.name, place).items()
    ]
    if not older:
        return said
    return (
        f"{said} Against the American Community Survey of 2020–24, which is not a count and is "
        f"noisy in small towns, it was {' and '.join(older)}."
    )


def _outside(run: Run, test: Backtest) -> str:
    dataset, outside = run.view.dataset, test.scores["outside"]
    state, year = dataset.places.state, max(map(int, outside["totals"]))
    theirs = f"The {outside['name']}, gives {wording.rounded(outside['totals'][str(year)])}"
    if year not in dataset.years:
        return f"{theirs} people in {year}, which this dataset does not reach."
    result = project(Scenario(method=run.view.method.name), dataset)
    return (
        f"For {state.name} in {year}, the {run.view.method.label} baseline is "
        f"{wording.rounded(result.count(state, year))} people. {theirs}."
    )


def _color(run: Run, entry: Mapping[str, Any]) -> str:
    """The chosen method stands out, and the yardsticks are gray."""
    if entry["name"] == run.view.method.name:
        return palette.SERIES[0]
    return palette.SERIES[2] if entry["kind"] == "method" else palette.YARDSTICK


def _bars(run: Run, table: pd.DataFrame, column: str, name: str, decimals: int) -> Figure:
    chart = bars(table, "projection", {column: name})
    colors = [_color(run, entry) for entry in _backtest(run).scores["projections"]]
    chart["data"][0] |= {"marker": {"color": colors}, "texttemplate": f"%{{x:.{decimals}f}}"}
    return chart


def paint(run: Run) -> Iterator[Stroke]:
    view = run.view
    if backtest_scores(view.dataset) is None:
        return
    test, source, method = _backtest(run), _source(run), view.method.label
    target = test.scores["target"]
    yield Stroke(answer.HEADLINE, children=_headline(run, test))
    chart = _bars(run, _scores(run), "mean", "Mean error", 2)
    yield from page.MEANS.paint(view, chart=chart, source=source)

    chart = _bars(run, _of_place(run), "error_percent", "Error", 1)
    title = f"How {view.place.name} would have fared: errors in percent"
    yield from page.PLACE.paint(view, title, chart, source=source)
    yield Stroke(page.FARED, children=f"{_fared(run, test)} {_fared_by_age(run, test)}")

    errors = _by_town(run).rename(columns={"error": "gap", "error_percent": "gap_percent"})
    title = f"{method}: each town’s error in {target}"
    yield from page.MAP.paint(view, title, gap_by_town(view, errors), source=source)
    for card, table in _TABLES.items():
        title = f"{method}: errors by kind of town" if card is page.KINDS else ""
        yield from card.paint(view, title)
        yield paint_grid(page.grid_id(card), table(run), page.HEADINGS, decimals=2)
    yield Stroke(page.OUTSIDE, children=_outside(run, test))


PAGE = Page("accuracy", "Accuracy", page.layout, paint, sourced(SHEETS, _source))
