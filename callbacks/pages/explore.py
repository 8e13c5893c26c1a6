"""Paints the front page."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from callbacks.components import assumptions, pasting
from callbacks.page import Action, Page, Run
from callbacks.sheets import explore as explore_sheets
from layouts import links, palette
from layouts.components import answer
from layouts.components.card import Card
from layouts.components.grid import paint_grid
from layouts.components.pasting import ADD, REMOVE
from layouts.figures.components import components
from layouts.figures.map import amount, place_map
from layouts.figures.pyramid import pyramid
from layouts.figures.trend import trend
from layouts.pages import explore
from layouts.painting import Stroke
from layouts.view import HOUSING_MEASURES, TABLES, YEARLY
from layouts.words import caveats, housing_wording, wording
from layouts.words.comparison_wording import who
from projection_engine.dataset.age_bands import EVERYONE, AgeBand
from projection_engine.dataset.counts import ages_are_counts
from projection_engine.results.band_measures import of_band, share_of, take
from projection_engine.results.measures import MEASURES, Measure
from projection_engine.scenarios.residents import about_residents

ACTIONS: dict[str, Action] = {ADD: pasting.add, REMOVE: pasting.remove}

SCHOOL_AGES = range(5, 18)
FACTS = ("median_age", "share_under_20", "share_65_plus", "school_age", "dependency")
BAND_FACTS = ("median_age", "child_dependency", "old_age_dependency")


def _facts_for(band: AgeBand) -> list[Measure]:
    if band == EVERYONE:
        return [MEASURES[name] for name in FACTS]
    in_school = band.low in SCHOOL_AGES and band.high in SCHOOL_AGES
    names = explore_sheets.SCHOOL_LEVELS if in_school else BAND_FACTS
    return [share_of(band), *(MEASURES[name] for name in names)]


def _facts(run: Run) -> Stroke:
    view, launch = run.view, run.view.dataset.launch_year
    facts = []
    counted = ages_are_counts(view.dataset)
    for fact in _facts_for(view.ages):
        values = [
            *take(fact, run.result, [view.place], [launch, view.year])[0],
            *([] if view.is_baseline else take(fact, run.baseline, [view.place], [view.year])[0]),
        ]
        then, now, *baseline = (
            wording.rounded(value)
            if fact.unit == "people"
            else amount(replace(fact, decimals=0), value)
            for value in values
        )
        kind = "from the census" if counted and not fact.interpolated else "estimate"
        context = f"{then} in {launch}" if view.year > launch else kind
        if fact.interpolated:
            context += ", interpolated"
        facts.append(answer.fact(fact.label, now, context, *baseline))
    return Stroke(explore.FACTS, children=facts)


def _answer(run: Run) -> Iterator[Stroke]:
    view, place, ages = run.view, run.view.place, run.view.ages
    yield from answer.paint(view, run.headline(ages), ages=ages, has_map=True)
    yield Stroke(explore.DIFFERENCE, children=assumptions.effect(run, ages))

    trail = [
        (larger.name, links.query(replace(view, place=larger))) for larger in view.larger_places
    ]
    trail.append((f"Profile of {place.name}", f"./profile{links.query(view)}"))
    yield Stroke(explore.WITHIN, children=explore.within(dict(trail)))
    yield _facts(run)


def paint_map(run: Run, card: Card = explore.MAP) -> list[Stroke]:
    view, dataset = run.view, run.view.dataset
    if card.lack(dataset):
        return []
    places, shown = dataset.places.at_level(view.level), of_band(view.measure, view.ages)
    values = take(shown, run.result, places, [view.year])[:, 0]
    chart = place_map(view, places, values, take(shown, run.baseline, places, dataset.years))
    title = f"{shown.label}, {view.year}"
    if view.measure == "change":
        subject = "Population change" if view.ages == EVERYONE else shown.label
        title = f"{subject}, {dataset.launch_year} to {view.year}"
    ages = explore_sheets.ages_on_map(view)
    caution = caveats.interpolated(dataset, view.year, ages, split=shown.interpolated)
    if view.measure in HOUSING_MEASURES:
        title = housing_wording.map_title(view)
        caution = f"{housing_wording.map_caution(view)} {caution}".strip()
    return card.paint(view, title, chart, caution=caution)


def _trend(run: Run) -> Iterator[Stroke]:
    view, table = run.view, explore_sheets.trend(run)
    named = view.scenario.name or view.others
    chart = trend(
        table,
        view.year,
        scenario=wording.scenario_name(view.scenario, view.slot) if named else "Your scenario",
        color=palette.SCENARIOS[view.slot],
        other=view.series.name if view.series else "",
        launch=view.dataset.launch_year,
    )
    title = f"Population of {view.place.name}"
    if view.ages != EVERYONE:
        title = f"People aged {view.ages.label} in {view.place.name}"
    between = caveats.interpolated(view.dataset, view.year, view.ages)
    caution = f"{run.range_caution(view.ages)} {between}".strip()
    yield from explore.TREND.paint(view, title, chart, caution=caution)
    yield from pasting.paint(view, table)


def _detail(run: Run) -> Iterator[Stroke]:
    view, dataset = run.view, run.view.dataset
    people = np.stack([run.result.pyramid(view.place, year) for year in run.years])
    high = dataset.ages.open_age if view.ages.high is None else view.ages.high
    chosen = (dataset.ages.coverage(view.ages.low, high) > 0).tolist()
    chart = pyramid(people, run.years, run.years.index(view.year), dataset.ages.labels, chosen)
    caution = caveats.interpolated(dataset, view.year)
    yield from explore.PYRAMID.paint(view, f"Age and sex in {view.year}", chart, caution=caution)
    if explore.COMPONENTS.lack(dataset):
        return
    title = explore.COMPONENTS.topic + ("" if view.ages == EVERYONE else ", all ages")
    chart, caution = components(explore_sheets.components(run)), about_residents(view.scenario)
    yield from explore.COMPONENTS.paint(view, title, chart, caution=caution)


def _yearly_table(run: Run) -> Iterator[Stroke]:
    view = run.view
    title = f"{who(view).capitalize()} in {view.place.name}, year by year"
    yield from explore.TABLE.paint(view, title, download=links.sheet(view, YEARLY))
    table = explore_sheets.yearly(run).drop(columns=["age", "baseline_kind"], errors="ignore")
    yield paint_grid(explore.GRID, table, explore.YEARLY_HEADINGS)
    warning = f"{caveats.single_years(view.dataset)} {run.range_caution(view.ages)}"
    yield Stroke(explore.TABLE_WARNING, children=warning.strip())
    yield Stroke(explore.ALL_TOWNS, hidden=True)


def _engine_table(run: Run) -> Iterator[Stroke]:
    view, table = run.view, explore_sheets.table(run, run.view.table)
    when = f", {view.year}" if view.table == "population" else ""
    title = f"{TABLES[view.table]}: {view.place.name}{when}"
    yield from explore.TABLE.paint(view, title, download=links.download(view, view.table))
    yield paint_grid(explore.GRID, table)
    warning = caveats.first_period_ages(view.dataset) if view.table == "migration" else ""
    yield Stroke(explore.TABLE_WARNING, children=f"{warning} {table.attrs['note']}".strip())
    yield Stroke(
        explore.ALL_TOWNS,
        children=view.places.worded(f"CSV of all {len(view.dataset.launch):,} towns, all years"),
        href=links.download(view, view.table, all_towns=True),
        hidden=False,
    )


def paint(run: Run) -> Iterator[Stroke]:
    table = _yearly_table if run.view.table == YEARLY else _engine_table
    for part in (_answer, assumptions.paint, paint_map, _trend, _detail, table):
        yield from part(run)


PAGE = Page("", "Explore", explore.layout, paint, explore_sheets.SHEETS, ACTIONS)
