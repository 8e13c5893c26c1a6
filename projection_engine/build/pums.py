from projection_engine.build.base_decade import BaseDecade
from projection_engine.dataset.model import Grid, TableInfo


def tables(base: BaseDecade) -> list[tuple[Grid, TableInfo]]:
    return []
