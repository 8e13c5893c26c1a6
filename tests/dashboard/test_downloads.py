import io
from urllib.parse import unquote

import pandas as pd
import pytest

from callbacks.editing import scenario_edits
from callbacks.hosting import responses
from layouts import links
from layouts.view import TABLES, View
from projection_engine import Scenario


def fetch(client, address):
    data = client.get(f"/{address}").data
    assert data.startswith(b"\xef\xbb\xbf")
    table = pd.read_csv(io.BytesIO(data))
    source = table.pop("source")[0]
    assert "Data: Massachusetts" in source
    table.attrs["source"] = source
    return table


@pytest.mark.parametrize("table", TABLES)
def test_a_download_is_the_engines_table(client, dataset, baseline, table):
    view, _ = links.read("?place=Gosnold&year=2035", dataset)
    years = 2035 if table == "population" else None
    expected = baseline.table(table, places=["town:gosnold"], years=years)
    assert fetch(client, links.download(view, table)).to_dict("list") == expected.to_dict("list")


def test_the_cached_file_of_all_towns_is_never_another_scenarios(client, dataset):
    view = View.default(dataset)
    first, fewer, again = (
        fetch(client, links.download(each, "totals", all_towns=True))
        .groupby("year")["population"]
        .sum()
        for each in (view, scenario_edits.with_scale(view, "immigration", 0.5), view)
    )
    assert first[2020] == fewer[2020] == 7_029_917
    assert fewer[2050] < first[2050] == again[2050]


def test_the_maps_file_has_the_level_measure_and_year_on_screen(client, dataset):
    view, _ = links.read("?level=county&measure=population&year=2020", dataset)
    table = fetch(client, links.card_csv(view, "map"))
    assert (len(table), table["population"].sum()) == (14, 7_029_917)


def test_the_maps_file_names_the_unit_and_base_year_of_a_change(client, dataset):
    table = fetch(client, links.card_csv(View.default(dataset), "map"))
    assert list(table)[2:] == ["year", "change_percent_since_2020", "kind"]


@pytest.mark.parametrize("place", ["Boston", "region:central", "county:suffolk"])
def test_the_trends_file_runs_from_1960_and_says_what_each_figure_is(client, dataset, place):
    table = fetch(client, links.card_csv(links.read(f"place={place}", dataset)[0], "trend"))
    assert table["year"].tolist() == [*range(1960, 2020, 10), *range(2020, 2051, 5)]
    assert table["kind"].tolist() == ["count"] * 7 + ["estimate"] + ["projection"] * 5


def test_a_scenarios_trend_file_has_both_lines(client, dataset, baseline):
    view = scenario_edits.with_scale(View.default(dataset), "immigration", 0)
    last = fetch(client, links.card_csv(view, "trend")).iloc[-1]
    assert last["population"] < last["baseline_population"] == baseline.people.totals[-1].sum()


def test_the_pyramids_file_has_only_its_bars_and_outline(client, dataset):
    table = fetch(client, links.card_csv(links.read("year=2035", dataset)[0], "pyramid"))
    assert table["year"].value_counts().to_dict() == {2020: 36, 2035: 36}


def test_the_components_charts_file_has_bars_that_sum_to_the_change(client, dataset):
    table = fetch(client, links.card_csv(links.read("place=Lynn", dataset)[0], "components"))
    bars = table.loc[:, "births_less_deaths":"net_international"]
    assert bars.sum(axis=1).tolist() == table["total_change"].tolist()


def test_a_damaged_download_link_is_refused_in_plain_text(client):
    response = client.get("/_download/place/totals.csv?v=1&place=Amhurst")
    assert (response.status_code, response.mimetype) == (400, "text/plain")
    assert "Amherst" in response.text


def test_a_charts_file_tells_halved_from_zero_and_says_what_is_interpolated(client, dataset):
    view, _ = links.read("year=2033&ages=5-17", dataset)
    names = set()
    for scale, words in ((0.5, "immigration at 50% of baseline"), (0, "immigration at 0% of")):
        address = links.card_csv(scenario_edits.with_scale(view, "immigration", scale), "trend")
        source = fetch(client, address).attrs["source"]
        assert words in source
        assert "2033 is interpolated between 2030 and 2035. Figures for ages 5 to 17" in source
        names.add(client.get(f"/{address}").headers["Content-Disposition"])
    assert len(names) == 2
    assert "interpolated" not in fetch(client, links.card_csv(view, "components")).attrs["source"]


def test_the_file_of_every_method_does_not_name_one(client, dataset):
    table = fetch(client, links.card_csv(View.default(dataset), "methods-table"))
    assert table.attrs["source"].startswith("Each method")


def test_the_yearly_file_has_the_chosen_ages_in_every_year(client, dataset, baseline):
    view, _ = links.read("?place=Stow&ages=5-17&table=yearly", dataset)
    table = fetch(client, links.card_csv(view, "yearly"))
    expected = baseline.table("ranges", places="Stow", years=range(2020, 2051), ages="5-17")
    assert table[list(expected)].to_dict("list") == expected.to_dict("list")
    assert "interpolated" in table.attrs["source"].lower()


@pytest.mark.parametrize("table", ["totals", "population", "housing", "group_quarters", "ranges"])
def test_a_download_holds_the_year_on_screen(client, dataset, table):
    view, _ = links.read("?place=Gosnold&year=2033", dataset)
    fetch(client, links.download(View.default(dataset), table, all_towns=True))  # now cached
    for route in ("place", "towns", "long/place"):
        assert 2033 in set(fetch(client, links.file(view, f"{route}/{table}.csv"))["year"])
    assert "2033" in fetch(client, links.file(view, f"wide/place/{table}.csv"))
    assert b",2033," in client.get(f"/{links.api(view, table)}").data


def test_a_file_too_large_to_hold_is_streamed_with_the_same_bytes(client, monkeypatch):
    address = "/api/v1/totals.csv?level=town"
    whole = client.get(address)
    monkeypatch.setattr(responses, "MAX_WHOLE_BYTES", 1000)
    streamed = client.get(address)
    assert "Content-Length" in whole.headers
    assert "Content-Length" not in streamed.headers
    assert streamed.data == whole.data


def test_different_files_have_different_names(client, dataset):
    def named(scale):
        scenario = Scenario(name="Plan", changes=[{"lever": "fertility", "scale": scale}])
        return links.query(View.default(dataset).with_scenarios([scenario], 0))

    addresses = [
        "components.csv",
        "place/components.csv",
        "place/population.csv?year=2030",
        "place/population.csv?year=2040",
        "table.csv?table=totals",
        "table.csv?table=migration",
        "trend.csv?ages=5-17",
        "trend.csv?ages=20-64",
        "map.csv?year=2030",
        "map.csv?year=2040",
        *(path + named(scale) for path in ("trend.csv", "scenario.json") for scale in (0.9, 1.1)),
    ]
    replies = [client.get(f"/_download/{address}") for address in addresses]
    assert len({reply.data for reply in replies}) == len(addresses)
    assert len({reply.headers["Content-Disposition"] for reply in replies}) == len(addresses)


def test_a_source_line_names_every_change_and_place(client, dataset):
    towns = ["Acton", "Lee", "Lenox", "Lynn", "Stow", "Truro"]
    changes = [{"lever": "fertility", "scale": 1.1, "places": [town]} for town in towns]
    changes.append({"lever": "immigration", "scale": 0.5, "places": towns})
    view = View.default(dataset).with_scenarios([Scenario(changes=changes)], 0)
    for source in (
        fetch(client, links.card_csv(view, "trend")).attrs["source"],
        unquote(client.get(f"/{links.api(view, 'totals')}").headers["Massproj-Source"]),
    ):
        assert all(f"fertility at 110% of baseline in {town};" in source for town in towns)
        assert "immigration at 50% of baseline in Acton, Lee, Lenox, Lynn, Stow, Truro)" in source


def test_a_file_lists_a_hundred_changes_but_a_header_stays_small_enough_for_a_proxy(
    client, dataset
):
    changes = [{"lever": "fertility", "scale": 1.001, "places": ["Lee"]}] * 100
    view = View.default(dataset).with_scenarios([Scenario(changes=changes)], 0)
    assert fetch(client, links.card_csv(view, "trend")).attrs["source"].count("in Lee") == 100
    header = client.get(f"/{links.api(view, 'totals')}").headers["Massproj-Source"]
    assert len(header) < 3000
    assert f"and {100 - header.count('in Lee')} more" in header


@pytest.mark.parametrize(("table", "years"), [("totals", 7), ("yearly", 31)])
def test_the_chosen_table_of_all_towns_follows_the_chosen_ages(client, baseline, table, years):
    towns = fetch(client, f"_download/towns/table.csv?table={table}&ages=20-64")
    stow = towns.query("place == 'Stow'")
    expected = baseline.table("totals", places="Stow", years=2050, ages="20-64")["population"]
    assert (len(stow), stow["population"].iloc[-1]) == (years, expected.item())


@pytest.mark.parametrize("path", ["pets.csv", "place/pets.csv", "tall/place/totals.csv", "map"])
def test_a_file_that_does_not_exist_is_not_found(client, path):
    assert client.get(f"/_download/{path}").status_code == 404
