"""How the projections are made, and where each input comes from."""

from dash import html

from layouts import caveats
from layouts.components.sources import source_table
from projection_engine.dataset.model import Dataset
from projection_engine.methods import METHODS
from projection_engine.scenarios.levers import RATE_LEVERS
from projection_engine.scenarios.scenario import DEFAULT_METHOD


def layout(dataset: Dataset) -> html.Div:
    default = METHODS[DEFAULT_METHOD]
    levers = [
        html.P([html.B(f"{lever.label}. "), caveats.lever_help(lever, dataset)])
        for lever in RATE_LEVERS.values()
    ]
    return html.Div(
        [
            html.H1("About these projections"),
            html.H2("What is counted, estimated and projected"),
            html.P(f"{caveats.what_is_known(dataset)} {caveats.about_components(dataset)}"),
            html.P(
                "The smaller the place and the later the year, the less certain the figure. "
                f"{caveats.about_ranges(dataset)} The Accuracy page has the test against a census."
            ),
            html.H2("Before you quote a figure"),
            html.Ul([html.Li(limit) for limit in caveats.limits(DEFAULT_METHOD, has_map=True)]),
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
            html.H2("Data"),
            source_table(dataset, dataset.tables),
        ],
        className="prose",
    )
