"""The projection methods. `parts` holds what they share."""

from collections.abc import Mapping

from projection_engine.dataset.default_rates import MOVES, uses_default_rates
from projection_engine.dataset.model import Dataset
from projection_engine.methods.boston_gross import BOSTON_GROSS
from projection_engine.methods.hamilton_perry import HAMILTON_PERRY
from projection_engine.methods.mapc_2014 import MAPC_2014
from projection_engine.methods.method import Method
from projection_engine.methods.recommended import RECOMMENDED
from projection_engine.methods.umdi_2013 import UMDI_2013
from projection_engine.methods.umdi_2015 import UMDI_2015
from projection_engine.methods.umdi_2022 import UMDI_2022

METHODS: Mapping[str, Method] = {
    method.name: method
    for method in (
        RECOMMENDED,
        UMDI_2013,
        UMDI_2015,
        UMDI_2022,
        MAPC_2014,
        BOSTON_GROSS,
        HAMILTON_PERRY,
    )
}


def default_method(dataset: Dataset) -> Method:
    """Return the recommended method, or Hamilton-Perry if the dataset lacks its own vital rates."""
    return HAMILTON_PERRY if uses_default_rates(dataset, *RECOMMENDED.needs) else RECOMMENDED


def offered(dataset: Dataset) -> Mapping[str, Method]:
    """Return the methods that suit a dataset.

    The published methods rest on their own regions and surveys, which another place lacks.
    """
    if uses_default_rates(dataset, *MOVES, "nation_totals"):
        return {method.name: method for method in (RECOMMENDED, HAMILTON_PERRY)}
    return METHODS
