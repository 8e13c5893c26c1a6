"""Which of a table's columns hold figures, and which go unused."""

from collections.abc import Mapping
from dataclasses import replace

from projection_engine.errors import InputError, quoted
from projection_engine.importing.reading import headings, labels
from projection_engine.importing.reading.headings import (
    GROUP_QUARTERS,
    POPULATION,
    Figures,
)
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import Report, some


def figure_columns(table: Table) -> dict[int, Figures]:
    """The columns of numbers, each with its measure."""
    found = {at: f for at, heading in enumerate(table.header) if (f := headings.figures(heading))}
    named = {figures.measure for figures in found.values() if figures.measure}
    if named - {POPULATION}:
        named.discard(POPULATION)  # beside events, it is only their denominator
    if len(named) > 1 or any(f == Figures(f.measure) and f.measure for f in found.values()):
        wide = {at: f for at, f in found.items() if f.measure or f != Figures()}
        found = wide if len(named) == 1 else {at: f for at, f in wide.items() if f.measure}
    hinted = about if (about := labels.subject(table)) in headings.MEASURES else None
    if named == {POPULATION} and hinted == GROUP_QUARTERS:
        return {at: replace(f, measure=hinted) for at, f in found.items()}
    measure = min(named) if named else hinted or POPULATION
    columns = {at: replace(f, measure=f.measure or measure) for at, f in found.items()}
    return {at: f for at, f in columns.items() if not named or f.measure in named}


def without_blank_details(table: Table) -> Table:
    """Totals typed into the template leave its columns for age, sex or tenure empty."""
    details = (table.roles.get(role) for role in ("age", "sex", "tenure"))
    blank = {at for at in details if at is not None and not any(row[at] for _, row in table.rows)}
    return replace(table, header=["" if at in blank else h for at, h in enumerate(table.header)])


def note_unused(table: Table, columns: Mapping[int, Figures], report: Report) -> None:
    used = {*columns, *table.roles.values()}
    unused = [quoted(h) for at, h in enumerate(table.header) if h and at not in used]
    if unused:
        report.note(f"{table.name}: did not use the columns {some(unused)}.")
    if districts := [heading for heading in unused if "district" in heading.casefold()]:
        report.note(f"To group by {some(districts)}, import it in a table with no figures.")
    for role in ("year", "sex", "age"):
        twins = [at for at, heading in enumerate(table.header) if headings.role(heading) == role]
        if len({table.header[at].casefold() for at in twins}) < len(twins):
            raise InputError(f"{table.name} has two columns for {role}. Remove one.")
