"""The uploaded figures here are made up."""

import io
import json
import random
import subprocess
import sys

import pandas as pd
import pytest
import xlsxwriter
from plotly.io.json import to_json_plotly

import app
from callbacks import uploads
from callbacks.pages import data as data_callbacks
from layouts import links, stored_uploads
from layouts.pages import data
from layouts.view import View
from projection_engine import InputError, load_dataset, project
from projection_engine.files import APP_ROOT
from projection_engine.scenarios.change import MAX_BYTES
from tests.helpers.stored import LENOX, entry, stored

LEE, LEE_COUNTED = "town,year,population\nLee,2020,6100\n", 5788
CALLBACK = "/_dash-update-component"


def preview(name, content, kept=None, *choices):
    shown, offer = data_callbacks.preview(load_dataset(), entry(name, content), kept, *choices)
    return json.dumps(json.loads(to_json_plotly(shown)), ensure_ascii=False), offer


def request_for(client, output, values):
    """The body with which a page asks for an output. `values` go by component."""
    callback = next(c for c in client.get("/_dash-dependencies").json if output in c["output"])
    outputs = [name.rsplit(".", 1) for name in callback["output"].strip(".").split("...")]
    inputs, state = (
        [part | {"value": values.get(part["id"])} for part in callback[kind]]
        for kind in ("inputs", "state")
    )
    return {
        "output": callback["output"],
        "outputs": [{"id": name, "property": prop} for name, prop in outputs],
        "inputs": inputs,
        "state": state,
        "changedPropIds": ["{id}.{property}".format(**inputs[0])],
    }


def banner(client, kept):
    body = request_for(client, "upload-banner.children", {"url": "/data", "uploads": kept})
    return str(client.post(CALLBACK, json=body).json["response"]["upload-banner"]["children"])


def lee(kept):
    return (
        project(dataset=uploads.in_use(load_dataset(), kept).dataset)
        .table("totals", places="Lee", years=2020)["population"]
        .item()
    )


def total(client, kept, place, year):
    reply = client.post(f"/_download/place/totals.csv?place={place}", json={"uploads": kept})
    return pd.read_csv(io.BytesIO(reply.data)).set_index("year")["population"][year]


def test_the_page_lists_every_table_with_the_population_first(dataset):
    page = str(data.layout(dataset))
    assert page.count("scope='row'") == len(dataset.tables)
    assert page.index("Population by age and sex") < page.index("Birth rates")
    assert "does not carry an upload" in page


def test_the_preview_shows_a_town_before_and_after(client):
    shown, kept = preview("lee.csv", LEE)
    for words in ("6,100 people in 1 town", f'"{LEE_COUNTED:,}"', '"6,100"', "Lee by age and sex"):
        assert words in shown
    assert total(client, kept, "Lee", 2020) == 6100


def test_every_problem_is_listed_and_nothing_is_offered():
    shown, kept = preview("a.csv", "town,year,population\nLeee,2020,5\nLenox,2020,many\n")
    assert "Leee" in shown
    assert "many" in shown
    assert kept is None


@pytest.mark.parametrize(
    ("content", "pointer"),
    [
        ("ST,PUMA,SEX,AGEP,PWGTP,MIGSP,MIGPUMA,SCHG\n25,100,1,30,10,0,0,0\n", "holds microdata"),
        ('{"type": "FeatureCollection", "features": []}', "holds boundaries"),
        ("town,School district\nLee,South\nLenox,South\n", "Own areas"),
        ("town,UMDI region\nLee,Northeast\n", "Own areas"),
        ("town,year,population\nAtlantis,2020,500\n", "For other places"),
    ],
)
def test_what_only_the_command_line_takes_is_refused(content, pointer):
    shown, kept = preview("file.txt", content)
    assert pointer in shown
    assert "massproj data import" in shown
    assert kept is None


def test_a_file_is_refused_if_the_projection_cannot_run_with_it(dataset, monkeypatch):
    def cannot(dataset):
        raise InputError("No survivors.")

    monkeypatch.setattr(uploads, "project", cannot)
    result = uploads.read(stored_uploads.Upload.of(entry("bad.csv", LEE)), dataset)
    assert result.problems == ("The projection cannot run with bad.csv. No survivors.",)
    assert result.dataset is dataset


def test_an_unedited_template_changes_nothing_with_or_without_the_upload_behind_it(client):
    kept = stored(entry("lee.csv", LEE))
    workbook = client.post("/_download/template.xlsx", json={"uploads": kept}).data
    assert "already in use" in preview("t.xlsx", workbook, kept)[0]
    assert preview("t.xlsx", workbook)[1] is None  # only edited cells count


def test_files_combine_and_the_later_one_counts(client):
    kept = preview("lenox.csv", LENOX, preview("lee.csv", LEE)[1])[1]
    kept = preview("lee.csv", LEE.replace("6100", "6200"), kept)[1]
    assert total(client, kept, "Lee", 2020) == 6200
    assert total(client, kept, "Lenox", 2040) == 4321


def test_an_upload_needs_no_memory_of_it_and_reaches_nobody_else(client):
    kept = stored(entry("lee.csv", LEE))
    uploads.read.cache_clear()
    assert "lee.csv" in banner(client, kept)
    assert banner(client, None) == "[]"
    assert (lee(kept), lee(None)) == (6100, LEE_COUNTED)
    assert uploads.read.cache_info().misses == 1
    towns = "/_download/towns/totals.csv"
    assert b"Lee,2020,6100" in client.post(towns, json={"uploads": kept}).data
    assert f"Lee,2020,{LEE_COUNTED}".encode() in client.get(towns).data


@pytest.mark.parametrize(
    "name", ["place/totals.csv", "wide/place/totals.csv", "trend.csv", "map.geojson"]
)
def test_a_download_names_the_upload_and_is_refused_without_it(client, dataset, name):
    file = entry("lee.csv", LEE)
    own = uploads.read(stored_uploads.Upload.of(file), dataset).dataset
    address = "/" + links.file(View.default(own), name)
    reply = client.post(address, json={"uploads": stored(file)})
    assert "with uploaded lee.csv" in reply.text
    assert dataset.fingerprint[:8] not in reply.headers["Content-Disposition"]
    other = client.post(address, json={"uploads": stored(entry("lenox.csv", LENOX))})
    for refused in (client.get(address), other):
        assert refused.status_code == 400
        assert "a link does not carry" in refused.text


@pytest.mark.parametrize(
    ("kept", "why"),
    [
        ('{"version": 1, "fil', "damaged"),
        (stored(7), "damaged"),
        ('{"version": 3}', "newer massproj"),
        (stored(entry("a.csv", LEE) | {"year": [2020]}), "damaged"),
    ],
)
def test_a_store_that_cannot_be_read_says_so_and_is_not_replaced(client, kept, why):
    assert why in banner(client, kept)
    assert "remove-uploads" in banner(client, kept)
    assert lee(kept) == LEE_COUNTED
    assert preview("lee.csv", LEE, kept)[1] is None


@pytest.mark.parametrize(
    ("bad", "why"),
    [
        ({"name": "a.csv", "gzip": entry("a.csv", LEE)["gzip"][:24]}, "a.csv is damaged"),
        (entry("a.csv", "town,year,population\nAtlantis,2020,5\n"), "Atlantis"),
    ],
)
def test_a_refused_file_stays_stored_and_leaves_the_others_in_use(client, dataset, bad, why):
    assert why in banner(client, stored(bad))
    kept = preview("lenox.csv", LENOX, stored(entry("lee.csv", LEE), bad))[1]
    assert [file.name for file in stored_uploads.read(kept)] == ["lee.csv", "a.csv", "lenox.csv"]
    assert (total(client, kept, "Lee", 2020), total(client, kept, "Lenox", 2040)) == (6100, 4321)
    listed = str(data_callbacks.stored_files(dataset, kept))
    assert why in listed
    assert listed.count("Not in use") == 1


def test_the_kind_and_year_decide_how_a_file_is_read(client):
    content = "town,figure\nLee,6100\n"
    assert "give its kind" in preview("a.csv", content)[0]
    assert "give its year" in preview("a.csv", content, None, "population")[0]
    assert preview("a.csv", content, None, "nonsense", 2020)[1] is None
    launch, later = (preview("a.csv", content, None, "population", y)[1] for y in (2020, 2040))
    assert (lee(launch), lee(later)) == (6100, LEE_COUNTED)
    assert total(client, later, "Lee", 2040) == 6100


def test_a_stored_file_keeps_its_place_when_it_is_given_a_year(dataset):
    files = [entry("a.csv", "town,population\nLee,6100\n"), entry("lenox.csv", LENOX)]
    kept = json.dumps({"version": 2, "files": files})
    assert lee(kept) == LEE_COUNTED
    offer = data_callbacks.preview(dataset, 0, kept, None, 2020)[1]
    assert json.loads(offer)["files"] == [files[0] | {"year": 2020}, files[1]]
    assert lee(offer) == 6100


@pytest.mark.parametrize(
    ("name", "content", "kind", "year"),
    [
        ("a.csv", "town,population\nLee,6100\n", "population", 2020),
        ("a.csv", "town,count\nLee,6100\n", "population", 2020),
        ("a.csv", "town,births\nLee,60\n", "births", 2020),
        ("a.csv", "Consultant births\ntown,2021,2022\nLee,50,60\n", "births", None),
        ("a.csv", "Master plan B\ntown,2030,2040\nLee,6000,6200\n", "population", None),
    ],
)
def test_a_version_1_upload_has_the_kind_and_year_that_it_had(dataset, name, content, kind, year):
    assert preview(name, content)[1] is None
    kept = stored(entry(name, content)), preview(name, content, None, kind, year)[1]
    old, chosen = (uploads.in_use(dataset, text).dataset for text in kept)
    assert old.uploads == chosen.uploads == (name,)
    assert project(dataset=old).table("totals").equals(project(dataset=chosen).table("totals"))


def test_each_sheet_of_a_version_1_workbook_is_read_or_skipped_as_it_was(dataset):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, heading, row in (
            ("Clerk", "population", ["Lee", 6100]),
            ("Consultant", 2030, ["Lenox", 5000]),
            ("Seasonal population", 2040, ["Lee", 9000]),
        ):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["town", heading])
            sheet.write_row(1, 0, row)
    kept = stored(entry("a.xlsx", content.getvalue()))
    assert lee(kept) == 6100
    assert [c.population for c in uploads.in_use(dataset, kept).dataset.controls] == [5000]


def test_a_version_1_upload_that_was_misread_is_refused(dataset):
    cases = APP_ROOT / "tests/importing/cases/publishers"
    files = [entry(p.name, p.read_bytes()) for n in ("03", "04", "13") for p in cases.glob(f"{n}*")]
    files.append(entry("a.csv", "Residences\ntown,2030,2040\nLee,3000,3100\n"))
    results = uploads.read_each(dataset, stored_uploads.read(stored(*files)))
    assert [bool(result.problems) for result in results] == [True] * 4


def test_the_preview_names_only_the_town_that_was_edited(dataset):
    people = project(dataset=dataset).table("totals", level="town", years=2020)
    people = people[["place", "year", "population"]].set_index("place")
    people.loc["Lee", "population"] = 6100
    shown = preview("all.csv", people.to_csv())[0].partition("What would change")[2]
    assert f'"{LEE_COUNTED:,}"' in shown
    assert "Abington" not in shown


def test_a_comparison_with_new_figures_under_the_same_name_is_offered():
    kept = preview("a.csv", LENOX, None, "comparison")[1]
    assert preview("a.csv", LENOX, kept, "comparison")[1] is None
    assert preview("a.csv", LENOX.replace("4321", "4400"), kept, "comparison")[1]


def test_the_limits_hold_and_fit_in_a_request():
    five = stored(*[entry("lee.csv", LEE)] * 5)
    noise = random.Random(1).randbytes(1_000_001)
    for content, kept in ((b"0" * 10_000_001, None), (noise, None), (LENOX, five)):
        shown, offered = preview("big.csv", content, kept)
        assert stored_uploads.LIMITS in shown
        assert offered is None
    assert stored_uploads.MAX_ENCODED + MAX_BYTES * 4 / 3 + 100_000 < app.MAX_REQUEST_BYTES


def test_the_server_starts_without_the_importer_or_the_fetcher():
    code = "import app, sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=APP_ROOT, text=True).split()
    assert "projection_engine.importing.importer" not in loaded
    assert "projection_engine.fetching.fetch" not in loaded


def test_the_preview_of_a_comparison_sets_its_figures_beside_ours(dataset):
    text = "town,2030,2040\nActon,30000,31234\nAyer,9100,\n"
    shown, _ = preview("theirs.csv", text, None, "comparison")
    ours = project().count(dataset.places.resolve("Acton"), 2040)
    assert "totals for 2 places, in 2030 and 2040" in shown
    for cell in ("Acton, 2040", "31,234", f"{ours:,}", f"+{31_234 - ours:,}", "Ayer, 2030"):
        assert f'"{cell}"' in shown
    assert "beside ours" not in preview("lee.csv", LEE)[0]
