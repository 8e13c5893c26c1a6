"""The list of every table that users can ask for. Each topic declares its own."""

from collections.abc import Mapping

from projection_engine.housing import tables as housing
from projection_engine.labor import tables as labor
from projection_engine.population import ranges
from projection_engine.population import tables as population
from projection_engine.population.long_form import Request
from projection_engine.population.projection import Projection
from projection_engine.population.tables import Table, usual_note
from projection_engine.race import tables as race
from projection_engine.results.notes import range_caution
from projection_engine.schools import tables as schools


def _ranges_note(result: Projection, request: Request) -> str:
    """Return the note on ranges, which draws on both the backtest and the housing model."""
    caution = range_caution(
        result.dataset, result.scenario.method, request.ages or (), request.places
    )
    return usual_note(result, request, caution)


TABLES: Mapping[str, Table] = {
    **population.TABLES,
    **housing.TABLES,
    **race.TABLES,
    "ranges": Table(ranges.table, _ranges_note),
    **schools.TABLES,
    **labor.TABLES,
}
