"""The numbers behind the front page's charts and table, as shown and as downloaded."""

import pandas as pd

from callbacks.page import Run, Sheet
from layouts import explore
from layouts.figures.map import is_percent
from projection_engine.results.history import history, kind_of_total
from projection_engine.results.measures import MEASURES, measure


def table(run: Run, name: str) -> pd.DataFrame:
    view = run.view
    years = view.year if name == "population" else None
    return run.result.table(name, places=[view.place.id], years=years)


def map_values(run: Run) -> pd.DataFrame:
    view, dataset = run.view, run.view.dataset
    places, shown = dataset.places.at_level(view.level), MEASURES[view.measure]
    values = pd.Series(measure(run.result, shown.name, places, [view.year])[:, 0])
    values = values.round(shown.decimals)
    column = f"{shown.name}_percent" if is_percent(shown) else shown.name
    if shown.name == "change":
        column += f"_since_{dataset.launch_year}"
    frame = pd.DataFrame(
        {
            "place_id": [place.id for place in places],
            "place": [place.name for place in places],
            "year": view.year,
            column: values if shown.decimals else values.astype("Int64"),
        }
    )
    if shown.name in ("change", "population"):
        frame["kind"] = [kind_of_total(dataset, place, view.year) for place in places]
    return frame


def trend(run: Run) -> pd.DataFrame:
    frame = history(run.result, run.view.place)
    if not run.view.is_baseline:
        frame["baseline_population"] = history(run.baseline, run.view.place)["population"]
    return frame


def pyramid(run: Run) -> pd.DataFrame:
    """The bars' year, and the outline's."""
    view = run.view
    years = [view.dataset.launch_year, view.year]
    return run.result.table("population", places=[view.place.id], years=years)


def components(run: Run) -> pd.DataFrame:
    terms = table(run, "components")
    return terms[["start_year", "end_year"]].assign(
        births_less_deaths=terms["births"] - terms["deaths"],
        net_other_states=terms["in_other_states"] - terms["out_other_states"],
        net_within_state=terms["net_within_state"],
        net_international=terms["net_international"],
        total_change=terms["end"] - terms["start"],
    )


SHEETS: dict[str, Sheet] = {
    explore.MAP.name: map_values,
    explore.TREND.name: trend,
    explore.PYRAMID.name: pyramid,
    explore.COMPONENTS.name: components,
}
