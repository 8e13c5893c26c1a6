"""Read a table in no publisher's layout, by its headings, its labels or the user's word."""

import re
from dataclasses import replace

from projection_engine.dataset.places import TOWN, Places
from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading import cells, headings, labels
from projection_engine.importing.reading.headings import (
    BIRTH_RATE,
    BIRTHS,
    DEATHS,
    GROUP_QUARTERS,
    POPULATION,
    Figures,
)
from projection_engine.importing.reading.observations import FigureTable, unknown_measure
from projection_engine.importing.reading.table import RESULT_HEADINGS, Table
from projection_engine.importing.report import GIVE_KIND, NotEstablishedError, some

_BESIDE_RESULTS = re.compile(r"source|kind|interpolated|(low|high)_80|notes?|", re.IGNORECASE)
_SAYS_WHAT = r"variable|measure|indicator|metric|statistic"
_SAYS_WHICH = r"scenario|series|variant|method"
_SAYS_WHO = r"race|ethnicity|race (and |or )?ethnicity|hispanic origin|nativity|cause of death"


def has_figures(table: Table) -> bool:
    """Return whether a table has ages, sexes or a known heading of numbers."""
    return bool({"age", "sex"} & set(table.roles) or _headed_columns(table))


def read(table: Table, places: Places, given: str | None = None) -> FigureTable:
    """Return a table's columns of figures. `given` is the measure that the user says it holds."""
    _refuse_results(table)
    _refuse_mixed_rows(table)
    table = _without_blank_details(table)
    columns = _headed_columns(table) or (_unheaded_columns(table) if given else {})
    if not columns:
        raise NotEstablishedError(
            f"{table.name} has no column of figures that massproj knows. Call it population, "
            f"births, deaths, group quarters or households, or {GIVE_KIND}."
        )
    headed = {f.measure for f in columns.values() if f.measure}
    measure = given or _labeled_measure(table, columns, places)
    # Bare years are a projection's usual layout. Under a strange name, the figures must show it.
    said = labels.labels(table)
    is_doubtful = (
        not given and _is_places_by_years(columns) and labels.other_words(said[-1], places)
    )
    check_against_population = bool(is_doubtful) and not any(map(labels.measure_named, said))
    if given and headed - {given, POPULATION}:
        raise InputError(f"{table.name} is headed {min(headed - {given})}, which is not that kind.")
    # "Population" may head any kind of people, such as those in group quarters.
    is_open = (None, POPULATION) if given or measure == GROUP_QUARTERS else (None,)
    columns = {
        at: replace(f, measure=measure) if f.measure in is_open else f for at, f in columns.items()
    }

    notes = _about_unused(table, columns)
    measures = {f.measure for f in columns.values()}
    parts_across = any(f.part is not None for f in columns.values())
    has_parts = parts_across or {"sex", "tenure"} & set(table.roles)
    if not has_parts and not measures & {BIRTHS, BIRTH_RATE} and (sex := labels.sex_named(table)):
        notes.append(f"{table.name} is labeled {quoted(sex)}, and is taken as that sex.")
        part = cells.SEX_WORDS[sex]
        columns = {at: replace(f, part=part) for at, f in columns.items()}
    if not (headed or given or table.title or any(map(labels.measure_named, said))):
        notes.append(f"{table.name} is read as all residents. If it is not, {GIVE_KIND}.")
    elif table.title and POPULATION in measures:
        notes.append(f"{table.name} is titled {quoted(table.title)}, and read as all residents.")
    yearly = {f.measure for at, f in columns.items() if labels.is_yearly(table, table.header[at])}
    means = tuple(measure for measure in (BIRTHS, DEATHS) if measure in yearly)
    return FigureTable(
        table,
        columns,
        labels.year_named(table),
        means=means,
        check_against_population=check_against_population,
        notes=tuple(notes),
    )


def _headed_columns(table: Table) -> dict[int, Figures]:
    """Return the columns whose headings are a measure, a year, a sex or an age."""
    found = {at: f for at, heading in enumerate(table.header) if (f := headings.figures(heading))}
    named = {figures.measure for figures in found.values() if figures.measure}
    if named - {POPULATION}:
        named.discard(POPULATION)  # beside events, it is only their denominator
    if len(named) > 1:
        return {at: f for at, f in found.items() if f.measure in named}
    if any(f == Figures(f.measure) and f.measure for f in found.values()):
        found = {at: f for at, f in found.items() if f != Figures()}
    only = min(named, default=None)
    return {at: replace(f, measure=only) for at, f in found.items() if f.measure in (None, only)}


def _unheaded_columns(table: Table) -> dict[int, Figures]:
    """Return the columns with a year in their headings, or else the only column that is left."""
    left = [at for at, heading in enumerate(table.header) if heading and not headings.role(heading)]
    years = {at: cells.YEAR_IN_TEXT.findall(table.header[at]) for at in left}
    dated = {at: Figures(year=int(found[0])) for at, found in years.items() if len(found) == 1}
    return dated or dict.fromkeys(left if len(left) == 1 else [], Figures())


def _labeled_measure(table: Table, columns: dict[int, Figures], places: Places) -> str | None:
    """Return the measure that a label gives, once the figures are known to cover all residents.

    It is None where the headings say it all.
    """
    headed = {f.measure for f in columns.values() if f.measure}
    *inside, file_name = [*_values(table, _SAYS_WHAT), *labels.labels(table)]
    has_other_words = any(labels.other_words(label, places) for label in inside)
    # A file's name says nothing of a table that is titled as something else.
    said = inside if has_other_words else [*inside, file_name]
    measure = next(filter(None, map(labels.measure_named, said)), None)
    if measure or headed:
        _refuse_parts(table, columns, places)
        return measure if not headed or measure == GROUP_QUARTERS else None
    # Only people are divided by sex or age without a word on what they are.
    across = any(f.age or f.part is not None for f in columns.values())
    is_of_people = (across or {"age", "sex"} & set(table.roles)) and "tenure" not in table.roles
    if (is_of_people or _is_places_by_years(columns)) and not has_other_words:
        _refuse_parts(table, columns, places)
        return POPULATION
    raise unknown_measure(table.name)


def _refuse_parts(table: Table, columns: dict[int, Figures], places: Places) -> None:
    """Refuse a table whose labels suggest that it covers only some residents."""
    has_ages = "age" in table.roles or any(f.age for f in columns.values())
    lines = table.title.splitlines()
    qualified = ((line, word) for line in lines if (word := labels.qualifier(line, places)))
    if found := labels.part_named(table, has_ages=has_ages) or next(qualified, None):
        raise NotEstablishedError(
            f"{table.name} is labeled {quoted(found[0])}, and {quoted(found[1])} may mean that its "
            f"figures are not the count of all residents. If they are, {GIVE_KIND}."
        )


def _is_places_by_years(columns: dict[int, Figures]) -> bool:
    return all(f.year and f == Figures(year=f.year) for f in columns.values())


def _without_blank_details(table: Table) -> Table:
    """Drop empty columns for age, sex or tenure, as totals typed into the template leave them."""
    details = (table.roles.get(role) for role in ("age", "sex", "tenure"))
    return table.without({at for at in details if at is not None and not any(table.cells(at))})


def _about_unused(table: Table, columns: dict[int, Figures]) -> list[str]:
    unused = table.unused(columns)
    notes = [f"{table.name}: did not use the columns {some(unused)}."] * bool(unused)
    if districts := [heading for heading in unused if "district" in heading.casefold()]:
        notes.append(f"To group by {some(districts)}, import it in a table with no figures.")
    return notes


def _refuse_results(table: Table) -> None:
    """Refuse one of massproj's own tables that has columns which no input has."""
    is_dated = any(re.search(r"year$|^\d{4}", heading) for heading in table.header)
    if not is_dated or table.header[:2] != RESULT_HEADINGS:
        return
    # Our own tables call everyone "population", and only some of them "people".
    others = (
        h for h in table.header if h == "people" or not (headings.role(h) or headings.figures(h))
    )
    is_quarters = GROUP_QUARTERS in map(labels.measure_named, labels.labels(table))
    has_towns = any(row[0].startswith(f"{TOWN}:") for _, row in table.rows)
    if not (has_towns if is_quarters else all(map(_BESIDE_RESULTS.fullmatch, others))):
        raise NotEstablishedError(
            f"{table.name} is a result that cannot be fed back. Use the population or totals table."
        )


def _refuse_mixed_rows(table: Table) -> None:
    """Refuse a table whose rows are of several measures, groups or scenarios."""
    for role in ("year", "sex", "age"):
        twins = [heading.casefold() for heading in table.header if headings.role(heading) == role]
        if len(set(twins)) < len(twins):
            raise InputError(f"{table.name} has two columns for {role}. Remove one.")
    if table.column("start year") is not None and table.column("end year") is not None:
        raise NotEstablishedError(
            f"{table.name} is a table of periods. Give births or deaths with one year column, as "
            "in 2020-2024."
        )
    what = _values(table, _SAYS_WHAT)
    if len(what) == 1 and headings.figures(what[0]):
        what = []
    who = [v for v in _values(table, _SAYS_WHO) if not re.match(r"(all|total)\b", cells.words(v))]
    if what or who:
        column = table.header[table.column(_SAYS_WHAT if what else _SAYS_WHO) or 0]
        raise InputError(
            f"{table.name} has {quoted((what or who)[0])} under {quoted(column)}. Keep one "
            "measure, for all residents, and delete that column."
        )
    if len(which := _values(table, _SAYS_WHICH)) > 1:
        column = table.header[table.column(_SAYS_WHICH) or 0]
        raise InputError(
            f"{table.name} has {quoted(which[0])} and {quoted(which[1])} under {quoted(column)}. "
            "Keep the rows of one, or delete that column if they make one path."
        )


def _values(table: Table, form: str) -> list[str]:
    at = table.column(form)
    return [] if at is None else sorted(set(table.cells(at)) - {""})
