import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest

from projection_engine import Scenario, load_dataset, project
from projection_engine.cli import main
from projection_engine.errors import InputError
from projection_engine.files import BUNDLED_DATASET
from projection_engine.importing.pums.rates import (
    deviations,
    mean_over_years,
    synthetic_rates,
    two_sample_rates,
)
from projection_engine.importing.pums.reader import read_pums
from projection_engine.importing.pums.records import find_stream, is_pums
from projection_engine.importing.pums.samples import geography_of, tally
from projection_engine.importing.reading.files import InputFile, unpacked
from projection_engine.importing.report import Report
from tests.helpers.accounts import assert_ledger_balances
from tests.importing.bringing import CASES, bring, refusal
from tests.importing.surveys import (
    BOSTON,
    CHINA,
    FROM_BOSTON,
    NEW_YORK,
    TEXAS,
    as_ipums,
    frame,
    nation,
    simulated,
    woman,
)

OUT, IN, WOMEN, AGED_20, AGED_25 = 0, 1, 0, 4, 5
CHELSEA_2000, CHELSEA_2010, WORCESTER_2000, BERKSHIRE = (
    (25, 2900),
    (25, 3306),
    (25, 2300),
    (25, 100),
)


def year_of_records(year, chelsea):
    """Women of 22, of whom 1,000 lived in the city's migration area a year ago."""
    return [
        *nation(year),
        woman(year, 500, BOSTON, grade=15),
        woman(year, 200, BOSTON, FROM_BOSTON),
        woman(year, 100, chelsea, FROM_BOSTON),
        woman(year, 150, TEXAS, FROM_BOSTON),
        woman(year, 50, BERKSHIRE, FROM_BOSTON, grade=16),
        woman(year, 120, BOSTON, NEW_YORK),
        woman(year, 60, BOSTON, TEXAS),
        woman(year, 20, BOSTON, CHINA),
        woman(year, 9_880, NEW_YORK),
        woman(year, 89_940, TEXAS),
    ]


RECORDS_2010 = frame(year_of_records(2010, CHELSEA_2000))
RECORDS_2014 = frame(year_of_records(2014, CHELSEA_2010))


def tables_in(path):
    return [find_stream(file, is_pums) for file in unpacked(InputFile(path.name, path))]


@pytest.fixture
def save(tmp_path):
    def write(records, name="people.csv", **options):
        records.to_csv(tmp_path / name, index=False, **options)
        return tmp_path / name

    return write


@pytest.fixture
def samples(dataset):
    return lambda path: tally(tables_in(path), geography_of(dataset))


@pytest.fixture
def grids(dataset, save):
    def replaced(records):
        new = read_pums(tables_in(save(records)), dataset, Report()).grids
        return {name: grid for name, grid in new.items() if grid is not dataset.grids.get(name)}

    return replaced


def at_22(rates):
    return rates[..., WOMEN, 22]


def index_of(dataset, place_id):
    return [p.id for p in dataset.places.at_level(place_id.split(":")[0])].index(place_id)


def test_before_2012_a_move_to_chelsea_leaves_boston(samples, save):
    rates = synthetic_rates(samples(save(RECORDS_2010)), 0.0)
    assert at_22(rates)[0] == pytest.approx([300 / 1000, 180 / 100_000])


def test_from_2012_suffolk_stands_in_and_boston_gets_its_share_of_arrivals(samples, save):
    rates = synthetic_rates(samples(save(RECORDS_2014)), 0.0)
    assert at_22(rates)[0] == pytest.approx([200 / 1000, 180 / 100_000 * 900 / 1000])


def test_emigrants_join_those_at_risk(samples, save):
    rates = synthetic_rates(samples(save(RECORDS_2010)), 0.2)
    assert at_22(rates)[0, OUT] == pytest.approx(300 / (1000 + 250))


def test_the_two_sample_rate_divides_by_last_years_women_of_21(samples, save):
    earlier = [woman(2009, 1200, BOSTON, age=21), woman(2009, 90_000, TEXAS, age=21)]
    rates = two_sample_rates(samples(save(pd.concat([frame(earlier), RECORDS_2010]))))
    assert np.isnan(rates[0]).all()
    assert at_22(rates)[1] == pytest.approx([300 / 1200, 180 / 90_000])


def test_years_are_averaged_equally_whatever_their_size(samples, save):
    small = frame([woman(2009, 9, BOSTON), woman(2009, 1, TEXAS, FROM_BOSTON)])
    rates = synthetic_rates(samples(save(pd.concat([small, RECORDS_2010]))), 0.0)
    assert at_22(mean_over_years(rates))[OUT] == pytest.approx((0.1 + 0.3) / 2)


def test_deviations_are_over_the_years_that_have_both_rates():
    synthetic, two_sample = np.array([[0.9, 0.1, 0.2, 0.3], [np.nan, 0.0, 0.2, 0.4]])
    assert deviations(synthetic, two_sample) == pytest.approx((3, 0.1, 0.2))


def test_a_region_has_two_pools_and_half_of_each_rate_goes_to_the_next_cohort(grids, dataset):
    tables = grids(pd.concat([RECORDS_2010, frame([woman(2010, 40, BOSTON, WORCESTER_2000)])]))
    assert set(tables) == {"city_migration", "city_migration_samples", "region_moves"}
    region = index_of(dataset, "region:greater-boston")
    rates = {name: v[region, WOMEN] for name, v in tables["region_moves"].columns.items()}
    nearby, distant = 9_880 + 50, 89_940 + 150
    for cohort in (AGED_20, AGED_25):
        assert {name: values[cohort] for name, values in rates.items()} == pytest.approx(
            {
                "out_other_states": 150 / 1040 / 2,
                "out_within_state": 50 / 1040 / 2,
                "in_nearby": (120 + 40) / nearby / 2,
                "in_distant": 60 / distant / 2,
                "nearby_within_state": 40 / 160,
                "immigration": 20 / 2,
            }
        )


def test_students_are_a_share_of_the_nation_and_stay_out_of_the_other_rates(grids, dataset):
    tables = grids(RECORDS_2014)
    assert "region_moves" not in tables
    cell = (index_of(dataset, "migpuma:suffolk"), WOMEN, AGED_20)
    assert tables["migpuma_moves"]["out_other_states"][cell] == pytest.approx(150 / 1000 / 2)
    college = {name: values[cell] for name, values in tables["college"].columns.items()}
    assert college["enrolled"] == pytest.approx(500 / 101_020)
    assert college["out_to_college"] == pytest.approx(50 / 500 / 2)
    assert college["out_other_states"] == pytest.approx(150 / 500 / 2)
    assert college["out_within_state"] == 0


def test_an_empty_grade_column_leaves_the_college_rates_alone(grids):
    assert "college" not in grids(RECORDS_2014.assign(SCHG=""))


def test_the_import_reports_its_movers_and_their_rates(save, dataset):
    report = Report()
    read_pums(tables_in(save(RECORDS_2014)), dataset, report)
    notes = " ".join(report.notes)
    # 150 + 50 left and 120 + 60 came, and 1,000 live there.
    assert "2 out of Boston's migration area and 2 into it, or 20.0% and 18.0%" in notes


def zipped(save, records):
    path = save(records.drop(columns="YEAR"))
    header, *lines = path.read_text().splitlines(keepends=True)
    with zipfile.ZipFile(path.with_name("csv_pus.zip"), "w") as archive:
        archive.writestr("ss14pusa.csv", "".join([header, *lines[:20]]))
        archive.writestr("ss14pusb.csv", "".join([header, *lines[20:]]))
        archive.writestr("README.pdf", "")
    return path.with_name("csv_pus.zip")


def with_both_vintages(save, records):
    names = {"PUMA": "PUMA10", "MIGPUMA": "MIGPUMA10", "MIGSP": "MIGSP12", "YEAR": "SERIALNO"}
    both = records.assign(YEAR=2014_000_000_001, PUMA00=-9, MIGPUMA00=-9, MIGSP05=-9)
    return save(both.rename(columns=names))


def with_title_and_gaps(save, records):
    path = save(records.rename(columns=str.lower), sep=";")
    path.write_text("ACS, 2014\n\n" + path.read_text().replace("\n", "\n\n"), "utf-16")
    return path


@pytest.mark.parametrize(
    "write",
    [
        lambda save, records: save(as_ipums(records), "usa_00001.csv.gz"),
        lambda save, records: save(records.drop(columns="YEAR"), "acs_2014.csv", na_rep="NA"),
        lambda save, records: save(records.astype(float), sep="\t"),
        lambda save, records: save(records.astype(float), float_format="%e"),
        zipped,
        with_both_vintages,
        with_title_and_gaps,
    ],
)
def test_the_same_people_in_another_form_give_the_same_counts(write, samples, save):
    [plain], [other] = samples(save(RECORDS_2014, "plain.csv")), samples(write(save, RECORDS_2014))
    assert other.year == 2014
    np.testing.assert_array_equal(other.people, plain.people)


def test_a_five_year_files_weights_become_a_years(grids, dataset):
    records = pd.concat(frame(year_of_records(year, CHELSEA_2010)) for year in range(2012, 2017))
    moves = grids(records.assign(PWGTP=records.PWGTP / 5))["migpuma_moves"]
    assert moves["immigration"].sum() == pytest.approx(20)


@pytest.mark.parametrize(
    ("records", "message"),
    [
        (RECORDS_2014.query("ST == 25"), "lack 50 of the 51 states"),
        (pd.concat([RECORDS_2014] * 2), "Give each year once"),
        (RECORDS_2014.drop(columns=["MIGSP", "SEX"]), "lacks SEX, MIGSP"),
        (RECORDS_2014.drop(columns="YEAR"), "does not say its survey year"),
        (RECORDS_2014.assign(YEAR=2004), "knows the PUMAs of 2005 to 2031"),
        (RECORDS_2014.assign(YEAR=2023), 'PUMA "3302" is not one of the state'),
        (RECORDS_2014.assign(YEAR=2010), 'row 54: PUMA "3306" is not one of the state'),
        (RECORDS_2014.assign(SEX="Female"), 'row 2: SEX "Female" is not a plain number'),
        (RECORDS_2014.assign(PWGTP="1.000"), 'row 2: PWGTP "1.000" is not a plain number'),
        (RECORDS_2014.assign(AGEP=""), 'row 2: AGEP "" is not a plain number'),
        (RECORDS_2014.assign(SEX=3), 'row 2: SEX "3" must be from 1 to 2'),
        (RECORDS_2014.assign(MIGSP=""), "Nobody in the 2014 records moved"),
        (RECORDS_2014.assign(AGEP="2.25e+01"), 'AGEP "2.25e+01" is not a whole number'),
        (
            frame([*year_of_records(2014, CHELSEA_2010), woman(2014, 99_000, BOSTON)]),
            "0.2% and 0.2% of its",
        ),
        (
            frame([*year_of_records(2014, CHELSEA_2010), woman(2014, 800, TEXAS, FROM_BOSTON)]),
            "100.0% and 18.0% of its",
        ),
        (RECORDS_2014[:0], "has no records"),
        (pd.DataFrame({"town": ["Acton"]}), "has no table that massproj reads"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(records, message, save, tmp_path, capsys):
    assert main(["data", "import", str(save(records)), "--out", str(tmp_path / "new")]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "new").exists()


def test_a_download_cut_short_is_refused(samples, save):
    path = save(RECORDS_2014)
    path.write_bytes(gzip.compress(path.read_bytes())[:-30])
    with pytest.raises(InputError, match="cut short"):
        samples(path)


def test_the_dataset_that_an_import_starts_from_is_never_replaced(save, capsys):
    assert main(["data", "import", str(save(RECORDS_2014)), "--out", str(BUNDLED_DATASET)]) == 2
    assert "starts from and keeps" in capsys.readouterr().err


def test_eight_simulated_surveys_give_back_the_true_rates(save, tmp_path, capsys):
    young = (np.arange(86) >= 18) & (np.arange(86) < 30)
    out_rate, in_rate = np.where(young, 0.3, 0.1), np.where(young, 8e-4, 2e-4)
    path, out = save(simulated(range(2007, 2015), out_rate, in_rate)), tmp_path / "new"
    assert main(["data", "import", str(path), "--out", str(out)]) == 0
    printed, dataset = capsys.readouterr().out, load_dataset(out)
    assert "the eight UMDI regions cannot be had" in printed
    assert "Replaced city_migration (2007-2014)." in printed
    assert "Replaced college (2012-2014)." in printed
    assert "Microdata" in dataset.tables["region_moves_earlier"].source

    rates = dataset.grid("city_migration")
    for ages in (young, np.arange(86) >= 30):
        # Three standard errors of the 2,300 or more movers in each is 6%.
        assert rates["out_rate"][:, ages].mean() == pytest.approx(out_rate[ages][0], rel=0.06)
        assert rates["in_rate"][:, ages].mean() == pytest.approx(in_rate[ages][0], rel=0.06)
    assert rates["in_rate"][:, 18].mean() > 2.5 * rates["in_rate"][:, 17].mean()

    spread = dataset.grid("city_migration_samples")
    assert spread["years"][:, 1:].min() == 6  # 2007 and 2012 have no like sample before them
    steadier = (spread["synthetic_out_sd"] < spread["two_sample_out_sd"])[:, 1:85].sum()
    assert steadier > 168 / 2
    assert f"two-sample rates at {steadier} of 168 ages" in printed

    for method in ("boston-gross", "umdi-2013", "umdi-2022"):
        imported, bundled = (project(Scenario(method=method), d) for d in (dataset, load_dataset()))
        assert_ledger_balances(imported)
        assert imported.people.totals[-1].sum() != bundled.people.totals[-1].sum()


def on_2020_areas(year):
    """The same women, but 100 more left for Texas, and 300 moved from Essex to Cambridge."""
    more = [woman(year, 100, TEXAS, FROM_BOSTON), woman(year, 300, (25, 611), (25, 700))]
    records = frame([*year_of_records(year, CHELSEA_2010), *more])
    return records.replace({"PUMA": {3302: 802, 3306: 806}, "MIGPUMA": {3300: 800}})


def test_on_2020_areas_suffolk_stands_in_for_boston(samples, save):
    rates = synthetic_rates(samples(save(on_2020_areas(2022))), 0.0)
    assert at_22(rates)[0] == pytest.approx([300 / 1100, 180 / 100_300 * 900 / 1000])


def test_the_file_of_2018_to_2022_pools_both_vintages(dataset):
    earlier = frame([row for y in range(2018, 2022) for row in year_of_records(y, CHELSEA_2010)])
    records = pd.concat([earlier, on_2020_areas(2022)], ignore_index=True)
    records["PWGTP"] //= 5
    records["SERIALNO"] = records["YEAR"].astype(str) + "HU0000001"
    is_last = records.pop("YEAR") == 2022
    for name in ("PUMA", "MIGPUMA"):
        codes = records.pop(name).astype("string").str.zfill(5)
        records[f"{name}10"] = codes.mask(is_last, "-0009")
        records[f"{name}20"] = codes.where(is_last, "-0009")
    new, _ = bring(records)
    for table in ("city_migration", "migpuma_moves", "college"):
        assert new.tables[table].years == "2018-2022"
    moves = new.grid("migpuma_moves")
    suffolk, eastern = (index_of(dataset, f"migpuma:{name}") for name in ("suffolk", "eastern"))
    left = moves["out_other_states"][suffolk, WOMEN, AGED_20]
    assert left == pytest.approx((4 * 150 + 250) / 5000 / 2)
    assert not moves["out_within_state"][eastern].any()  # Essex and Cambridge are both in it


@pytest.mark.parametrize(
    "form",
    [
        lambda records: records.rename(columns={"ST": "STATE"}),
        lambda records: as_ipums(records).assign(MULTYEAR=records.YEAR, YEAR=2023),
    ],
)
def test_every_year_of_2019_to_2023_is_read_on_2020_areas(form, dataset):
    records = pd.concat(map(on_2020_areas, range(2019, 2024)), ignore_index=True)
    records = form(records.assign(PWGTP=records.PWGTP // 5))
    # The first part has no Massachusetts record to show the vintage.
    new, notes = bring(records[records["PUMA"] == 3801], records[records["PUMA"] != 3801])
    assert notes.count("people, on the 2020 PUMAs") == 5
    cell = (index_of(dataset, "migpuma:suffolk"), WOMEN, AGED_20)
    moves = new.grid("migpuma_moves")
    assert moves["out_other_states"][cell] == pytest.approx(250 / 1000 / 2)
    assert moves["in_nearby"][cell] == pytest.approx(120 / (9_880 + 50 + 300) / 2)


def test_suffolk_in_2021_is_the_denominator_for_2022(samples, save):
    records = pd.concat([frame([woman(2021, 1200, BOSTON, age=21)]), on_2020_areas(2022)])
    rates = two_sample_rates(samples(save(records)))
    assert at_22(rates)[1, OUT] == pytest.approx(300 / 1200)


@pytest.mark.parametrize("code", [3300, 200, 890])
def test_an_origin_that_the_files_vintage_lacks_is_refused(code):
    records = pd.concat([on_2020_areas(2021), frame([woman(2021, 5, TEXAS, (25, code))])])
    assert f'migration PUMA "{code}" is not one of the state' in refusal(records)


def test_the_2020_areas_hold_the_states_54_pumas(dataset):
    assert len(geography_of(dataset).vintages_of(2022)[0].place_of_puma) == 54


def test_the_code_for_the_other_vintage_is_no_fault():
    message = refusal((CASES / "publishers" / "15-pums-2018-2022.csv").read_bytes())
    assert "national file" in message
    assert "0009" not in message


def test_a_fixed_width_extract_is_told_to_ask_for_csv():
    extract = gzip.compress(b"2019201901000000012019010000088000001100\n" * 3)
    assert "change its data format to CSV" in refusal(extract, name="usa_00001.dat.gz")
