"""The `new_homes` lever with a `value` or a `total`: homes are built, and people follow."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import NOBODY, Floats, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Period
from projection_engine.errors import InputError
from projection_engine.housing.home_kinds import mix_of_kinds
from projection_engine.housing.model import HouseholdModel
from projection_engine.housing.need import vacancy_in
from projection_engine.housing.new_homes import Built, newness, one_home_of_each_kind
from projection_engine.methods.parts.group_quarters import held_ages
from projection_engine.scenarios.caps import CappedTimeline, stayers
from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import NEW_HOMES_SHARES
from projection_engine.scenarios.scenario import in_change
from projection_engine.scenarios.scope import Scope
from projection_engine.scenarios.timing import Timeline

_MAX_MOVES_ADDED = 0.25  # of those who already leave another town for the rest of the state
_MAX_REMOVED = 0.95  # of a town's people in households, in one cell
_MAX_YEARS_KEPT = 8
_WEIGHED_BY = {
    "permits": ("permits", ("units",), "building permits"),
    "zoning": ("zoning", ("capacity",), "MBTA Communities zoning capacity"),
    "pipeline": ("pipeline", ("committed", "proposed"), "projects in the pipeline"),
    "committed": ("pipeline", ("committed",), "committed projects in the pipeline"),
}


def kinds_of(change: Change, dataset: Dataset) -> Floats:
    """Return a change's shares of homes by (age restriction, structure, tenure, bedrooms)."""
    return mix_of_kinds(
        dataset,
        multifamily_share=_share(change, "multifamily_share"),
        structure=change.structure,
        tenure=change.tenure,
        bedrooms=dict(change.bedrooms or ()),
        age_restricted=bool(change.age_restricted),
    )


def _share(change: Change, name: str) -> float:
    given: float | None = getattr(change, name)
    return NEW_HOMES_SHARES[name].default if given is None else given


@dataclass(frozen=True, eq=False)
class _Project:
    """One change. `progress` and `newness` are by single year from the launch."""

    change: Change
    towns: NDArray[np.bool_]
    shares: Floats  # of the homes, by town
    kinds: Floats
    progress: Floats  # the share of the homes that stand
    newness: Floats

    @cached_property
    def span(self) -> tuple[int, int]:
        """The positions of the last year with none of the homes, and the first with all."""
        return int(np.argmax(self.progress > 0)) - 1, int(np.argmax(self.progress >= 1))

    def kinds_in(self, at: int) -> Floats:
        return np.outer([self.newness[at], 1 - self.newness[at]], self.kinds).ravel()


@dataclass(frozen=True, eq=False)
class _Difference:
    """What the projects make of one year, by town."""

    built: Built
    people: Floats  # those in `built`, and those whom a total adds or removes
    building: NDArray[np.bool_]
    within_state: Floats  # the share of the movers


class BuildingTimeline(CappedTimeline):
    """Another timeline, in which each building town has just the people whom its homes hold.

    Earlier occupants have aged, had children and left at their town's rates, so movers in and out
    make up the difference.
    """

    def __init__(self, source: Timeline, model: HouseholdModel) -> None:
        super().__init__(source, model)
        self._one_home = one_home_of_each_kind(model)
        self._launch_households = model.households(self.dataset.launch, self.dataset.launch_year)
        self._projects: list[_Project] = []
        self._differences: dict[int, _Difference] = {}
        self._homes_by_town: dict[int, Floats] = {}
        for index, (change, scope) in enumerate(source.scoped):
            if change.builds:
                with in_change(index):
                    self._projects.append(self._project(change, scope))

    def built(self, year: int) -> Built:
        """Return the homes of a known kind that stand in a year, with their residents."""
        return self._difference(year).built

    def until(self, year: int) -> Period:
        period, difference = super().until(year), self._difference(year)
        if not difference.building.any():
            return period
        wanted = self.source.people(year) + difference.people
        movers = (wanted - period.end) * difference.building[:, None, None]
        return _with_movers(period, movers, difference, self.dataset)

    def _project(self, change: Change, scope: Scope) -> _Project:
        towns, progress = scope.towns > 0, scope.effect / scope.effect[-1]
        if any(cap.towns @ towns for cap in self.caps):
            raise InputError("A town cannot have both new homes and a cap. Keep one of the two.")
        kinds, age = kinds_of(change, self.dataset), newness(np.diff(progress, prepend=0))
        project = _Project(change, towns, self._shares(change, towns), kinds.ravel(), progress, age)
        for other in self._projects:
            both = change.total is not None and other.change.total is not None
            (start, end), (other_start, other_end) = project.span, other.span
            if both and start < other_end and other_start < end and (towns & other.towns).any():
                raise InputError(
                    "A town cannot have two totals of homes in the same years. Leave it out of "
                    "one, or give them different years."
                )
        return project

    def _shares(self, change: Change, towns: NDArray[np.bool_]) -> Floats:
        weights = self._launch_households.sum(axis=(1, 2, 3)) + NOBODY
        if change.spread in _WEIGHED_BY:
            table, columns, words = _WEIGHED_BY[change.spread]
            by_town = np.sum([self.dataset.grid(table)[column] for column in columns], axis=0)
            by_town = by_town.reshape(len(towns), -1).sum(axis=1)
            if by_town @ towns:
                weights = by_town
            elif (change.value or change.total) and towns.sum() > 1:
                raise InputError(f'These places have no {words}. Choose another "spread".')
        return weights * towns / (weights @ towns)

    def _difference(self, year: int) -> _Difference:
        if (found := self._differences.get(year)) is None:
            if len(self._differences) >= _MAX_YEARS_KEPT:
                self._differences.clear()
            found = self._differences[year] = self._added(year)
        return found

    def _added(self, year: int) -> _Difference:
        at, count = year - self.dataset.launch_year, len(self.dataset.launch)
        by_kind = np.zeros((count, len(self._one_home.homes)))
        size, within = np.zeros((2, count))
        followers = np.zeros_like(self.dataset.launch)
        for project in (p for p in self._projects if p.progress[at]):
            change = project.change
            homes = (change.value or change.total or 0) * project.progress[at] * project.shares
            weight = homes
            if change.total is not None:
                beyond = self._beyond_projection(project, at)
                homes = np.clip(beyond, 0, homes) * change.names_a_kind
                followers += self._followers(beyond - homes, project, year)
                weight = (np.abs(beyond) + 1e-6) * project.towns
            by_kind[project.towns] += np.outer(homes[project.towns], project.kinds_in(at))
            size += weight
            within += weight * _share(change, "within_state_share")
        built = self._one_home.times(by_kind)
        followers = np.maximum(followers, -_MAX_REMOVED * self.source.people(year))
        return _Difference(built, built.people + followers, size > 0, ratio(within, size))

    def _beyond_projection(self, project: _Project, at: int) -> Floats:
        """Return each town's homes that a total has added, less those it would have added."""
        start, end = project.span
        anyway = (self._homes(min(at, end)) - self._homes(start)) * project.towns
        total = (project.change.total or 0) * project.progress[at]
        if project.change.spread in _WEIGHED_BY:
            return total * project.shares - anyway
        return (total - anyway.sum()) * project.shares

    def _homes(self, at: int) -> Floats:
        """Return each town's year-round homes before any total, with those that a `value` adds."""
        if at not in self._homes_by_town:
            year = self.dataset.launch_year + at
            households = self.model.households(self.source.people(year), year)
            homes = np.einsum("tnaf,tn->t", households, self._homes_per_household(year))
            for project in self._projects:
                homes += (project.change.value or 0) * project.progress[at] * project.shares
            self._homes_by_town[at] = homes
        return self._homes_by_town[at]

    def _homes_per_household(self, year: int) -> Floats:
        return 1 / (1 - vacancy_in(self.model, self._launch_households, [year])[0])

    def _followers(self, homes: Floats, project: _Project, year: int) -> Floats:
        """Return the people whom each town gains with these homes, or loses if they are negative.

        The homes are of no stated kind, so their people are like the town's own, and younger by as
        much as newer homes' are. They head households at the town's rates.
        """
        model, people = self.model, self.source.people(year)
        at_home = people - model.group_quarters(people, year)
        usual = kinds_of(Change("new_homes"), self.dataset).ravel()
        newer, any_year = usual @ self._one_home.people.sum(axis=1).reshape(2, len(usual), -1)
        tilt = 1 + project.newness[year - self.dataset.launch_year] * (newer / any_year - 1)

        # Dormitories keep their number, and at other ages group quarters keep their share.
        in_households = np.where(held_ages(self.dataset), 1, ratio(at_home, people, 1.0))
        per_person = np.einsum("tnaf,tn->ta", model.headship(year), self._homes_per_household(year))
        per_person = per_person[:, None, :] * in_households
        followers = (at_home + 1e-9) * tilt
        followers *= ratio(homes, np.einsum("tsa,tsa->t", followers, per_person))[:, None, None]
        return np.maximum(followers, -_MAX_REMOVED * at_home)


def _with_movers(
    period: Period, movers: Floats, difference: _Difference, dataset: Dataset
) -> Period:
    """Book the building towns' net movers, and take from or give to the other towns their share.

    Where the other towns cannot make up that share, other states do.
    """
    building = difference.building[:, None, None]
    senders = period.out_within_state * ~building
    counties = dataset.places.counties
    by_origin = counties.sum(senders)
    by_destination = np.einsum("osa,saod->dsa", by_origin, period.destinations)

    within = movers * difference.within_state[:, None, None]

    def shared_out(people: Floats) -> Floats:
        """Share people among the towns that already send movers to their county."""
        per_mover = ratio(counties.sum(people), by_destination)
        return senders * counties.spread(np.einsum("saod,dsa->osa", period.destinations, per_mover))

    asked, offered = np.maximum(within, 0), np.maximum(-within, 0)
    limit = _MAX_MOVES_ADDED * senders
    drawn = np.minimum(shared_out(asked), np.minimum(limit, stayers(period)))
    gained = np.minimum(shared_out(offered), limit)
    from_towns = asked * ratio(drawn.sum(axis=0), asked.sum(axis=0))
    to_towns = offered * ratio(gained.sum(axis=0), offered.sum(axis=0))

    # A town loses people first by having fewer arrive, and then by having more leave.
    to_states = np.maximum(-movers, 0) - to_towns
    fewer_from_towns = np.minimum(to_towns, period.in_within_state)
    fewer_from_states = np.minimum(to_states, period.in_other_states)
    from_states = np.maximum(movers - from_towns, 0)
    return replace(
        period,
        in_within_state=period.in_within_state + from_towns + gained - fewer_from_towns,
        out_within_state=period.out_within_state + drawn + to_towns - fewer_from_towns,
        in_other_states=period.in_other_states + from_states - fewer_from_states,
        out_other_states=period.out_other_states + to_states - fewer_from_states,
        end=np.maximum(period.end + movers - drawn + gained, 0),
    )
