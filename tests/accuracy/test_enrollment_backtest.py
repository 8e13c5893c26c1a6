import shutil

import numpy as np
import pandas as pd
import pytest

from projection_engine import load_dataset, project
from projection_engine.build.school_history import SchoolHistory
from projection_engine.build.sources.folder import Sources
from projection_engine.dataset.tables.schools import SPANS
from projection_engine.files import APP_ROOT
from projection_engine.validation import enrollment

COUNTS, BIRTHS = "schools/enrollment_1993_2025.csv", "vital/births_town_2005_2023.csv"


@pytest.fixture(scope="module")
def scores(sources):
    return enrollment.backtest(Sources(sources), load_dataset())


def test_the_manual_has_the_current_scores(scores):
    manual = (APP_ROOT / "docs" / "schools.md").read_text("utf-8")
    assert enrollment.as_markdown(scores) in manual, "paste them from `massproj validate`"


def test_the_yardsticks_agree_with_an_independent_calculation(scores):
    errors = scores["errors"]["all"]
    assert errors["No change"] == pytest.approx([2.05, 4.87, 7.67, 14.0], rel=0.01)
    assert errors["Plain cohort survival"] == pytest.approx([1.75, 4.02, 5.87, 10.1], rel=0.01)


def test_ours_beats_both_yardsticks_in_the_districts_held_out(scores):
    *yardsticks, ours = scores["errors"]["held_out"].values()
    assert (np.array(ours) < np.min(yardsticks, axis=0)).all()


@pytest.mark.parametrize("group", [*SPANS, "500 to 1,999", "2,000 or more"])
def test_the_ranges_hold(scores, group):
    assert all(75 <= held <= 90 for held in scores["in_range"][group])


@pytest.mark.xfail(strict=True, reason="they hold 73% to 74% up to five years")
def test_the_ranges_of_the_smallest_districts_hold(scores):
    assert all(75 <= held <= 90 for held in scores["in_range"]["Under 500 pupils"])


def test_a_past_forecast_uses_no_later_count_or_birth(sources, tmp_path):
    shutil.copytree(sources, tmp_path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    counts = pd.read_csv(sources / COUNTS, dtype={"district_code": str})
    counts.loc[counts["fall"] > 2016, "pk":"total"] *= 2
    counts.to_csv(tmp_path / COUNTS, index=False)
    births = pd.read_csv(sources / BIRTHS)
    births.loc[births["year"] > 2014, "births"] *= 2
    births.to_csv(tmp_path / BIRTHS, index=False)

    real, altered = (SchoolHistory(Sources(folder)).forecasts for folder in (sources, tmp_path))
    assert np.allclose(real[2016], altered[2016])
    assert not np.allclose(real[2017], altered[2017])


def test_the_first_fall_is_the_states_count(sources):
    counts = pd.read_csv(sources / COUNTS, dtype={"district_code": str})
    row = counts.query("fall == 2025 and district_code == '01550000'").iloc[0]
    ours = project().table("enrollment", places="Lexington", years=2025)
    assert ours["students"].tolist() == row["pk":"g12"].tolist()
