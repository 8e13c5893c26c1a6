"""Make a new dataset from an old one and what the files hold."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from projection_engine.dataset.consistency import inconsistencies
from projection_engine.dataset.model import Dataset
from projection_engine.importing.boundaries.reader import read_boundaries
from projection_engine.importing.contents import Contents
from projection_engine.importing.differences import changed_tables, differences
from projection_engine.importing.kinds import enrollment, groupings, households, pipeline
from projection_engine.importing.kinds.comparison import with_comparison
from projection_engine.importing.kinds.events import read_events
from projection_engine.importing.kinds.population import read_population
from projection_engine.importing.kinds.vital import read_rates
from projection_engine.importing.new_place.default_rates import with_own_rates
from projection_engine.importing.pums.reader import read_pums
from projection_engine.importing.reading import headings
from projection_engine.importing.reading.observations import Observation, read_figures
from projection_engine.importing.reading.row_places import with_standard_headings
from projection_engine.importing.report import Report


def imported(contents: Contents, base: Dataset, report: Report) -> Dataset:
    """Return a new dataset with the contents applied to `base`, or raise every problem.

    Groupings come first, since a total may be for a new area, and people come before their rates.
    """
    dataset, current = base, partial(contents.templates.with_current_values, dataset=base)
    with report.collecting():
        dataset = groupings.read_groupings(
            [with_standard_headings(current(t), base.places) for t in contents.groupings],
            dataset,
            report,
        )
    figures: dict[str, list[Observation]] = defaultdict(list)
    for table in contents.figures:
        with report.collecting():
            merged = replace(table, table=current(table.table))
            for observation in read_figures(merged, dataset, report):
                figures[observation.measure].append(observation)
    for measure, read in (
        (headings.POPULATION, read_population),
        (headings.GROUP_QUARTERS, households.read_group_quarters),
        (headings.HOUSEHOLDS, households.read_households),
        (headings.BIRTH_RATE, read_rates),
        (headings.DEATH_RATE, read_rates),
        (headings.BIRTHS, read_events),
        (headings.DEATHS, read_events),
    ):
        with report.collecting():
            dataset = read(figures[measure], dataset, report) if figures[measure] else dataset
    with report.collecting():
        dataset = pipeline.read_pipeline([*map(current, contents.pipelines)], dataset, report)
    with report.collecting():
        dataset = with_comparison(contents.comparisons, dataset, report)
    if contents.enrollment and "enrollment" in dataset.grids:
        dataset = enrollment.read_enrollment(contents.enrollment, dataset, report)
    elif contents.enrollment:
        # The template's other sheets are still of use to a dataset without schools.
        tell = report.note if contents.figures else report.problem
        tell(enrollment.lacks_districts(contents.enrollment))
    with report.collecting():
        dataset = read_boundaries(contents.boundaries, dataset, report)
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
    """Yield a line for each measure that changed, and then one for each table."""
    yield from map(str, differences(base, new))
    for name in changed_tables(base, new):
        verb = "Replaced" if name in base.tables else "Added"
        yield f"{verb} {name} ({new.tables[name].years})."
