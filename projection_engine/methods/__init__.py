"""The projection methods. `parts` holds what they share."""

from collections.abc import Mapping

from projection_engine.methods.method import Method
from projection_engine.methods.recommended import RECOMMENDED

METHODS: Mapping[str, Method] = {method.name: method for method in (RECOMMENDED,)}
