"""The `new_homes` lever with a `value` or a `total`: homes are built, and people follow."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from projection_engine.arrays import EPSILON, Floats, Ints, ratio
from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Period
from projection_engine.demography.step import Rates
from projection_engine.errors import InputError
from projection_engine.housing.caps import CappedTimeline
from projection_engine.housing.model import HouseholdModel
from projection_engine.housing.need import vacancy_in
from projection_engine.housing.new_homes import Built, mix_of_kinds, newness, one_home_of_each_kind
from projection_engine.methods.parts.group_quarters import held_ages
from projection_engine.scenarios.change import DEFAULT_HOMES, Change
from projection_engine.scenarios.levers import NEW_HOMES_SHARES
from projection_engine.scenarios.rerun import ModelRun, finished_run, with_changed_rates
from projection_engine.scenarios.scenario import Scenario, in_change
from projection_engine.scenarios.scope import Scope
from projection_engine.scenarios.timing import Timeline

# The largest share of a town's people, of one age and sex, that building elsewhere can draw away.
# Beyond it, the homes that they left would fill again.
_MAX_DRAWN_AWAY = 0.03
_MAX_REMOVED = 0.95  # of a town's people in households, in one cell
_MAX_YEARS_KEPT = 8
_WEIGHED_BY = {
    "permits": ("permits", ("units",), "building permits"),
    "zoning": ("zoning", ("capacity",), "MBTA Communities zoning capacity"),
    "pipeline": ("pipeline", ("committed", "proposed"), "projects in the pipeline"),
    "committed": ("pipeline", ("committed",), "committed projects in the pipeline"),
}


def rerun(dataset: Dataset, baseline: ModelRun, scenario: Scenario) -> ModelRun:
    """Change the rates, then cap and build homes, and add known residents last."""
    model = HouseholdModel(dataset, dataset.places.with_areas(scenario.areas), scenario.housing)
    timeline = with_changed_rates(dataset, baseline, scenario)
    if any(change.cap is not None for change in scenario.changes):
        timeline = CappedTimeline(timeline, model)
        timeline.run()
    if any(change.builds for change in scenario.changes):
        timeline = BuildingTimeline(timeline, model)
        timeline.run()
    if "headship" not in dataset.grids:
        return finished_run(timeline)
    return finished_run(timeline, model.group_quarters)


def built_in(run: ModelRun, year: int) -> Built | None:
    """Return a year's new homes, if any. Known residents may have taken their people away."""
    if not isinstance(run.timeline, BuildingTimeline):
        return None
    built, room = run.timeline.built(year), run.room_in_homes(year)
    return built if room is None else built.limited_to(room)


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


def weights_of(change: Change, dataset: Dataset) -> Floats | None:
    """Return what a change's `spread` shares homes by, or None if that is households."""
    if change.spread not in _WEIGHED_BY:
        return None
    table, columns, _ = _WEIGHED_BY[change.spread]
    by_town = np.sum([dataset.grid(table)[column] for column in columns], axis=0)
    return np.asarray(by_town.reshape(len(by_town), -1).sum(axis=1))


def _share(change: Change, name: str) -> float:
    """Return one of a change's shares, or its default if the change does not give it."""
    given: float | None = getattr(change, name)
    return NEW_HOMES_SHARES[name].default if given is None else given


@dataclass(frozen=True, eq=False)
class _Project:
    """One change that builds homes. `progress` and `newness` are by year from the launch."""

    change: Change
    towns: NDArray[np.bool_]
    shares: Floats  # of the homes, by town
    kinds: Floats
    progress: Floats  # the share of the homes that stand
    newness: Floats

    @cached_property
    def span(self) -> tuple[int, int]:
        """Return the positions of the last year with none of the homes, and the first with all."""
        return int(np.argmax(self.progress > 0)) - 1, int(np.argmax(self.progress >= 1))

    def kinds_in(self, at: int) -> Floats:
        """Return a year's shares of homes by kind, ordered as in `one_home_of_each_kind`."""
        return np.outer([self.newness[at], 1 - self.newness[at]], self.kinds).ravel()


class BuildingTimeline(Timeline):
    """Another timeline, with the people whom homes add to their towns and take from others.

    The difference in a year follows from the homes that stand in it. Earlier occupants have aged,
    had children and left at their town's rates, so movers in and out make up the rest.
    """

    def __init__(self, source: Timeline, model: HouseholdModel) -> None:
        super().__init__(source.dataset, source.baseline, source.base_rates, source.scoped)
        self.source, self.model = source, model
        self._one_home = one_home_of_each_kind(model)
        self._launch_households = model.households(self.dataset.launch, self.dataset.launch_year)
        self._projects: list[_Project] = []
        self._built: dict[int, Built] = {}
        self._drawn_before: dict[int, Floats] = {}
        self._homes_by_town: dict[int, Floats] = {}
        for index, (change, scope) in enumerate(source.scoped):
            if change.builds:
                with in_change(index):
                    self._projects.append(self._project(change, scope))

    def rates_until(self, year: int) -> Rates:
        return self.source.rates_until(year)

    def built(self, year: int) -> Built:
        """Return the homes of a known kind that stand in a year, with their residents."""
        if (built := self._built.get(year)) is None:
            if len(self._built) >= _MAX_YEARS_KEPT:
                self._built.clear()
            at = year - self.dataset.launch_year
            by_kind = np.zeros((len(self.dataset.launch), len(self._one_home.homes)))
            for project in self._started(at):
                homes = self._homes_added(project, at)[0][project.towns]
                by_kind[project.towns] += np.outer(homes, project.kinds_in(at))
            built = self._built[year] = self._one_home.times(by_kind)
        return built

    def known_ages(self, year: int, room: Floats | None) -> Floats:
        """Return the children in new homes by (town, sex, single year of age)."""
        built = self.built(year) if room is None else self.built(year).limited_to(room)
        children = built.children(self.dataset.ages)
        known = np.zeros((*self.dataset.launch.shape[:-1], self.dataset.ages.open_age + 1))
        known[..., : children.shape[-1]] = children[:, None, :] / known.shape[1]
        return known

    def people(self, year: int) -> Floats:
        """Return a year's people by (town, sex, age), with the effect of the new homes."""
        if year not in self._people:
            self._people[year] = self._with_projects(year)
        return self._people[year]

    def until(self, year: int) -> Period:
        """Return the period up to a year, with the moves that fill the new homes."""
        if not self._started(year - self.dataset.launch_year):
            return self.source.until(year)
        return _ending_with(super().until(year), self.people(year))

    def _project(self, change: Change, scope: Scope) -> _Project:
        """Turn a change into a project, refusing one that conflicts with a cap or another total."""
        towns, progress = scope.towns > 0, scope.effect / scope.effect[-1]
        shares = self._shares(change, towns)
        if change.total is None:
            towns = shares > 0
        if any(other.cap is not None and own.towns @ towns for other, own in self.scoped):
            raise InputError("A town cannot have both new homes and a cap. Keep one of the two.")
        kinds, age = kinds_of(change, self.dataset), newness(np.diff(progress, prepend=0))
        project = _Project(change, towns, shares, kinds.ravel(), progress, age)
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
        """Return each town's share of a change's homes."""
        weights = weights_of(change, self.dataset)
        if weights is not None and not weights @ towns and (change.value or change.total):
            words = _WEIGHED_BY[str(change.spread)][-1]
            raise InputError(f'These places have no {words}. Choose another "spread".')
        if weights is None or not weights @ towns:
            weights = self._launch_households.sum(axis=(1, 2, 3)) + EPSILON
        return weights * towns / (weights @ towns)

    def _started(self, at: int) -> list[_Project]:
        """Return the projects that have homes standing `at` years after the launch."""
        return [project for project in self._projects if project.progress[at]]

    def _homes_added(self, project: _Project, at: int) -> tuple[Floats, Floats]:
        """Return each town's homes beyond the projection: of the project's kind, and of none."""
        change = project.change
        homes = (change.value or change.total or 0) * project.progress[at] * project.shares
        if change.total is None:
            return homes, np.zeros_like(homes)
        beyond = self._beyond_projection(project, at)
        homes = np.clip(beyond, 0, homes) * change.names_a_kind
        return homes, beyond - homes

    def _with_projects(self, year: int) -> Floats:
        usual = self.source.people(year)
        if not self._started(year - self.dataset.launch_year):
            return usual
        return np.maximum(usual + self._moved(year)[0], (1 - _MAX_REMOVED) * usual)

    def _moved(self, year: int) -> tuple[Floats, Floats]:
        """Return the difference in each town's people, and the part drawn away to other towns."""
        at, usual = year - self.dataset.launch_year, self.source.people(year)
        held_since = self._held_since
        gained, drawn = np.zeros((2, *usual.shape))
        for project in self._started(at):
            homes, of_no_kind = self._homes_added(project, at)
            per_home = np.tensordot(project.kinds_in(at), self._one_home.people, 1)
            people = np.multiply.outer(homes, per_home)
            if of_no_kind.any():
                people += self._induced_residents(of_no_kind, project, year)
            gained += people
            movers = people * _share(project.change, "within_state_share")
            drawn += self._origins(movers, (held_since >= at) & ~project.towns, year)
        drawn = np.clip(drawn, -_MAX_DRAWN_AWAY * usual, _MAX_DRAWN_AWAY * usual)
        for since in np.unique(held_since[held_since < at]).tolist():
            if since not in self._drawn_before and self._started(since):
                self._drawn_before[since] = self._moved(self.dataset.launch_year + since)[1]
            if since in self._drawn_before:
                drawn[held_since == since] = self._drawn_before[since][held_since == since]
        return gained - drawn, drawn

    @cached_property
    def _held_since(self) -> Ints:
        """Return the position of the year after which each town has a total or a cap.

        From then on, building elsewhere moves no more of its people.
        """
        since = np.full(len(self.dataset.launch), len(self.scoped[0][1].effect))
        for change, scope in self.scoped:
            if change.cap is not None or (change.builds and change.total is not None):
                start = int(np.argmax(scope.effect > 0)) - 1
                since[scope.towns > 0] = np.minimum(since[scope.towns > 0], start)
        return since

    def _origins(self, movers: Floats, others: NDArray[np.bool_], year: int) -> Floats:
        """Share towns' movers among the `others` that already send movers to their counties."""
        counties, period = (
            self.dataset.places.counties,
            self.baseline.periods[self.dataset.period_of(year)],
        )
        senders = period.out_within_state * others[:, None, None]
        by_destination = np.einsum("osa,saod->dsa", counties.sum(senders), period.destinations)
        per_mover = ratio(counties.sum(movers), by_destination)
        return senders * counties.spread(np.einsum("saod,dsa->osa", period.destinations, per_mover))

    def _beyond_projection(self, project: _Project, at: int) -> Floats:
        """Return each town's homes that a total has added, less those it would have added."""
        start, end = project.span
        projected = (self._homes(min(at, end)) - self._homes(start)) * project.towns
        total = (project.change.total or 0) * project.progress[at]
        if project.change.spread in _WEIGHED_BY:
            return total * project.shares - projected
        return (total - projected.sum()) * project.shares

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
        """Return the homes that one household needs, allowing for vacancy, by (town, tenure)."""
        return 1 / (1 - vacancy_in(self.model, self._launch_households, [year])[0])

    def _induced_residents(self, homes: Floats, project: _Project, year: int) -> Floats:
        """Return the people whom each town gains with these homes, or loses if they are negative.

        The homes are of no stated kind, so their people are like the town's own, and younger by as
        much as newer homes' are. They head households at the town's rates.
        """
        model, people = self.model, self.source.people(year)
        at_home = people - model.group_quarters(people, year)
        usual = kinds_of(DEFAULT_HOMES, self.dataset).ravel()
        newer, any_year = usual @ self._one_home.people.sum(axis=1).reshape(2, len(usual), -1)
        tilt = 1 + project.newness[year - self.dataset.launch_year] * (newer / any_year - 1)

        # Dormitories keep their number, and at other ages group quarters keep their share.
        in_households = np.where(held_ages(self.dataset), 1, ratio(at_home, people, 1.0))
        per_person = np.einsum("tnaf,tn->ta", model.headship(year), self._homes_per_household(year))
        per_person = per_person[:, None, :] * in_households
        residents = (at_home + 1e-9) * tilt
        residents *= ratio(homes, np.einsum("tsa,tsa->t", residents, per_person))[:, None, None]
        return np.maximum(residents, -_MAX_REMOVED * at_home)


def _ending_with(period: Period, people: Floats) -> Period:
    """Return a period with the moves that bring it to these people.

    One town's gain and another's loss are a move within the state, and the rest are interstate.
    """
    gained, lost = np.maximum(people - period.end, 0), np.maximum(period.end - people, 0)
    # A town loses people first by having fewer arrive, and then by having more leave.
    interstate = np.maximum(1 - ratio(gained.sum(axis=0), lost.sum(axis=0)), 0)
    fewer_from_states = np.minimum(lost * interstate, period.in_other_states)
    fewer_from_towns = np.minimum(lost - fewer_from_states, period.in_within_state)
    leaving = lost - fewer_from_states - fewer_from_towns

    # Those who no longer go to one town go to a town that gains, or else leave the state.
    freed = fewer_from_towns.sum(axis=0)
    placed = np.minimum(freed, gained.sum(axis=0))
    from_towns = gained * ratio(placed, gained.sum(axis=0))
    unplaced = period.out_within_state * ratio(freed - placed, period.out_within_state.sum(axis=0))
    return replace(
        period,
        in_within_state=period.in_within_state + from_towns - fewer_from_towns,
        out_within_state=period.out_within_state - unplaced,
        in_other_states=period.in_other_states + (gained - from_towns) - fewer_from_states,
        out_other_states=period.out_other_states + leaving + unplaced,
        end=people,
    )
