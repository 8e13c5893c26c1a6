import datetime as dt
import gzip
import io
import zipfile
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from projection_engine import InputError
from projection_engine.importing.reading import cells
from projection_engine.importing.reading.files import MB, UPLOAD
from tests.importing.bringing import CASES, CLEAN, as_bytes, bring, index, refusal, workbook

TEXT = CLEAN.to_csv(index=False)
BY_SEX = CLEAN.pivot_table("population", ["town", "year", "age"], "sex", "sum").reset_index()
ACROSS = CLEAN.pivot_table("population", "town", ["sex", "age"], "sum", sort=False)


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, as_bytes(content))
    return file.getvalue()


def single_years():
    rows = []
    for town, year, sex, age, people in CLEAN.itertuples(index=False):
        low = int(age.split()[0])
        rows += [(town, year, sex, low + k, people // 5 + (k < people % 5)) for k in range(5)]
    return pd.DataFrame(rows, columns=CLEAN.columns)


def with_totals():
    by_sex = CLEAN.groupby(["town", "year", "sex"], as_index=False)["population"].sum()
    by_age = CLEAN.groupby(["town", "year", "age"], as_index=False)["population"].sum()
    return pd.concat([by_sex.assign(age="Total"), CLEAN, by_age.assign(sex="Both sexes")])


DATES = {"5 to 9": dt.date(2026, 5, 9), "10 to 14": dt.date(2014, 10, 1)}
SAVED = {
    "utf-16 with tabs": TEXT.replace(",", "\t").encode("utf-16"),
    "old Mac line ends": TEXT.replace("\n", "\r"),
    "sep line": "sep=;\n" + TEXT.replace(",", ";"),
    "two files joined": TEXT.replace("Watertown", "town,year,sex,age,population\nWatertown", 1),
    "reversed, with a note": CLEAN.iloc[::-1, ::-1].to_csv(index=False) + ",,,,Source: made up\n",
    "gzip": gzip.compress(TEXT.encode()),
    "zip that climbs out": zipped(**{"../../x.csv": TEXT, "notes.txt": "Read me"}),
    "workbook": workbook(CLEAN, index=False, startrow=3, startcol=1),
    "workbook with dates": workbook(CLEAN.replace({"age": DATES}), index=False),
    "merged rows": workbook(CLEAN.set_index(["town", "year", "sex", "age"])),
    "sexes across": BY_SEX.assign(Total=BY_SEX["female"] + BY_SEX["male"]),
    "two header rows": "\n".join(
        [",Female" + "," * 18 + "Male", ACROSS.droplevel(0, axis=1).to_csv()]
    ),
    "sex and age in a heading": ACROSS.set_axis(
        [" ".join(c) for c in ACROSS], axis=1
    ).reset_index(),
    "years across": CLEAN.drop(columns="year").rename(columns={"population": "2020"}),
    "single years": single_years(),
    "lower bounds": CLEAN.assign(age=CLEAN["age"].str.split().str[0]),
    "subtotals": with_totals(),
    "town numbers": CLEAN.replace({"Abington": 1, "Watertown": 314}),
    "old and new GEOIDs": CLEAN.replace({"Abington": "2502300170", "Watertown": "2501773440"}),
    "JSON records": CLEAN.to_json(orient="records"),
    "a county beside": CLEAN.assign(county=np.repeat(["Plymouth", "Middlesex"], 36)),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_is_saved(way):
    launch = bring(SAVED[way])[0].launch[[index("Abington"), index("Watertown")]]
    assert launch.ravel().tolist() == CLEAN["population"].tolist()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT.replace(",1053", ",1,053"), "row 38 has more cells than the header"),
        (TEXT.replace(",1053", ",1.053"), '"1.053" under "population" could be 1053 or a decimal'),
        (TEXT.replace(",1053", ",nan"), 'row 38: "nan" under "population" is not a number'),
        (TEXT.replace(",1053", ","), 'row 38: "" under "population" is empty'),
        (TEXT.replace("female", "1").replace("male", "2"), "codes differ between sources"),
        (TEXT.replace("85 and over", "85 to 89"), "no figure for Abington, male, 90 and over"),
        (TEXT.replace("5 to 9,", "46151,"), '"46151" under "age" is not an age'),
        (TEXT.replace("10 to 14", "8 to 14"), "8 to 14 in 2020 overlaps 5 to 9"),
        (TEXT + "Abington,2020,female,Total,9000\n", "is 9,000, but its parts add up to 8,412"),
        (TEXT.replace("2020", "2023"), "these figures for 2023 cannot be used"),
        (CLEAN.query("sex == 'male'"), "no figure for Abington, female, all ages"),
        (CLEAN[:36].replace({"Abington": 170}), '"170" could be Abington or Marlborough'),
        (CLEAN.assign(geoid="2502300170"), '"2502300170" is Abington, not "Watertown"'),
        (CLEAN.assign(population=CLEAN["population"] // 100), "Give people, not thousands"),
        (CLEAN.drop(columns="population"), "has no column of figures"),
        (CLEAN[:0], "has a header, but no rows"),
        (workbook(CLEAN[:0], index=False), "has a header, but no rows"),
        (workbook(CLEAN)[:-200], "damaged"),
        ("", "is empty"),
        ("<!DOCTYPE html><title>Invalid Key</title>", "is a web page"),
        ("GEO_ID,NAME,S0101_C01_001E\n1,Acton,5\n", "Download P12"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 70 else "",
)
def test_a_doubtful_table_is_refused_with_its_cause(content, message):
    assert message in refusal(content)


def test_every_problem_is_listed_at_once():
    spoiled = TEXT.replace(",566", ",n/a").replace(",1118", ",-4") + "Actn,2020,male,0 to 4,1\n"
    rows = [line.split(":")[0] for line in refusal(spoiled).splitlines()]
    assert rows == [f"file.csv, row {row}" for row in (2, 14, 56, 74)]


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1,234", "12"], [1234, 12]),
        (["1,234", "12,5"], [1.234, 12.5]),
        (["1.234", "12,5"], [1234, 12.5]),
        (["1.234", "0.052"], [1.234, 0.052]),
        (["1.234", "1.234.567"], [1234, 1_234_567]),
        (["1 234,5", "1'000", "1.2e3"], None),
        (["1 234", "1,234.50", "1.2E+03"], [1234, 1234.5, 1200]),
    ],
)
def test_a_tables_own_numbers_settle_its_decimal_mark(texts, values):
    mark = cells.decimal_mark(texts)
    if values is None:
        with pytest.raises(InputError):
            [cells.number(text, mark) for text in texts]
    else:
        assert [cells.number(text, mark) for text in texts] == values


@pytest.mark.parametrize(
    "text", ["9-May", "05-Sep", "5/9/2026", "09.05.2026", "2026-05-09", "May-09"]
)
def test_any_date_that_excel_makes_of_5_to_9_is_turned_back(text):
    assert cells.age(text) == (5, 9)


def test_files_beyond_the_limits_are_refused_before_they_are_read():
    far = io.BytesIO()
    with xlsxwriter.Workbook(far) as book:
        book.add_worksheet().write_column(0, 0, ["town"])
        book.worksheets()[0].write(1_000_000, 16_000, 1)
    spaces = b" " * (11 * MB)
    assert "over 60,000 rows or 500,000 cells" in refusal(far.getvalue(), limits=UPLOAD)
    assert "over 60,000 rows" in refusal(TEXT + "a,b\n" * 60_000, limits=UPLOAD)
    assert "over 10 MB unzipped" in refusal(gzip.compress(spaces), limits=UPLOAD)
    assert "over 10 MB unzipped" in refusal(zipped(**{"a.csv": spaces}), limits=UPLOAD)


@given(st.text("0123456789.,-+eE aytoundrMyOc<²٣", max_size=12))
def test_a_cell_is_understood_or_refused(text):
    for parse in (cells.age, cells.years, cells.sex):
        with suppress(InputError):
            parse(cells.cleaned(text))
    with suppress(InputError):
        assert 0 <= cells.number(cells.cleaned(text)) <= 1e10


@given(st.sampled_from(sorted(CASES.glob("[cDsw]*"))), st.data())
def test_a_file_with_a_piece_cut_out_is_refused_or_keeps_its_other_figures(dataset, path, data):
    content = path.read_bytes()
    start = data.draw(st.integers(0, len(content)))
    cut = content[:start] + content[start + data.draw(st.integers(1, 30)) :]
    with suppress(InputError):
        launch = bring(cut, name=path.name)[0].launch
        for town, rows in CLEAN.groupby("town"):
            read, old = launch[index(town)].ravel(), dataset.launch[index(town)].ravel()
            # A cut within one number is a different number, which nothing can tell.
            assert (read != rows["population"]).sum() <= 1 or np.array_equal(read, old)
