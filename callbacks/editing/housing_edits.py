"""How the Housing page's controls edit the span of the need, and the target."""

from dataclasses import replace

from layouts import links
from layouts.view import View
from projection_engine import InputError
from projection_engine.dataset.places import AREA
from projection_engine.housing.target import TARGET, span_of


def span_year(view: View, name: str) -> str:
    return str(view.need_span.start if name == "from" else view.need_span.end)


def with_span_year(view: View, name: str, text: str) -> View:
    """Move one end of the span. The other end moves too if it would be on the wrong side."""
    chosen = links.with_parameter(view, "year", text)
    dataset, year, (start, end) = view.dataset, chosen.year, view.need_span
    if name == "from":
        return replace(view, span=span_of(dataset, year, end if year < end else None))
    # The rest of the site follows the span's last year.
    return replace(
        chosen, span=span_of(dataset, start if start < year else dataset.launch_year, year)
    )


def with_year(view: View, _: str, text: str) -> View:
    """Choose the year of the map and the breakdowns, and leave the span as it is."""
    return links.with_parameter(replace(view, span=view.need_span), "year", text)


def with_target(view: View, homes: int | None) -> View:
    """Set a target for the chosen place and span, or with None remove it."""
    housing: dict[str, object] = dict(view.scenario.housing_options)
    if homes is not None:
        if view.place.level == AREA:
            raise InputError("A target cannot be for your own area. Choose another place.")
        start, end = view.need_span
        housing[TARGET] = {"homes": homes, "place": view.place.id, "from": start, "to": end}
    return replace(view, scenario=view.scenario.but(housing=housing))
