import base64
import io
import json
import random
import re
from dataclasses import replace
from urllib.parse import unquote

import pandas as pd
import pytest
from shapely.geometry import shape

from callbacks.page import Run
from callbacks.pages import share
from layouts import links
from layouts.view import View
from projection_engine import InputError, Scenario
from projection_engine.cli import main
from projection_engine.results import tables
from projection_engine.results.export import wide

HALF = Scenario(
    name="=1+1 é/..",
    changes=[{"lever": "immigration", "scale": 0.5}],
    areas={"{=SUM(1)}": ["Lee", "Lenox"]},
)


@pytest.fixture(scope="module")
def view(dataset):
    view = replace(View.default(dataset), scenario=HALF)
    return replace(view, place=view.places.resolve("area:sum-1"))


def read(response):
    assert response.status_code == 200, response.text
    return pd.read_csv(io.BytesIO(response.data))


def test_wide_keeps_the_order_of_rows_and_a_numeric_label():
    long = pd.DataFrame(
        {
            "year": [2020, 2020, 2025, 2025],
            "size": [2, 1, 2, 1],
            "age": ["5 to 9", "10 to 14"] * 2,
            "people": [1, 2, 3, 4],
        }
    )
    assert wide(long).to_csv(index=False).splitlines() == [
        "size,age,2020,2025",
        "2,5 to 9,1,3",
        "1,10 to 14,2,4",
    ]


def test_wide_gives_each_of_several_values_a_row():
    long = pd.DataFrame(
        {"place": "Lee", "start_year": [2020], "end_year": [2025], "start": [9], "births": [2]}
    )
    assert wide(long).to_csv(index=False).splitlines() == [
        "place,measure,2020 to 2025",
        "Lee,start,9",
        "Lee,births,2",
    ]


@pytest.mark.parametrize("table", tables.TABLES)
def test_every_table_downloads_long_and_wide_with_its_source(client, dataset, baseline, table):
    address = (
        links.file(View.default(dataset), f"{s}/place/{table}.csv") for s in ("long", "wide")
    )
    long, broad = (read(client.get(f"/{each}")) for each in address)
    expected = baseline.table(table)
    assert long.drop(columns="source").to_csv() == expected.to_csv()
    values = expected.select_dtypes("number").filter(regex="^(?!.*year$|size$)")
    assert broad.filter(regex=r"^\d").to_numpy().sum() == values.to_numpy().sum()
    assert dataset.fingerprint[:8] in long["source"][0] == broad["source"][0]


def test_all_towns_wide_add_up_to_the_census(client, view):
    table = read(client.get("/" + links.file(view, "wide/towns/totals.csv")))
    assert (len(table), table["2020"].sum()) == (351, 7_029_917)


def test_typed_names_stay_text_in_a_csv_and_its_name(client, dataset, view):
    view = view.with_areas({"=1+1": ["Lee"]})
    view = replace(view, place=view.places.resolve("area:1-1"))
    response = client.get("/" + links.file(view, "wide/place/totals.csv"))
    assert read(response)["place"].tolist() == ["'=1+1"]
    name = f"area-1-1-totals-wide-scenario-11-e-recommended-{dataset.fingerprint[:8]}"
    header = response.headers["Content-Disposition"]
    assert re.fullmatch(rf"attachment; filename={name}-[0-9a-f]{{6}}\.csv", header)


def test_the_workbook_has_the_tables_assumptions_sources_and_names_as_text(client, view):
    content = client.get("/" + links.file(view, "workbook.xlsx")).data
    book = pd.read_excel(io.BytesIO(content), sheet_name=None, engine="calamine")
    about = dict(book["Assumptions and sources"].to_numpy())
    assert (about["Scenario"], about["Place"]) == ("=1+1 é/..", "{=SUM(1)}")
    assert "50%" in about["Assumption"]
    assert "Recommended" in about["Citation"]
    assert about["Link"] == f"http://localhost/{links.query(view)}"
    assert "Source: fertility" in about
    assert book["Totals by town"]["2020"].tolist() == [5_788, 5_095]  # Lee and Lenox, as counted
    assert book["Totals"]["2020"].item() == book["Age and sex"]["2020"].sum() == 10_883


def test_the_workbook_has_the_chosen_ages_by_year_and_under_each_scenario(
    client, dataset, baseline
):
    view, _ = links.read("?place=Lynn&ages=20-64", dataset)
    babies = Scenario(name="Babies", changes=[{"lever": "fertility", "scale": 1.2}])
    view = view.with_scenarios([HALF.but(name="Half"), babies], 1)
    content = client.get("/" + links.file(view, "workbook.xlsx")).data
    book = pd.read_excel(io.BytesIO(content), sheet_name=None, engine="calamine")
    assert book["Year by year"]["year"].tolist() == list(range(2020, 2051))
    last = book["Scenarios compared"].query("year == 2050").set_index("scenario")["population"]
    expected = baseline.table("totals", places="Lynn", years=2050, ages="20-64")["population"]
    assert last["Half"] < last["Baseline"] == expected.item() < last["Babies"]
    assert "50%" in dict(book["Assumptions and sources"].to_numpy())["Compared: Half"]


def test_a_table_that_a_place_lacks_is_explained_in_the_workbook_and_on_the_page(
    client, view, monkeypatch
):
    def refuse(result, request):
        raise InputError("Only counties have it.")

    monkeypatch.setitem(tables.TABLES, "pets", tables.Table(refuse))
    content = client.get("/" + links.file(view, "workbook.xlsx")).data
    about = dict(pd.read_excel(io.BytesIO(content), engine="calamine").to_numpy())
    assert about["Left out: pets"] == "Only counties have it."
    assert "Only counties have it." in str(share.content(Run.of(view), "pets")["files"])


def test_the_geojson_has_the_maps_values_and_anticlockwise_rings(client, dataset):
    view, _ = links.read("?level=county&measure=population&year=2020", dataset)
    features = client.get("/" + links.file(view, "map.geojson")).json["features"]
    assert sum(feature["properties"]["population"] for feature in features) == 7_029_917
    assert "Method: Recommended" in features[0]["properties"]["source"]
    assert "Approximate" in features[0]["properties"]["outline"]
    shapes = [shape(feature["geometry"]) for feature in features]
    assert all(part.exterior.is_ccw for s in shapes for part in getattr(s, "geoms", [s]))


def test_the_api_gives_the_bytes_that_the_command_writes(client, tmp_path):
    scenario, out = tmp_path / "half.json", tmp_path / "out.csv"
    scenario.write_text(HALF.to_json())
    flags = "--method umdi-2022 --place Lee --place county:dukes --level town --years 2027,2030"
    files = ["--scenario", str(scenario), "--out", str(out)]
    main(["project", *files, *flags.split(), "--ages", "65+,5-17,80+"])
    packed = links.PARAMETERS["scenario"].write(HALF)
    response = client.get(
        f"/api/v1/population.csv?scenario={packed}&method=umdi-2022&place=Lee"
        "&place=county:dukes&level=town&years=2027,2030&ages=65+,5-17,80+"
    )
    assert response.data == out.read_bytes()
    source = unquote(response.headers["Massproj-Source"])
    assert HALF.name in source
    assert "Interpolated" in source


def test_the_api_takes_a_scenario_as_json_or_from_the_share_page(client, view):
    arguments = {"scenario": HALF.to_json(), "place": view.place.id}
    table = read(client.get("/api/v1/totals.csv", query_string=arguments))
    assert table["population"][0] == 10_883
    assert table.equals(read(client.get("/" + links.api(view, "totals"))))


@pytest.mark.parametrize(
    ("address", "status", "message"),
    [
        ("total.csv", 404, "Did you mean totals?"),
        ("totals", 404, "TABLE.csv"),
        ("totals.csv?places=Lee", 400, "Did you mean place?"),
        ("totals.csv?dataset=data", 400, 'No argument "dataset"'),
        ("totals.csv?out=x.csv", 400, 'No argument "out"'),
        ("totals.csv?scenario=half.json", 400, "cannot be the name of a file"),
        ("totals.csv?years=2030&years=2040", 400, "given 2 times"),
        ("totals.csv?years=", 400, "Write years as"),
        pytest.param("totals.csv?place=" + "x" * 16_000, 400, "16,000", id="too-long"),
    ],
)
def test_the_api_refuses_in_plain_text(client, address, status, message):
    response = client.get(f"/api/v1/{address}")
    assert (response.status_code, response.mimetype) == (status, "text/plain")
    assert message in response.text


def upload(view, content):
    file = {"name": "a.json", "size": len(content), "base64": base64.b64encode(content).decode()}
    return share.open_scenario(view, file)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_downloaded_scenario_uploads_unchanged(client, dataset, view, encoding):
    text = client.get("/" + links.file(view, "scenario.json")).text
    assert upload(View.default(dataset), text.encode(encoding)).scenarios == (HALF,)


def test_an_upload_opens_beside_what_is_open_and_only_once(view):
    other = Scenario(name="Other", areas={"Cape": ["Truro"]}).to_json().encode()
    opened = upload(upload(view, other), other)
    assert [each.name for each in opened.scenarios] == [HALF.name, "Other"]
    assert (opened.slot, list(opened.scenario.areas)) == (1, ["{=SUM(1)}", "Cape"])


def test_an_upload_with_an_open_scenarios_name_is_numbered_and_opens_only_once(view):
    twin = Scenario(name=HALF.name).to_json().encode()
    opened = upload(upload(view, twin), twin)
    assert [each.name for each in opened.scenarios] == [HALF.name, f"{HALF.name} 2"]


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"areas": {"Sum 1": ["Lee"]}}, "other towns than your own"),
        ({"version": 2}, "newer massproj"),
        ({"changes": [{"lever": "fertility", "scale": 1.1, "places": ["Amhurst"]}]}, "Amherst"),
        ({"name": "x" * 500_000}, "may have 500,000"),
    ],
)
def test_a_refused_upload_names_the_file_and_the_cause(view, document, message):
    with pytest.raises(InputError, match=f"a.json.*{message}"):
        upload(view, json.dumps(document).encode())


def test_a_link_has_room_for_fifty_areas_of_thirty_towns_and_no_view_outgrows_it(dataset):
    towns = [town.id for town in dataset.places.at_level("town")]
    pick = random.Random(1).sample
    usual, huge = (
        View.default(dataset).with_areas({f"District {n}": pick(towns, size) for n in range(50)})
        for size in (30, 300)
    )
    assert links.read(links.checked_query(usual), dataset)[0].scenario == usual.scenario
    with pytest.raises(InputError, match="may have 16,000"):
        links.checked_query(huge)
    assert "may have 16,000" in links.read(links.query(huge), dataset)[1][0]


def test_a_link_cut_anywhere_in_its_scenario_says_so(dataset):
    query = links.query(replace(View.default(dataset), scenario=HALF))
    for end in range(len("?v=1&s"), len(query)):
        assert links.read(query[:end], dataset)[1], query[:end]


def test_the_workbook_has_the_housing_pages_need_for_its_span(client, dataset, baseline):
    view, _ = links.read("?place=Greenfield", dataset)
    target = {"homes": 450, "place": view.place.id, "from": 2025, "to": 2035}
    view = replace(view, scenario=Scenario(housing={"target": target}))
    content = client.get("/" + links.file(view, "workbook.xlsx")).data
    book = pd.read_excel(io.BytesIO(content), sheet_name=None, engine="calamine")
    plan, running = book["Housing plan"].set_index("what"), book["Homes needed (estimates)"]
    homes, need = plan["homes"], running["2035"].sum() - running["2025"].sum()
    assert plan["period"]["Homes needed"] == "2025 to 2035"
    assert homes["80% range, low"] < homes["Homes needed"] == need < homes["80% range, high"]
    assert homes[plan["note"].str.contains("three parts")].sum() == need
    assert homes["Target for Greenfield"] == 450
    assert {"Existing shortage", "Permitted"} <= set(plan.index)
    for table in ("housing", "housing_by_income"):
        assert (
            "counts from 2020" in client.get("/" + links.file(view, f"long/place/{table}.csv")).text
        )
