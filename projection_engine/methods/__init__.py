"""The projection methods. `parts` holds what they share."""

from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec

from projection_engine.methods.method import Method

_MODULES = (
    "recommended",
    "umdi_2013",
    "umdi_2015",
    "umdi_2022",
    "mapc_2014",
    "boston_gross",
    "hamilton_perry",
)
_FOUND = [
    getattr(import_module(f"{__name__}.{m}"), m.upper())
    for m in _MODULES
    if find_spec(f"{__name__}.{m}")
]

METHODS: Mapping[str, Method] = {method.name: method for method in _FOUND}
