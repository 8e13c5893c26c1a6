"""What building does, and what each ready-made start rests on, in plain words."""

from collections.abc import Mapping

from layouts.view import View
from layouts.words.wording import rounded
from projection_engine.housing import starts as starts

NET_CHANGE = (
    "Pupils are in K to 12. The Schools page rounds each grade, so its figure can differ by a few. "
    "Pupils in new homes are not a district’s net change. Across 231 districts in 2010–20, MAPC "
    "found no significant link between housing growth and the change in enrollment."
)
RANGES = "The ranges in parentheses are rough 80% ranges, not tested on past projects."
ZONING = "Zoning is not construction: the share that is built is your assumption."
TOTAL = (
    "A total sets all the homes that its places add, so other homes there count toward it, and a "
    "total below the projection takes people away."
)
WITHIN = "Moves from one part of this area to another cancel out."
_NOUNS = {
    "residents": ("resident", "residents"),
    "households": ("household", "households"),
    "school_age": ("school-age child", "school-age children"),
    "pupils": ("public school pupil", "public school pupils"),
}


def _more(count: int, span: tuple[int, int] | None, one: str, many: str) -> str:
    """Return a phrase such as "40 more residents (30 to 50)"."""
    text = f"{rounded(count)} {'more' if count > 0 else 'fewer'} {one if abs(count) == 1 else many}"
    if not count:
        text = f"no more {many}"
    if not span or span[0] == span[1]:
        return text
    if count < 0:
        span = (-span[1], -span[0])
    low, high = ("−" * (end < 0) + rounded(end) for end in span)
    return f"{text} ({low} to {high})"


def built(
    where: str, year: int, added: Mapping[str, int], ranges: Mapping[str, tuple[int, int]]
) -> str:
    """Say how many residents, households and children building adds to a place."""
    if not any(added[name] for name in _NOUNS):
        return f"This makes no difference to {where} in {year}."
    *first, last = (_more(added[name], ranges.get(name), *_NOUNS[name]) for name in _NOUNS)
    counts = f"{', '.join(first)} and {last}"
    return f"In {year} this gives {where} about {counts} than it would otherwise have."


def about_permits(view: View) -> str:
    """Describe the start that keeps the place's pace of permits."""
    pace = starts.permitted_a_year(view.dataset, view.place)
    years = view.dataset.tables["permits"].years.replace("-", " to ")
    homes = f"{pace:,.0f}" if pace >= 10 else f"{pace:.1f}"
    return (
        f"{view.place.name} permitted about {homes} homes a year from {years}. This plan adds "
        "that many a year in all, and people follow, up or down. Lower it for second homes and "
        "teardowns; some towns also report too few permits."
    )


def about_pipeline(view: View) -> str:
    """Describe the starts that build the place's known projects."""
    committed, every = (
        starts.homes_in_pipeline(view.dataset, view.place, committed_only=only)
        for only in (True, False)
    )
    if not every:
        return f"The list has no project still to come in {view.place.name}. It may miss some."
    return (
        f"The list of {view.dataset.tables['pipeline'].years} has {every:,} homes still to come, "
        f"{f'{committed:,}' if committed else 'none'} of them committed. It misses some projects."
    )


def about_zoning(view: View) -> str:
    """Describe the start that builds on the zoning that the law requires."""
    if not (capacity := starts.zoning_capacity(view.dataset, view.place)):
        return f"The Act requires no zoning in {view.place.name}."
    return (
        f"The Act requires zoning for {capacity:,} multi-family homes here. Zoning is not "
        "construction: the figure includes homes already there, and nobody has to build."
    )
