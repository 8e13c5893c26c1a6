"""The place search: its box, and how typed text finds places."""

import difflib
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import dcc, html

from layouts import links, stored_areas
from layouts.view import View
from projection_engine.dataset.places import TOWN, Place, Places
from projection_engine.dataset.spelling import slugify, spelling, without_kind

BOX, RESULTS = "place-search", "place-results"
_MAX_RESULTS = 8
_MAX_TYPED = 120


def place_labels(places: Places) -> dict[str, str]:
    """Return each place's name by id. A name that two places share says which is meant."""
    uses = Counter(place.name for place in places.all)
    labels = {
        place.id: place.name
        if uses[place.name] == 1
        else f"{place.name}: {places.levels[place.level].label}"
        for place in places.all
    }
    policies = {p.id: f"{p.name} (all {len(p.towns)})" for p in places.policies}
    return policies | labels | {d.id: f"{d.name} school district" for d in places.districts.all}


def matching_places(places: Places, typed: str, *, districts: bool = False) -> list[Place]:
    """Return the best matches: exact names, then those that start with the text, then others.

    Text after a comma, such as a state, counts only if the whole is a place's name. With
    `districts`, school districts match too. One named after a town is reached through the town,
    unless the text asks for the district itself.
    """
    typed = typed[:_MAX_TYPED]
    name = typed.partition(",")[0]
    if not slugify(name):
        return []
    exact = places.named(typed) or places.named(name) or places.named(name.rpartition(" MA")[0])
    keys = {slugify(name), spelling(name), without_kind(spelling(name))}
    searched = (*places.all, *places.policies)
    names = {place: [slugify(n) for n in (place.name, *place.aliases)] for place in searched}
    if districts:
        names |= {d: [d.slug] for d in places.districts.all if not places.named(d.name)}
        if not exact and (district := places.districts.named(name)):
            exact, names[district] = [district], [district.slug]

    def rank(place: Place) -> int:
        tests = (
            place in exact,
            any(own.startswith(key) for own in names[place] for key in keys),
            any(f"-{key}" in own for own in names[place] for key in keys),
            any(key in own for own in names[place] for key in keys),
        )
        return tests.index(True) if any(tests) else -1

    ranks = {place: found for place in names if (found := rank(place)) >= 0}
    if not ranks:
        by_name = {own[0]: place for place, own in names.items()}
        return [
            by_name[near] for near in difflib.get_close_matches(slugify(name), by_name, 3, 0.75)
        ]
    return sorted(ranks, key=lambda p: (ranks[p], p.level != TOWN, p.name))[:_MAX_RESULTS]


def box() -> html.Div:
    """Return the header's search box and its list of matches."""
    typed = dcc.Input(id=BOX, type="text", placeholder="Find a place", autoComplete="off", value="")
    label = html.Label([html.Span("Find a place", className="visually-hidden"), typed])
    results = html.Div(id=RESULTS, className="search-results", role="status")
    return html.Div([label, results], className="search", role="search")


def with_place(view: View, place: Place) -> View:
    """Return the view with this place chosen. A stored area joins the link."""
    return replace(stored_areas.including(view, place), place=place)


def results(
    view: View, typed: str, areas: object = None, choose: Callable[[View, Place], View] = with_place
) -> list[Any]:
    """Return a link to each match. The first is marked, since Enter opens it.

    `areas` is the browser's store of own areas, and `choose` gives the view that a link leads to.
    """
    places = stored_areas.all_places(view, areas)
    labels = place_labels(places)
    found = matching_places(places, typed, districts=choose is with_place)
    return [
        dcc.Link(
            [labels[place.id], html.Kbd("Enter")] if at == 0 else labels[place.id],
            href=links.query(choose(view, place)),
            className="first" if at == 0 else "",
        )
        for at, place in enumerate(found)
    ] or [html.P("No place has that name.")]
