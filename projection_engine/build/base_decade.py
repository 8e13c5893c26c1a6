"""Assemble the ten years before a launch, from which every rate is estimated."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from projection_engine.arrays import FEMALE, Floats, Grouping, ratio
from projection_engine.build import gross_migration, vital
from projection_engine.build.ages_2000 import town_ages_2000
from projection_engine.build.launch import closed_estimates, launch_population
from projection_engine.build.places import place_tables
from projection_engine.build.sources import census, towns, wonder
from projection_engine.build.sources.folder import AGES, Sources
from projection_engine.build.town_factors import fertility_factors
from projection_engine.dataset.model import Assumptions
from projection_engine.demography.cohorts import at_risk, mean_women, merge_oldest, sex_shares
from projection_engine.demography.life_table import survival_ratios
from projection_engine.demography.raking import fit_margins
from projection_engine.demography.residual import DecadeEvents, interpolated
from projection_engine.demography.town_step import TownMoves, estimate_moves, usual_leaving

ASSUMPTIONS = Assumptions(observed_extra_years=0.25)
_HORIZON = 30


@dataclass(frozen=True, eq=False)
class BaseDecade:
    """The populations, births, deaths and rates of the ten years before a launch."""

    sources: Sources
    launch_year: int
    launch: Floats  # (town, sex, age): estimated for 2020, counted for 2010
    earlier: Floats  # ten years before: counted for 2010, estimated for 2000
    county_cells: Floats  # (start, middle or end of the decade, county, sex, age)
    births: Floats  # (half of the decade, county, sex)
    deaths: Floats  # (half, county, sex, the newborn and then each age at the start)
    fertility: Floats  # (county, age): annual rates at the launch
    mortality: Floats  # (county, sex, age)

    @property
    def years(self) -> tuple[int, ...]:
        return tuple(range(self.launch_year, self.launch_year + _HORIZON + 1, AGES.width))

    @property
    def survivors(self) -> Floats:
        """Return the survivors by (half of the decade, county, sex, cohort)."""
        return merge_oldest(at_risk(self.county_cells[:-1], self.births) - self.deaths)

    @cached_property
    def events(self) -> DecadeEvents:
        """Return the decade's births and deaths, with each town's births at its recorded level."""
        sources, counties = self.sources, self.sources.counties
        years = [y for y in towns.birth_years(sources) if 0 < self.launch_year - y <= 10]
        women = mean_women(self.earlier, self.launch)
        factors = fertility_factors(sources, self.fertility, women, years)
        dying = ratio(self.deaths, at_risk(self.county_cells[:-1], self.births))
        rates = counties.spread(self.fertility) * factors[:, None]
        return DecadeEvents(counties, rates, self.births, self.deaths, dying)

    def town_moves(self) -> TownMoves:
        """Estimate the towns' departures and arrivals, at their counties' surveyed move rates."""
        counties = self.sources.counties
        people = interpolated(self.earlier, self.launch)
        net = self.events.residual(people)[1].mean(axis=0)
        rates = gross_migration.move_rates(self.sources, self.survivors.mean(axis=0))
        hazard = usual_leaving(
            rates, ASSUMPTIONS.change_town_share, ASSUMPTIONS.transition_factor, AGES.width
        )
        survivors, usual = people[1:].mean(axis=0) - net, counties.spread(-np.expm1(-hazard))
        return estimate_moves(survivors, net, usual, self.launch, counties, AGES.lower)

    @cached_property
    def places(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the rows of towns.csv and areas.csv."""
        return place_tables(self.sources)

    def slugs(self, level: str) -> list[str]:
        """Return the slugs of a level's areas, in the dataset's order."""
        _, areas = self.places
        return list(areas["slug"][areas["level"] == level])

    def grouping(self, level: str) -> Grouping:
        members, slugs = self.places[0][level], self.slugs(level)
        return Grouping(np.array([slugs.index(slug) for slug in members]), len(slugs))


@lru_cache(maxsize=4)
def base_decade(sources: Sources, launch_year: int) -> BaseDecade:
    """Return the base decade of a launch in 2020 or 2010."""
    counties, counted = sources.counties, census.town_ages_2010(sources)
    if launch_year == 2020:
        before = base_decade(sources, 2010)
        survival = survival_ratios(before.mortality, AGES.width)
        earlier, launch = counted, launch_population(sources, before.town_moves(), survival)
        estimates = (census.county_ages(sources, year) for year in (2015, 2020))
        middle = closed_estimates(*estimates, counted=counties.sum(launch))
        fertility, mortality = vital.fertility(sources, launch), vital.mortality(sources, launch)
    else:
        earlier, launch = town_ages_2000(sources), counted
        middle = census.county_ages(sources, 2005)
        fertility, mortality = _rates_from_later_shapes(sources, range(2007, 2010))

    cells = np.stack([counties.sum(earlier), middle, counties.sum(launch)])
    halves = (launch_year - 10, launch_year - 5)
    born, died = (
        np.stack([census.april_to_april(sources, term, year) for year in halves])
        for term in ("BIRTHS", "DEATHS")
    )
    births = born[..., None] * sex_shares(ASSUMPTIONS.boys_per_girl)
    deaths = at_risk(cells[:-1], births) * (1 - survival_ratios(mortality, AGES.width))
    deaths *= (died / deaths.sum(axis=(-2, -1)))[..., None, None]
    return BaseDecade(
        sources, launch_year, launch, earlier, cells, births, deaths, fertility, mortality
    )


def ages_from_later_shares(sources: Sources, year: int, later: Floats) -> Floats:
    """Estimate town ages at a census with only town totals, from a later census's pattern."""
    counties, totals = sources.counties, census.town_totals(sources, [year])[0]
    cells = census.county_ages(sources, year)
    cells *= (counties.sum(totals) / cells.sum(axis=(1, 2)))[:, None, None]
    return fit_margins(later + 0.1, counties, cells, totals)


def _rates_from_later_shapes(sources: Sources, years: range) -> tuple[Floats, Floats]:
    """Return birth and death rates with later age patterns, scaled to these years' events."""
    people = np.sum([census.county_ages(sources, year) for year in years], axis=0)

    def leveled(shape: Floats, exposed: Floats, term: str) -> Floats:
        events = census.components(sources, 2000, term, years).sum(axis=0)
        cells = tuple(range(1, exposed.ndim))
        expected = (shape * exposed).sum(axis=cells, keepdims=True)
        return shape * events.reshape(expected.shape) / expected

    return (
        leveled(wonder.printed_birth_rates(sources.uncut), people[:, FEMALE], "BIRTHS"),
        leveled(wonder.printed_death_rates(sources.uncut), people, "DEATHS"),
    )
