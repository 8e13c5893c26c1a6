"""How the projections are made, and where each input comes from."""

from dash import html

from layouts import caveats
from projection_engine.dataset.model import Dataset
from projection_engine.methods import METHODS
from projection_engine.scenarios.levers import LEVERS
from projection_engine.scenarios.scenario import DEFAULT_METHOD


def layout(dataset: Dataset) -> html.Div:
    methods = [html.P([html.B(f"{m.label}. "), m.summary]) for m in METHODS.values()]
    levers = [
        html.P([html.B(f"{lever.label}. "), caveats.lever_help(lever, dataset)])
        for lever in LEVERS.values()
    ]
    headings = html.Tr([html.Th(text) for text in ("Table", "Kind", "Years", "Source")])
    sources = [
        html.Tr(
            [
                html.Th(name.replace("_", " ").capitalize(), scope="row"),
                *(html.Td(text) for text in (table.kind, table.years, table.source)),
            ]
        )
        for name, table in dataset.tables.items()
    ]
    return html.Div(
        [
            html.H1("About these projections"),
            html.H2("What is counted, estimated and projected"),
            html.P(f"{caveats.what_is_known(dataset)} {caveats.about_components(dataset)}"),
            html.P("The smaller the place and the later the year, the less certain the figure."),
            html.H2("Before you quote a figure"),
            html.Ul([html.Li(limit) for limit in caveats.limits(DEFAULT_METHOD)]),
            html.H2("Method"),
            *methods,
            html.H2("Assumptions you can change"),
            html.P(
                f"Changes to births, deaths and moves start in {dataset.first_change_year}. "
                f"{caveats.when_options_act(dataset)} A change to one place reaches others only "
                "through people who move. The page’s address holds your assumptions: copy it to "
                "keep or share them."
            ),
            *levers,
            html.H2("Data"),
            html.Table([html.Thead(headings), html.Tbody(sources)]),
        ],
        className="prose",
    )
