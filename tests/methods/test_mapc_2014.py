import numpy as np
import pandas as pd
import pytest

from projection_engine.errors import InputError
from projection_engine.methods.mapc_2014 import MAPC_2014
from projection_engine.methods.parts.group_quarters import in_group_quarters
from projection_engine.validation.town_checks import published_town_checks
from tests.helpers.results import with_grid


@pytest.fixture(scope="module")
def ledger(dataset):
    return MAPC_2014.baseline(dataset, {})


def people(dataset, ledger, place, year):
    towns = dataset.places.resolve(place).towns
    return ledger.population[dataset.years.index(year), towns].sum(axis=(0, 1))


def quarters(dataset, town):
    return dataset.grid("group_quarters")["population"][dataset.places.resolve(town).towns[0]]


def test_people_found_in_2025_are_still_there_in_2030(dataset, ledger):
    observed = dict(dataset.grid("observed").columns)
    observed["population"] = observed["population"] + 10_000 * (np.arange(14) == 1)
    more = MAPC_2014.baseline(with_grid(dataset, "observed", **observed), {})
    for place, least in (("state", 9_500), ("county:berkshire", 9_000)):
        gain = people(dataset, more, place, 2030) - people(dataset, ledger, place, 2030)
        assert least < gain.sum() < 10_500


def test_a_decades_births_fall_evenly_in_its_halves(ledger):
    births = ledger.stack("births").sum(axis=(1, 2))
    assert births[2] == pytest.approx(births[3])
    assert births[3] != pytest.approx(births[4])


def test_a_town_adjustment_moves_people_within_the_metro_area(dataset, ledger):
    adjusted = MAPC_2014.baseline(dataset, {"town_adjustment": {"town:quincy": 0.1}})

    def change(place):
        return (
            people(dataset, adjusted, place, 2040).sum()
            / people(dataset, ledger, place, 2040).sum()
        )

    assert change("town:quincy") > 1.1
    assert change("town:newton") < 1
    assert change("metro:boston") == pytest.approx(1, abs=1e-3)


def test_a_type_adjustment_acts_on_its_own_ages(dataset, ledger):
    options = {"type_adjustment_65_and_over": {"type:inner-core": 0.2}}
    adjusted = MAPC_2014.baseline(dataset, options)
    change = people(dataset, adjusted, "Boston", 2030) / people(dataset, ledger, "Boston", 2030)
    assert change[13:].min() > 1.05
    assert change[:13] == pytest.approx(1, abs=0.02)


def test_an_adjustment_for_an_unknown_place_names_it(dataset):
    with pytest.raises(InputError, match="Did you mean Quincy"):
        MAPC_2014.baseline(dataset, {"town_adjustment": {"Quinsy": 0.1}})


def test_a_towns_own_birth_rates_are_used(dataset):
    barren = with_grid(dataset, "town_fertility", rate=np.zeros_like(dataset.launch[:, 0]))
    assert MAPC_2014.baseline(barren, {}).periods[-1].births.sum() == 0


def test_student_ages_keep_their_number_in_group_quarters_and_others_their_share(dataset):
    expected = dataset.grid("group_quarters")["population"] * np.array([2] * 3 + [1] * 2 + [2] * 13)
    np.testing.assert_allclose(in_group_quarters(dataset, 2 * dataset.launch), expected)
    assert not in_group_quarters(dataset, 0 * dataset.launch).any()


def test_more_people_in_group_quarters_than_in_the_town_is_refused(dataset):
    wrong = with_grid(dataset, "group_quarters", population=dataset.launch + 1)
    with pytest.raises(InputError, match="gives Abington more people aged 0 to 4"):
        MAPC_2014.baseline(wrong, {})


@pytest.mark.parametrize("town", ["Amherst", "Williamstown", "Wenham"])
def test_a_college_towns_group_quarters_are_students(dataset, town):
    assert quarters(dataset, town)[:, 3:5].sum() > 0.8 * quarters(dataset, town).sum()


@pytest.mark.parametrize("town", ["Norfolk", "Shirley", "Harvard"])
def test_a_prison_towns_group_quarters_are_men_of_working_age(dataset, town):
    assert quarters(dataset, town)[1, 4:13].sum() > 0.8 * quarters(dataset, town).sum()


def test_a_nursing_home_towns_group_quarters_are_mostly_old(dataset):
    assert quarters(dataset, "Lenox")[:, 15:].sum() > 0.5 * quarters(dataset, "Lenox").sum()


@pytest.mark.parametrize(("year", "span"), [(2010, "2010_2020"), (2020, "2020_2025")])
def test_group_quarters_sum_to_the_bureaus_county_totals(launches, sources, dataset, year, span):
    data = dataset if year == 2020 else launches.dataset(2010, 2010)
    published = pd.read_csv(sources / f"counties/components_{span}.csv")[f"GQESTIMATESBASE{year}"]
    ours = data.places.counties.sum(data.grid("group_quarters")["population"].sum(axis=(1, 2)))
    assert ours.tolist() == published[1:].tolist()


def test_the_published_totals_of_the_two_areas_make_up_the_state(launches, sources):
    published = pd.read_csv(sources / "published/town_projections_2014.csv")
    totals = [c for c in published_town_checks(launches) if c.theirs and c.subject.endswith("2030")]
    assert [c.method for c in totals] == ["mapc-2014", "umdi-2013"]
    assert sum(c.theirs for c in totals) == published["pop_2030"].sum()
