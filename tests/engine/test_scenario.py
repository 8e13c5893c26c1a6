import pytest

from projection_engine import InputError, Scenario

FILE = """{"version": 1, "name": "Fewer immigrants to Suffolk", "method": "recommended",
 "options": {}, "changes": [{"lever": "immigration", "scale": 0.5, "places": ["county:suffolk"],
 "from": 2025, "to": 2050}]}"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_gives_the_same_scenario_as_python(encoding):
    change = {"lever": "immigration", "scale": 0.5, "places": ["county:suffolk"]}
    assert Scenario.from_json(FILE.encode(encoding)) == Scenario(
        name="Fewer immigrants to Suffolk", changes=[{**change, "from": 2025, "to": 2050}]
    )


def test_a_scenario_is_stored_as_its_version_and_what_differs():
    assert Scenario(options={"trend_weight": 0.3}).to_json() == '{"version":1}'
    scenario = Scenario.from_json(FILE)
    assert Scenario.from_json(scenario.to_json()) == scenario


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"method": "recomended"}, '"recomended". Did you mean recommended'),
        ({"chnages": []}, "Did you mean changes"),
        ({"version": 2, "later": 1}, "newer massproj"),
        ({"options": {"recent": 1}}, "Did you mean recent_weight"),
        ({"options": {"recent_weight": 2}}, "nearest valid value is 1"),
        ({"changes": {"lever": "fertility"}}, "must be a list"),
        ({"changes": [{"lever": "fertilty", "scale": 1}]}, "Did you mean fertility"),
        ({"changes": [{"lever": "fertility", "value": 18}]}, "nearest valid value is 5"),
        ({"changes": [{"lever": "fertility", "scale": "2"}]}, "must be a number"),
        ({"changes": [{"lever": "fertility", "scale": float("nan")}]}, "must be a number"),
        ({"changes": [{"lever": "fertility", "scale": 1, "value": 1}]}, "either"),
        ({"changes": [{"lever": "fertility", "scale": 1, "place": "Lee"}]}, "Did you mean places"),
        ({"changes": [{"lever": "fertility", "scale": 1, "places": []}]}, "is empty"),
        ({"changes": [{"lever": "fertility", "scale": 1, "ages": [30, 20]}]}, "lower first"),
        ({"changes": [{"lever": "fertility", "scale": 1, "from": 2040, "to": 2030}]}, "later"),
        ({"changes": [{"lever": "attraction", "value": 1, "places": ["Lee"]}]}, 'only "scale"'),
    ],
)
def test_a_wrong_entry_is_named_with_its_fix(given, message):
    with pytest.raises(InputError, match=message):
        Scenario.from_dict(given)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"changes":\n [,]}', "line 2, column 3"),
        ("[]", "JSON object"),
        ('{"name": "a", "name": "b"}', '"name" twice'),
        (b"\x89PNG\r\n", "not JSON text"),
    ],
)
def test_a_broken_file_says_what_is_wrong(text, message):
    with pytest.raises(InputError, match=message):
        Scenario.from_json(text)
