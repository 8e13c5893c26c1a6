import io

import pandas as pd
import pytest

from app import create_app
from callbacks import scenario_edits
from layouts import links
from layouts.view import TABLES, View


@pytest.fixture(scope="module")
def client(dataset):
    return create_app(dataset).server.test_client()


def fetch(client, address):
    data = client.get(f"/{address}").data
    assert data.startswith(b"\xef\xbb\xbf")
    return pd.read_csv(io.BytesIO(data))


@pytest.mark.parametrize("table", TABLES)
def test_a_download_is_the_engines_table(client, dataset, baseline, table):
    view, _ = links.read("?place=Gosnold", dataset)
    expected = baseline.table(table, places=["town:gosnold"])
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
    table = fetch(client, links.map_download(view))
    assert (len(table), table["population"].sum()) == (14, 7_029_917)


def test_a_damaged_download_link_is_refused_in_plain_text(client):
    response = client.get("/_download/place/totals.csv?v=1&place=Amhurst")
    assert (response.status_code, response.mimetype) == (400, "text/plain")
    assert "Amherst" in response.text
