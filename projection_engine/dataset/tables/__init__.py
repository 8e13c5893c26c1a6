"""The numeric tables that a dataset can hold."""

from collections.abc import Mapping

from projection_engine.dataset.schema import TableSpec
from projection_engine.dataset.tables import accuracy, core, housing, labor, methods, race, schools

TABLES: Mapping[str, TableSpec] = {
    name: spec
    for module in (core, methods, housing, race, schools, labor, accuracy)
    for name, spec in module.TABLES.items()
}
