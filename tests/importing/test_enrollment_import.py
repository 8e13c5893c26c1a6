"""Importing school enrollment. The files are made up, but for those of the `sources` fixture."""

import base64
import gzip
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from plotly.io.json import to_json_plotly

from callbacks import uploads
from callbacks.pages.data import preview
from projection_engine import InputError, load_dataset, project
from projection_engine.cli import main
from projection_engine.dataset.places import Districts
from projection_engine.dataset.tables import schools
from projection_engine.dataset.tables.schools import GRADES, PK, K
from projection_engine.dataset.writing import files_of
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.reading.grade_tables import fall_of
from projection_engine.importing.reading.sheets import read_sheets
from projection_engine.importing.template import template_workbook
from tests.importing.bringing import bring, refusal, workbook

NEWER = [70, *range(440, 570, 10)]  # about Lexington's size, and 6,500 in K to 12
EARLIER = [n + 7 for n in NEWER]


def csv(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def own(pupils=NEWER, year="2026-27", district="Lexington", grades=GRADES):
    return csv(["District", "School year", *grades], [district, year, *pupils])


def export(title="2026-27 Enrollment By Grade (District)", unit="District"):
    def row(name, code, pupils):
        return [name, code, *(f"{n:8,}" for n in [*pupils, 3, sum(pupils) + 3])]

    rows = [
        [title, *[""] * 17],
        [f"{unit} Name", f"{unit} Code", *GRADES, "SP", "Total"],
        row("Made-up Charter Public (District)", "04990000", [9] * 14),
        row("Lexington", "01550000", NEWER),
        row("Lee", "01500000", NEWER),
        row("Nowhere", "09990000", [1] * 14),
        row("State Totals", "00000000", [70_000] * 14),
    ]
    return pd.DataFrame(rows)


def stored(dataset, district="Lexington"):
    grid, places = dataset.grid("imported_enrollment"), dataset.places
    rows = grid["students"][:, places.districts.all.index(places.district(district))]
    return {fall: row.tolist() for fall, row in zip(grid.years, rows, strict=True) if row[1] >= 0}


def pupils(dataset):
    table = project(dataset=dataset).table("enrollment", level="district")
    table["grade"] = [GRADES.index(grade) for grade in table["grade"]]
    return table.set_index(["place", "year", "grade"])["students"].sort_index()


@pytest.mark.parametrize(
    "content",
    [
        workbook(export(), index=False, header=False),
        export().to_csv(index=False, header=False),
        export().to_csv(index=False, header=False, sep=";").replace(";01550000", ";1550000"),
    ],
    ids=["workbook", "CSV", "codes without zeros"],
)
def test_the_states_export_is_read_and_says_what_it_skips(content):
    dataset, notes = bring(content)
    assert stored(dataset) == {2026: NEWER}
    assert stored(dataset, "Lee") == {}
    for said in ("virtual districts (1)", "State Totals", "dataset: Nowhere", "skipped Lee, which"):
        assert said in notes


def test_an_export_needs_its_year_and_must_be_by_district():
    untitled = export(title="").to_csv(index=False, header=False)
    assert "which school year" in refusal(untitled, name="enrollment_2026.csv")
    assert stored(bring(untitled, name="2023-24 saved 2026-11-02.csv")[0]) == {2023: NEWER}
    assert "single schools" in refusal(export(unit="School").to_csv(index=False, header=False))


@pytest.mark.parametrize(
    ("year", "abington", "districts"), [("2017-18", [84, 137], 287), ("2022-23", [87, 160], 289)]
)
def test_the_published_exports_are_read_also_as_csv(sources, year, abington, districts):
    book = (sources / f"schools/as_exported/enrollmentbygrade_{year}.xlsx").read_bytes()
    dataset, notes = bring(book)
    assert stored(dataset, "Abington")[int(year[:4])][:2] == abington
    assert f"of {districts} districts" in notes
    text = pd.DataFrame(read_sheets(InputFile("", book))[0].rows).to_csv(index=False, header=False)
    assert bring(text, base=dataset)[0].grids == dataset.grids


LABELS = ["Pre-K", "KG", *(f"Gr. {n}" for n in range(1, 13))]
YEARS = [("2024-25", EARLIER), ("2026-27", NEWER)]
DOWN = [["Grade", "FY25", "FY27"], *zip(LABELS, EARLIER, NEWER, strict=True)]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("lexington_enrollment.csv", csv(["", *GRADES], [2024, *EARLIER], [2026, *NEWER])),
        ("a.csv", csv(["Lexington Public Schools"], [], *DOWN, ["Total", sum(EARLIER), 6570])),
        ("Lexington.csv", csv(["Fiscal year", *LABELS], [2025, *EARLIER], [2027, *NEWER])),
        (
            "Lexington.csv",
            csv(
                ["Birth Year", "Births", "School Year", *GRADES, "K-12", "K-1 total"],
                *([2019, 200, year, *p, sum(p[1:]), p[1] + p[2]] for year, p in YEARS),
                ["Source: made up"],
            ),
        ),
        (
            "a.csv",
            csv(
                ["year", "district", "grade", "students"],
                *([y, "01550000", *pair] for y, p in YEARS for pair in zip(GRADES, p, strict=True)),
            ),
        ),
    ],
    ids=["years down", "years across", "fiscal years", "births and spans", "a row a grade"],
)
def test_a_districts_own_table_is_read_either_way_round(name, content):
    assert stored(bring(content, name=name)[0]) == {2024: EARLIER, 2026: NEWER}


def test_a_districts_name_may_be_typed_differently_from_row_to_row():
    names = ["District", "LEXINGTON", *["Lexington."] * 13]
    table = csv(*([name, *row] for name, row in zip(names, DOWN, strict=True)))
    assert stored(bring(table)[0]) == {2024: EARLIER, 2026: NEWER}


def test_a_high_school_district_gives_only_its_grades():
    table = csv(["Year", 9, 10, 11, 12], ["2026-27", 300, 301, 302, 303])
    dataset, _ = bring(table, name="Concord-Carlisle Regional School District.csv")
    assert stored(dataset, "Concord-Carlisle") == {2026: [0] * 10 + [300, 301, 302, 303]}


def test_a_table_without_preschool_leaves_it_projected():
    dataset, notes = bring(own(NEWER[1:], grades=GRADES[1:]))
    assert "no count for PK" in notes
    new, old = pupils(dataset)["Lexington", 2026], pupils(load_dataset())["Lexington", 2026]
    assert new.tolist() == [old[PK], *NEWER[1:]]


@pytest.mark.parametrize(
    "text",
    [
        "2011-12",
        "2011/2012",
        "11-12",
        "SY 2011-12",
        "2011",
        "Fall 2011",
        "FY12",
        "FY 2012",
        "10/1/2011",
        "2011-12-01",
        "12/1/2011",
        "Dec-11",
    ],
)
def test_school_years_are_read_as_their_fall(text):
    assert fall_of(text) == 2011


@pytest.mark.parametrize("text", ["SY20", "20", "2019-21", "2027-28 (projected)", "6/1/2020", ""])
def test_an_unclear_year_is_refused(text):
    with pytest.raises(InputError, match="Write 2019-20"):
        fall_of(text)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (own(district="Lexingtun"), 'row 2: No school district "Lexingtun". Did you mean Lex'),
        (own(district="Concord"), "teaches PK to 8, but has pupils in grades 9, 10, 11 and 12"),
        (own(NEWER[:-1], grades=GRADES[:-1]), "has no count for grade 12"),
        (own(grades=["PK", "K", "One", *GRADES[3:]]), "has no count for grade 1 "),
        (own(year="2090-91"), "fall 2090 has not been counted yet"),
        (own([n * 2 for n in NEWER]), "13,000 pupils in K to 12 in fall 2026, too far"),
        (own([*NEWER[:-1], 56]), "56 pupils in grade 12"),
        (own([*NEWER[:-1], "n/a"]), '"n/a" for "12" is not a number'),
        (own([*NEWER[:-1], 560.5]), "not a whole number"),
        (own([*NEWER, 6000], grades=[*GRADES, "Total"]), "6,000, but its grades add up to 6,570"),
        (own() + own(EARLIER), "other counts for fall 2026"),
        (own(district="Lexington Charter"), "no local or regional district"),
        (csv(*DOWN), "does not name one school district"),
        (csv(["West Tisbury School"], *DOWN), "does not name one school district"),
        (csv(["Concord and Lexington"], *DOWN), "does not name one school district"),
    ],
)
def test_what_cannot_be_right_gets_a_message(content, message):
    assert message in refusal(content)


def test_the_latest_count_under_the_year_in_which_it_ends_is_refused():
    latest = pupils(load_dataset())["Lexington", 2025].tolist()
    assert "Write it as 2025-26" in refusal(own(latest, year="2026"))


def test_single_ages_and_group_names_are_not_taken_for_grades():
    dataset, _ = bring(csv(["town", "Zone"], ["Lee", "G1"], ["Lenox", "G2"], ["Otis", "G3"]))
    assert "imported_enrollment" not in dataset.grids
    assert "grade" not in refusal(csv(["town", "year", 1, 2, 3, 4], ["Lee", 2020, 5, 5, 5, 5]))


def test_a_second_import_adds_and_a_repeated_one_changes_nothing():
    first, _ = bring(own(), name="first.csv")
    second, _ = bring(own(EARLIER, "2024-25"), name="second.csv", base=first)
    assert stored(second) == {2024: EARLIER, 2026: NEWER}
    assert "first.csv" in second.tables["imported_enrollment"].source
    assert bring(own(), base=second)[0].grids == second.grids
    assert stored(bring(own(EARLIER), base=second)[0]) == {2024: EARLIER, 2026: EARLIER}
    assert files_of(bring(template_workbook(second), base=second)[0]) == files_of(second)


def test_a_written_import_moves_only_its_district_on(tmp_path):
    file, out = tmp_path / "counts.csv", tmp_path / "new"
    file.write_text(csv(GRADES, NEWER))
    choices = ["--district", "Lexington", "--fall", "2026"]
    assert main(["data", "import", str(file), "--out", str(out), *choices]) == 0
    new, old = pupils(load_dataset(out)), pupils(load_dataset())
    assert new["Lexington", 2026].tolist() == NEWER
    # Fall 2027's grade 1 comes from the imported kindergarten, at nearly the same ratio.
    ratios = [p["Lexington", 2027, K + 1] / p["Lexington", 2026, K] for p in (new, old)]
    assert np.isclose(*ratios, rtol=0.02)
    assert new.drop("Lexington").equals(old.drop("Lexington"))


def test_an_upload_is_previewed_and_kept():
    file = {"name": "a.csv", "gzip": base64.b64encode(gzip.compress(own().encode())).decode()}
    shown, kept = preview(load_dataset(), file, None)
    assert "6,500" in json.dumps(json.loads(to_json_plotly(shown)))
    assert pupils(uploads.in_use(load_dataset(), kept).dataset)["Lexington", 2026].tolist() == NEWER
    assert preview(load_dataset(), file, kept)[1] is None


def test_a_dataset_without_schools_says_what_to_add_and_still_takes_the_template():
    base = load_dataset()
    dropped = {*schools.TABLES, "districts"}
    without = replace(
        base,
        places=replace(base.places, districts=Districts()),
        grids={name: grid for name, grid in base.grids.items() if name not in dropped},
        tables={name: info for name, info in base.tables.items() if name not in dropped},
    )
    assert "add districts.csv" in refusal(own(), base=without)
    totals = "town,year,population\nActon,2030,25000\n"
    assert "add districts.csv" in bring(own(), totals, base=without)[1]
    assert "Nothing differs" in bring(template_workbook(base), base=without)[1]
