from dataclasses import replace

import pytest

from callbacks.editing import scenario_edits
from callbacks.navigation import PAGES
from callbacks.page import Run
from callbacks.pages import methods, profile
from layouts import links
from layouts.view import View
from projection_engine import Scenario, project
from projection_engine.methods import METHODS


def painted(paint, view):
    return {str(stroke.component): stroke.props for stroke in paint(Run.of(view))}


@pytest.mark.parametrize("method", METHODS)
def test_every_card_has_numbers_for_the_smallest_town_under_every_method(dataset, method):
    view = scenario_edits.with_method(links.read("place=Gosnold&year=2020", dataset)[0], method)
    for page in PAGES:
        strokes = painted(page.paint, view)
        if page.path in ("", "profile", "methods"):
            assert "Gosnold" in strokes["headline"]["children"]
        for name, sheet in page.sheets.items():
            assert len(sheet(Run.of(view))) > 1, name


def test_the_table_of_methods_holds_each_ones_own_projection(dataset):
    rows = painted(methods.paint, links.read("place=Lynn", dataset)[0])["methods-grid"]["rowData"]
    assert {row["method"]: row["2050"] for row in rows} == {
        method.label: project(Scenario(method=name), dataset)
        .table("totals", places="Lynn", years=2050)["population"]
        .item()
        for name, method in METHODS.items()
    }


def test_a_method_that_the_dataset_cannot_run_says_what_it_lacks(dataset):
    grids = {name: grid for name, grid in dataset.grids.items() if name != "region_moves"}
    view = View.default(replace(dataset, grids=grids))
    page = painted(methods.paint, view)
    assert "region_moves.csv" in page["lack-umdi-2015"]["children"]
    assert "region_moves.csv" in page["approaches-warning"]["children"]
    assert page["use-umdi-2015"]["children"] == page["lack-recommended"]["children"] == ""
    assert "UMDI 2015" not in [row["method"] for row in page["methods-grid"]["rowData"]]
    assert "region_moves.csv" in painted(profile.paint, view)["regional-warning"]["children"]


def test_the_methods_are_compared_for_the_chosen_ages_and_year(dataset):
    shown = painted(methods.paint, links.read("place=Lynn&ages=5-17&year=2033", dataset)[0])
    assert "people aged 5 to 17 in 2033" in shown["headline"]["children"]
    for row, name in zip(shown["methods-grid"]["rowData"], METHODS, strict=True):
        table = project(Scenario(method=name)).table(places="Lynn", years=[2020, 2033], ages="5-17")
        then, now = table.groupby("year")["population"].sum()
        assert (row["2033"], row["change_to_2033"]) == (now, now - then)
