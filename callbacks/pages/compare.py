"""Paints the comparison of scenarios."""

from collections.abc import Iterable, Iterator

from callbacks.components import scenario_tabs, toggles
from callbacks.page import Page, Run, sourced
from callbacks.sheets import compare as sheets
from callbacks.sheets.compare import Comparison
from layouts import palette
from layouts.components import answer
from layouts.components.grid import paint_grid
from layouts.figures import comparison
from layouts.figures.town_maps import gap_by_town
from layouts.pages import compare
from layouts.painting import Stroke
from layouts.view import has_assumptions
from layouts.words import caveats, comparison_wording
from layouts.words.comparison_wording import who
from projection_engine.results.cautions import cautions
from projection_engine.results.provenance import provenance

_COMPONENTS = {
    "births": "Births",
    "deaths": "Deaths",
    "net_migration": "Net migration",
    "net_other_states": "Other states, net",
    "net_within_state": "Within state, net",
    "net_international": "Abroad, net",
    "total_change": "Total change",
}
_HEADINGS = {
    "gap": "Gap from baseline",
    "gap_percent": "Gap, %",
    "projection_method": "Method used",
}


def _cautions(both: Comparison) -> list[str]:
    return [
        f"{name}: {caution}"
        for name, result in both.results.items()
        for caution in cautions(result.baseline, both.view.place)
    ]


def _sources(both: Comparison, names: Iterable[str]) -> str:
    results = {name: both.results[name] for name in names}
    return " ".join(f"[{name}] {provenance(r.scenario, r.dataset)}" for name, r in results.items())


def _answer(both: Comparison) -> Iterator[Stroke]:
    view = both.view
    people = {name: both.count(result) for name, result in both.results.items()}
    sentence = comparison_wording.scenarios(view, people)
    yield from answer.paint(view, sentence, of_one_method=both.one_method, ages=view.ages)
    hint = ""
    if both.one_method and not any(map(has_assumptions, view.scenarios)):
        hint = "Nothing differs from the baseline yet. Choose a change below or on Scenario."
    elif view.year <= view.dataset.first_change_year:
        hint = f"Changes act after {view.dataset.first_change_year}. Choose a later year."
    yield Stroke(compare.HINT, children=hint)
    # With one method, its cautions are already under the headline.
    notes = [] if both.one_method else _cautions(both)
    yield Stroke(compare.PROBLEMS, children=" ".join([*both.problems, *notes]))


def _all_scenarios(both: Comparison) -> Iterator[Stroke]:
    view, place = both.view, both.view.place.name
    looks = {
        name: comparison.scenario_look(both.slots[name])
        if name in both.slots
        else comparison.BASELINE
        for name in both.results
    }
    source = _sources(both, both.results)
    between = caveats.interpolated(view.dataset, view.year, view.ages)
    chart = comparison.trends(
        sheets.trend(both), "scenario", "population", looks, view.dataset, [both.shown]
    )
    narrow = both.run.range_caution(view.ages)
    caution = f"{narrow} {between}".strip()
    yield from compare.TREND.paint(
        view, f"{who(view).capitalize()} in {place}", chart, caution=caution, source=source
    )

    chart = comparison.pyramids(sheets.pyramids(both), looks)
    yield from compare.PYRAMIDS.paint(
        view,
        f"Age and sex in {place}, {view.year}",
        chart,
        caution=caveats.interpolated(view.dataset, view.year),
        source=source,
    )

    if not compare.COMPONENTS.lack(view.dataset):
        terms = sheets.components(both)
        labels = {column: label for column, label in _COMPONENTS.items() if column in terms}
        chart = comparison.side_by_side(terms.assign(deaths=-terms["deaths"]), labels, looks)
        start, end = sheets.span(view)
        yield from compare.COMPONENTS.paint(
            view, f"Why {place} changes, {start} to {end}, all ages", chart, source=source
        )

    yield from compare.TABLE.paint(view, f"{who(view).capitalize()} in {place}, {view.year}")
    table = sheets.summary(both).drop(columns=["year", "age"])
    yield paint_grid(compare.GRID, table, _HEADINGS)


def _shown_scenario(both: Comparison) -> Iterator[Stroke]:
    view = both.view
    source = _sources(both, [next(iter(both.results)), both.shown])
    between = caveats.interpolated(view.dataset, view.year, view.ages)
    gaps, about = sheets.gaps(both), f"{who(view)} in {view.year}"
    title = f"{both.shown} against the baseline: {about}"
    if not compare.MAP.lack(view.dataset):
        yield from compare.MAP.paint(
            view, title, gap_by_town(view, gaps), caution=between, source=source
        )
        everywhere = view.places.worded("in every town")
        same = f"{both.shown} equals the baseline {everywhere}. Choose another scenario or year."
        yield Stroke(compare.MAP_NOTE, children="" if gaps["gap"].any() else same)

    effects = [step.effect for step in both.steps]
    labels = [step.label for step in both.steps]
    chart = comparison.waterfall(labels, effects, palette.SCENARIOS[view.slot])
    title = f"What makes the gap in {both.shown}: {view.place.name}, {about}"
    yield from compare.WATERFALL.paint(view, title, chart, caution=between, source=source)
    yield Stroke(compare.STEPS, children=compare.steps([s.words for s in both.steps], effects))


def paint(run: Run) -> Iterator[Stroke]:
    yield from scenario_tabs.paint(run)
    yield from toggles.paint(run.view)
    both = Comparison(run)
    for part in (_answer, _all_scenarios, _shown_scenario):
        yield from part(both)


def _every_source(run: Run) -> str:
    both = Comparison(run)
    return _sources(both, both.results)


PAGE = Page(
    "compare", "Compare scenarios", compare.layout, paint, sourced(sheets.SHEETS, _every_source)
)
