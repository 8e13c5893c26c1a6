"""A scenario's own areas, as a user writes them."""

from collections.abc import Mapping

from projection_engine.dataset.spelling import slugify
from projection_engine.errors import InputError, quoted
from projection_engine.scenarios.change import place_list
from projection_engine.scenarios.limits import MOST_AREAS, checked_name


def checked_areas(given: object) -> dict[str, tuple[str, ...]]:
    if not isinstance(given, Mapping):
        raise InputError('"areas" must map names to lists of towns: {"My district": ["Lee"]}.')
    if len(given) > MOST_AREAS:
        raise InputError(f"A scenario may have {MOST_AREAS} areas, and this has {len(given):,}.")
    by_slug: dict[str, str] = {}
    for name in given:
        slug = slugify(checked_name("An area's name", name))
        if not slug:
            raise InputError(f"The area {quoted(name)} needs a letter or a digit in its name.")
        if by_slug.setdefault(slug, name) != name:
            raise InputError(
                f"The areas {quoted(by_slug[slug])} and {quoted(name)} would both be area:{slug}. "
                "Rename one."
            )
    return {name: place_list(f"The area {quoted(name)}", towns) for name, towns in given.items()}
