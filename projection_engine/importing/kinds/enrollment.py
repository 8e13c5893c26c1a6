"""Import school enrollment: the state's export, or a district's own table of years by grades."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np

from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset, Grid, TableInfo
from projection_engine.dataset.place_tables import runs_of_grades
from projection_engine.dataset.places import Place, Places
from projection_engine.dataset.tables.schools import GRADES, PK, K
from projection_engine.errors import InputError, quoted
from projection_engine.importing.edits import MAX_SOURCE_LENGTH, Mask, source_of
from projection_engine.importing.reading import cells, labels
from projection_engine.importing.reading.grade_tables import (
    OCTOBER,
    GradeCounts,
    GradeTable,
    fall_of,
    falls_named,
    grade_counts,
    grade_of,
)
from projection_engine.importing.reading.segments import span_of
from projection_engine.importing.report import Report, some

TABLE = "imported_enrollment"
NOT_COUNTED = -1

_FIRST_FALL = 1970
_NO_TOWNS = re.compile(r"\b(charter|vocational|voc|technical|tech|agricultural|virtual)\b")
_STATE_TOTAL = re.compile(r"(state ?(wide)?|grand)( totals?)?|totals?")
_UNGRADED = re.compile(r"sp|sped|ungr(aded)?|ug|post ?grad(uate)?|pg")
# A district's total may differ from its latest by this factor, which grows with each year between
# them, and by a few pupils more. One grade may differ by twice the factor.
_FACTOR, _FACTOR_A_YEAR, _FEW_PUPILS = 1.3, 0.06, 40
_MAX_NAME_LENGTH, _MAX_TITLE_WORDS = 5, 100

Counts = dict[tuple[int, int], Floats]  # by (fall, district's position): pupils by grade


def stored_counts(dataset: Dataset) -> Counts:
    """Return the counts that a dataset holds already."""
    latest = dataset.grid("enrollment")
    counts = {(latest.years[-1], at): row for at, row in enumerate(latest["students"][-1])}
    if grid := dataset.grids.get(TABLE):
        for fall, at in np.argwhere(grid["students"][..., K] != NOT_COUNTED).tolist():
            counts[grid.years[fall], at] = grid["students"][fall, at]
    return counts


def lacks_districts(tables: Sequence[GradeTable]) -> str:
    """Return the message for enrollment given to a dataset with no school districts."""
    return (
        f"{some([found.table.name for found in tables])} holds school enrollment, but this dataset "
        "has no school districts. Import your files into the bundled one again, or add "
        "districts.csv and the enrollment tables that docs/schools.md describes."
    )


def read_enrollment(tables: Sequence[GradeTable], dataset: Dataset, report: Report) -> Dataset:
    """Add the files' counts to those imported before. A fall given again is replaced."""
    old, given = stored_counts(dataset), Counts()
    for found in tables:
        with report.collecting():
            _read_table(found, dataset, old, given, report)
    changed = Counts()
    for key, pupils in given.items():
        merged = np.where(pupils == NOT_COUNTED, old.get(key, NOT_COUNTED), pupils)
        if key not in old or (merged != old[key]).any():
            changed[key] = merged
    return _with_counts(dataset, changed, tables) if changed else dataset


def _read_table(
    found: GradeTable, dataset: Dataset, old: Counts, given: Counts, report: Report
) -> None:
    """Add one table's counts to `given`, and report the rows that are left out."""
    name, districts = found.table.name, dataset.places.districts
    rows = grade_counts(found, report)
    titled = None
    if rows[0].name is None and rows[0].code is None:
        titled = _titled_district(found, dataset.places)
    titled_fall = _titled_fall(found) if rows[0].year is None else None
    read, left_out, misfits = [], [], []
    problems_before = len(report.problems)
    for row in rows:
        with report.collecting():
            district = titled or _district(row, found, dataset.places)
            if district is None:
                left_out.append(row.name or row.code or "a row with no name")
                continue
            fall = _fall(row, titled_fall, name, dataset, report)
            key = fall, districts.all.index(district)
            pupils, why = _in_taught_grades(_pupils(row, name, report), key, dataset, old, report)
            # Over the years, some of a whole state's districts merge or change their grades.
            if why and found.is_state_export:
                misfits.append(f"{name}: skipped {district.name}, which {why}.")
            elif why:
                raise InputError(
                    f"{row.where}: {district.name} {why}. Check the district and the counts, or "
                    "remove that year."
                )
            elif (given.setdefault(key, pupils) != pupils).any():
                raise InputError(
                    f"{row.where}: {district.name} has other counts for fall {fall} already. "
                    "Keep one."
                )
            else:
                read.append(key)
    if read:
        report.note(f"{name}: read {_described(read, dataset)}.")
    elif len(report.problems) == problems_before:
        raise InputError(
            "\n".join(misfits)
            or f"{name} has no local or regional district, only {some(left_out)}. Charter, "
            "vocational and virtual districts are not projected."
        )
    _note_left_out(name, list(dict.fromkeys(left_out)), report)
    report.notes += misfits


def _described(read: Sequence[tuple[int, int]], dataset: Dataset) -> str:
    falls, positions = (sorted(set(part)) for part in zip(*read, strict=True))
    names = [dataset.places.districts.all[at].name for at in positions]
    whose = names[0] if len(names) == 1 else f"{len(names)} districts ({some(names)})"
    when = f"fall {falls[0]}"
    if falls[1:]:
        when = f"{len(falls)} falls from {falls[0]} to {falls[-1]}"
    return f"the enrollment of {whose} in {when}"


def _note_left_out(name: str, left_out: Sequence[str], report: Report) -> None:
    """Note the skipped rows, by the reason for each."""
    totals = [row for row in left_out if _STATE_TOTAL.fullmatch(cells.words(row))]
    no_towns = [row for row in left_out if _NO_TOWNS.search(cells.words(row))]
    unknown = [row for row in left_out if row not in {*totals, *no_towns}]
    if totals:
        report.note(f"{name}: skipped the row {quoted(totals[0])}.")
    if no_towns:
        report.note(
            f"{name}: skipped charter, vocational and virtual districts ({len(no_towns)}), which "
            "are not projected."
        )
    if unknown:
        report.note(f"{name}: skipped districts that are not in this dataset: {some(unknown)}.")


def _district(row: GradeCounts, found: GradeTable, places: Places) -> Place | None:
    """Return a row's district, or None to skip it. The code decides, since names change."""
    name, code = row.name or "", re.sub(r"\.0+$", "", row.code or "")
    by_code, by_name = places.districts.named(code), places.districts.named(name)
    if by_code and by_name and by_code != by_name:
        raise InputError(f"{row.where}: {code} is the code of {by_code.name}, not {by_name.name}.")
    if district := by_code or by_name:
        return district
    words = cells.words(name)
    if found.is_state_export or _NO_TOWNS.search(words) or _STATE_TOTAL.fullmatch(words):
        return None
    try:
        return places.district(name or code)
    except InputError as error:
        raise InputError(f"{row.where}: {error}") from error


def _titled_district(found: GradeTable, places: Places) -> Place:
    """Return the district that the user chose, or else the one that a label names."""
    if found.district:
        return places.district(found.district)
    for label in labels.labels(found.table):
        named = _districts_named(label, places)
        if named and _NO_TOWNS.search(cells.words(label)):
            raise InputError(
                f"{found.table.name} is labeled {quoted(label)}, but charter, vocational and "
                "virtual districts are not projected."
            )
        if len(named) == 1:
            return named[0]
        if named:
            break
    raise InputError(
        f"{found.table.name} does not name one school district of this dataset. Put the district's "
        "name in the title or the file's name, or add a district column. On the command line, "
        "you can give --district."
    )


def _districts_named(label: str, places: Places) -> list[Place]:
    """Return the districts in a title. The longest name wins, even if it is only a town's."""
    words = re.findall(r"[^\W\d_]+|\d{8}", label.replace("'", ""))[:_MAX_TITLE_WORDS]
    named, start = [], 0
    while start < len(words):
        for end in range(min(start + _MAX_NAME_LENGTH, len(words)), start, -1):
            text = " ".join(words[start:end])
            if (district := places.districts.named(text)) or places.named(text):
                named += [district] if district else []
                break
        start = end
    return list(dict.fromkeys(named))


def _titled_fall(found: GradeTable) -> int:
    if found.fall is not None:
        return found.fall
    for label in labels.labels(found.table):
        if len(falls := falls_named(labels.without_dates(label))) == 1:
            return falls.pop()
    raise InputError(
        f"{found.table.name} does not say which school year it counts. Put one such as 2025-26 in "
        "the title or the file's name, or add a year column. On the command line, you can give "
        "--fall."
    )


def _fall(row: GradeCounts, titled: int | None, name: str, dataset: Dataset, report: Report) -> int:
    """Return a row's fall, and refuse one that is too early or not yet counted."""
    try:
        fall = fall_of(row.year or "", fiscal=row.fiscal) if titled is None else titled
    except InputError as error:
        raise InputError(f"{row.where}: {quoted(row.year)} {error}.") from error
    if row.year and (row.fiscal or row.year.casefold().startswith("fy")):
        report.note(f"{name}: a fiscal year starts the July before, so FY20 is fall 2019.")
    elif row.year and row.year.isdigit():
        report.note(f"{name}: took each year as the fall, so 2019 is the school year 2019-20.")
    today, latest = datetime.now(UTC), dataset.grid("enrollment").years[-1]
    last = max(today.year - (today.month < OCTOBER), latest + 1)
    if fall > last:
        raise InputError(
            f"{name}: fall {fall} has not been counted yet. Remove the years that are projected."
        )
    if fall < _FIRST_FALL:
        raise InputError(f"{name}: fall {fall} is too early. Give falls from {_FIRST_FALL} on.")
    return fall


def _pupils(row: GradeCounts, name: str, report: Report) -> Floats:
    """Return pupils by grade, with NaN for a grade that is not given. Totals must add up."""
    pupils, ungraded, unused = np.full(len(GRADES), np.nan), 0.0, []
    totals: list[tuple[str, float, list[slice]]] = []
    for label, text in row.pupils:
        if not text:
            continue
        if (grade := grade_of(label)) is not None:
            if not np.isnan(pupils[grade]):
                raise InputError(f"{row.where} gives grade {GRADES[grade]} twice. Keep one.")
            pupils[grade] = _count(row, label, text)
        elif spans := _spans(label):
            totals.append((label, _count(row, label, text), spans))
        else:
            unused.append(quoted(label))
            if _UNGRADED.fullmatch(cells.words(label)):
                ungraded += _count(row, label, text)
    # Where "Total" stands several times, each is for a school or a span that it does not name.
    for label, total, spans in totals:
        sums = [np.nansum(pupils[span]) for span in spans]
        is_alone = sum(other == label for other, *_ in totals) == 1
        if is_alone and total not in (*sums, *(part + ungraded for part in sums)):
            raise InputError(
                f"{row.where}: {quoted(label)} is {total:,.0f}, but its grades add up to "
                f"{sums[0] + ungraded * (len(spans) > 1):,.0f}. Correct one, or remove the total."
            )
    if unused:
        report.note(f"{name}: did not use {some(unused)}, as only grades PK to 12 are projected.")
    return pupils


def _spans(label: str) -> list[slice]:
    """Return the grades that a total such as "K-5" may cover. A plain one may leave out PK."""
    word = cells.words(label)
    if re.fullmatch(r"(grand |district )?totals?( enroll?ment| students| pupils)?", word):
        return [slice(PK, None), slice(K, None)]
    word = re.sub(r"\b((sub ?)?totals?|grades?|gr|to)\b", "", re.sub(r"pre ?k", "pk", word))
    match [grade_of(part) for part in word.split()]:
        case [int(first), int(last)] if first < last:
            return [slice(first, last + 1)]
    return []


def _count(row: GradeCounts, label: str, text: str) -> float:
    try:
        count = 0 if text == "-" else cells.number(text)  # a spreadsheet may show 0 as a dash
        if count % 1:
            raise InputError("is not a whole number of pupils")
    except InputError as error:
        raise InputError(f"{row.where}: {quoted(text)} for {quoted(label)} {error}.") from error
    return count


def _in_taught_grades(
    given: Floats, key: tuple[int, int], dataset: Dataset, old: Counts, report: Report
) -> tuple[Floats, str]:
    """Return the counts as the dataset stores them, and why they cannot be this district's."""
    (fall, at), districts = key, dataset.places.districts
    taught = (districts.of_town == at).any(axis=0)
    pupils = np.where(taught, np.nan_to_num(given, nan=NOT_COUNTED), 0)
    runs = runs_of_grades(np.flatnonzero(taught).tolist())
    teaches = "teaches " + " and ".join(" to ".join(dict.fromkeys(run)) for run in runs)
    if extra := _grades((given > 0) & ~taught):
        return pupils, f"{teaches}, but has pupils in {extra} in fall {fall}"
    if missing := _grades(pupils == NOT_COUNTED):
        return pupils, f"{teaches}, but has no count for {missing} in fall {fall}"
    # Preschool feeds no other grade, and many tables leave it out.
    name = districts.all[at].name
    if pupils[PK] == NOT_COUNTED and key not in old:
        report.note(f"{name} has falls with no count for PK. In a newer fall, PK stays projected.")
    if given[PK] > 0 and not taught[PK]:
        report.note(f"Left out {name}'s PK, since it has no preschool in this dataset.")
    latest = dataset.grid("enrollment").years[-1]
    return pupils, _why_implausible(
        pupils, fall, dataset.grid("enrollment")["students"][-1, at], latest
    )


def _grades(chosen: Mask) -> str:
    names = [GRADES[grade] for grade in np.flatnonzero(chosen) if grade != PK]
    return f"grade{'s' * (len(names) > 1)} {some(names)}" if names else ""


def _why_implausible(pupils: Floats, fall: int, known: Floats, latest: int) -> str:
    """Say how counts differ too much from the latest ones to be the same district's."""
    if fall == latest + 1 and (pupils[K:] == known[K:]).all():
        return (
            f"has the same counts in fall {fall} as in fall {latest}, so the year may be that in "
            f"which the school year ends. Write it as {latest}-{fall % 100}"
        )
    factor = _FACTOR + _FACTOR_A_YEAR * abs(fall - latest)
    parts = [("K to 12", pupils[K:].sum(), known[K:].sum(), factor)]
    parts += [
        (f"grade {GRADES[g]}", pupils[g], known[g], 2 * factor) for g in range(K, len(GRADES))
    ]
    # Preschools open and close, so only a size beyond that of any grade is unlikely.
    if pupils[PK] > 2 * factor * known.max():
        parts.append(("PK", pupils[PK], known[PK], 2 * factor))
    for what, new, usual, most in parts:
        if max(new, usual) > most * min(new, usual) + _FEW_PUPILS:
            return (
                f"has {new:,.0f} pupils in {what} in fall {fall}, too far from its {usual:,.0f} in "
                f"fall {latest}"
            )
    return ""


def _with_counts(dataset: Dataset, counts: Counts, tables: Sequence[GradeTable]) -> Dataset:
    """Return the dataset with these counts added to its imported enrollment."""
    old, info = dataset.grids.get(TABLE), dataset.tables.get(TABLE)
    falls = sorted({fall for fall, _ in counts} | set(old.years if old else ()))
    shape = len(falls), len(dataset.places.districts.all), len(GRADES)
    students = np.full(shape, float(NOT_COUNTED))
    if old:
        students[np.searchsorted(falls, old.years)] = old["students"]
    for (fall, at), pupils in counts.items():
        students[falls.index(fall), at] = pupils
    students.setflags(write=False)
    source = source_of(found.table.name for found in tables)
    if info and info.source != source:
        source = f"{source}. Before that: {info.source}"[:MAX_SOURCE_LENGTH]
    grid = Grid(TABLE, {"students": students}, tuple(falls))
    return dataset.with_tables([(grid, TableInfo(source, span_of(falls), "count"))])
