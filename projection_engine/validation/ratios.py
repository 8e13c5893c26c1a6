from projection_engine.validation.comparison import Comparison
from projection_engine.validation.launches import Launches


def checks(launches: Launches) -> list[Comparison]:
    return []
