from dataclasses import replace

import pytest

from callbacks.editing import scenario_edits
from callbacks.navigation import PAGES
from callbacks.page import Run
from callbacks.pages import methods
from layouts import links
from layouts.shell import TABS
from layouts.view import View
from projection_engine import Scenario, project
from projection_engine.methods import METHODS
from tests.helpers.pages import drawn


def table_of_methods(view):
    return methods.CHART_DATA[methods.page.TABLE.name](Run.of(view)).to_dict("records")


def test_there_are_seven_tabs_at_most_and_they_reach_every_page_but_the_headers():
    assert len(TABS) <= 7
    in_tabs = {path for pages in TABS.values() for path in pages}
    assert {page.path for page in PAGES} == {*in_tabs, "share", "printable"}


@pytest.mark.parametrize("method", METHODS)
def test_every_card_has_numbers_for_the_smallest_town_under_every_method(dataset, method):
    view = scenario_edits.with_method(links.read("place=Gosnold&year=2020", dataset)[0], method)
    for page in PAGES:
        shown = drawn(page, Run.of(view))
        if page.path in ("", "profile", "methods", "schools"):
            assert "Gosnold" in shown
        for name, chart_data in page.chart_data.items():
            # Gosnold has no school district, so pupils are for a town with a small one.
            of_pupils = page.path == "schools" or name == "compare-pupils"
            place = dataset.places.resolve("Hatfield") if of_pupils else view.place
            assert len(chart_data(Run.of(replace(view, place=place)))) > 1, name


def test_the_table_of_methods_holds_each_ones_own_projection(dataset):
    rows = table_of_methods(links.read("place=Lynn", dataset)[0])
    assert {row["method"]: row["2050"] for row in rows} == {
        method.label: project(Scenario(method=name), dataset)
        .table("totals", places="Lynn", years=2050)["population"]
        .item()
        for name, method in METHODS.items()
    }


def test_a_method_that_the_dataset_cannot_run_says_what_it_lacks(dataset):
    grids = {name: grid for name, grid in dataset.grids.items() if name != "region_moves"}
    view = View.default(replace(dataset, grids=grids))
    page = methods.content(Run.of(view))
    assert "region_moves.csv" in str(page["choices"]["umdi-2015"])
    assert "region_moves.csv" in page["approaches"]["note"]
    assert "Link(" not in str(page["choices"]["umdi-2015"])
    assert "UMDI 2015" not in [row["method"] for row in table_of_methods(view)]


def test_the_methods_are_compared_for_the_chosen_ages_and_year(dataset):
    view = links.read("place=Lynn&ages=5-17&year=2033", dataset)[0]
    assert "people aged 5 to 17 in 2033" in methods.content(Run.of(view))["answer"]["headline"]
    for row, name in zip(table_of_methods(view), METHODS, strict=True):
        table = project(Scenario(method=name)).table(places="Lynn", years=[2020, 2033], ages="5-17")
        then, now = table.groupby("year")["population"].sum()
        assert (row["2033"], row["change_to_2033"]) == (now, now - then)
