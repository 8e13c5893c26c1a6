"""The Race page: groups projected for large places, and counted for every place."""

from collections.abc import Mapping

import pandas as pd
from dash import dcc, html

from layouts import ids
from layouts.components.answer import Answer
from layouts.components.card import Card, download_button
from layouts.components.fields import field, method_field, options, year_field
from layouts.view import View
from layouts.words.change_wording import join_names
from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.scenario import GAINS_AS_COUNTS

ANSWER = Answer("race")
PROJECTED = "race-projected"
QUESTION = "race-question"
ELSEWHERE = "race-elsewhere"

NOT_HISPANIC = "Every group but Hispanic is of people who are not Hispanic."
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
    "they are exact.",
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
    """Return the points that explain the race projection."""
    launch, years = dataset.launch_year, dataset.tables["race_ages"].years.replace("-", " to ")
    words = dataset.places.words
    return [
        (
            f"The projected groups start from the {launch} counts and change "
            f"by ratios from the {words.counties}’ {years} estimates; an MPO borrows its "
            f"{words.counties}’ ratios."
        ),
        (
            f"{NOT_HISPANIC} “Some other race” is shared pro rata among those groups, so {launch} "
            "differs a little from the counts."
        ),
        (
            "A younger group gains share as older generations die, even if nobody moves. The rest "
            f"of the change carries on each group’s gains and losses of {years}, mostly by "
            "migration. The last years are the least certain."
        ),
        (
            "With compounding gains, as in the published method, a group that grew by migration "
            "keeps growing at that rate, however large it becomes. With steady gains, it gains "
            "the same number in every period."
        ),
        "There are seven groups, or five under the MAPC 2014 method.",
        (
            "Immigrants whom a scenario adds or removes have the estimated groups of recent "
            "immigrants, where the dataset has them, and children have their mothers’. Other "
            "changes fall alike on residents of the same age and sex, and people who move within "
            f"the {words.state} keep their groups."
        ),
        (
            "The 2020 census coded people’s answers differently from earlier ones, and counted far "
            "more people of two or more races. That jump is kept out of the trend, and figures "
            "from before 2020 do not compare with these."
        ),
    ]


def headline(view: View, shares: pd.DataFrame, *, is_count: bool) -> str:
    """Name the largest groups. `shares` has each `group`'s `percent` in one year."""
    largest = shares[shares["percent"] >= 0.5].nlargest(_LARGEST_NAMED, "percent")
    # Many Hispanic people are White too, so the bare word would understate that group.
    named = largest.replace({"group": {"White": "non-Hispanic White"}})
    mix = join_names([f"{p:.0f}% {g}" for g, p in named[["group", "percent"]].to_numpy()])
    name, dataset = view.place.name, view.dataset
    if is_count:
        return f"At the {dataset.launch_year} census, {name} was {mix}."
    verb = "projected to be" if view.year > dataset.first_change_year else "estimated to have been"
    lead = "" if view.is_baseline and not view.scenario.race else "With your assumptions, "
    return f"{lead}{name} is {verb} about {mix} in {view.year}."


def not_projected(name: str, links: Mapping[str, str]) -> list[html.P]:
    """Say that a place's race is not projected, and link to places for which it is."""
    why = (
        f"Race is not projected for {name}: the trends of small places, and so of areas made of "
        "them, are too uncertain. See the projection for:"
    )
    places = [dcc.Link(label, href=href) for label, href in links.items()]
    return [html.P(why), html.P(places, className="onward")]


def _gains_field() -> html.Div:
    control = dcc.RadioItems(
        id=ids.control(ids.RACE, GAINS_AS_COUNTS.name),
        options=options({"off": "Compounding", "on": "Steady"}),
        className="segments",
    )
    return field("Gains by migration", control, name="gains")


def layout(dataset: Dataset) -> html.Div:
    """Return the Race page, as it is before its callbacks fill it in."""
    if not has_race(dataset):
        missing = (
            "This dataset has no tables of race. Add race_counts.csv and race_ages.csv, as "
            "docs/another-place.md describes."
        )
        return html.Div([html.H1("Race and ethnicity"), html.P(missing)], className="race")
    question = [year_field(dataset), method_field(dataset), _gains_field()]
    projected = [
        TREND.chart(),
        AGES.chart(),
        TABLE.table(files=[download_button("CSV by age and sex", "long/place/race.csv")]),
    ]
    top = [
        ANSWER.layout(),
        html.Div(question, id=QUESTION, className="question", hidden=True),
        html.Div(id=ELSEWHERE),
    ]
    about = [
        html.Summary(html.H2("How the projection is made")),
        html.Ul([html.Li(point) for point in how_it_is_made(dataset)]),
    ]
    return html.Div(
        [
            html.Div(top),
            html.Div(projected, id=PROJECTED, className="cards", hidden=True),
            COUNTS.table(more_help=f"Source: {dataset.tables['race_counts'].source}."),
            html.Details(about, className="card"),
        ],
        className="race",
    )
