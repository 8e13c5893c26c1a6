"""docs/scenario.schema.json is current, and agrees with what Scenario accepts."""

import json
import re
import runpy

import pytest
from jsonschema import Draft202012Validator

from projection_engine import InputError, Scenario
from projection_engine.files import APP_ROOT
from projection_engine.scenarios.presets import FOLDER

DOCS = APP_ROOT / "docs"
PUBLISHED = (DOCS / "scenario.schema.json").read_text("utf-8")
SCHEMA = Draft202012Validator(json.loads(PUBLISHED))


def one_change(lever, **entries):
    return {"changes": [{"lever": lever, "places": ["Lee"], **entries}]}


def test_the_schema_is_current_and_well_formed():
    generator = runpy.run_path(str(DOCS / "generate.py"))
    assert generator["schema"]() == PUBLISHED, "Run docs/generate.py"
    Draft202012Validator.check_schema(SCHEMA.schema)


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.json")), ids=lambda path: path.stem)
def test_a_preset_fits_the_schema(path):
    preset = json.loads(path.read_bytes())
    SCHEMA.validate({key: preset[key] for key in preset.keys() & {"version", "changes", "housing"}})


def test_the_manuals_examples_fit_the_schema():
    pages = [APP_ROOT / "README.md", *DOCS.rglob("*.md")]
    text = "".join(page.read_text("utf-8") for page in pages)
    examples = re.findall(r"```json\n(.*?)```", text, re.DOTALL)
    assert examples
    for example in examples:
        SCHEMA.validate(json.loads(example))


@pytest.mark.parametrize(
    "given",
    [
        {"method": "mapc-2014", "options": {"town_adjustment": {"Lee": 0.1}}},
        {"options": {"trend_weight": 1}, "areas": {"Hills": ["Lee", "Lenox"]}},
        {"housing": {"target": 500, "dormitory_beds": {"Amherst": 100}}},
        {"housing": {"target": {"homes": 500, "place": "Lee", "from": 2025, "to": 2035}}},
        {"schools": {"ratios": {"Lee": {"K": 1.1}}, "spans": {"Lee": {"K-5": 300, "9": None}}}},
        {"race": {"gains_as_counts": 1}},
        one_change("new_homes", total=50, bedrooms={"1": 0.5, "2": 0.5}, tenure="renter"),
        one_change("residents", value=-50, ages=[18, 22], sex="male"),
    ],
)
def test_a_scenario_fits_the_schema_as_written_and_as_saved(given):
    SCHEMA.validate(given)
    SCHEMA.validate(json.loads(Scenario.from_dict(given).to_json()))


@pytest.mark.parametrize(
    "given",
    [
        {"chnages": []},
        {"version": 2},
        {"name": "a" * 121},
        {"options": {"town_adjustment": {"Lee": 0.1}}},
        {"options": {"trend_weight": True}},
        {"areas": {"Hills": []}},
        {"areas": {str(number): ["Lee"] for number in range(51)}},
        {"changes": [{"lever": "fertility", "scale": 1}] * 101},
        {"changes": [{"lever": "attraction", "scale": 2}]},
        {"housing": {"target": -1}},
        {"housing": {"target": {"homes": 2.5}}},
        {"schools": {"public_share": "0.5"}},
        {"race": {"gains_as_counts": 2}},
        one_change("fertility"),
        one_change("fertility", scale=4),
        one_change("fertility", scale=1, value=1),
        one_change("fertility", scale=1, sex="male"),
        one_change("fertility", scale=1, ages=[20, 121]),
        one_change("new_homes", cap=5, tenure="renter"),
        one_change("residents", value=5, sex="male"),
    ],
)
def test_the_schema_and_the_engine_refuse_the_same_mistake(given):
    assert not SCHEMA.is_valid(given)
    with pytest.raises(InputError):
        Scenario.from_dict(given)
