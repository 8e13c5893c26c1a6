"""Recognise each file, and make a new dataset with what the files hold."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from projection_engine.dataset.check import check_dataset
from projection_engine.dataset.consistency import inconsistencies
from projection_engine.dataset.folder import BUNDLED
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.writing import files_of, refuse_to_lose_files, write_folder
from projection_engine.errors import InputError, quoted
from projection_engine.importing import boundaries, groupings, households, pipeline, vital
from projection_engine.importing.new_place_list import in_engine_terms
from projection_engine.importing.new_place_rates import with_own_rates
from projection_engine.importing.population import read_population
from projection_engine.importing.pums.reader import read_pums
from projection_engine.importing.pums.records import is_pums
from projection_engine.importing.reading import headings, labels
from projection_engine.importing.reading.files import InputFile, unpacked
from projection_engine.importing.reading.observations import Observation
from projection_engine.importing.reading.recognition import (
    has_figures,
    read_figures,
    tables_in,
    why_not_figures,
)
from projection_engine.importing.reading.streams import Stream, find_stream
from projection_engine.importing.reading.table import Table
from projection_engine.importing.report import Report
from projection_engine.importing.template import ABOUT_SHEET
from projection_engine.loading import load_dataset
from projection_engine.spreadsheets import SOURCES_SHEET

KNOWN_KINDS = (
    "A table needs a column of places, called town or county, and columns of population, births, "
    "deaths, group quarters, households or homes, or of names that group the towns. "
    "massproj data template writes an example of each."
)
_NO_TABLE = "has no table that massproj reads"


@dataclass
class Contents:
    """What the files hold, by kind."""

    figures: list[Table] = field(default_factory=list)
    pipelines: list[Table] = field(default_factory=list)
    groupings: list[Table] = field(default_factory=list)
    microdata: list[Stream] = field(default_factory=list)
    boundaries: list[InputFile] = field(default_factory=list)


def import_files(paths: Sequence[Path], base: Path, out: Path) -> list[str]:
    """Write `base` with what the files replace in it to `out`, and say what was done."""
    if out.resolve().is_relative_to(base.resolve()):
        raise InputError(f"--out cannot be in {base}, which the import starts from and keeps.")
    refuse_to_lose_files(out)  # now, and not only after a long read
    report = Report()
    from projection_engine.importing import new_place  # which builds on this module

    if base == BUNDLED and new_place.is_another_place(paths):
        write_folder(files_of(new_place.new_dataset(paths, report)), out, check_dataset)
        return report.notes
    contents = recognise([InputFile(path.name, path) for path in paths], report)
    write_folder(files_of(imported(contents, load_dataset(base), report)), out, check_dataset)
    return report.notes


def recognise(files: Sequence[InputFile], report: Report) -> Contents:
    contents = Contents()
    for given in files:
        with report.collecting():
            if boundaries.is_boundaries(given):
                contents.boundaries.append(given)
                continue
            parts = [part for file in unpacked(given) for part in _sorted(file, contents, report)]
            skipped = [(name, why) for name, why in parts if why]
            if len(skipped) == len(parts):
                raise InputError(
                    " ".join(f"{name} {why}." for name, why in skipped if why != _NO_TABLE)
                    or f"{given.name} is not a kind of file that massproj reads. {KNOWN_KINDS}"
                )
            for name, why in skipped:
                report.note(f"Skipped {name}, which {why}.")
    return contents


def _sorted(file: InputFile, contents: Contents, report: Report) -> Iterator[tuple[str, str]]:
    """Put each table of the file with its kind, and tell its name and why it has none."""
    if stream := find_stream(file, is_pums):
        contents.microdata.append(stream)
        yield file.name, ""
        return
    for name, table in tables_in(file, report):
        if name.endswith(f", sheet {ABOUT_SHEET}") and table is None:
            continue
        if name.endswith(f", sheet {SOURCES_SHEET}"):
            continue
        yield name, _NO_TABLE if table is None else _put(table, contents)


def _put(table: Table, contents: Contents) -> str:
    if labels.is_other_result(table):
        return "is a result that cannot be fed back. Use the population or totals table"
    if pipeline.is_pipeline(table):
        contents.pipelines.append(table)
    elif has_figures(table):
        if why := why_not_figures(table):
            return why
        contents.figures.append(table)
    elif pipeline.has_homes(table):
        return "may hold the homes that stand already. If they are projects, add a status column"
    elif unread := groupings.unread_measure(table):
        return (
            f"has the heading {quoted(unread)}, which massproj does not read. Give counts for all "
            "residents, under population, births, deaths, group quarters or households"
        )
    elif groupings.is_grouping(table):
        contents.groupings.append(table)
    else:
        return _NO_TABLE
    return ""


def imported(contents: Contents, base: Dataset, report: Report) -> Dataset:
    """Groupings come first, since a total may be for a new area, and people before their rates."""
    dataset = base
    with report.collecting():
        dataset = groupings.read_groupings(
            [in_engine_terms(t, base.places) for t in contents.groupings], dataset, report
        )
    figures: dict[str, list[Observation]] = defaultdict(list)
    for table in contents.figures:
        with report.collecting():
            for observation in read_figures(in_engine_terms(table, base.places), dataset, report):
                figures[observation.measure].append(observation)
    for measure, read in (
        (headings.POPULATION, read_population),
        (headings.GROUP_QUARTERS, households.read_group_quarters),
        (headings.HOUSEHOLDS, households.read_households),
        (headings.BIRTH_RATE, vital.read_rates),
        (headings.DEATH_RATE, vital.read_rates),
        (headings.BIRTHS, vital.read_events),
        (headings.DEATHS, vital.read_events),
    ):
        with report.collecting():
            dataset = read(figures[measure], dataset, report) if figures[measure] else dataset
    with report.collecting():
        dataset = pipeline.read_pipeline(contents.pipelines, dataset, report)
    with report.collecting():
        dataset = boundaries.read_boundaries(contents.boundaries, dataset, report)
    report.refuse_if_any()
    dataset = with_own_rates(base, dataset, figures, report)
    if contents.microdata:
        dataset = read_pums(contents.microdata, dataset, report)
    for problem in inconsistencies(dataset):
        report.problem(f"These figures do not fit the rest of the dataset. {problem}")
    report.refuse_if_any()
    report.notes += list(_replaced(base, dataset)) or ["Nothing differs from the dataset."]
    return dataset


def _replaced(base: Dataset, new: Dataset) -> Iterator[str]:
    for name, info in new.tables.items():
        if info is not base.tables.get(name):
            yield f"{'Replaced' if name in base.tables else 'Added'} {name} ({info.years})."
