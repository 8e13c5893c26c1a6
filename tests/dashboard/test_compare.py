from dataclasses import replace

import pytest

from callbacks.editing import area_edits
from callbacks.page import Press, Run
from callbacks.pages import areas, compare, places
from callbacks.sheets import compare as compare_sheets
from callbacks.sheets import places as places_sheets
from callbacks.sheets.compare import Comparison
from layouts import links
from layouts.view import Series, View
from projection_engine import InputError, Scenario, project

HALF = {"lever": "immigration", "scale": 0.5}
BABIES = {"lever": "fertility", "scale": 1.2}


def view_of(dataset, query="", *scenarios, slot=0):
    view, problems = links.read(query, dataset)
    assert not problems
    return view.with_scenarios(scenarios, slot) if scenarios else view


def people(scenario, dataset, place, year, ages="all"):
    table = project(scenario, dataset).table(places=place, years=year, ages=ages)
    return table["population"].sum()


def names(text, dataset):
    return sorted(town.name for town in area_edits.read_towns(text, dataset.places).towns)


@pytest.mark.parametrize(
    ("text", "towns"),
    [
        ("Lee\r\nlenox\tFoxboro; N. Andover,Lee,", ["Foxborough", "Lee", "Lenox", "North Andover"]),
        ('"Acton town, Middlesex County, Massachusetts"', ["Acton"]),
        ("Lee, Berkshire County, Ayer, Middlesex County", ["Ayer", "Lee"]),
        (
            "Amherst, Pelham, Leverett and Shutesbury",
            ["Amherst", "Leverett", "Pelham", "Shutesbury"],
        ),
        ("Andover, Lee & Lenox, and North Andover", ["Andover", "Lee", "Lenox", "North Andover"]),
        ("Carver, Plymouth", ["Carver", "Plymouth"]),
        ("Lee, Suffolk County", ["Boston", "Chelsea", "Lee", "Revere", "Winthrop"]),
    ],
)
def test_a_pasted_list_is_read_as_people_write_it(dataset, text, towns):
    assert names(text, dataset) == towns


def test_a_list_of_nonsense_is_not_read_to_its_end(dataset):
    problems = area_edits.read_towns("Lennox\n" + "zzz," * 5000, dataset.places).problems
    assert "Did you mean Lenox" in problems[0]
    assert problems[5:] == ("The rest of the list has not been read.",)


@pytest.fixture
def district(dataset):
    """Two scenarios name the area, one by its id and one by its name."""
    view = View.default(dataset).with_areas({"Hills": ["Lee", "Lenox"], "Port": ["Lynn"]})
    area = view.places.resolve("area:hills")
    scenarios = [Scenario(changes=[BABIES | {"places": [p]}]) for p in ("area:hills", "Hills")]
    view = replace(view, place=area, compared=(area,), series=Series("x", area.id, ((2030, 9),)))
    return view.with_scenarios(scenarios, 1)


def test_renaming_an_area_carries_all_that_refers_to_it(district):
    view = area_edits.saved(district, "Vale", area_edits.towns_of(district, "Hills"), "Hills")
    assert list(view.scenario.areas) == ["Vale", "Port"]
    assert [s.changes[0].places for s in view.scenarios] == [("area:vale",)] * 2
    assert view.place.id == view.compared[0].id == view.series.place_id == "area:vale"


def test_deleting_an_area_moves_no_projection(district, dataset):
    view = area_edits.deleted(district, "Hills")
    assert (view.is_state, view.compared, view.series) == (True, (), None)
    for before, after in zip(district.scenarios, view.scenarios, strict=True):
        assert people(after, dataset, "Lee", 2050) == people(before, dataset, "Lee", 2050)


@pytest.mark.parametrize(
    ("name", "reason"),
    [("", "a name"), ("Port", "already have"), ("port!", "both be"), ("Lee", "already means")],
)
def test_an_area_needs_a_name_of_its_own(district, name, reason):
    with pytest.raises(InputError, match=reason):
        area_edits.saved(district, name, area_edits.towns_of(district, "Hills"))


def test_the_waterfall_leads_from_one_methods_baseline_to_anothers_scenario(dataset):
    other = Scenario(method="hamilton-perry", changes=[HALF, BABIES])
    view = view_of(dataset, "place=Lynn&year=2043&ages=5-17", Scenario(), other, slot=1)
    stages = [Scenario(), other.but(changes=[]), other.but(changes=[HALF]), other]
    a, b, c, d = (people(stage, dataset, "Lynn", 2043, "5-17") for stage in stages)
    both = Comparison(Run.of(view))
    assert compare_sheets.steps(both)["people"].tolist() == [a, b - a, c - b, d - c, d]
    assert compare_sheets.gaps(both).set_index("place")["gap"]["Lynn"] == d - a


def test_components_add_up_to_the_change_over_whole_periods(dataset):
    half = Scenario(changes=[HALF])
    view = view_of(dataset, "place=Lynn&year=2037", half)
    row = compare_sheets.components(Comparison(Run.of(view))).iloc[1]
    change = people(half, dataset, "Lynn", 2040) - people(half, dataset, "Lynn", 2025)
    assert row["births"] - row["deaths"] + row.filter(like="net_").sum() == change


def test_scenarios_with_one_name_stay_apart_and_one_that_cannot_run_is_named(dataset):
    lost = Scenario(name="Lost", changes=[HALF | {"places": ["area:gone"]}])
    twin = Scenario(name="Baseline", changes=[HALF])
    run = Run.of(view_of(dataset, "", twin, twin, lost))
    assert list(Comparison(run).results) == ["Baseline", "Baseline (1)", "Baseline (2)"]
    said = {str(stroke.component): stroke.props for stroke in compare.paint(run)}
    assert said["compare-problems"]["children"].startswith("Lost is left out.")


def test_a_share_and_an_index_are_those_of_the_population_table(dataset):
    run = Run.of(view_of(dataset, "compared=Lee,Lynn&ages=65%2B"))
    row = places_sheets.trend(run).set_index(["place", "year"]).loc["Lynn", 2050]
    old, before = (people(None, dataset, "Lynn", year, "65+") for year in (2050, 2020))
    assert row["share_percent"] == round(100 * old / people(None, dataset, "Lynn", 2050), 1)
    assert row["index"] == round(100 * old / before, 1)
    assert places_sheets.trend(run)["kind"][0] == "estimate"


def test_the_largest_and_smallest_towns_of_the_census_rank_first_and_last(dataset):
    table = places_sheets.ranking(Run.of(view_of(dataset, "year=2020")))
    rows = table[["rank", "place", "county", "population"]].to_numpy().tolist()
    assert rows[0] == [1, "Boston", "Suffolk County", 675_647]
    assert rows[-1] == [351, "Gosnold", "Dukes County", 70]


def test_a_town_with_nobody_of_an_age_has_no_percent_change(dataset):
    table = places_sheets.ranking(Run.of(view_of(dataset, "ages=18&basis=index")))
    empty = table["launch_population"] == 0
    assert empty.any()
    assert table["change_percent"].isna().equals(empty)
    assert table["rank"][empty].min() > table["rank"][~empty].max()


def test_a_ninth_place_is_refused(dataset):
    run = Run.of(view_of(dataset, "compared=Lee,Lynn,Ayer,Avon,Rowe,Peru,Otis,Gill"))
    with pytest.raises(InputError, match="8 places"):
        places.PAGE.actions["compare_place"](run, Press("Hull", {}))


@pytest.mark.parametrize("page", [compare.PAGE, places.PAGE], ids=lambda page: page.path)
@pytest.mark.parametrize("query", ["year=2020", "year=2023&ages=85%2B&basis=share", "ages=0-4"])
def test_the_smallest_town_has_an_answer_and_numbers_on_every_card(dataset, page, query):
    run = Run.of(view_of(dataset, f"place=Gosnold&{query}"))
    said = {str(stroke.component): stroke.props for stroke in page.paint(run)}
    assert "Gosnold" in said["headline"]["children"]
    assert all(len(sheet(run)) > 1 for sheet in page.sheets.values())


@pytest.mark.parametrize(
    ("name", "towns", "cause"), [("", "Lee", "a name"), ("X", "Lennox", "Lenox")]
)
def test_a_refused_area_replaces_the_last_word_beside_its_form(dataset, name, towns, cause):
    run = Run.of(view_of(dataset))
    outcome = areas.PAGE.actions["save_area"](
        run, Press(None, {"area-name": name, "area-towns": towns})
    )
    status = str(outcome.strokes[-1].props["children"])
    assert outcome.view == run.view
    assert "Not saved" in status
    assert cause in status


def test_the_waterfall_tells_a_dormitory_from_a_total(dataset):
    known = {"lever": "residents", "places": ["Amherst"], "from": 2024}
    scenario = Scenario(changes=[known | {"total": 41_000}, known | {"value": 500}])
    steps = Comparison(Run.of(view_of(dataset, "", scenario))).steps
    assert [step.label for step in steps] == ["1. Newer total", "2. Residents added"]


@pytest.mark.parametrize(
    ("place", "larger"),
    [("Ipswich", ["county:essex", "state"]), ("mpo:pvpc", ["state"])],
)
def test_one_press_indexes_a_place_beside_those_that_hold_it(dataset, place, larger):
    run = Run.of(view_of(dataset, f"place={place}"))
    assert any("Compare with" in str(stroke.props) for stroke in places.PAGE.paint(run))
    view = places.PAGE.actions["compare_larger"](run, Press(None, {})).view
    assert [each.id for each in view.compared] == [run.view.place.id, *larger]
    assert view.basis == "index"
