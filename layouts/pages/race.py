"""The Race page: groups projected for large places, and counted for every place."""

from collections.abc import Mapping

import pandas as pd
from dash import dcc, html

from layouts.components import answer
from layouts.components.card import Card
from layouts.components.fields import year_field
from layouts.components.grid import grid
from layouts.components.options import method_picker
from layouts.view import View
from layouts.words.change_wording import listed
from projection_engine.dataset.model import Dataset

PROJECTED = "race-projected"
QUESTION = "race-question"
ELSEWHERE = "race-elsewhere"
GRID = "race-grid"
COUNTS_GRID = "race-counts-grid"
SCENARIO_NOTE = "race-scenario-note"
FULL = "race-full-download"

_NOT_HISPANIC = "Every group but Hispanic is of people who are not Hispanic."
_COMPOUNDING = (
    "The ratios compound: a group that grew by migration keeps growing at that rate, however "
    "large it becomes. If arrivals hold steady in number instead, the mix will change more slowly."
)
ALIKE = (
    "Do not quote these groups as the effect of your changes. A change falls alike on every group "
    "of the same age here, though in life a change in immigration, say, would not."
)
_LARGEST_NAMED = 3

TREND = Card(
    "race-shares",
    "Each group’s share",
    "Each group’s generations grow or shrink against everyone’s, by cohort change ratios. The "
    "groups are then scaled to add up to the main projection at every age.",
)
AGES = Card(
    "race-ages",
    "Groups by age",
    "Each bar is one age group, divided by race and ethnicity. Much of the change in the whole "
    "comes from younger generations replacing older ones.",
)
TABLE = Card(
    "race-by-year",
    "People by group",
    "Tables hold whole people, so that the groups add up to the population. That does not mean "
    "they are known to the person.",
)
COUNTS = Card(
    "race-counts",
    "Census counts",
    "As the census published them, with “some other race” apart. The Census Bureau adds noise to "
    "protect privacy, which matters most in small counts.",
)


def has_race(dataset: Dataset) -> bool:
    return {"race_counts", "race_ages"} <= dataset.grids.keys()


def how_it_is_made(dataset: Dataset) -> list[str]:
    launch, years = dataset.launch_year, dataset.tables["race_ages"].years.replace("-", " to ")
    return [
        (
            f"The projected groups are estimates. They start from the {launch} counts and change "
            f"by ratios from the counties’ {years} estimates; an MPO borrows its counties’ ratios."
        ),
        (
            f"{_NOT_HISPANIC} “Some other race” is shared pro rata among those groups, so {launch} "
            "differs a little from the counts."
        ),
        (
            "A younger group gains share as older generations die, even if nobody moves. The rest "
            f"of the change carries on each group’s gains and losses of {years}, mostly by "
            "migration. The last years are the least certain."
        ),
        "There are seven groups, or five under the MAPC 2014 method.",
        (
            "A scenario changes the totals at each age. It has no rates by group, so fewer "
            "arrivals from abroad, say, do not fall on one group more than another of the same "
            "age."
        ),
        (
            "The 2020 census coded people’s answers differently from earlier ones, and counted far "
            "more people of two or more races. That jump is kept out of the trend, and figures "
            "from before 2020 do not compare with these."
        ),
    ]


def headline(view: View, shares: pd.DataFrame, *, is_count: bool) -> str:
    """`shares` has each `group`'s `percent` in one year."""
    largest = shares[shares["percent"] >= 0.5].nlargest(_LARGEST_NAMED, "percent")
    # Many Hispanic people are White too, so the bare word would understate that group.
    named = largest.replace({"group": {"White": "non-Hispanic White"}})
    mix = listed([f"{p:.0f}% {g}" for g, p in named[["group", "percent"]].to_numpy()])
    name, dataset = view.place.name, view.dataset
    if is_count:
        return f"At the {dataset.launch_year} census, {name} was {mix}."
    verb = "projected to be" if view.year > dataset.first_change_year else "estimated to have been"
    lead = "" if view.is_baseline else "With your assumptions, "
    return f"{lead}{name} is {verb} about {mix} in {view.year}."


def elsewhere(name: str, links: Mapping[str, str]) -> list[html.P]:
    why = (
        f"Race is not projected for {name}: the trends of single towns, and so of places made of "
        "them, are too uncertain. See the projection for:"
    )
    places = [dcc.Link(label, href=href) for label, href in links.items()]
    return [html.P(why), html.P(places, className="onward")]


def layout(dataset: Dataset) -> html.Div:
    if not has_race(dataset):
        lack = (
            "This dataset has no tables of race. Add race_counts.csv and race_ages.csv, as "
            "docs/another-place.md describes."
        )
        return html.Div([html.H1("Race and ethnicity"), html.P(lack)], className="report")
    estimates = f"Estimates in every year. {_NOT_HISPANIC}"
    question = html.Div([year_field(dataset), method_picker(dataset)], className="form-row")
    full = html.A("CSV by age and sex", id=FULL, className="download")
    projected = [
        TREND.chart(note=estimates),
        AGES.chart(note=estimates),
        TABLE.frame(grid(GRID), html.Div(full, className="form-row"), note=estimates),
    ]
    caution = html.P(f"{how_it_is_made(dataset)[0]} {_COMPOUNDING}", className="warning")
    asked = [html.P(id=SCENARIO_NOTE, className="warning"), question, caution]
    top = [answer.headline(), html.Div(asked, id=QUESTION), html.Div(id=ELSEWHERE)]
    about = [
        html.H2("How the projection is made"),
        html.Ul([*map(html.Li, how_it_is_made(dataset))]),
    ]
    counted = f"{dataset.tables['race_counts'].source}. {_NOT_HISPANIC}"
    return html.Div(
        [
            html.Div([*top, *answer.cautions()]),
            html.Div(html.Div(projected, className="cards"), id=PROJECTED, hidden=True),
            COUNTS.frame(grid(COUNTS_GRID), note=counted),
            html.Section(about, className="card"),
        ],
        className="report race",
    )
