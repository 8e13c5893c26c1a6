import io
from dataclasses import replace
from functools import partial

import pandas as pd
import pytest

from callbacks.chart_data.compare import Comparison, summary, waterfall_steps
from callbacks.components import place_map, printed_sheets
from callbacks.editing import scenario_edits
from callbacks.page import Run
from callbacks.pages import housing, population, race
from callbacks.routes import exports
from layouts import links
from layouts.components.options import HOUSING_KEYS, OPTIONS
from layouts.pages.population import MAP
from layouts.pages.race import headline as race_headline
from layouts.view import HOUSING_MEASURES, map_measures
from layouts.words.change_wording import options_in_words
from layouts.words.housing_wording import about_small_bars
from layouts.words.wording import rounded
from projection_engine import Scenario, project
from projection_engine.methods import METHODS
from projection_engine.results.provenance import provenance
from tests.helpers.pages import run_of, view_of

MATTAPOISETT = "place=Mattapoisett"
HOMES = {"lever": "new_homes", "places": ["town:mattapoisett"]}
BUILD = HOMES | {"value": 300, "to": 2035, "multifamily_share": 0.67}
CAP = HOMES | {"cap": 0, "from": 2030}


@pytest.mark.parametrize("key", HOUSING_KEYS)
def test_every_housing_option_changes_the_need_and_is_listed_and_reset(dataset, key):
    _, option = HOUSING_KEYS[key]
    view = scenario_edits.with_option(view_of(dataset, "place=Boston"), key, option.limits[1])
    assert scenario_edits.option(links.read(links.query(view), dataset)[0], key) == option.limits[1]
    run = Run.of(view)
    assert (run.result.homes.units_needed(2050) != run.baseline.homes.units_needed(2050)).any()
    [(words, name, place)] = options_in_words(view)
    assert option.label in words
    assert name in provenance(view.scenario, dataset)
    assert scenario_edits.without_option(view, name, place).is_baseline
    assert scenario_edits.reset(view).scenario == Scenario()
    assert name not in {each.name for _, each in OPTIONS.values()}  # the name alone finds it


def test_the_answer_runs_no_other_method_and_draws_only_chosen_breakdowns(dataset, monkeypatch):
    for name in ("pages.housing.baselines", "chart_data.housing.homes_needed"):
        monkeypatch.setattr(f"callbacks.{name}", lambda *_: pytest.fail("It ran every method."))
    run = run_of(dataset, MATTAPOISETT)
    assert "Mattapoisett is projected to need" in housing.content(run)["answer"]["headline"]
    cards = housing.breakdowns(run, ["households-by-age"])
    assert [name for name, card in cards.items() if not card["hidden"]] == ["households-by-age"]


def test_every_breakdown_is_drawn_for_the_smallest_town_in_the_launch_year(dataset):
    run = run_of(dataset, "place=Gosnold&year=2020")
    assert housing.content(run)["answer"]["headline"].endswith("from 2025 to 2035.")
    cards = housing.breakdowns(run, housing.BREAKDOWN_OUTPUTS)
    assert "Gosnold" in cards.pop("housing-by-year")["title"]
    assert all(card["body"]["data"][0]["x"] for card in cards.values())


def test_the_race_headline_says_that_white_leaves_out_hispanic_people(dataset):
    shares = pd.DataFrame({"group": ["White", "Hispanic"], "percent": [12.3, 81.8]})
    sentence = race_headline(view_of(dataset, "place=Lawrence"), shares, is_count=True)
    assert sentence == "At the 2020 census, Lawrence was 82% Hispanic and 12% non-Hispanic White."


def test_every_breakdown_adds_up_to_the_censuss_households(dataset):
    run = run_of(dataset, "year=2037")
    for name in ("households-by-age", "households-by-income", "housing-generations"):
        assert housing.CHART_DATA[name](run)["households_2020"].sum() == 2_749_225
    kinds = housing.CHART_DATA["households-by-kind"](run).groupby("by")["households_2020"].sum()
    assert kinds.tolist() == [2_749_225] * 3
    assert housing.CHART_DATA["seasonal-homes"](run)["homes"].sum() == 2_998_537


def test_the_workbook_and_waterfall_name_the_housing_options(dataset):
    run = run_of(dataset, MATTAPOISETT, housing={"rental_vacancy": 5})
    content = io.BytesIO(exports.workbook(run, ""))
    book = pd.read_excel(content, sheet_name=None, engine="calamine")
    about = dict(book["Assumptions and sources"].to_numpy())
    assert about["Assumption"] == "Target vacancy, homes for rent (%): 5"
    assert "not projected for Mattapoisett" in about["Left out: race"]
    assert "Homes needed (estimates)" in book
    steps = waterfall_steps(Comparison(run))
    assert [(step.label, step.effect) for step in steps] == [("Housing options", 0)]


@pytest.mark.parametrize("name", HOUSING_MEASURES)
def test_a_housing_map_ignores_the_age_band_and_says_so(dataset, name):
    everyone, children = (
        place_map.content(run_of(dataset, query), MAP)
        for query in (f"measure={name}", f"measure={name}&ages=5-17")
    )
    assert children["body"] == everyone["body"]
    assert "all ages" in children["note"]


def test_a_dataset_without_housing_or_race_says_so_and_offers_no_such_map(dataset):
    lacking = ("headship", "housing_units", "race_counts")
    bare = replace(dataset, grids={n: g for n, g in dataset.grids.items() if n not in lacking})
    assert not map_measures(bare).keys() & set(HOUSING_MEASURES)
    assert "households" in links.read("measure=households", bare)[1][0]
    for page in (housing.PAGE, race.PAGE):
        assert "This dataset has no" in str(page.layout(bare))


def test_the_need_is_shown_under_every_method_and_by_its_reasons(dataset):
    run = run_of(dataset, "place=Amherst&span=2020-2035")

    def needed(method, year=2035):
        table = project(Scenario(method=method)).table("housing", places="Amherst", years=year)
        return table["units_needed"].sum()

    by_method = housing.CHART_DATA["homes-by-method"](run)
    assert by_method["homes"].tolist() == [needed(method) for method in METHODS]
    years = housing.CHART_DATA["housing-by-year"](run).set_index("year")
    ours = needed("recommended")
    assert years.loc[2035, "of_which_after_2025"] == ours - needed("recommended", 2025)

    residents, size, vacancy = housing.CHART_DATA["homes-by-reason"](run)["homes"]
    at_home = years["households"] * years["people_per_household"]
    gained = (at_home[2035] - at_home[2020]) / years.loc[2020, "people_per_household"]
    assert residents == pytest.approx(gained, abs=45)  # the sizes have two decimals
    assert residents + size == years.loc[2035, "households"] - years.loc[2020, "households"]
    assert residents + size + vacancy == ours
    assert f"run from {rounded(by_method['homes'].min())} more" in housing.spread(run.view)
    card = housing.breakdowns(run, ["homes-by-method"])["homes-by-method"]
    assert "Do not quote UMDI 2013" in card["note"]


@pytest.mark.parametrize(
    ("change", "said"),
    [(BUILD, "includes the homes that you build"), (CAP | {"from": 2025}, "your cap turns away")],
)
def test_a_need_that_building_or_a_cap_has_moved_says_so(dataset, change, said):
    shown = housing.content(run_of(dataset, MATTAPOISETT, changes=[change]))
    assert said in shown["outcome"]


def test_a_shift_between_kinds_of_home_is_said_though_the_total_stays(dataset):
    shown = housing.content(run_of(dataset, MATTAPOISETT, housing={"multifamily_shift_older": 10}))
    assert "more multi-family homes within it" in shown["outcome"]


def test_every_file_of_the_housing_page_says_that_it_is_estimated(dataset):
    run = run_of(dataset, MATTAPOISETT)
    assert all("are estimates" in sheet(run).attrs["note"] for sheet in housing.CHART_DATA.values())


@pytest.mark.parametrize("changes", [[], [{"lever": "immigration", "scale": 0}]])
def test_the_race_page_says_that_the_groups_of_immigrants_are_estimated(dataset, changes):
    shown = race.content(run_of(dataset, "place=mpo:pioneer-valley", changes=changes))
    assert ("groups of immigrants" in shown["answer"]["warning"]) == bool(changes)
    assert "Do not quote" not in shown["answer"]["warning"]


def test_race_downloads_label_future_years_as_projections(dataset):
    run = run_of(dataset, MATTAPOISETT)
    for name in ("race-shares", "race-by-year"):
        kinds = race.CHART_DATA[name](run).groupby("year")["kind"].first()
        assert kinds.tolist() == ["estimate"] * 2 + ["projection"] * 5


def test_steady_gains_are_named_and_can_be_removed(dataset):
    view = scenario_edits.with_race_option(view_of(dataset, "place=state"), "gains_as_counts", "on")
    [(_, name, _)] = options_in_words(view)
    assert "steady numbers" in race.content(Run.of(view))["answer"]["warning"]
    assert not scenario_edits.without_option(view, name).scenario.race
    assert not scenario_edits.reset(view).scenario.race


def test_scenarios_are_compared_with_their_ranges_households_and_homes(dataset):
    changes = [{"lever": "immigration", "scale": 0.5}]
    view = view_of(dataset, "place=mpo:pioneer-valley&year=2033&ages=20-64", changes=changes)
    table = summary(Comparison(Run.of(view)))
    for row, scenario in zip(table.itertuples(), (Scenario(), view.scenario), strict=True):
        ask = partial(project(scenario).table, places="mpo:pioneer-valley", years=2033)
        assert row.estimated_households == ask("households")["households"].sum()
        assert row.estimated_homes_needed == ask("housing")["units_needed"].sum()
        assert row.low_80 == ask("ranges", ages="20-64")["low_80"].item()


def test_the_yearly_table_of_school_ages_has_the_three_levels(dataset):
    table = population.CHART_DATA["yearly"](run_of(dataset, "place=Marion&ages=5-17"))
    levels = table[["elementary_age", "middle_school_age", "high_school_age"]]
    assert levels.sum(axis=1).tolist() == table["population"].tolist()
    assert table["year"].tolist() == list(range(2020, 2051))


def test_every_released_card_still_has_its_file(dataset):
    released = (
        "homes-needed homes-by-reason homes-by-method housing-map housing-pace housing-pipeline "
        "housing-generations households-by-age households-by-kind households-by-income "
        "seasonal-homes group-quarters housing-by-year building-adds building-elsewhere "
        "race-shares race-ages race-by-year race-counts"
    )
    charts = {**housing.PAGE.chart_data, **race.PAGE.chart_data}
    run = run_of(dataset, MATTAPOISETT, changes=[BUILD])
    assert [name for name in released.split() if charts[name](run).empty] == []


@pytest.mark.parametrize(
    ("query", "span"),
    [
        ("", (2025, 2035)),
        ("year=2040", (2025, 2040)),
        ("year=2023", (2020, 2023)),
        ("year=2040&span=2027-2032", (2027, 2032)),
    ],
)
def test_the_need_runs_over_the_links_span_or_else_to_its_year(dataset, query, span):
    view = links.read(links.query(view_of(dataset, query)), dataset)[0]
    assert view.need_span == span
    assert housing.answer(Run.of(view))["headline"].endswith("from {} to {}.".format(*span))


@pytest.mark.parametrize("text", ["2035-2025", "2025-2060", "2025", "2030-2030"])
def test_a_bad_span_is_left_out_of_a_link_with_a_reason(dataset, text):
    view, [problem] = links.read(f"span={text}", dataset)
    assert view.need_span == (2025, 2035)
    assert "two years" in problem


def test_one_end_of_the_span_pushes_the_other_and_the_maps_year_moves_neither(dataset):
    view = view_of(dataset, MATTAPOISETT)
    assert scenario_edits.with_span_year(view, "from", "2044").need_span == (2044, 2050)
    earlier = scenario_edits.with_span_year(view, "to", "2024")
    assert (earlier.need_span, earlier.year) == ((2020, 2024), 2024)
    assert scenario_edits.with_year(view, "map-year", "2040").need_span == (2025, 2035)


def test_a_target_keeps_its_place_and_span_and_is_no_assumption(dataset):
    view = scenario_edits.with_target(view_of(dataset, "span=2026-2031"), 222_000)
    view = scenario_edits.with_option(view, "housing-rental_vacancy", 5)
    view = scenario_edits.without_option(view, "rental_vacancy")
    moved = replace(view, place=dataset.places.resolve("Acton"), span=None)
    run = Run.of(links.read(links.query(moved), dataset)[0])
    assert run.view.is_baseline
    assert not list(options_in_words(run.view))
    assert "Massachusetts, 2026 to 2031" in housing.content(run)["target"]["gap"]["title"]
    *parts, whole = housing.CHART_DATA["housing-target"](run)["homes"]
    assert sum(parts) == whole == 222_000
    assert scenario_edits.with_target(view, None).scenario == Scenario()


@pytest.mark.parametrize("query", ["", "place=Gosnold&span=2027-2041", "place=Mattapoisett"])
def test_every_breakdown_of_the_need_adds_up_to_it(dataset, query):
    run = run_of(dataset, query, changes=[BUILD])
    needed = housing.CHART_DATA["homes-by-reason"](run)["homes"].sum()
    kinds, incomes = (housing.CHART_DATA[name](run) for name in ("homes-needed", "homes-by-income"))
    assert kinds["total"].sum() == incomes["total"].sum() == needed
    assert kinds["renter"].sum() == incomes["renter"].sum()


def test_todays_homes_add_up_to_the_count_in_three_ways(dataset):
    today = housing.CHART_DATA["homes-today"](run_of(dataset, ""))
    assert today.groupby("by")["homes"].sum().tolist() == [2_998_537] * 3


def test_an_older_dataset_says_that_it_lacks_a_range_and_a_shortage(dataset):
    lacking = ("past_headship", "headship_errors", "homes_since_launch", "town_bedrooms")
    older = replace(dataset, grids={n: g for n, g in dataset.grids.items() if n not in lacking})
    run = run_of(older, MATTAPOISETT, housing={"target": 222_000})
    shown = housing.content(run)
    assert "lacks the past errors" in shown["answer"]["warning"]
    assert "no table of bedrooms" in shown["today"]["note"]
    assert "no past_headship table" in str(printed_sheets.housing_sheet(run))


def test_bars_that_cancel_or_are_tiny_say_so(dataset):
    assert about_small_bars([40, -40]).startswith("The bars cancel out")
    assert "rounding" not in about_small_bars([40, -40])
    assert about_small_bars([2, -1]).startswith("Bars this small")
    assert about_small_bars([40, -1]) == ""
    cards = housing.content(Run.of(view_of(dataset, "place=Gosnold")))
    for name in ("need", "income", "reasons"):
        assert "cancel out" in cards[name]["note"]
        assert "rounding" in cards[name]["note"]
