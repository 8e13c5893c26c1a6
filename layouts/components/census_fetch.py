"""The controls that fetch the Census Bureau's data. Only a local server fills them in."""

from typing import Any

from dash import dcc, html

FORM = "census-fetch"
CENSUS_KEY, START_FETCH, FETCH_PROGRESS = "census-key", "start-fetch", "fetch-progress"
FETCH_STARTS, FETCH_TIMER = "fetch-starts", "fetch-timer"
_POLL_MS = 700


def data_page_slot() -> html.Div:
    return html.Div(id=FORM)


def form() -> list[Any]:
    key = dcc.Input(id=CENSUS_KEY, type="password", autoComplete="off")
    return [
        html.H2("Fetch the official figures"),
        html.P(
            "This downloads towns’ ages, group quarters, households and boundaries from the Census "
            "Bureau, and writes a new dataset in a new folder on this computer. Without a key, "
            "here or in CENSUS_API_KEY, it fetches only the boundaries. The key goes to the Bureau "
            "and is not saved."
        ),
        html.Div(
            [
                html.Label(["Census API key (optional)", key], className="census-key"),
                html.Button("Fetch from the Census Bureau", id=START_FETCH, className="button"),
            ],
            className="form-row",
        ),
        html.Div(id=FETCH_PROGRESS, role="status"),
        dcc.Store(id=FETCH_STARTS),
        dcc.Interval(id=FETCH_TIMER, interval=_POLL_MS, disabled=True),
    ]
