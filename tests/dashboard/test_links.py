import base64
import zlib
from dataclasses import replace

import pytest

from layouts import links
from layouts.view import View
from projection_engine import Scenario


def encoded(text):
    return base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


def test_the_default_view_has_only_a_version(dataset):
    assert links.query(View.default(dataset)) == "?v=1"


def test_a_link_restores_every_part_of_the_view(dataset):
    changes = [{"lever": "fertility", "value": 1.8, "places": ["town:amherst"], "from": 2030}]
    view = replace(
        View.default(dataset),
        place=dataset.places.resolve("county:suffolk"),
        year=2035,
        scenario=Scenario(name="Café & <b>", options={"recent_weight": 0.1}, changes=changes),
        level="rpa",
        measure="median_age",
        table="migration",
        scope="state",
    )
    restored, problems = links.read(links.query(view), dataset)
    assert problems == []
    assert (restored.place.id, restored.year, restored.level) == ("county:suffolk", 2035, "rpa")
    assert (restored.measure, restored.table, restored.scope) == (
        "median_age",
        "migration",
        "state",
    )
    assert restored.scenario == view.scenario


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ("place=Amhurst", "Amherst"),
        ("year=2051", 'year is "2051"'),
        ("level=state", 'no map level "state"'),
        ("scenario=é", "damaged"),
        ("scenario=eyJ2ZXJz", "damaged"),
        ("scenario=" + encoded("[1]"), "scenario"),
        ("scenario=" + encoded('{"version":1,"changes":[{"lever":"fert","scale":1}]}'), "fert"),
    ],
)
def test_a_damaged_part_is_named_and_the_rest_is_kept(dataset, part, message):
    view, (problem,) = links.read(f"?v=1&table=totals&{part}", dataset)
    assert message in problem
    assert view.table == "totals"


def test_a_link_from_a_newer_version_is_not_guessed_at(dataset):
    view, (problem,) = links.read("?v=2&year=2030", dataset)
    assert 'format "2"' in problem
    assert view.year == 2050
