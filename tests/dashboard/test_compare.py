import pytest

from callbacks.chart_data import compare as compare_data
from callbacks.chart_data.compare import Comparison
from callbacks.page import Run
from callbacks.pages import compare
from projection_engine import InputError, Scenario, project
from tests.helpers.pages import view_of
from tests.helpers.results import people

HALF = {"lever": "immigration", "scale": 0.5}
BABIES = {"lever": "fertility", "scale": 1.2}


def comparing(dataset, query, *scenarios, slot=0):
    return view_of(dataset, query).with_scenarios(scenarios, slot)


def test_the_waterfall_leads_from_one_methods_baseline_to_anothers_scenario(dataset):
    other = Scenario(method="hamilton-perry", changes=[HALF, BABIES])
    view = comparing(dataset, "place=Lynn&year=2043&ages=5-17", Scenario(), other, slot=1)
    stages = [Scenario(), other.but(changes=[]), other.but(changes=[HALF]), other]
    a, b, c, d = (people(project(stage, dataset), "Lynn", 2043, "5-17") for stage in stages)
    both = Comparison(Run.of(view))
    assert compare_data.steps(both)["people"].tolist() == [a, b - a, c - b, d - c, d]
    assert compare_data.gaps(both).set_index("place")["gap"]["Lynn"] == d - a


def test_components_add_up_to_the_change_over_whole_periods(dataset):
    half = Scenario(changes=[HALF])
    view = comparing(dataset, "place=Lynn&year=2037", half)
    row = compare_data.components(Comparison(Run.of(view))).iloc[1]
    change = people(project(half, dataset), "Lynn", 2040) - people(
        project(half, dataset), "Lynn", 2025
    )
    assert row["births"] - row["deaths"] + row.filter(like="net_").sum() == change


def test_scenarios_with_one_name_stay_apart_and_one_that_cannot_run_is_named(dataset):
    lost = Scenario(name="Lost", changes=[HALF | {"places": ["area:gone"]}])
    twin = Scenario(name="Baseline", changes=[HALF])
    run = Run.of(comparing(dataset, "", twin, twin, lost))
    assert list(Comparison(run).results) == ["Baseline", "Baseline 2", "Baseline 3"]
    assert compare.content(run)["answer"]["warning"].startswith("Lost is left out.")


@pytest.mark.parametrize("query", ["year=2020", "year=2023&ages=85%2B", "ages=0-4"])
def test_the_smallest_town_has_an_answer_and_numbers_on_every_card(dataset, query):
    run = Run.of(view_of(dataset, f"place=Gosnold&{query}"))
    assert "Gosnold" in compare.content(run)["answer"]["headline"]
    assert "Gosnold" in compare.waterfall_content(run)["card"]["title"]
    cards = dict(compare.PAGE.chart_data)
    with pytest.raises(InputError, match="Gosnold has no school district"):
        cards.pop("compare-pupils")(run)
    assert all(len(chart_data(run)) > 1 for chart_data in cards.values())


def test_the_waterfall_does_not_rerun_the_other_open_scenarios(dataset, monkeypatch):
    run, runs = Run.of(comparing(dataset, "", Scenario(), Scenario(changes=[HALF]))), []
    monkeypatch.setattr(compare_data, "project", lambda s, d: runs.append(s) or project(s, d))
    compare.waterfall_content(run)
    assert runs == [Scenario()]


def test_the_waterfall_tells_a_dormitory_from_a_total(dataset):
    known = {"lever": "residents", "places": ["Amherst"], "from": 2024}
    scenario = Scenario(changes=[known | {"total": 41_000}, known | {"value": 500}])
    steps = compare_data.waterfall_steps(Comparison(Run.of(comparing(dataset, "", scenario))))
    assert [step.label for step in steps] == ["1. Newer total", "2. Residents added"]


def test_workers_older_adults_and_arrivals_agree_with_the_tables(dataset):
    fixed = Scenario(changes=[{"lever": "immigration", "value": 300, "places": ["Lynn"]}])
    view = comparing(dataset, "place=Lynn&year=2040&ages=5-17", fixed)
    row = compare_data.work_summary(Comparison(Run.of(view))).iloc[1]
    result = project(fixed, dataset)
    workers = result.table("labor_force", places="Lynn", years=2040)["labor_force"].sum()
    assert row["labor_force"] == workers
    older = people(project(fixed, dataset), "Lynn", 2040, "65+")
    assert row["workers_per_65_plus"] == round(workers / older, 2)
    assert row["aged_75_plus"] == people(project(fixed, dataset), "Lynn", 2040, "75+")
    assert row["arrivals_from_abroad_a_year"] == 300


def test_scenarios_that_differ_only_in_participation_lead_with_the_labor_force(dataset):
    more = {"lever": "participation", "scale": 1.1}
    for changes, leads in (([more], True), ([more, HALF], False)):
        run = Run.of(comparing(dataset, "place=Lynn", Scenario(changes=changes)))
        assert ("in the labor force" in compare.content(run)["answer"]["headline"]) == leads


@pytest.mark.parametrize(("place", "districts"), [("Winchester", 1), ("Concord", 2)])
@pytest.mark.parametrize("year", [2020, 2035, 2050])
def test_pupils_are_the_enrollment_tables_in_the_nearest_fall(dataset, place, districts, year):
    babies = Scenario(name="Babies", changes=[BABIES])
    view = comparing(dataset, f"place={place}&year={year}", babies)
    fall = {2020: view.falls[0], 2035: 2035, 2050: view.falls[-1]}[year]
    table = project(babies, dataset).table("enrollment", places=view.place.id, years=fall)
    expected = table.query("grade != 'PK'").groupby("place_id", observed=True)["students"].sum()
    rows = compare_data.pupils(Comparison(Run.of(view))).query("scenario == 'Babies'")
    assert len(rows) == districts
    assert rows.set_index("place_id")["students"].to_dict() == expected.to_dict()
    page = compare.content(Run.of(view))
    assert f"fall {fall}" in page["pupils"]["title"]
    assert "Estimated homes needed since 2020" in str(page["table"]["body"])


def test_a_town_with_no_district_has_no_card_of_pupils(dataset):
    assert compare.content(Run.of(view_of(dataset, "place=Gosnold")))["pupils"]["hidden"]
