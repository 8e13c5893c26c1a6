import numpy as np

from projection_engine import Scenario, project
from projection_engine.results.method_comparison import (
    GROSS,
    LAST_DECADE,
    RESIDUAL_NET,
    TWO_DECADES,
    compare_approaches,
)


def test_every_region_has_four_different_approaches_from_one_launch(dataset):
    for region in dataset.places.at_level("region"):
        totals = np.array([*compare_approaches(dataset, region).values()])
        assert totals.shape == (4, len(dataset.years))
        assert (totals[:, 0] == dataset.launch[region.towns].sum()).all()
        assert len(set(totals[:, -1])) == 4


def test_the_comparison_shows_the_same_numbers_as_the_methods_tables(dataset):
    cape = dataset.places.resolve("region:cape-and-islands")
    for label, method in {LAST_DECADE: "hamilton-perry", GROSS: "umdi-2015"}.items():
        table = project(Scenario(method=method), dataset).table("totals", places=[cape.id])
        assert compare_approaches(dataset, cape)[label].tolist() == table["population"].tolist()


def test_from_2010_the_cape_shrinks_unless_the_1990s_count_as_the_report_found(launches):
    dataset = launches.dataset(2010, as_of=2015)
    totals = compare_approaches(dataset, dataset.places.resolve("region:cape-and-islands"))
    change = {label: t[dataset.years.index(2035)] - t[0] for label, t in totals.items()}
    assert max(change[RESIDUAL_NET], change[LAST_DECADE]) < 0 < change[TWO_DECADES]
