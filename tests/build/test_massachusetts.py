import numpy as np
import pandas as pd
import pytest

from projection_engine.cli import main
from projection_engine.demography.life_table import life_expectancy, survival_ratios
from projection_engine.files import BUNDLED_DATASET


def files(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_the_sources_build_the_bundled_dataset_byte_for_byte(sources, tmp_path):
    assert main(["data", "build", "--sources", str(sources), "--out", str(tmp_path / "new")]) == 0
    built, bundled = files(tmp_path / "new"), files(BUNDLED_DATASET)
    assert [name for name in {*built, *bundled} if built.get(name) != bundled.get(name)] == []


def test_the_launch_has_the_states_counted_ages(dataset, sources):
    rows = pd.read_csv(sources / "nation/weldon_cooper_states_2020_2050.csv")
    rows = rows[(rows.year == 2020) & (rows.state_fips == 25)]
    counted = rows.pivot_table("population", "sex", "age").to_numpy()
    np.testing.assert_allclose(dataset.launch.sum(axis=0), counted, atol=25)


def test_each_towns_counted_children_lie_between_its_under_15s_and_under_20s(dataset, sources):
    counts = pd.read_csv(sources / "towns/race_and_adults_2020.csv")
    children = (counts["pop"] - counts["vap"]).to_numpy()
    assert (dataset.launch[..., :3].sum(axis=(1, 2)) <= children + 2).all()
    assert (dataset.launch[..., :4].sum(axis=(1, 2)) >= children - 2).all()


def test_a_large_countys_fertility_is_wonders_rate_on_the_launchs_women(dataset, sources):
    base = pd.read_csv(sources / "counties/age_sex_single_year_2020_2024.csv").query(
        "date == '2020-04-01' and county_fips == 25017 and sex == 'female' and 30 <= age <= 34"
    )
    middlesex = dataset.places.resolve("county:middlesex")
    women = dataset.launch[middlesex.towns, 0, 6].sum()
    rate = dataset.grid("fertility")["rate"][dataset.places.at_level("county").index(middlesex), 6]
    assert 1000 * rate == pytest.approx(107.77 * base.population.sum() / women, rel=0.01)


def test_every_county_has_a_believable_life_expectancy_and_women_live_longer(dataset):
    years = life_expectancy(survival_ratios(dataset.grid("mortality")["rate"], 5), 5)
    assert 74 < years.min() < years.max() < 87
    assert (years[:, 0] > years[:, 1] + 2).all()
