import json
from urllib.parse import urlsplit

from callbacks import uploads
from layouts import links, stored_uploads
from projection_engine import Scenario, load_dataset, project
from projection_engine.dataset.manifest import FORMAT_VERSION as DATASET_VERSION
from projection_engine.scenarios.scenario import FORMAT_VERSION as SCENARIO_VERSION
from tests.helpers.stored import FORMATS, V1

SCENARIO = json.loads((V1 / "scenario.json").read_bytes())


def test_each_current_version_has_its_sample():
    assert (FORMATS / f"v{SCENARIO_VERSION}" / "scenario.json").is_file()
    assert (FORMATS / f"v{links.VERSION}" / "link.txt").is_file()
    assert (FORMATS / f"v{DATASET_VERSION}" / "dataset").is_dir()
    assert (FORMATS / f"v{stored_uploads.VERSION}" / "uploads.json").is_file()


def test_version_1_uploads_are_rewritten_as_version_2_and_give_the_same_dataset(dataset):
    old = json.dumps(json.loads((V1 / "browser-storage.json").read_bytes())["massproj.uploads"])
    new = stored_uploads.write(stored_uploads.read(old))
    assert json.loads(new) == {
        "version": 2,
        "files": [json.loads(old)["files"][0] | {"legacy": True}],
    }
    for kept in (old, new):
        [total] = uploads.in_use(dataset, kept).dataset.controls
        assert (total.place.name, total.year, total.population) == ("Acton", 2030, 25_000)


def test_version_2_uploads_open_with_their_kind_and_year(dataset):
    kept = (FORMATS / "v2" / "uploads.json").read_text().strip()
    assert stored_uploads.write(stored_uploads.read(kept)) == kept
    result = project(dataset=uploads.in_use(dataset, kept).dataset)
    for town, year, people in (("Lee", 2020, 6100), ("Acton", 2030, 25_000)):
        assert result.table("totals", places=town, years=year)["population"].item() == people


def test_a_version_1_scenario_opens_whole_and_runs():
    scenario = Scenario.from_json((V1 / "scenario.json").read_bytes())
    assert json.loads(scenario.to_json()) == SCENARIO
    totals = project(scenario).table("totals", places=["area:our-district"], years=2020)
    assert totals["population"].item() == 39_263 + 1_280


def test_a_version_1_link_opens_whole(dataset):
    view, problems = links.read(urlsplit((V1 / "link.txt").read_text().strip()).query, dataset)
    assert problems == []
    assert view.scenario == Scenario.from_dict(SCENARIO)
    assert (view.place.name, view.year, view.ages.label) == ("Our district", 2033, "5 to 17")
    assert (view.level, view.measure, view.table, view.slot) == (
        "county",
        "median_age",
        "totals",
        1,
    )
    assert [place.name for place in view.compared] == ["Acton", "Essex County"]
    assert [(other.name, other.options) for other in view.others] == [
        ("Flatter", {"trend_weight": 0})
    ]
    assert view.series.name == "Official"


def test_a_version_1_dataset_opens_and_projects():
    result = project(dataset=load_dataset(V1 / "dataset"))
    ash = result.table(places=["Ash"], years=2030).set_index(["sex", "age"])["population"]
    assert ash["female", "30 to 34"] == 110 * 110 / 100
    assert result.table("totals", places=["Cedar"], years=2030)["population"].item() == 5000
