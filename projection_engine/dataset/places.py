"""Towns, the areas made of them, and how a typed name finds one."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from projection_engine.arrays import Floats, Grouping, Ints
from projection_engine.dataset.spelling import slugify, spelling, without_kind
from projection_engine.errors import InputError, nearest, quoted, unknown

STATE, TOWN, COUNTY, AREA = "state", "town", "county", "area"
DISTRICT, POLICY = "district", "policy"
_DISTRICT_WORDS = re.compile(r"(-regional)?(-public)?(-schools?)?(-district)?$")


@dataclass(frozen=True)
class Level:
    """A kind of place, such as town or county, with its labels."""

    id: str
    label: str
    plural: str


@dataclass(frozen=True)
class LevelWords:
    """A dataset's words for its levels, in lower case: `towns` may be "parishes"."""

    town: str
    towns: str
    county: str
    counties: str
    state: str

    @property
    def nation(self) -> str:
        return "the US" if self.state == STATE else "the nation"

    @property
    def other_states(self) -> str:
        return "other states" if self.state == STATE else "outside"

    def fill(self, template: str) -> str:
        """Format a template with fields such as {towns}, or {Towns} to start a sentence."""
        words = {**asdict(self), "nation": self.nation, "other_states": self.other_states}
        capitalized = {name.capitalize(): word.capitalize() for name, word in words.items()}
        return template.format(**words, **capitalized)


@dataclass(frozen=True)
class Place:
    """A town or a set of towns. `aliases` are other names and codes that find it."""

    id: str
    name: str
    level: str
    towns: Ints = field(compare=False, repr=False)
    aliases: tuple[str, ...] = field(default=(), compare=False, repr=False)
    note: str = field(default="", compare=False, repr=False)  # a caution that all its towns share

    @property
    def slug(self) -> str:
        return self.id.rpartition(":")[2]

    def overlaps(self, other: "Place") -> bool:
        return bool(np.isin(self.towns, other.towns).any())


@dataclass(frozen=True, eq=False)
class Districts:
    """School districts. They overlap, since a town may have one for each span of grades."""

    all: tuple[Place, ...] = ()
    # (town, grade): the position of the district that teaches it, or -1.
    of_town: Ints = field(default_factory=lambda: np.empty((0, 0), dtype=np.int64))

    @cached_property
    def members(self) -> Floats:
        """A (district, town) matrix with 1 where the district serves the town."""
        members = np.zeros((len(self.all), len(self.of_town)))
        for row, district in zip(members, self.all, strict=True):
            row[district.towns] = 1
        return members

    def __contains__(self, place: Place) -> bool:
        """Return whether a place is one of these school districts.

        Its level does not tell, since a dataset may have a level of its own called "district".
        """
        return self._by_spelling.get(spelling(place.name)) is place

    def named(self, text: str) -> Place | None:
        """Return the district with this id, name or code."""
        key = spelling(text).removeprefix(f"{DISTRICT}-")
        return self._by_spelling.get(key) or self._by_spelling.get(_DISTRICT_WORDS.sub("", key))

    @cached_property
    def _by_spelling(self) -> dict[str, Place]:
        return {spelling(name): d for d in self.all for name in (d.name, *d.aliases)}


@dataclass(frozen=True, eq=False)
class Places:
    """A dataset's places. `all` holds the state, its towns, and the areas at every level."""

    levels: Mapping[str, Level]
    all: tuple[Place, ...]
    facts: Mapping[str, Sequence[str]] = field(default_factory=dict)  # towns.csv's other columns
    districts: Districts = field(default_factory=Districts)  # not in `all`
    # Sets of towns that a law names. They overlap, so they are not in `all` either.
    policies: tuple[Place, ...] = ()

    @property
    def state(self) -> Place:
        return self._by_id[STATE]

    @cached_property
    def counties(self) -> Grouping:
        """The grouping of towns into counties."""
        return self.grouping(COUNTY)

    def at_level(self, level: str) -> tuple[Place, ...]:
        """Return the places at a level, which may also be school districts or policies."""
        if level == DISTRICT and level not in self.levels and self.districts.all:
            return self.districts.all
        if level == POLICY and level not in self.levels and self.policies:
            return self.policies
        if level not in self.levels:
            raise unknown("level", level, self.levels)
        return self._by_level[level]

    def grouping(self, level: str) -> Grouping:
        """Return the grouping of towns at a level. Refuse a level that leaves a town out."""
        parents = self.at_level(level)
        parent_of = np.full(len(self.state.towns), -1)
        for index, parent in enumerate(parents):
            parent_of[parent.towns] = index
        if (parent_of < 0).any():
            stray = self.at_level(TOWN)[int(parent_of.argmin())]
            raise InputError(f"{stray.name} belongs to no {level}.")
        return Grouping(parent_of, len(parents))

    def parents(self, level: str) -> list[Place | None]:
        """Return each town's place at a level, or None for a town that has none."""
        of_town = {town: place for place in self.at_level(level) for town in place.towns.tolist()}
        return [of_town.get(town) for town in range(len(self.state.towns))]

    def is_whole_counties(self, place: Place) -> bool:
        """Return whether a place is made up of whole counties."""
        county_of = self.counties.parent_of
        return bool(np.isin(county_of, county_of[place.towns]).sum() == len(place.towns))

    def with_areas(self, areas: Mapping[str, Sequence[str]]) -> "Places":
        """Return these places plus a scenario's own areas, each given as a list of places."""
        frozen = tuple((name, tuple(members)) for name, members in areas.items())
        return _with_areas(self, frozen) if frozen else self

    def level_called(self, text: str) -> str:
        """Return the id of the level that a user names by its label or id.

        A label comes first: where the smallest places are counties, "county" means them.
        """
        if text == TOWN:  # always the smallest places
            return text
        labeled = (v.id for v in self.levels.values() if slugify(v.label) == slugify(str(text)))
        return max(labeled, key=lambda level: level == text, default=text)

    @cached_property
    def words(self) -> LevelWords:
        """The words for the levels in a sentence. The label "City or town" gives just "town"."""

        def forms(level: str, plural: str) -> tuple[str, str]:
            label = self.levels[level].label.lower()
            if level in label.split():
                return level, plural
            return label.removeprefix("whole "), self.levels[level].plural.lower()

        state, _ = forms(STATE, "states")
        return LevelWords(*forms(TOWN, "towns"), *forms(COUNTY, "counties"), state)

    def town_word(self, count: int = 2) -> str:
        """Return the word for `count` of the smallest places, such as "towns" or "parish"."""
        return self.words.town if count == 1 else self.words.towns

    def district(self, text: str) -> Place:
        """Return the school district with this id, name or code."""
        if found := self.districts.named(text):
            return found
        names = (district.name for district in self.districts.all)
        raise unknown("school district", text.rpartition(":")[2], names)

    def policy_named(self, text: str) -> Place | None:
        """Return the policy's set of towns with this id or name."""
        key = spelling(text).removeprefix(f"{POLICY}-")
        return next((p for p in self.policies if key in map(spelling, (p.slug, p.name))), None)

    def resolve(self, text: str | int) -> Place:
        """Return the place that an id, name, number or GEOID stands for.

        Towns and areas come first, then policies, and then school districts.
        """
        typed = str(text).strip()
        if not self._matches(typed):
            if policy := self.policy_named(typed):
                return policy
            has_prefix = self.districts.all and typed.casefold().startswith(f"{DISTRICT}:")
            if has_prefix or self.districts.named(typed):
                return self.district(typed)
        return self.resolve_town_or_area(typed)

    def resolve_town_or_area(self, text: str) -> Place:
        """Return a place from `all`, as `resolve` does, but never a policy or school district."""
        typed = text.strip()
        found = self._matches(typed)
        if not found:
            raise self._not_found(typed)
        if any(not np.array_equal(place.towns, found[0].towns) for place in found):
            choices = " or ".join(place.id for place in found)
            raise InputError(f"{quoted(typed)} could mean {choices}. Use one of those.")
        return found[0]

    def _matches(self, typed: str) -> list[Place]:
        """Return the places in `all` that an id, a name or LEVEL:name may stand for."""
        if typed in self._by_id:
            return [self._by_id[typed]]
        level, name = self._level_and_name(typed)
        found = [place for place in self.named(name) if level in (None, place.level)]
        # Where a town shares a county's name, the county is "X County".
        return [place for place in found if place.level == TOWN] or found

    def _level_and_name(self, typed: str) -> tuple[str | None, str]:
        """Split LEVEL:name. The level is None for a name alone, which may itself hold a colon."""
        prefix, colon, name = typed.rpartition(":")
        level = prefix.strip().casefold()
        is_prefixed = colon and (level in (*self.levels, AREA) or not self.named(typed))
        return (level, name) if is_prefixed else (None, typed)

    def _not_found(self, typed: str) -> InputError:
        """Return the error for a place that does not exist, with the nearest name as a hint."""
        level, name = self._level_and_name(typed)
        if level == AREA and AREA not in self.levels:
            return InputError(f'No place {quoted(typed)}: this scenario has no "areas".')
        by_name: dict[str, Place] = {}
        for place in (*self.all, *self.policies) if level is None else self.at_level(level):
            by_name.setdefault(place.name, place)
            by_name.setdefault(place.slug, place)
        match = nearest(name, by_name)
        hint = (
            f"Did you mean {by_name[match].name} ({by_name[match].id})?"
            if match
            else "Give a name, a number, a GEOID, or an id of the form LEVEL:name."
        )
        return InputError(f"No place {quoted(typed)}. {hint}")

    def named(self, name: str) -> list[Place]:
        """Return every place in `all` with this name or code, in any of its usual spellings."""
        if found := self._by_spelling.get(spelling(name)):
            return found
        # The Census form: "Acton town, Middlesex County, Massachusetts".
        first, *around = re.sub(r"(?i),(?= *(town|city) of *(,|$))", " ", name).split(",")
        key = spelling(first)
        found = self._by_spelling.get(key) or self._by_spelling.get(without_kind(key), [])
        # Where the smallest places are counties, a list may name them with or without the word.
        word = f"-{spelling(self.levels[TOWN].label)}"
        found = found or [
            p for p in self._by_spelling.get(key.removesuffix(word), []) if p.level == TOWN
        ]
        for part in around:
            outer = self._by_spelling.get(spelling(part), [])
            found = [p for p in found if any(np.isin(p.towns, o.towns).all() for o in outer)]
        return found

    @cached_property
    def _by_id(self) -> dict[str, Place]:
        return {place.id: place for place in self.all}

    @cached_property
    def _by_level(self) -> dict[str, tuple[Place, ...]]:
        return {level: tuple(p for p in self.all if p.level == level) for level in self.levels}

    @cached_property
    def _by_spelling(self) -> dict[str, list[Place]]:
        index = defaultdict(list)
        for place in self.all:
            for key in {spelling(name) for name in (place.slug, place.name, *place.aliases)}:
                index[key].append(place)
        return dict(index)


@lru_cache(maxsize=32)
def _with_areas(places: Places, areas: tuple[tuple[str, tuple[str, ...]], ...]) -> Places:
    own = []
    for name, members in areas:
        try:
            towns = np.unique(np.concatenate([places.resolve(member).towns for member in members]))
        except InputError as error:
            raise InputError(f"The area {quoted(name)}: {error}") from error
        notes = {places.at_level(TOWN)[town].note for town in towns}
        note = notes.pop() if len(notes) == 1 else ""
        own.append(Place(area_id(name), name, AREA, towns, note=note))
    levels = {**places.levels, AREA: Level(AREA, "Your area", "Your areas")}
    return Places(levels, (*places.all, *own), districts=places.districts, policies=places.policies)


def area_id(name: str) -> str:
    """Return the id of a scenario's own area."""
    return f"{AREA}:{slugify(name)}"
