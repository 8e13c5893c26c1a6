from dataclasses import replace

import pytest

from callbacks.editing import controls
from callbacks.page import Run
from callbacks.pages.profile import CHART_DATA, content
from layouts import ids, links
from layouts.view import View
from projection_engine.results import profile


@pytest.fixture(params=["state", "region:cape-and-islands", "town:gosnold"])
def place(request, dataset):
    return dataset.places.resolve(request.param)


def test_the_states_growth_compounds_between_its_counts(baseline, dataset):
    growth = profile.annual_growth(baseline, dataset.places.state).set_index("start_year")
    # 6,547,629 to 7,029,917 in ten years, then to 7,154,084 in five and a quarter.
    assert growth["percent_a_year"][[2010, 2020]].tolist() == pytest.approx(
        [0.713, 0.334], abs=1e-3
    )


def test_the_first_periods_births_are_spread_over_five_and_a_quarter_years(baseline, dataset):
    first = profile.births_and_deaths_a_year(baseline, dataset.places.state).iloc[0]
    assert first["births_a_year"] == pytest.approx(356_541 / 5.25)
    assert first["deaths_a_year"] == pytest.approx(329_924 / 5.25)


def test_net_migrants_are_the_change_that_births_and_deaths_leave(baseline, place):
    terms = baseline.table("components", places=place.id)
    rest = (terms["end"] - terms["start"] - terms["births"] + terms["deaths"]).to_numpy()
    by_age = profile.net_migrants_by_age(baseline, place)
    assert by_age.groupby("end_year")["net_migrants"].sum().tolist() == rest.tolist()
    moves = profile.moves_a_year(baseline, place)
    net = (moves["arrivals_a_year"] - moves["departures_a_year"]) * [5.25, 5, 5, 5, 5, 5]
    assert net.tolist() == pytest.approx(rest)
    domestic = (rest - terms["net_international"])[1:].sum() / 25
    assert profile.net_domestic_a_year(baseline, place) == pytest.approx(domestic)


def test_broad_ages_gather_the_five_year_groups(baseline, place):
    ages = profile.broad_ages(baseline, place).query("year == 2050")
    people = baseline.population(place)[-1].sum(axis=0)
    assert dict(zip(ages["age"], ages["population"], strict=True)) == {
        "0 to 19": people[:4].sum(),
        "20 to 39": people[4:8].sum(),
        "40 to 64": people[8:13].sum(),
        "65 and over": people[13:].sum(),
    }


def test_choosing_a_period_leaves_the_sites_year_alone(dataset):
    view = links.read("place=Acton&year=2033", dataset)[0]
    view = controls.apply(view, [(ids.control(ids.PARAMETER, "period"), "2045")], [])
    run = Run.of(links.read(links.query(view), dataset)[0])
    shown = content(run)
    assert run.view.year == 2033
    assert "in 2033" in shown["answer"]["headline"]
    assert shown["migrants"]["title"].endswith("2040–45")
    assert set(CHART_DATA["net-migrants"](run)["end_year"]) == {2045}


@pytest.mark.parametrize(
    ("query", "period"),
    [
        ("", "2045–50"),
        ("year=2020", "2020–25"),
        ("year=2035", "2030–35"),
        ("year=2035&period=2035", "2030–35"),
        ("year=2035&period=2025", "2020–25"),
    ],
)
def test_a_link_opens_on_its_period_or_else_on_its_years(dataset, query, period):
    view = links.read(query, dataset)[0]
    shown = content(Run.of(view))
    labels = {option["value"]: option["label"] for option in shown["periods"]}
    assert labels[links.parameter(view, "period")] == period
    assert shown["migrants"]["title"].endswith(period)


def test_the_profile_takes_an_own_area_in_a_year_between_steps(dataset):
    view = View.default(dataset).with_areas({"A <b>": ["town:amherst", "town:hadley"]})
    shown = content(Run.of(replace(view, place=view.places.resolve("A <b>"), year=2033)))
    assert "in 2033" in shown["answer"]["headline"]
    assert shown["migrants"]["title"].endswith("2030–35")
    assert shown["growth"]["body"]["data"][0]["name"] == "A &lt;b&gt;"


def test_the_profile_shades_the_five_projected_periods_and_mentions_no_map(dataset):
    shown = content(Run.of(View.default(dataset)))
    for card in ("moves", "vital"):
        [band] = shown[card]["body"]["layout"]["shapes"]
        assert (band["x0"], band["x1"]) == (0.5, 5.5)
    assert "map" not in shown["answer"]["warning"]


def test_the_table_of_components_says_what_the_dataset_lacks(dataset):
    grids = {name: grid for name, grid in dataset.grids.items() if name != "region_moves"}
    shown = content(Run.of(View.default(replace(dataset, grids=grids))))
    assert "region_moves.csv" in shown["table"]["note"]


def test_each_age_group_of_the_profile_has_its_own_band(baseline, dataset):
    table = baseline.table("ranges", places="Acton", ages="65+")
    traces = content(Run.of(links.read("place=Acton", dataset)[0]))["ages"]["body"]["data"]
    assert traces[-1]["y"] == [*table["low_80"], *table["high_80"][::-1]]
