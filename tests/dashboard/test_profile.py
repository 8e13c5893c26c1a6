import pytest

from projection_engine.results import profile


@pytest.fixture(params=["state", "region:cape-and-islands", "town:gosnold"])
def place(request, dataset):
    return dataset.places.resolve(request.param)


def test_the_states_growth_compounds_between_its_counts(baseline, dataset):
    growth = profile.annual_growth(baseline, dataset.places.state).set_index("start_year")
    # 6,547,629 to 7,029,917 in ten years, then to 7,154,084 in five and a quarter.
    assert growth["percent_a_year"][[2010, 2020]].tolist() == pytest.approx(
        [0.713, 0.334], abs=1e-3
    )


def test_the_first_periods_births_are_spread_over_five_and_a_quarter_years(baseline, dataset):
    first = profile.births_and_deaths_a_year(baseline, dataset.places.state).iloc[0]
    assert first["births_a_year"] == pytest.approx(356_541 / 5.25)
    assert first["deaths_a_year"] == pytest.approx(329_924 / 5.25)


def test_net_migrants_are_the_change_that_births_and_deaths_leave(baseline, place):
    terms = baseline.table("components", places=place.id)
    rest = (terms["end"] - terms["start"] - terms["births"] + terms["deaths"]).to_numpy()
    by_age = profile.net_migrants_by_age(baseline, place)
    assert by_age.groupby("end_year")["net_migrants"].sum().tolist() == rest.tolist()
    moves = profile.moves_a_year(baseline, place)
    net = (moves["arrivals_a_year"] - moves["departures_a_year"]) * [5.25, 5, 5, 5, 5, 5]
    assert net.tolist() == pytest.approx(rest)
    domestic = (rest - terms["net_international"])[1:].sum() / 25
    assert profile.net_domestic_a_year(baseline, place) == pytest.approx(domestic)


def test_broad_ages_gather_the_five_year_groups(baseline, place):
    ages = profile.broad_ages(baseline, place).query("year == 2050")
    people = baseline.population(place)[-1].sum(axis=0)
    assert dict(zip(ages["age"], ages["population"], strict=True)) == {
        "0 to 19": people[:4].sum(),
        "20 to 39": people[4:8].sum(),
        "40 to 64": people[8:13].sum(),
        "65 and over": people[13:].sum(),
    }
