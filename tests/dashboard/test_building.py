from dataclasses import replace

import pytest

from callbacks.components import building
from callbacks.components.building import Building
from callbacks.editing import typed_changes
from callbacks.page import Run
from layouts.words.change_wording import change_in_words
from projection_engine import InputError
from projection_engine.results.provenance import provenance
from tests.helpers.pages import run_of, view_of

MATTAPOISETT = "place=Mattapoisett"
HOMES = {"lever": "new_homes", "places": ["town:mattapoisett"]}
BUILD = HOMES | {"value": 300, "to": 2035, "multifamily_share": 0.67}
CAP = HOMES | {"cap": 0, "from": 2030}
IN_ALL = HOMES | {"total": 0, "to": 2040}
FLATS = HOMES | {
    "value": 90,
    "to": 2030,
    "structure": "50 or more",
    "tenure": "renter",
    "bedrooms": {"1": 0.99, "2": 0.01},
    "age_restricted": True,
    "spread": "permits",
}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (BUILD, "300 more homes in Mattapoisett by 2035, 67% multi-family, 70% of residents"),
        (BUILD | {"within_state_share": 0.01}, "300 more homes in Mattapoisett by 2035, 67%"),
        (
            FLATS,
            (
                "90 more homes in Mattapoisett by 2030, following past permits, in buildings of 50 "
                "or more, rented, 99% with 0–1 bedroom and 1% with 2 bedrooms, age-restricted, "
                "70% of"
            ),
        ),
        (IN_ALL, "A total of 0 new homes in Mattapoisett by 2040"),
        (
            IN_ALL | {"structure": "detached"},
            (
                "A total of 0 new homes in Mattapoisett by 2040, "
                "with those beyond the projection in detached"
            ),
        ),
        (CAP, "A cap of 0 more homes in Mattapoisett from 2030"),
    ],
)
def test_new_homes_read_in_words_and_are_named_in_a_files_source(dataset, change, words):
    view = view_of(dataset, MATTAPOISETT, changes=[change])
    [made] = view.scenario.changes
    assert change_in_words(made, view.places).startswith(words)
    assert f"({change_in_words(made, view.places)})" in provenance(view.scenario, dataset)


@pytest.mark.parametrize(
    ("kind", "boxes", "change"),
    [
        ("homes", {"amount": "300", "to": "2035", "multifamily_share": "67"}, BUILD),
        ("homes", {"amount": "1,200"}, HOMES | {"value": 1200, "to": 2050}),
        (
            "homes",
            {"amount": "5", "within_state_share": "1%"},
            HOMES | {"value": 5, "to": 2050, "within_state_share": 0.01},
        ),
        ("homes-in-all", {"amount": "0", "to": "2040"}, IN_ALL),
        (
            "homes",
            {"amount": "5", "structure": "attached", "multifamily_share": "hidden"},
            HOMES | {"value": 5, "to": 2050, "structure": "attached"},
        ),
        ("cap", {"amount": "0", "from": "2030", "multifamily_share": "hidden"}, CAP),
    ],
)
def test_the_form_builds_or_caps_in_the_chosen_place(dataset, kind, boxes, change):
    [meant] = view_of(dataset, MATTAPOISETT, changes=[change]).scenario.changes
    assert building.read_change(view_of(dataset, MATTAPOISETT), {"kind": kind, **boxes}) == meant


@pytest.mark.parametrize(
    ("query", "boxes", "reason"),
    [
        ("place=Acton", {"amount": "9", "multifamily_share": "0.67"}, "for 67%, type 67"),
        ("place=Acton", {"amount": "9", "multifamily_share": "1"}, "for 100%, type 100"),
        ("place=Acton", {"amount": "9", "from": "2040", "to": "2030"}, "later than 2040"),
        ("place=Acton", {"amount": "9", "from": "2050"}, "later than 2050"),
        ("place=Acton", {"amount": "2.5"}, "whole number"),
        ("place=Acton", {"amount": "9", "bedrooms_1": "50", "bedrooms_3": "30"}, "add up to 80%"),
        ("place=Acton", {}, "homes is empty"),
        ("", {"amount": "9"}, "First choose a town"),
    ],
)
def test_the_form_says_why_it_refuses(dataset, query, boxes, reason):
    with pytest.raises(InputError, match=reason):
        building.read_change(view_of(dataset, query), {"kind": "homes", **boxes})


def test_what_a_town_gains_is_lost_elsewhere_whatever_else_changes(dataset):
    changes = [BUILD, {"lever": "immigration", "scale": 0.5}]
    built = Building(run_of(dataset, "year=2035", changes=changes))
    added, elsewhere = built.added().set_index("year").loc[2035], built.elsewhere()
    assert added["place"] == "Mattapoisett"
    assert 279 <= added["households"] <= 296  # 300 homes, 1.5% to 7% of them empty
    assert elsewhere["residents"].sum() == -added["residents"]
    assert elsewhere["elsewhere"][0] == "Rest of Plymouth County"


@pytest.mark.parametrize("change", [BUILD, CAP, IN_ALL, FLATS, IN_ALL | {"total": 900_000}])
def test_homes_opened_in_the_scenario_pages_form_are_saved_as_they_were(dataset, change):
    view = view_of(dataset, MATTAPOISETT, changes=[change])
    [made] = view.scenario.changes
    assert typed_changes.change_from(typed_changes.values_of(made, view), view) == made


@pytest.mark.parametrize("name", ["permits", "committed", "pipeline", "zoning"])
@pytest.mark.parametrize("query", ["", "place=policy:mbta-communities", "place=Cambridge"])
def test_a_start_is_one_change_that_can_be_edited_and_shown(dataset, query, name):
    view = building.with_start(view_of(dataset, query), name, "2035", "25")
    [made] = view.scenario.changes
    assert typed_changes.change_from(typed_changes.values_of(made, view), view) == made
    sentence, caution = (line.children for line in building.content(Run.of(view))["effect"])
    assert sentence.startswith("In 2035 this gives")
    assert view.place.name in sentence
    assert "not a district’s net change" in caution


def test_a_start_used_again_replaces_itself_and_nothing_else(dataset):
    view = view_of(dataset, "place=Cambridge", changes=[BUILD])
    for name, percent in [("committed", ""), ("zoning", "10"), ("pipeline", ""), ("zoning", "50")]:
        view = building.with_start(view, name, "2035", percent)
    assert [change.spread for change in view.scenario.changes] == [None, "pipeline", "zoning"]
    assert view.scenario.changes[-1].value == pytest.approx(13_477 / 2, abs=0.5)


def test_a_start_with_nothing_to_build_says_so_and_is_off(dataset):
    shown = building.content(run_of(dataset, "place=Gosnold"))
    assert shown["about"]["zoning"] == "The Act requires no zoning in Gosnold."
    assert [name for name, is_off in shown["unusable"].items() if not is_off] == ["permits"]
    older = replace(dataset, grids={n: g for n, g in dataset.grids.items() if n != "zoning"})
    shown = building.content(run_of(older, "place=Acton"))
    assert shown["about"]["zoning"] == "This dataset has no zoning table."
    assert shown["unusable"]["zoning"]


def test_the_files_hold_ranges_around_the_effect_and_rates_that_average_to_the_mix(dataset):
    run = run_of(dataset, MATTAPOISETT, changes=[BUILD])
    added = building.CHART_DATA["building-adds"](run).set_index("year")
    assert added.loc[2025].isna()["pupils_low_80"]
    for name in ("residents", "school_age", "pupils"):
        low, middle, high = added.loc[2035, [f"{name}_low_80", name, f"{name}_high_80"]]
        assert 0 < low < middle < high
    rates = building.CHART_DATA["building-rates"](run)
    mix, kinds = rates.iloc[0], rates.iloc[1:]
    assert kinds["percent"] @ kinds["pupils"] / 100 == pytest.approx(mix["pupils"], abs=0.01)
