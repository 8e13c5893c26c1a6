import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from callbacks.editing import controls, scenario_edits, school_edits
from callbacks.navigation import PAGES
from callbacks.page import Run
from callbacks.pages import compare, scenario, schools, share
from layouts import ids, links
from layouts.components import search
from layouts.pages import schools as page
from layouts.view import View
from layouts.words import school_wording
from projection_engine import InputError, Scenario
from projection_engine.dataset.model import Grid
from projection_engine.schools.enrollment import NO_ENROLLMENT
from projection_engine.schools.facts import against_seats, are_apart
from tests.helpers.pages import drawn, view_of


@pytest.fixture
def lexington(dataset):
    return view_of(dataset, "place=Lexington")


def content(view):
    return schools.content(Run.of(view))


def data(card, view):
    return schools.CHART_DATA[card.name](Run.of(view))


def with_every_setting(view):
    view = school_edits.with_span(view, "k-5", "2,300")
    view = school_edits.with_ratio(view, "9", "0.8")
    view = school_edits.with_public_share(view, "60%")
    return school_edits.with_value(view, "base_period", "last-3-years")


def test_the_answer_and_the_table_are_the_engines_figures(lexington, baseline):
    cells = baseline.table("enrollment", places="district:lexington")
    by_grade = cells.pivot(index="year", columns="grade", values="students")
    table = data(page.GRADES, lexington).set_index("year")
    assert table[by_grade.columns].to_numpy().tolist() == by_grade.to_numpy().tolist()
    assert table["total"].tolist() == by_grade.drop(columns="PK").sum(axis=1).tolist()
    assert table[["K to 5", "6 to 8", "9 to 12"]].sum(axis=1).tolist() == table["total"].tolist()
    assert table.loc[2025, ["kind", "total_with_PK"]].tolist() == ["count", 6_524]
    then, now = table.loc[[2025, 2035], "total"]
    assert content(lexington)["answer"]["headline"].startswith(
        f"Lexington is projected to enroll about {int(now / 10 + 0.5) * 10:,} pupils in fall 2035, "
        f"{1 - now / then:.0%} fewer than in 2025 (80% range: "
    )


def test_the_births_follow_the_scenario(lexington):
    halved = replace(lexington, scenario=Scenario(changes=[{"lever": "fertility", "scale": 0.5}]))
    usual, fewer = (data(page.KINDERGARTEN, view)["births"] for view in (lexington, halved))
    assert fewer.iloc[-1] == pytest.approx(usual.iloc[-1] / 2, rel=0.02)
    assert fewer[:3].equals(usual[:3])


def test_a_usual_spans_range_is_the_tables(lexington, baseline):
    table = baseline.table("enrollment_ranges", places="Lexington", years=2035).iloc[1:]
    spans = data(page.SPANS, lexington)
    for column in ("grades", "low_80", "high_80"):
        assert spans[column].tolist() == table[column].tolist()


def test_a_span_of_the_whole_district_has_the_headlines_range(dataset):
    view, ends = view_of(dataset, "place=Amherst"), ["low_80", "high_80"]
    total = data(page.TREND, view).set_index("year").loc[2035, ends]
    assert data(page.SPANS, view).loc[0, ends].tolist() == total.tolist()


def test_counts_have_no_range_and_come_every_fifth_fall(lexington):
    trend = data(page.TREND, lexington)
    counts = trend[trend["kind"] == "count"]
    assert counts["year"].tolist() == list(range(1995, 2026, 5))
    assert trend["low_80"].isna().tolist() == (trend["kind"] == "count").tolist()


def test_a_town_offers_its_districts_and_the_link_keeps_the_choice(dataset):
    view = view_of(dataset, "place=Pelham")
    labels = [choice["label"] for choice in content(view)["districts"]]
    assert labels == ["Pelham (K to 6)", "Amherst-Pelham (7 to 12)"]
    assert data(page.SPANS, view)["grades"].tolist() == ["K to 6"]
    chosen = controls.apply(view, [(page.DISTRICT, "district:amherst-pelham")], [])
    shown = content(view_of(dataset, links.query(chosen)))
    assert shown["answer"]["headline"].startswith("Amherst-Pelham is projected")
    assert "pupils in grades 7 to 12 in fall 2035" in shown["answer"]["headline"]
    assert "has no kindergarten" in shown["cards"][page.KINDERGARTEN.name]["note"]
    elsewhere = content(links.with_parameter(chosen, "place", "Lexington"))
    assert elsewhere["answer"]["headline"].startswith("Lexington")
    assert elsewhere["no_choice"]


def test_places_without_a_district_say_so(dataset):
    view = view_of(dataset, "place=Gosnold")
    assert content(view)["answer"]["headline"] == "Gosnold has no school district of its own."
    with pytest.raises(InputError, match="no school district"):
        data(page.GRADES, view)
    assert "for grades 9 to 12" in content(view_of(dataset, "place=Acushnet"))["coverage"]
    area = links.with_parameter(view.with_areas({"Half": ["Acton", "Stow"]}), "place", "area:half")
    assert content(area)["answer"]["headline"] == "No school district lies wholly inside Half."


def test_a_county_is_the_sum_of_its_districts(dataset):
    towns = ("Boston", "Chelsea", "Revere", "Winthrop")
    parts = [data(page.GRADES, view_of(dataset, f"place={town}"))["total"] for town in towns]
    county = data(page.GRADES, view_of(dataset, "place=county:suffolk"))
    assert county["total"].tolist() == sum(parts).tolist()


@pytest.mark.parametrize(
    ("pupils", "outlook"),
    [
        ([90, 95, 100, 104], "Fills in fall 2027"),
        ([90, 101, 99, 98], "Fills in fall 2026; has room again in 2027"),
        ([110, 100, 99, 90], "Full now; has room from fall 2027"),
        ([110, 99, 99, 105], "Full now; has room from fall 2026; full again in 2028"),
        ([90, 99, 80, 70], "Has room through 2028"),
        ([100, 120, 110, 100], "Full through 2028"),
    ],
)
def test_a_hundred_seats_fill_and_empty(pupils, outlook):
    seats = against_seats(dict(enumerate(pupils, 2025)), 100)
    assert school_wording.seats_outlook(seats, 2028) == outlook


def test_spans_are_added_given_seats_and_removed(lexington):
    view = school_edits.with_span(school_edits.with_span(lexington, "K-5", "2,300"), "pk-k", "")
    view = school_edits.without_span(view, "6 to 8")
    spans, grades = data(page.SPANS, view).set_index("grades"), data(page.GRADES, view)
    assert spans.index.tolist() == ["PK to K", "K to 5", "9 to 12"]
    pupils = grades.set_index("year")[["K", "1", "2", "3", "4", "5"]].sum(axis=1)
    assert spans.at["K to 5", "empty_in_2035"] == 2_300 - pupils[2035]
    assert f"room from fall {pupils[pupils < 2_300].index[0]}" in spans.at["K to 5", "outlook"]
    assert "is projected to enroll" in content(view)["answer"]["headline"]


@pytest.mark.parametrize(
    ("edit", "values", "reason"),
    [
        (school_edits.with_span, ("K-8", ""), "Pelham has no grade 8"),
        (school_edits.with_span, ("", "100"), "Write grades as"),
        (school_edits.with_span, ("K-6", "lots"), "must be a number"),
        (school_edits.with_ratio, ("9", "1"), "Pelham has no grade 9"),
        (school_edits.with_ratio, ("", "1"), "Type a grade"),
        (school_edits.with_ratio, ("K", ""), "is empty"),
        (school_edits.with_public_share, ("120",), "100"),
        (school_edits.with_public_share, ("0.85",), "85 for 85%"),
        (school_edits.with_value, ("base_period", "imported"), "two falls in a row"),
    ],
)
def test_bad_settings_are_refused(dataset, edit, values, reason):
    with pytest.raises(InputError, match=reason):
        edit(view_of(dataset, "place=Pelham"), *values)


def test_an_own_ratio_holds_and_can_be_cleared(lexington):
    view = school_edits.with_ratio(lexington, "9", "0.5")
    table = data(page.GRADES, view).set_index("year")
    assert abs(table.at[2026, "9"] - table.at[2025, "8"] / 2) <= 0.5
    answer = content(view)["answer"]
    assert answer["headline"].startswith("With your assumptions, Lexington would")
    assert "fewer pupils than the baseline" in str(answer["changes"])
    assert "your school settings" in answer["warning"]
    assert school_edits.with_ratio(view, "9", " ").scenario == Scenario()


@pytest.mark.parametrize(
    ("pupils", "children", "expected"),
    [(0.03, -0.03, True), (0.004, -0.004, False), (-0.2, -0.05, True), (-0.1, -0.05, False)],
)
def test_only_a_real_gap_from_resident_children_is_explained(pupils, children, expected):
    assert are_apart(pupils, children) == expected


def test_settings_travel_are_named_and_reset_keeps_only_the_seats(dataset, lexington):
    view = with_every_setting(lexington)
    run = Run.of(view)
    assert view_of(dataset, links.query(view)).scenario == view.scenario
    assert Scenario.from_dict(share.content(run)["scenario"]).schools == view.scenario.schools
    for text in (share.content(run)["citation"], str(scenario.content(run)["changes"])):
        for words in ("the last three years", "share of 60%", "Lexington: 0.8 for grade 9"):
            assert words in text
    warning = compare.content(run)["answer"]["warning"]
    assert "School settings" in warning
    assert "Nothing differs" not in warning
    fewer = scenario_edits.without_option(view, "ratios", "district:lexington")
    fewer = scenario_edits.without_option(fewer, "base_period", "")
    assert fewer.scenario.schools.keys() == {"public_share", "spans"}
    assert scenario_edits.reset(view).scenario.schools == {"spans": view.scenario.schools["spans"]}


def test_settings_that_cannot_run_are_explained(lexington):
    view = replace(lexington, scenario=Scenario(schools={"ratios": {"Atlantis": {"K": 1}}}))
    assert "Atlantis" in content(view)["coverage"]
    assert "is projected" in content(scenario_edits.reset(view))["answer"]["headline"]


def test_an_imported_history_shows_year_by_year_and_can_be_the_base(dataset):
    counts = dataset.grid("enrollment")["students"][-1]
    at = dataset.places.districts.all.index(dataset.places.district("Lexington"))
    students = np.full((4, *counts.shape), -1.0)
    students[:, at] = counts[at] + np.arange(-2, 2)[:, None]
    imported = Grid("imported_enrollment", {"students": students}, (2023, 2024, 2025, 2026))
    own = replace(dataset, grids={**dataset.grids, imported.name: imported}, fingerprint="own")
    view = view_of(own, "place=Lexington")
    trend = data(page.TREND, view).query("kind == 'count'")
    assert trend["year"].tolist()[-5:] == [2020, 2023, 2024, 2025, 2026]
    grades = data(page.GRADES, view).query("kind == 'count'").set_index("year")["K"]
    assert grades.to_dict() == {2023: 303, 2024: 304, 2025: 305, 2026: 306}
    assert "than in 2026" in content(view)["answer"]["headline"]
    headline = content(replace(view, fall=2026))["answer"]["headline"]
    assert headline == "Lexington enrolled 6,469 pupils in fall 2026."
    assert "Your imported history" in str(page.layout(own))
    assert "Your imported history" not in str(page.layout(dataset))
    based = controls.apply(view, [(ids.control(ids.SCHOOLS, "base_period"), "imported")], [])
    assert "Your imported history (in use)" in str(content(based))


def test_a_dataset_without_enrollment_says_what_to_add(dataset):
    bare = replace(dataset, grids={n: g for n, g in dataset.grids.items() if n != "enrollment"})
    assert NO_ENROLLMENT in [part.children for part in page.layout(bare).children]
    with pytest.raises(InputError, match="no school enrollment"):
        data(page.MAP, View.default(bare))


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("acton", "town:acton"),
        ("nashoba", "district:nashoba"),
        ("Lexington Public Schools", "district:lexington"),
    ],
)
def test_the_search_finds_districts(dataset, typed, first):
    assert search.matching_places(dataset.places, typed, districts=True)[0].id == first


def test_a_district_in_a_link_opens_on_every_page(dataset):
    view = view_of(dataset, "place=district:amherst-pelham")
    assert view.with_areas({"Two": ["Lee", "Lenox"]}).place == view.place
    shown = {each.path: drawn(each, Run.of(view)) for each in PAGES}
    assert all("Amherst-Pelham" in shown[path] for path in ("", "housing", "schools", "places"))


def test_every_card_and_both_tables_download_in_any_year(client, lexington):
    view = replace(with_every_setting(lexington), year=2047)
    tables = [f"long/place/{name}" for name in ("enrollment", "enrollment_ranges")]
    for name in (*schools.CHART_DATA, *tables, "long/towns/enrollment"):
        response = client.get("/" + links.file(view, f"{name}.csv"))
        table = pd.read_csv(io.BytesIO(response.data))
        assert "district:lexington" in table["place_id"].tolist(), name
        assert "0.8 for grade 9" in table["source"][0]
        assert "virtual districts are left out" in table["source"][0]
        assert "baseline" not in response.headers["Content-Disposition"]
    assert client.get("/" + links.api(view, "enrollment")).status_code == 200
    workbook = client.get("/" + links.file(view, "workbook.xlsx")).data
    book = pd.read_excel(io.BytesIO(workbook), sheet_name=None, engine="calamine")
    assert book["School enrollment by grade"]["2025"].sum() == 6_524
    assert "2040" in book["School enrollment, 80% ranges"]
