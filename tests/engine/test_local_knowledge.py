"""Own areas, known residents, and the questions that take several runs."""

import pytest

from projection_engine import InputError, Scenario, project
from projection_engine.dataset.ages import AgeBand
from projection_engine.results.analysis import Question, solve, waterfall
from projection_engine.results.history import history
from projection_engine.scenarios.change import Change
from tests.helpers.accounts import assert_ledger_balances, assert_tables_add_up

DISTRICT = {"Amherst-Pelham: schools": ["Amherst", "Pelham", "Leverett", 272]}


def residents(**entries):
    return project(Scenario(changes=[{"lever": "residents", **entries}]))


def gain(result, place, ages="all"):
    def by_year(of):
        return of.table(places=place, ages=ages).groupby("year").population.sum()

    return (by_year(result) - by_year(result.baseline)).tolist()


def test_an_area_is_the_sum_of_its_towns_and_goes_wherever_a_place_goes():
    change = {"lever": "fertility", "scale": 2, "places": ["area:amherst-pelham-schools"]}
    result = project(Scenario(areas=DISTRICT, changes=[change]))
    by_town = project(Scenario(changes=[{**change, "places": next(iter(DISTRICT.values()))}]))
    towns = by_town.table("components", places=["Amherst", "Pelham", "Leverett", "Shutesbury"])
    area = result.table("components", places="Amherst-Pelham: schools")
    assert area.births.tolist() == towns.groupby("end_year").births.sum().tolist()
    assert Scenario.from_json(result.scenario.to_json()) == result.scenario


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"areas": {"A": ["Amhurst"]}}, 'area "A".*Amherst'),
        ({"areas": {"A": []}}, "is empty"),
        ({"areas": {"A b": ["Lee"], "a-B": ["Lee"]}}, "both be area:a-b"),
        ({"areas": {str(n): ["Lee"] for n in range(51)}}, "50 areas"),
        ({"name": "two\nlines"}, "one line"),
        ({"changes": [{"lever": "fertility", "scale": 1}] * 101}, "100 changes"),
        ({"changes": [{"lever": "fertility", "scale": 1, "places": ["area:a"]}]}, 'no "areas"'),
    ],
)
def test_a_bad_area_or_too_large_a_scenario_is_refused(entries, message):
    with pytest.raises(InputError, match=message):
        project(Scenario(**entries))


def test_a_dormitory_keeps_its_students_and_adds_no_children_or_forty_year_olds():
    result = residents(value=500, places=["Lee"], ages=[18, 22], **{"from": 2028})
    assert gain(result, "Lee") == pytest.approx([0, 0, 500, 500, 500, 500, 500], abs=1)
    assert gain(result, "Lee", "18-24")[-1] == pytest.approx(500, abs=3)
    assert gain(result, "Lee", "5-17")[-1] == pytest.approx(0, abs=3)
    assert gain(result, "Boston") == pytest.approx([0] * 7, abs=1)
    assert_ledger_balances(result)
    assert_tables_add_up(result)


def test_an_event_comes_whole_in_its_own_year_and_at_its_own_ages():
    result = residents(value=1000, places=["Amherst"], ages=[18, 22], **{"from": 2029, "to": 2033})
    request = {"places": "Amherst", "years": [2028, 2029, 2030, 2033, 2034], "ages": "all,18-22"}
    ours, base = (r.table("totals", **request).population for r in (result, result.baseline))
    assert (ours - base).tolist() == pytest.approx([0] * 2 + [1000] * 6 + [0] * 2, abs=3)


def test_a_nursing_home_adds_deaths():
    result = residents(value=100, places=["Lee"], ages=[85, 100])
    ours, base = (r.table("components", places="Lee").deaths[2] for r in (result, result.baseline))
    assert 45 < ours - base < 65


def test_a_college_that_closes_stays_closed():
    result = residents(value=-1500, places=["Williamstown"], ages=[15, 24], **{"from": 2030})
    assert gain(result, "Williamstown")[1:] == pytest.approx([0] + [-1500] * 5, abs=1)
    # Its students had come from all over, but only moves across the state line are rebooked.
    assert_ledger_balances(result, leavers_were_there=False)
    assert_tables_add_up(result)


@pytest.mark.parametrize("year", [2025, 2027, 2030])
def test_a_newer_total_is_met_in_its_year_and_carries_on(year):
    result = residents(total=20_000, places=["Abington"], **{"from": year})
    assert result.count(result.place("Abington"), year) == pytest.approx(20_000, abs=1)
    before = result.place("Abington"), year - 1
    assert result.count(*before) == pytest.approx(result.baseline.count(*before), abs=1)
    assert gain(result, "Abington")[-1] > 2000
    assert_ledger_balances(result)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"value": -500, "places": ["Gosnold"]}, "only 62"),
        ({"scale": 2, "places": ["Lee"]}, 'no "scale"'),
        ({"value": 5}, 'needs "places"'),
        ({"total": 5, "value": 5, "places": ["Lee"]}, 'no "value"'),
        ({"total": 41_000, "places": ["state"]}, "too far from the 7,154,084"),
    ],
)
def test_residents_that_cannot_be_say_why(entries, message):
    with pytest.raises(InputError, match=message):
        residents(**entries)


def test_the_waterfalls_steps_add_up_to_the_gap(baseline):
    changes = [{"lever": "immigration", "scale": 0.5}, {"lever": "fertility", "scale": 1.2}]
    scenario = Scenario(changes=changes, options={"recent_weight": 1})
    question = Question("county:essex", 2043, AgeBand(5, 17))
    steps = waterfall(scenario, baseline.dataset, question)
    assert steps.start == question.ask(baseline)
    assert steps.start + steps.options + sum(steps.changes) == question.ask(project(scenario))
    assert steps.changes[0] < 0 < steps.changes[1]


@pytest.mark.parametrize("lever", ["immigration", "out_migration"])
def test_the_solved_change_reaches_the_target_when_it_is_run_afresh(baseline, lever):
    county, ages = "county:berkshire", AgeBand(20, 64)
    target, question = Question(county, 2025, ages).ask(baseline), Question(county, 2050, ages)
    found = solve(Scenario(), baseline.dataset, Change(lever, places=(county,)), question, target)
    assert found.reached
    assert question.ask(project(Scenario(changes=[found.change]))) == pytest.approx(target, abs=3)


def test_a_target_out_of_reach_gives_the_nearest_limit(baseline):
    change, question = Change("mortality"), Question("state", 2030)
    found = solve(Scenario(), baseline.dataset, change, question, 9_000_000)
    assert (found.reached, found.change.scale) == (False, 0.25)


def test_a_mens_prison_that_closes_removes_no_women():
    result = residents(value=-700, places=["Concord"], ages=[20, 64], sex="male", **{"from": 2024})
    ours, base = (
        r.table(places="Concord", years=2025).groupby("sex").population.sum()
        for r in (result, result.baseline)
    )
    assert (ours - base).to_dict() == pytest.approx({"female": 0, "male": -700}, abs=3)
    assert_ledger_balances(result)
    assert "booked as moves" in result.table("components").attrs["note"]


@pytest.mark.parametrize(
    ("entries", "message"),
    [({"sex": "male"}, 'with "ages"'), ({"sex": "males", "ages": [20, 64]}, "male")],
)
def test_a_sex_needs_ages_and_its_own_name(entries, message):
    with pytest.raises(InputError, match=message):
        residents(value=100, places=["Concord"], **entries)


def test_a_dormitorys_students_are_in_group_quarters_from_its_own_year():
    result = residents(value=1000, places=["Amherst"], ages=[18, 22], **{"from": 2028})
    ours, base = (
        r.table("group_quarters", places="Amherst", years=[2027, 2028]).groupby("year").population
        for r in (result, result.baseline)
    )
    assert (ours.sum() - base.sum()).tolist() == pytest.approx([0, 1000], abs=2)


def test_a_past_year_with_a_users_total_in_it_is_not_called_the_bureaus_estimate():
    result = residents(total=95_000, places=["Lawrence"], **{"from": 2024})

    def kinds(place):
        return history(result, result.place(place), also=[2023]).set_index("year")["kind"]

    assert kinds("county:essex")[[2023, 2025]].tolist() == ["modelled", "adjusted"]
    assert kinds("county:norfolk")[2025] == "estimate"


@pytest.mark.parametrize("sex", ["male", None])
def test_a_prison_that_closes_empties_group_quarters_in_its_own_year_and_no_homes(sex):
    result = residents(value=-700, places=["Concord"], ages=[20, 64], sex=sex, **{"from": 2024})

    def gap(table, column):
        ours, base = (
            r.table(table, places="Concord", years=[2023, 2024, 2030]).groupby("year")[column].sum()
            for r in (result, result.baseline)
        )
        return (ours - base).tolist()

    assert gap("group_quarters", "population") == pytest.approx([0, -700, -700], abs=2)
    assert gap("households", "households") == pytest.approx([0, 0, 0], abs=2)
    infants = history(result, result.place("Concord"), AgeBand(0, 4))
    assert "adjusted" not in infants["kind"].tolist()
