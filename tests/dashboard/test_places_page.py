from dataclasses import replace

import pytest

from callbacks.editing import area_edits
from callbacks.page import Run
from callbacks.pages import areas, places
from layouts import stored_areas
from layouts.components import search
from layouts.view import RANKINGS, Series, View
from projection_engine import InputError, Scenario, project
from tests.helpers.pages import view_of
from tests.helpers.results import people

BABIES = {"lever": "fertility", "scale": 1.2}
HILLS = {"version": 1, "areas": [{"name": "Hills", "towns": ["town:lee", "town:lenox"]}]}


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
        ("Lee\nSuffolk County", ["Boston", "Chelsea", "Lee", "Revere", "Winthrop"]),
        ("Lee, Suffolk County", []),
        ("Lennox, Berkshire County", []),
        ("Lee and Lenox, Berkshire County, MA", ["Lee", "Lenox"]),
        (
            "Nantucket County, Suffolk County, Massachusetts",
            ["Boston", "Chelsea", "Nantucket", "Revere", "Winthrop"],
        ),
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
    view = area_edits.save_area(district, "Vale", area_edits.towns_of(district, "Hills"), "Hills")
    assert list(view.scenario.areas) == ["Vale", "Port"]
    assert [s.changes[0].places for s in view.scenarios] == [("area:vale",)] * 2
    assert view.place.id == view.compared[0].id == view.series.place_id == "area:vale"


def test_deleting_an_area_moves_no_projection(district, dataset):
    view = area_edits.delete_area(district, "Hills")
    assert (view.is_state, view.compared, view.series) == (True, (), None)
    for before, after in zip(district.scenarios, view.scenarios, strict=True):
        assert people(project(after, dataset), "Lee", 2050) == people(
            project(before, dataset), "Lee", 2050
        )


@pytest.mark.parametrize(
    ("name", "reason"),
    [("", "a name"), ("Port", "already have"), ("port!", "both be"), ("Lee", "already means")],
)
def test_an_area_needs_a_name_of_its_own(district, name, reason):
    with pytest.raises(InputError, match=reason):
        area_edits.save_area(district, name, area_edits.towns_of(district, "Hills"))


def test_a_share_and_an_index_are_those_of_the_population_table(dataset):
    run = Run.of(view_of(dataset, "compared=Lee,Lynn&ages=65%2B"))
    row = places.trend_data(run).set_index(["place", "year"]).loc["Lynn", 2050]
    old, before = (people(project(dataset=dataset), "Lynn", year, "65+") for year in (2050, 2020))
    assert row["share_percent"] == round(
        100 * old / people(project(dataset=dataset), "Lynn", 2050), 1
    )
    assert row["index"] == round(100 * old / before, 1)
    assert places.trend_data(run)["kind"][0] == "estimate"


def test_the_largest_and_smallest_towns_of_the_census_rank_first_and_last(dataset):
    table = places.ranking_data(Run.of(view_of(dataset, "year=2020")))
    rows = table[["rank", "place", "county", "population"]].to_numpy().tolist()
    assert rows[0] == [1, "Boston", "Suffolk County", 675_647]
    assert rows[-1] == [351, "Gosnold", "Dukes County", 70]


def test_a_town_with_nobody_of_an_age_has_no_percent_change(dataset):
    table = places.ranking_data(Run.of(view_of(dataset, "ages=18&basis=index")))
    empty = table["launch_population"] == 0
    assert empty.any()
    assert table["change_percent"].isna().equals(empty)
    assert table["rank"][empty].min() > table["rank"][~empty].max()


def test_a_county_after_a_town_only_locates_it_and_the_page_says_so(dataset):
    text = "Sandwich, Barnstable County\nNorthampton, Franklin County\nDukes County"
    shown = areas.preview(view_of(dataset), text)
    sandwich, dukes = (item.children for item in shown["readings"])
    assert sandwich.endswith("is the town of Sandwich, not the rest of Barnstable County.")
    assert dukes.endswith("is all of Dukes County, 7 towns.")
    count, problem = (line.children for line in shown["status"])
    assert count.startswith("8 towns")
    assert "Northampton is not in Franklin County" in problem


@pytest.mark.parametrize(
    ("name", "towns", "cause"),
    [("", "Lee", "a name"), ("X", "Lennox", "Lenox"), ("hills", "Lee", "already have")],
)
def test_a_refused_area_changes_nothing_and_says_why(dataset, name, towns, cause):
    view = view_of(dataset)
    changed = areas.save(view, HILLS, name, towns)
    assert list(changed) == ["message"]
    status = str(areas.preview(view, towns, changed["message"])["status"])
    assert "Not saved" in status
    assert cause in status


def test_saved_is_said_only_of_the_link_that_holds_the_area(dataset):
    before = view_of(dataset)
    changed = areas.save(before, None, "Hills", "Lee, Lenox")
    assert changed["stored"] == HILLS
    after = view_of(dataset, changed["link"])
    assert "Saved Hills" in str(areas.preview(after, "", changed["message"])["status"])
    assert "Saved" not in str(areas.preview(before, "", changed["message"])["status"])


def test_a_stored_area_joins_a_link_only_when_it_is_chosen(dataset):
    view = view_of(dataset)
    hills = view_of(dataset, search.results(view, "Hills", HILLS)[0].href)
    assert (hills.place.id, len(hills.place.towns)) == ("area:hills", 2)
    assert not view_of(dataset, search.results(view, "Lynn", HILLS)[0].href).scenario.areas
    compared = view_of(dataset, search.results(view, "Hills", HILLS, places.with_compared)[0].href)
    assert [place.id for place in compared.compared] == ["area:hills"]


def test_a_stored_area_is_renamed_and_deleted_without_being_in_the_link(dataset):
    view = view_of(dataset)
    assert "Lee, Lenox" in str(areas.content(Run.of(view), HILLS))
    renamed = areas.save(view, HILLS, "Vale", "Lee", "Hills")
    assert renamed["stored"]["areas"] == [{"name": "Vale", "towns": ["town:lee"]}]
    assert areas.use_button(view, HILLS, "delete", "Hills")["stored"]["areas"] == []


def test_a_links_area_leaves_a_stored_one_of_its_name_alone(dataset):
    view = view_of(dataset).with_areas({"Hills": ["Lynn"]})
    assert "the link’s version" in str(areas.content(Run.of(view), HILLS))
    assert "stored" not in areas.use_button(view, HILLS, "delete", "Hills")
    restored = view_of(dataset, areas.use_button(view, HILLS, "restore", "Hills")["link"])
    assert restored.scenario.areas == {"Hills": ("town:lee", "town:lenox")}


@pytest.mark.parametrize("stored", [HILLS | {"version": 2}, {"version": 1, "areas": [3]}, "x"])
def test_a_store_that_cannot_be_read_is_never_written_over(dataset, stored):
    view = view_of(dataset)
    changed = areas.save(view, stored, "Port", "Lynn")
    assert "link" in changed
    assert "stored" not in changed
    assert "untouched" in str(areas.content(Run.of(view), stored))


def test_another_datasets_areas_are_kept_but_not_offered(dataset):
    view, stored = view_of(dataset), stored_areas.write({"Far": ["town:nowhere"]})
    assert stored_areas.all_places(view, stored) is dataset.places
    assert list(stored_areas.read(areas.save(view, stored, "Port", "Lynn")["stored"])) == [
        "Far",
        "Port",
    ]


ORDERS = {
    "count": ("population", -1),
    "fewest": ("population", 1),
    "growth": ("change_percent", -1),
    "decline": ("change_percent", 1),
    "gain": ("change", -1),
    "loss": ("change", 1),
    "share": ("share_percent", -1),
    "least-share": ("share_percent", 1),
}


@pytest.mark.parametrize("order", RANKINGS)
def test_the_ranks_and_the_csv_follow_the_order_on_screen(dataset, order):
    run, (column, sign) = Run.of(view_of(dataset, f"rank={order}&ages=65%2B")), ORDERS[order]
    table = places.CHART_DATA["ranking"](run)
    assert (sign * table[column]).is_monotonic_increasing
    assert table["rank"].is_monotonic_increasing
    grid = places.content(run)["ranking"]["body"].children
    assert [row["town"] for row in grid.rowData] == table["place"].tolist()
    assert not any(each["sortable"] for each in grid.columnDefs)


def test_a_ninth_place_is_refused(dataset):
    view = view_of(dataset, "compared=Lee,Lynn,Ayer,Avon,Rowe,Peru,Otis,Gill")
    with pytest.raises(InputError, match="8 places"):
        places.with_compared(view, view.places.resolve("Hull"))


@pytest.mark.parametrize("query", ["year=2020", "year=2023&ages=85%2B&basis=share", "ages=0-4"])
def test_the_smallest_town_has_an_answer_and_numbers_on_every_card(dataset, query):
    run = Run.of(view_of(dataset, f"place=Gosnold&{query}"))
    assert "Gosnold" in places.content(run)["answer"]["headline"]
    assert all(len(chart_data(run)) > 1 for chart_data in places.CHART_DATA.values())


@pytest.mark.parametrize(
    ("place", "larger"), [("Ipswich", ["county:essex", "state"]), ("mpo:pvpc", ["state"])]
)
def test_one_press_indexes_a_place_beside_those_that_hold_it(dataset, place, larger):
    run = Run.of(view_of(dataset, f"place={place}"))
    (link,) = places.content(run)["chosen"]
    assert link.children.startswith("Compare with")
    view = view_of(dataset, link.href)
    assert [each.id for each in view.compared] == [run.view.place.id, *larger]
    assert view.basis == "index"
