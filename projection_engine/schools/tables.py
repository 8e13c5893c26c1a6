"""The `enrollment` and `enrollment_ranges` tables."""

from collections.abc import Mapping, Sequence

import numpy as np

from projection_engine.arrays import Floats, Ints
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN, Place
from projection_engine.dataset.tables.schools import GRADES, HORIZONS, SIZES, SPANS
from projection_engine.demography.rounding import whole
from projection_engine.errors import InputError
from projection_engine.population.long_form import Axis, LongTable, Request
from projection_engine.population.projection import Projection
from projection_engine.population.tables import Table
from projection_engine.schools.enrollment import Enrollment, enrollment_of

LEFT_OUT = "Charter, vocational and virtual districts are left out."


def enrollment(result: Projection, request: Request) -> LongTable:
    """Return pupils by fall and grade."""
    request.refuse_ages("enrollment")
    places, falls, pupils = _by_place(enrollment_of(result), request)
    axes: list[Axis] = [{"year": falls}, {"grade": GRADES}]
    return LongTable(
        places, axes, {"students": pupils[:, _positions(enrollment_of(result), falls)]}
    )


def enrollment_ranges(result: Projection, request: Request) -> LongTable:
    """Return pupils by fall and grade span, with their 80% range."""
    request.refuse_ages("enrollment_ranges")
    schools = enrollment_of(result)
    places, falls, pupils = _by_place(schools, request)
    by_span = np.stack([pupils[..., grades].sum(axis=-1) for grades in SPANS.values()], axis=-1)
    counted = np.array([schools.latest_count[members(schools, place)].min() for place in places])
    ahead = np.maximum(np.array(falls) - counted[:, None], 0)
    students = by_span[:, _positions(schools, falls)]
    errors = [
        log_error(result.dataset, span, by_span[:, 0, span], ahead) for span in range(len(SPANS))
    ]
    spread = np.exp(np.stack(errors, axis=-1))
    values = {
        "low_80": whole(students / spread),
        "students": students,
        "high_80": whole(students * spread),
    }
    return LongTable(places, [{"year": falls}, {"grades": tuple(SPANS)}], values)


def log_error(dataset: Dataset, span: int, pupils: Ints, ahead: Ints) -> Floats:
    """Return the 80% log error by (place, fall), for spans of so many pupils, so many years on."""
    by_horizon = dataset.grid("enrollment_errors")["error"][:, span]
    sizes = np.log(np.maximum(pupils, 1))
    at_size = np.stack([np.interp(sizes, np.log(SIZES), errors) for errors in by_horizon], axis=1)
    # Past the longest tested horizon, the error grows in proportion to time.
    beyond = np.maximum(ahead / HORIZONS[-1], 1)
    rows = zip(ahead, at_size, strict=True)
    return beyond * np.array([np.interp(years, (0, *HORIZONS), (0, *own)) for years, own in rows])


def districts_of(schools: Enrollment, place: Place) -> list[Place]:
    """Return the districts that teach any of a place's children, the youngest grades' first."""
    if place in schools.districts:
        return [place]
    positions = schools.districts.of_town[place.towns].T.ravel().tolist()
    return [schools.districts.all[at] for at in dict.fromkeys(positions) if at >= 0]


def members(schools: Enrollment, place: Place) -> Ints:
    """Return the positions of the districts that make up a place: those wholly inside it."""
    if place in schools.districts:
        return np.array([schools.position(place)])
    own = schools.districts.members
    return np.flatnonzero(own[:, place.towns].sum(axis=1) == own.sum(axis=1))


def note(result: Projection, places: Sequence[Place]) -> str:
    """Return the note on which falls are counted, and on what the tables include."""
    latest = set(enrollment_of(result).latest_count.tolist())
    counted = f"Fall {min(latest)} is counted"
    if len(latest) > 1:
        counted += f", and so are the imported falls to {max(latest)}"
    summed = "A larger place is the sum of the districts that lie wholly inside it. "
    spans = "A span of grades holds those that the district teaches. "
    is_summed = any(p.level != TOWN and p not in result.places.districts for p in places)
    return f"{counted}; later falls are projected. {summed * is_summed}{spans}{LEFT_OUT}"


def _by_place(schools: Enrollment, request: Request) -> tuple[list[Place], Sequence[int], Ints]:
    """Return the rows' places and falls, and pupils by (place, every fall, grade).

    A town's pupils are not known apart from its districts', so a town is replaced by them.
    """
    falls = request.years or schools.falls
    if outside := [year for year in falls if year not in schools.falls]:
        raise InputError(
            f"Enrollment runs from fall {schools.falls[0]} to {schools.falls[-1]}, "
            f"and has no {outside[0]}."
        )
    found = (districts_of(schools, p) if p.level == TOWN else [p] for p in request.places)
    places = [p for p in dict.fromkeys(p for own in found for p in own) if len(members(schools, p))]
    if not places:
        raise InputError(
            f"{request.places[0].name} has no school district of its own. Name the district that "
            "takes its pupils."
        )
    pupils = np.stack([schools.pupils[:, members(schools, place)].sum(axis=1) for place in places])
    return places, list(falls), pupils


def _positions(schools: Enrollment, falls: Sequence[int]) -> list[int]:
    return [fall - schools.falls[0] for fall in falls]


def _enrollment_note(result: Projection, request: Request) -> str:
    return note(result, request.places)


TABLES: Mapping[str, Table] = {
    "enrollment": Table(enrollment, _enrollment_note, "falls"),
    "enrollment_ranges": Table(enrollment_ranges, _enrollment_note, "falls"),
}
