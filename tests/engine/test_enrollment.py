import numpy as np
import pytest

from projection_engine import InputError, Scenario, load_dataset, project
from projection_engine.cli import main
from projection_engine.schools.cohort_survival import Catchments, project_pupils, shrunk_ratios

GRADES = ["PK", "K", *map(str, range(1, 13))]


def by_grade(place="Lexington", **scenario):
    frame = project(Scenario(**scenario)).table("enrollment", places=place)
    return frame.pivot_table("students", "year", "grade", "sum", observed=True)[GRADES]


def gained(**scenario):
    return by_grade(**scenario) - by_grade()


@pytest.mark.parametrize(("children", "fade"), [(1622.5, 1), (3245, 1.0718)])
def test_a_hand_worked_district(children, fade):
    """The ratios give 1,298 pupils in K to 12, and the district has 80% of the children.

    With twice the children that this implies, every ratio rises by the tenth root of two.
    """
    one = Catchments(np.zeros((1, 14), dtype=int), 1, np.ones(1))
    start = np.array([[20.0] + [100.0] * 13])
    ratios = np.array([[0.2, 0.9, 1.1, 1, 1, 1, 1, 1, 1, 1, 0.8, 1, 1, 1]])
    births = np.array([[120.0], [110.0]])
    pupils = project_pupils(one, start, ratios, births, np.array([[1625], [children]]))
    by_hand = np.array([22, 108, 110, *[100] * 7, 80, 100, 100, 100])
    assert pupils[1, 0] == pytest.approx(by_hand * fade, rel=1e-4)


def test_a_regional_school_draws_on_its_towns_own_schools():
    of_town = np.array([[0] * 8 + [2] * 6, [1] * 8 + [2] * 6])
    pupils = np.array([[30.0] * 8 + [0] * 6, [50.0] * 8 + [0] * 6, [0] * 8 + [70.0] * 6])
    below = Catchments(of_town, 3, np.array([300.0, 500.0])).grade_below(pupils)
    assert below[2, 8:] == pytest.approx([80, 70, 70, 70, 70, 70])


def test_a_small_districts_ratio_is_drawn_toward_all_districts():
    two = Catchments(np.array([[0] * 14, [1] * 14]), 2, np.ones(2))
    sources, pupils = np.full((2, 14), [[25.0], [975.0]]), np.full((2, 14), [[35.0], [965.0]])
    assert shrunk_ratios(two, pupils, sources)[:, 5] == pytest.approx([1.2, 0.99])


def test_grades_add_up_to_spans_and_districts_to_the_state():
    result = project(Scenario(changes=[{"lever": "immigration", "scale": 0.5}]))
    grades = result.table("enrollment", level="district")
    spans = result.table("enrollment_ranges", level="district")
    whole = spans[spans["grades"] == "K to 12"]
    for part in (grades[grades["grade"] != "PK"], spans[spans["grades"] != "K to 12"]):
        summed = part.groupby(["place_id", "year"], sort=False, observed=True)["students"].sum()
        assert summed.tolist() == whole["students"].tolist()
    assert grades["students"].sum() == result.table("enrollment")["students"].sum()
    assert sorted(set(grades["year"])) == list(range(2025, 2041))
    assert (spans["low_80"] <= spans["students"]).all()
    assert (spans["students"] <= spans["high_80"]).all()
    assert (whole["low_80"] == whole["high_80"])[whole["year"] == 2025].all()


def test_extra_births_reach_no_grade_early():
    gain = gained(changes=[{"lever": "fertility", "scale": 1.5, "from": 2027}])
    for grade in range(4):  # the first extra children are born by 2028, and are five in 2033
        column = gain[GRADES[grade + 1]]
        assert not column.loc[: 2032 + grade].any()
        assert column.loc[2033 + grade] > 50


def test_new_homes_add_pupils_by_the_public_share():
    homes = [{"lever": "new_homes", "value": 2000, "places": ["Lexington"], "from": 2028}]
    full, half, none = (gained(changes=homes, schools={"public_share": s}) for s in (1, 0.5, 0))
    assert not full.loc[:2028].any(axis=None)
    assert not none.any(axis=None)
    assert (full.loc[2035, "K":] > 0).all()
    assert half.loc[2035].sum() == pytest.approx(full.loc[2035].sum() / 2, abs=7)


def test_an_overridden_ratio_holds_and_leaves_earlier_grades_alone():
    usual, own = by_grade(), by_grade(schools={"ratios": {"Lexington": {"9": 0.5}}})
    assert own["9"].loc[2026:].to_numpy() == pytest.approx(own["8"].loc[:2039] / 2, abs=1)
    assert own.loc[:, :"8"].equals(usual.loc[:, :"8"])


def test_each_base_period_gives_its_own_forecast():
    periods = ("weighted", "last-3-years", "before-2020")
    assert len({by_grade(schools={"base_period": p}).loc[2035].sum() for p in periods}) == 3


@pytest.mark.parametrize(
    ("schools", "message"),
    [
        ({"public_share": 2}, "public_share"),
        ({"base_period": "1990s"}, "base period"),
        ({"base_period": "imported"}, "two falls in a row"),
        ({"ratios": {"Lexingtn": {"9": 1}}}, "Lexington"),
        ({"ratios": {"Acushnet": {"12": 1}}}, "no grade 12"),
        ({"spans": {"Lexington": {"8-6": 100}}}, "lower grade first"),
    ],
)
def test_a_bad_setting_is_named(schools, message):
    with pytest.raises(InputError, match=message):
        by_grade(schools=schools)


def test_a_town_gives_way_to_its_districts_and_a_district_to_its_towns():
    result = project()
    assert set(result.table("enrollment", places="town:pelham")["place"]) == {
        "Pelham",
        "Amherst-Pelham",
    }
    district = result.table("totals", places="district:acton-boxborough", years=2030)
    towns = result.table("totals", places=["Acton", "Boxborough"], years=2030)
    assert district["population"].sum() == towns["population"].sum()


def test_the_command_finds_a_district_by_its_code(capsys):
    assert main(["project", "--table", "enrollment", "--place", "01550000", "--years", "2030"]) == 0
    assert capsys.readouterr().out.count("district:lexington") == len(GRADES)


def test_an_own_level_called_district_is_summed_like_any_other(tmp_path):
    own = tmp_path / "groups.csv"
    own.write_text("town,District\nLexington,South\nArlington,South\n")
    assert main(["data", "import", str(own), "--out", str(tmp_path / "out")]) == 0
    result = project(dataset=load_dataset(tmp_path / "out"))
    summed = result.table("enrollment", places="district:south", years=2030)["students"].sum()
    assert summed == sum(by_grade(town).loc[2030].sum() for town in ("Lexington", "Arlington"))


def test_one_fall_alone_has_the_pupils_that_it_has_among_all():
    changes = [
        {"lever": "fertility", "scale": 1.3, "from": 2026},
        {"lever": "new_homes", "value": 500, "places": ["Lexington"], "to": 2033},
    ]
    schools = project(Scenario(changes=changes)).enrollment
    for at in (0, 3, 11):
        assert (schools.pupils_in(schools.falls[at]) == schools.pupils[at]).all()
