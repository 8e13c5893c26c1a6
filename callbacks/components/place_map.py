"""A map of places, colored by the view's measure: its figure and its data."""

import numpy as np
import pandas as pd

from callbacks.page import Content, Run
from layouts.components.card import Card
from layouts.figures.map import is_percent, place_map
from layouts.view import HOUSING_MEASURES, View
from layouts.words import caveats, housing_wording, work_wording
from projection_engine.dataset.ages import EVERYONE, AgeBand
from projection_engine.dataset.counts import COUNT
from projection_engine.population.measures import evaluate
from projection_engine.results.history import kind_of_total
from projection_engine.results.measures import OF_A_BAND, of_band


def ages_on_map(view: View) -> AgeBand:
    """Return the chosen ages if the map's measure follows them, and otherwise everyone."""
    return view.ages if view.measure in OF_A_BAND else EVERYONE


def content(run: Run, card: Card) -> Content:
    """Return a map card for the view's level, measure and year."""
    view, dataset = run.view, run.view.dataset
    if card.missing_data(dataset):
        return card.content()
    places, shown = dataset.places.at_level(view.level), of_band(view.measure, view.ages)
    values = evaluate(shown, run.result, places, [view.year])[:, 0]
    chart = place_map(view, places, values, evaluate(shown, run.result, places, dataset.years))
    title = work_wording.map_title(view, shown)
    if view.measure == "change":
        subject = "Population change" if view.ages == EVERYONE else shown.label
        title = f"{subject}, {dataset.launch_year} to {view.year}"
    note = caveats.interpolated(dataset, view.year, ages_on_map(view), split=shown.interpolated)
    if view.measure in HOUSING_MEASURES:
        title, note = housing_wording.map_title(view), housing_wording.map_caution(view) or note
    usual = f"{note or 'Click a place to choose it.'} {caveats.about_map(dataset)}"
    return card.content(chart, title, usual.strip())


def with_labels(
    frame: pd.DataFrame, view: View, ages: AgeBand, split: bool = False
) -> pd.DataFrame:
    """Name the age band, and mark the rows that the projection does not give directly."""
    if ages != EVERYONE:
        frame.insert(list(frame).index("year") + 1, "age", ages.label)
    years = frame["year"].to_numpy()
    between = (years > view.dataset.launch_year) & ~np.isin(years, view.dataset.years)
    marked = between | split | ages.splits_a_group(view.dataset.ages)
    if "kind" in frame:
        marked &= (frame["kind"] != COUNT).to_numpy()
    return frame.assign(interpolated=np.where(marked, "yes", "no")) if marked.any() else frame


def map_values(run: Run) -> pd.DataFrame:
    """Return the map's figure for each place, as its CSV has it."""
    view, dataset = run.view, run.view.dataset
    places, shown = dataset.places.at_level(view.level), of_band(view.measure, view.ages)
    year = dataset.launch_year if shown.name == housing_wording.LAUNCH_ONLY_MEASURE else view.year
    values = pd.Series(evaluate(shown, run.result, places, [year])[:, 0])
    values = values.round(shown.decimals)
    column = f"{shown.name.removesuffix('_percent')}_percent" if is_percent(shown) else shown.name
    if shown.diverging:
        column += f"_since_{shown.base_year(dataset)}"
    frame = pd.DataFrame(
        {
            "place_id": [place.id for place in places],
            "place": [place.name for place in places],
            "year": year,
            column: values if shown.decimals else values.astype("Int64"),
        }
    )
    if shown.name in OF_A_BAND:
        frame["kind"] = [
            kind_of_total(dataset, place, view.year, view.ages, [view.scenario]) for place in places
        ]
    elif shown.name in HOUSING_MEASURES:
        frame["kind"] = housing_wording.kind(dataset, year)
    return with_labels(frame, view, ages_on_map(view), shown.interpolated)
