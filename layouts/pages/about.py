"""How the projections are made."""

from dash import html

from layouts.components.card import page_link
from layouts.words import caveats
from layouts.words.change_wording import lever_label
from projection_engine.dataset.ages import AgeBand
from projection_engine.dataset.model import Dataset
from projection_engine.methods import default_method
from projection_engine.results.accuracy import backtest_scores
from projection_engine.scenarios.levers import rate_levers


def layout(dataset: Dataset) -> html.Div:
    """Return the About page."""
    default = default_method(dataset)
    tested = "The Accuracy page has the test against a census."
    # With an age band, the limits also say where a town's ages come from.
    limits = caveats.limits(dataset, default.name, ages=AgeBand(65), has_map=True)
    levers = [
        html.P([html.B(f"{lever_label(lever, dataset)}. "), caveats.lever_help(lever, dataset)])
        for lever in rate_levers(dataset).values()
    ]
    return html.Div(
        [
            html.H1("About these projections"),
            html.H2("What is counted, estimated and projected"),
            html.P(f"{caveats.what_is_known(dataset)} {caveats.about_components(dataset)}"),
            html.P(
                "The smaller the place and the later the year, the less certain the figure. "
                f"{caveats.about_ranges(dataset)} {tested if backtest_scores(dataset) else ''}"
            ),
            html.H2("Before you quote a figure"),
            html.Ul([html.Li(limit) for limit in limits]),
            html.H2("Method"),
            html.P([html.B(f"{default.label}. "), default.summary]),
            html.P("The Methods page compares it with the others, and explains each."),
            html.H2("Assumptions you can change"),
            html.P(
                f"Changes to births, deaths and moves start in {dataset.first_change_year}. "
                f"{caveats.when_options_act(dataset)} A change to one place reaches others only "
                "through people who move. The page’s address holds your assumptions: copy it to "
                "keep or share them."
            ),
            *levers,
            *map(html.P, filter(None, [caveats.about_missing_levers(dataset)])),
            html.H2("Data"),
            html.P(
                [
                    "The ",
                    page_link("Data page", "data"),
                    " gives each table’s source, years and kind, and takes your own figures.",
                ]
            ),
        ],
        className="prose",
    )
