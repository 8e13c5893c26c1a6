import pandas as pd
import pytest

from projection_engine import Scenario, project
from projection_engine.scenarios.presets import FOLDER, presets, switched


def with_presets(dataset, *names):
    scenario = Scenario()
    for name in names:
        scenario = switched(scenario, dataset, presets(dataset)[name], on=True)
    return scenario


def test_every_preset_file_is_offered_and_changes_the_result(baseline):
    offered = presets(baseline.dataset)
    assert set(offered) == {path.stem for path in FOLDER.glob("*.json")}
    for name in offered:
        totals = project(with_presets(baseline.dataset, name)).people.totals
        assert abs(totals - baseline.people.totals).max() > 1000, name


def test_presets_combine_unless_they_contradict_each_other(dataset):
    scenario = with_presets(dataset, "immigration-high", "longer-lives", "immigration-zero")
    on = [name for name, preset in presets(dataset).items() if preset.is_on(scenario)]
    assert on == ["immigration-zero", "longer-lives"]
    off = switched(scenario, dataset, presets(dataset)["immigration-zero"], on=False)
    assert off == with_presets(dataset, "longer-lives")


def test_presets_have_the_sizes_that_their_sources_give(baseline):
    def first_period(name):
        result = project(with_presets(baseline.dataset, name))
        return result.table("components", years=2030).iloc[0]

    assert first_period("immigration-high").net_international / 5 == pytest.approx(76_381, rel=0.03)
    leaving = first_period("more-leave")
    net_loss = (leaving.out_other_states - leaving.in_other_states) / 5
    assert net_loss == pytest.approx(36_000, rel=0.06)
    for name, growth in (("movers-favour-cities", 0.0092), ("movers-favour-outer-towns", 0.0284)):
        result = project(with_presets(baseline.dataset, name))
        places = result.scenario.changes[0].places
        ours, base = (r.table("totals", places=places, years=2035) for r in (result, baseline))
        assert ours.population.sum() / base.population.sum() - 1 == pytest.approx(growth, rel=0.1)


def test_high_immigration_gives_each_mainland_county_its_own_surge(dataset, sources):
    recorded = pd.read_csv(sources / "counties/components_2020_2025.csv", index_col="CTYNAME")
    surge = recorded[[f"INTERNATIONALMIG{year}" for year in (2022, 2023, 2024)]].mean(axis=1)
    table = project(with_presets(dataset, "immigration-high")).table(
        "components", level="county", years=2030
    )
    mainland = table[table.start > 50_000].set_index("place").net_international / 5
    assert len(mainland) == 12
    assert mainland.tolist() == pytest.approx(surge[mainland.index].tolist(), rel=0.12)


@pytest.mark.parametrize("other", ["immigration-low", "more-leave"])
def test_a_preset_that_sets_the_same_rates_as_another_replaces_all_of_it(dataset, other):
    for first, second in (("outlook-status-quo", other), (other, "outlook-status-quo")):
        assert with_presets(dataset, first, second) == with_presets(dataset, second)
