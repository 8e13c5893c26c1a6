"""The forms that build homes and cap them."""

from typing import Any

from dash import html

from layouts.components.forms import HERE, Form
from layouts.words import housing_wording
from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.levers import NEW_HOMES_SHARES

_SHARED = {"editing": "", "places": [HERE], "amount": "", "from": "", "to": ""}
BUILD = Form("build", "Build them", _SHARED | dict.fromkeys([*NEW_HOMES_SHARES, "phase_in"], ""))
CAP = Form("cap", "Set the cap", _SHARED)


def _years(form: Form, dataset: Dataset, last: str) -> list[Any]:
    return [
        form.text("from", "From year", str(dataset.first_change_year)),
        form.text("to", last, str(dataset.years[-1])),
    ]


def _share(name: str, label: str) -> html.Label:
    return BUILD.text(name, label, f"{100 * NEW_HOMES_SHARES[name].default:g}")


def forms(dataset: Dataset) -> list[html.Div]:
    build = BUILD.frame(
        "save_change",
        [BUILD.text("amount", "More homes"), BUILD.places("Choose a place")],
        [*_years(BUILD, dataset, "By year"), BUILD.text("phase_in", "Years to phase in", "0")],
        [
            _share("multifamily_share", "% multi-family"),
            _share("within_state_share", "% from elsewhere in the state"),
        ],
        note=f"{housing_wording.NEW_HOMES} Those who do not come from elsewhere in the state come "
        "from other states.",
    )
    cap = CAP.frame(
        "save_change",
        [CAP.text("amount", "Most homes added"), CAP.places("Choose a place")],
        _years(CAP, dataset, "Until year"),
        note="The cap is on all the homes that the place adds in these years. Arrivals for whom "
        "there is no room go to other towns. A cap above the projected need changes nothing.",
    )
    return [
        html.Div([html.H3("Build more homes"), build]),
        html.Div([html.H3("Or cap new homes"), cap]),
    ]
