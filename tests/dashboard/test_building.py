from dataclasses import replace

import pytest

from callbacks.components import building
from callbacks.components.building import Building
from callbacks.page import Run
from layouts import links
from layouts.words.change_wording import change_in_words
from projection_engine import InputError, Scenario
from projection_engine.results.provenance import provenance

HOMES = {"lever": "new_homes", "places": ["town:mattapoisett"]}
BUILD = HOMES | {"value": 300, "to": 2035, "multifamily_share": 0.67}
CAP = HOMES | {"cap": 0, "from": 2030}


def view_of(dataset, query="place=Mattapoisett", **scenario):
    return replace(links.read(query, dataset)[0], scenario=Scenario(**scenario))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (BUILD, "300 more homes in Mattapoisett by 2035, 67% multi-family, 70% of residents"),
        (BUILD | {"within_state_share": 0.01}, "300 more homes in Mattapoisett by 2035, 67%"),
        (CAP, "A cap of 0 more homes in Mattapoisett from 2030"),
    ],
)
def test_new_homes_read_in_words_and_are_named_in_a_files_source(dataset, change, words):
    view = view_of(dataset, changes=[change])
    [made] = view.scenario.changes
    assert change_in_words(made, view.places).startswith(words)
    assert f"({change_in_words(made, view.places)})" in provenance(view.scenario, dataset)


@pytest.mark.parametrize(
    ("kind", "boxes", "change"),
    [
        ("build", {"homes": "300", "to": "2035", "multifamily_share": "67"}, BUILD),
        ("build", {"homes": "1,200"}, HOMES | {"value": 1200, "to": 2050}),
        (
            "build",
            {"homes": "5", "within_state_share": "1%"},
            HOMES | {"value": 5, "to": 2050, "within_state_share": 0.01},
        ),
        ("cap", {"homes": "0", "from": "2030", "multifamily_share": "hidden"}, CAP),
    ],
)
def test_the_form_builds_or_caps_in_the_chosen_place(dataset, kind, boxes, change):
    [meant] = view_of(dataset, changes=[change]).scenario.changes
    assert building.read_change(view_of(dataset), kind, boxes) == meant


@pytest.mark.parametrize(
    ("query", "boxes", "reason"),
    [
        ("place=Acton", {"homes": "9", "multifamily_share": "0.67"}, "for 67%, type 67"),
        ("place=Acton", {"homes": "9", "multifamily_share": "1"}, "for 100%, type 100"),
        ("place=Acton", {"homes": "9", "from": "2040", "to": "2030"}, "later than 2040"),
        ("place=Acton", {"homes": "9", "from": "2050"}, "later than 2050"),
        ("place=Acton", {"homes": "2.5"}, "whole number"),
        ("place=Acton", {}, "homes is empty"),
        ("", {"homes": "9"}, "First choose a town"),
    ],
)
def test_the_form_says_why_it_refuses(dataset, query, boxes, reason):
    with pytest.raises(InputError, match=reason):
        building.read_change(view_of(dataset, query), "build", boxes)


def test_what_a_town_gains_is_lost_elsewhere_whatever_else_changes(dataset):
    changes = [BUILD, {"lever": "immigration", "scale": 0.5}]
    built = Building(Run.of(view_of(dataset, "year=2035", changes=changes)))
    added, elsewhere = built.added().set_index("year").loc[2035], built.elsewhere()
    assert added["place"] == "Mattapoisett"
    assert 279 <= added["households"] <= 296  # 300 homes, 1.5% to 7% of them empty
    assert elsewhere["residents"].sum() == -added["residents"]
    assert elsewhere["elsewhere"][0] == "Rest of Plymouth County"
