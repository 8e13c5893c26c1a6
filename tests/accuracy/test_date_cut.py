"""Nothing dated after 2010 reaches a projection launched then, but the shapes of age schedules."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest

from projection_engine import InputError
from projection_engine.build import residual
from projection_engine.build.base_decade import base_decade
from projection_engine.build.sources.folder import Sources, quoted_from
from projection_engine.methods import METHODS
from projection_engine.validation.launches import Launches

GONE = (
    "counties/age_sex_single_year_2020_2024.csv",
    "counties/components_2020_2025.csv",
    "counties/race_age_sex_2010_2015.csv",
    "migration/acs_town_movers.csv",
    "migration/irs_flows_2017_2018.xls",
    "nation/cbo_fertility.csv.gz",
    "nation/cbo_mortality.csv.gz",
    "nation/weldon_cooper_states_2020_2050.csv",
    "published/town_projections_2014.csv",
    "schools/town_districts_2019.csv",
    "towns/acs_age_sex_2020_2024.csv",
    "towns/estimates_2025.csv",
    "towns/race_and_adults_2020.csv",
)
SCRAMBLED_ROWS = (
    ("counties/age_sex_1990_2020.csv", "population"),
    ("migration/us_movers_single_year.csv", "movers"),
    ("nation/us_counties_age_sex.csv.gz", "population"),
    ("towns/building_permits_1980_2025.csv", "units_1"),
    ("schools/enrollment_1993_2025.csv", "k"),
    ("vital/births_town_2005_2023.csv", "births"),
)
SCRAMBLED_COLUMNS = (
    "counties/components_2010_2020.csv",
    "counties/intercensal_totals_2010_2020.csv",
    "towns/census_totals.csv",
    "towns/estimates_2010_2019.csv",
)
# These lend a shape, so only their level is altered.
RAISED = (
    ("acs/massachusetts_tables.csv", "estimate"),
    ("migration/acs_state_rates_by_age_2011_2015.csv", "MIGRATION_RATE"),
    ("nation/cbo_migration.csv.gz", "number_of_people"),
    ("nation/states_age_sex_1990_2020.csv.gz", "population"),
    ("vital/births_county_2020_2024.csv", "Fertility Rate"),
    ("vital/deaths_state_2023.csv", "Deaths"),
    ("vital/deaths_state_2023_85_plus.csv", "Deaths"),
)
# The survey's group quarters by age are taken as shares of these, so both are raised alike.
GROUP_QUARTERS = ("GQESTIMATES2016", "GQESTIMATES2017", "GQESTIMATES2018")


def alter(path, columns, factor):
    frame = pd.read_csv(path, dtype=str)
    years = frame.get("year", frame.get("fall"))
    later = True if years is None else years.astype(int) > 2010
    for column in columns(frame):
        numbers = pd.to_numeric(frame[column], errors="coerce")
        altered = (numbers * factor(len(frame))).astype(str)
        frame[column] = frame[column].mask(later & numbers.notna(), altered)
    frame.to_csv(path, index=False)


@pytest.fixture
def altered_sources(sources, tmp_path):
    copy = shutil.copytree(sources, tmp_path / "sources", copy_function=shutil.copyfile)
    for folder in [copy, *copy.glob("*/")]:
        folder.chmod(0o755)
    random = np.random.default_rng(0)

    def noise(rows):
        return random.uniform(0.5, 2, rows)

    def after_2010(frame):
        return [c for c in frame if re.search(r"20(1[1-9]|2\d)", c) and c not in GROUP_QUARTERS]

    for name in GONE:
        (copy / name).unlink()
    for name, column in SCRAMBLED_ROWS:
        alter(copy / name, lambda _, column=column: [column], noise)
    for name in SCRAMBLED_COLUMNS:
        alter(copy / name, after_2010, noise)
    for name, column in RAISED:
        alter(copy / name, lambda _, column=column: [column], lambda _: 2)
    alter(copy / SCRAMBLED_COLUMNS[0], lambda _: GROUP_QUARTERS, lambda _: 2)
    return Launches(copy)


def test_altering_later_data_changes_no_projection_from_2010(launches, altered_sources):
    true, altered = (each.dataset(2010, as_of=2010) for each in (launches, altered_sources))
    for name, method in METHODS.items():
        ours, theirs = (method.baseline(d, {}).population for d in (true, altered))
        np.testing.assert_allclose(theirs, ours, rtol=1e-6, err_msg=name)
    for table in ("shared_errors", "town_errors", "age_errors", "town_age_errors", "county_trend"):
        for column, values in true.grid(table).columns.items():
            np.testing.assert_array_equal(altered.grid(table)[column], values)


def test_the_2022_reports_enrollment_does_not_reach_a_2010_launch(launches, monkeypatch):
    report = quoted_from("umdi-2022")
    shares = report["enrolled_share_aged_15_to_29"]
    report["enrolled_share_aged_15_to_29"] = {area: share / 2 for area, share in shares.items()}
    monkeypatch.setattr(residual, "quoted_from", lambda _: report)

    base = base_decade(Sources(launches.sources.folder, as_of=2010), 2010)
    college = next(grid for grid, _ in residual.tables(base) if grid.name == "college")
    true = launches.dataset(2010, as_of=2010).grid("college")
    np.testing.assert_allclose(college["enrolled"], true["enrolled"], rtol=1e-5)


@pytest.mark.parametrize(
    "name",
    [
        "migration/acs_town_movers.csv",
        "towns/acs_age_sex_2020_2024.csv",
        "towns/estimates_2025.csv",
    ],
)
def test_a_later_file_is_refused(sources, name):
    with pytest.raises(InputError, match="later than 2010"):
        Sources(sources, as_of=2010).csv(name)
