from dataclasses import replace

import numpy as np
import pytest

from layouts import links
from layouts.components.search import matching_places
from projection_engine import InputError, Scenario, load_dataset, project
from projection_engine.dataset.writing import files_of, write_folder

MBTA, GATEWAY = "policy:mbta-communities", "policy:gateway-cities"


def test_the_lists_and_the_capacity_are_the_states_published_ones(dataset):
    mbta, gateway = (dataset.places.resolve(place) for place in (MBTA, GATEWAY))
    capacity = dataset.grid("zoning")["capacity"]
    assert (len(mbta.towns), len(gateway.towns)) == (177, 26)
    assert capacity.sum() == 297_190
    assert np.flatnonzero(capacity).tolist() == mbta.towns.tolist()
    lowell, boston = map(dataset.places.resolve, ("Lowell", "Boston"))
    assert [lowell.overlaps(mbta), lowell.overlaps(gateway)] == [True, True]
    assert [boston.overlaps(mbta), boston.overlaps(gateway)] == [False, False]


def test_a_policy_is_the_sum_of_its_towns_and_takes_a_change(dataset):
    result = project(Scenario(changes=[{"lever": "fertility", "scale": 2, "places": [GATEWAY]}]))
    place, towns = result.place("gateway cities"), dataset.places.at_level("town")
    assert result.count(place, 2040) == sum(result.count(towns[at], 2040) for at in place.towns)
    assert result.count(place, 2040) > result.baseline.count(place, 2040)


def test_search_and_links_find_a_policy(dataset):
    assert matching_places(dataset.places, "mbta")[0].id == MBTA
    view, problems = links.read(f"place={GATEWAY}", dataset)
    assert not problems
    assert links.read(links.query(view), dataset)[0].place.id == GATEWAY
    with pytest.raises(InputError, match="Did you mean Gateway Cities"):
        dataset.places.resolve("policy:gateway-city")


def test_a_saved_area_keeps_a_policys_name(dataset):
    places = dataset.places.with_areas({"Gateway Cities": ["Lowell"]})
    assert places.resolve("Gateway Cities").id == "area:gateway-cities"
    assert len(places.resolve(GATEWAY).towns) == 26


@pytest.mark.parametrize("kept", [0, 2])
def test_a_dataset_is_written_and_read_with_its_policies_or_without(dataset, tmp_path, kept):
    places = replace(dataset.places, policies=dataset.places.policies[:kept])
    tables = {name: info for name, info in dataset.tables.items() if kept or name != "policies"}
    files = files_of(replace(dataset, places=places, tables=tables))
    write_folder(files, tmp_path / "copy", load_dataset)
    read = load_dataset(tmp_path / "copy").places.policies
    assert [(p.id, len(p.towns)) for p in read] == [(MBTA, 177), (GATEWAY, 26)][:kept]
