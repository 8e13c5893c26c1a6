"""What the Share page gives out, read again."""

import pytest

from app import create_app
from callbacks.page import Run
from callbacks.routes import exports
from layouts import links
from layouts.view import View
from projection_engine import Scenario
from tests.importing.bringing import bring


def test_a_places_workbook_imports_as_its_own_totals(dataset):
    run = Run.of(View.default(dataset).with_scenarios([Scenario(), Scenario(name="Other")], 0))
    new, notes = bring(exports.workbook(run, ""), name="state.xlsx")
    lee = dataset.places.resolve("Lee")
    held = {(c.place.id, c.year): c.population for c in new.controls}
    assert held[lee.id, 2040] == run.result.count(lee, 2040)
    assert (new.launch == dataset.launch).all()
    assert "a result that cannot be fed back" in notes


@pytest.mark.parametrize("shape", ["long", "wide"])
def test_the_file_of_ranges_says_when_they_are_too_narrow(dataset, shape):
    client = create_app(dataset).server.test_client()
    view = View.default(dataset).with_scenarios([Scenario(method="hamilton-perry")], 0)
    reply = client.get("/" + links.file(view, f"{shape}/place/ranges.csv"))
    assert "probably too narrow" in reply.text
