"""What goes with figures that leave the site: their assumptions, cautions and citation."""

from collections.abc import Iterator

from callbacks.page import Run
from layouts.view import View
from layouts.words import caveats
from layouts.words.change_wording import change_in_words, options_in_words
from projection_engine.methods import METHODS, offered
from projection_engine.population.tables import held_to_totals
from projection_engine.results.cautions import cautions as method_cautions
from projection_engine.results.provenance import provenance
from projection_engine.scenarios.residents import about_residents


def assumptions(view: View) -> Iterator[str]:
    """Yield each way in which the scenario departs from the baseline, in words."""
    for change in view.scenario.changes:
        yield change_in_words(change, view.places, view.scenario.changes)
    for words, _, _ in options_in_words(view):
        yield words


def cautions(run: Run) -> list[str]:
    """Return everything that a reader should know before quoting the place's figures."""
    view, dataset = run.view, run.view.dataset
    lines = [
        *method_cautions(run.result, view.place),
        caveats.what_is_known(dataset),
        held_to_totals(dataset),
        caveats.about_ranges(dataset),
        run.range_caution(view.ages),
        caveats.about_components(dataset),
        about_residents(view.scenario),
        caveats.about_reruns(dataset) if view.method.report and offered(dataset) is METHODS else "",
        view.place.note,
        *(
            line
            for line in caveats.limits(dataset, view.method.name)
            if line not in view.place.note
        ),
    ]
    return list(filter(None, lines))


def citation(run: Run) -> str:
    """Return a citation that names the scenario, the data and the version."""
    years = run.view.dataset.years
    return (
        f"The massproj authors, {run.view.dataset.name} population projections, "
        f"{years[0]} to {years[-1]}. {provenance(run.result.scenario, run.result.dataset)}"
    )
