from collections.abc import Mapping

from projection_engine.dataset.schema import TableSpec

TABLES: Mapping[str, TableSpec] = {}
