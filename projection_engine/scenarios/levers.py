"""The declaration of every lever, which validation, the controls and the reference all read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

from projection_engine.dataset.default_rates import uses_default_rates
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.schema import Limits
from projection_engine.methods.method import Option, by_name

SPREADS = ("households", "permits", "zoning", "pipeline", "committed")  # of homes over towns
PEOPLE_A_YEAR: Limits = (0, 250_000)

AMOUNT_KEYS = ("cap", "total", "scale", "value")  # a change gives exactly one of these
HOME_KIND_KEYS = ("multifamily_share", "structure", "tenure", "bedrooms", "age_restricted")
_HOME_KEYS = (*HOME_KIND_KEYS, "within_state_share", "spread")
_COMMON_KEYS = ("lever", "places", "from", "to", "phase_in")


class ActsOn(Enum):
    """The part of the model that a lever changes."""

    RATES = auto()  # births, deaths or moves: effects.py
    HOMES = auto()  # housing/building.py
    RESIDENTS = auto()  # people themselves, and no rate: residents.py
    LABOR_FORCE = auto()  # and not the population: labor/model.py


@dataclass(frozen=True)
class Amount:
    """One way to give the size of a change."""

    limits: Limits
    called: str  # in an error message
    excludes: tuple[str, ...] = ()  # keys that cannot go with it


@dataclass(frozen=True, eq=False)
class Lever:
    """One thing that a scenario can change, and the rules for a change to it."""

    name: str
    label: str
    help: str
    unit: str
    decimals: int
    scale_limits: Limits | None  # a scale of 1 is the method's own level
    value_limits: Limits | None
    slider: Limits | None  # the range of scales on its slider
    source: str
    table: str = ""  # the dataset's table that it acts on
    acts_on: ActsOn = ActsOn.RATES
    other_amounts: Mapping[str, Amount] = field(default_factory=dict)
    own_keys: tuple[str, ...] = ("ages",)  # besides its amounts and the keys of every change
    needs_places: bool = False
    sex_needs_ages: bool = False
    may_start_in_past: bool = False
    domestic: bool = False  # it changes who moves within the country
    between_towns: bool = False  # what a place gains, the other towns lose
    must_stay_positive: bool = False  # its scales may not multiply to nearly zero

    @cached_property
    def amounts(self) -> Mapping[str, Amount]:
        """The ways to give a change's size, by key."""
        amounts = {}
        if self.scale_limits:
            amounts["scale"] = Amount(self.scale_limits, f"The scale of {self.name}")
        if self.value_limits:
            amounts["value"] = Amount(self.value_limits, f"The value of {self.name} ({self.unit})")
        return {**amounts, **self.other_amounts}

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """Every key that a change to this lever may have."""
        return (*_COMMON_KEYS, *self.amounts, *self.own_keys)


LEVERS: Mapping[str, Lever] = {
    lever.name: lever
    for lever in (
        Lever(
            "fertility",
            "Fertility",
            "How many children a woman would have at the period's birth rates (the total "
            "fertility rate). Ages are the mother's.",
            unit="children per woman",
            decimals=2,
            scale_limits=(0, 3),
            value_limits=(0, 5),
            slider=(0.5, 1.75),
            source="CDC WONDER births; Congressional Budget Office trend",
            table="fertility",
        ),
        Lever(
            "mortality",
            "Life expectancy",
            "How long a newborn would live at the period's death rates. A scale multiplies the "
            "death rates, so a scale below 1 means longer lives.",
            unit="years of life expectancy",
            decimals=1,
            scale_limits=(0.25, 4),
            value_limits=(60, 100),
            slider=(0.5, 1.5),
            source="CDC WONDER deaths; Congressional Budget Office trend",
            table="mortality",
            must_stay_positive=True,
        ),
        Lever(
            "in_migration",
            "Arrivals from other states",
            "People who move in from the rest of the nation. Those who come and go within one "
            "period are left out, so this is below the one-year survey figure.",
            unit="people a year",
            decimals=0,
            scale_limits=(0, 5),
            value_limits=PEOPLE_A_YEAR,
            slider=(0.5, 1.5),
            source="American Community Survey and IRS flows, fitted to the censuses",
            table="move_rates",
            domestic=True,
        ),
        Lever(
            "out_migration",
            "Departures to other states",
            "People who leave for the rest of the nation. A scale multiplies each resident's rate "
            "of leaving, so the number also follows the population.",
            unit="people a year",
            decimals=0,
            scale_limits=(0, 5),
            value_limits=PEOPLE_A_YEAR,
            slider=(0.5, 1.5),
            source="American Community Survey and IRS flows, fitted to the censuses",
            table="move_rates",
            domestic=True,
        ),
        Lever(
            "immigration",
            "Arrivals from abroad",
            "Everyone who moves in from another country, students and returning citizens too. "
            "People still leave for abroad when this is zero.",
            unit="people a year",
            decimals=0,
            scale_limits=(0, 5),
            value_limits=PEOPLE_A_YEAR,
            slider=(0, 2),
            source="American Community Survey; Census Bureau components of change",
            table="international",
        ),
        Lever(
            "attraction",
            "Arrivals from other towns",
            "How strongly a place draws people who move from the other places projected. Those "
            "places lose the movers that it gains.",
            unit="people a year",
            decimals=0,
            scale_limits=(0.1, 5),
            value_limits=None,
            slider=(0.5, 1.5),
            source="IRS county-to-county flows, fitted to the baseline",
            table="move_rates",
            domestic=True,
            needs_places=True,
            between_towns=True,
            must_stay_positive=True,
        ),
        Lever(
            "new_homes",
            "New homes",
            "Homes built over the change's years, beyond those that the projection already "
            "implies. Movers fill them and keep them full. Or give a total: all the homes that the "
            "place adds in those years, which its people then follow. Or give a cap: the most "
            "homes that it adds, beyond which people are turned away to other towns.",
            unit="homes in all",
            decimals=0,
            scale_limits=None,
            value_limits=(0, 500_000),
            slider=None,
            source="Rutgers Center for Urban Policy Research, from the American Community Survey",
            acts_on=ActsOn.HOMES,
            other_amounts={
                "total": Amount((0, 2_000_000), "A total of homes"),
                "cap": Amount((0, 10_000_000), "A cap", excludes=("phase_in", *_HOME_KEYS)),
            },
            own_keys=_HOME_KEYS,
            domestic=True,
            needs_places=True,
        ),
        Lever(
            "residents",
            "Known residents",
            "People added, or removed if negative, from a year on. With ages they are a dormitory, "
            "prison or nursing home whose residents are replaced as they leave. Without, they have "
            "the place's own ages. Or give the place's newer total.",
            unit="people",
            decimals=0,
            scale_limits=None,
            value_limits=(-1_000_000, 1_000_000),
            slider=None,
            source="Your own knowledge",
            acts_on=ActsOn.RESIDENTS,
            other_amounts={
                "total": Amount(
                    (1, 1e9), "A total of one year's residents", excludes=("ages", "phase_in", "to")
                )
            },
            own_keys=("ages", "sex"),
            sex_needs_ages=True,
            may_start_in_past=True,
            domestic=True,
            needs_places=True,
        ),
        Lever(
            "participation",
            "Labor force participation",
            "The share of people who work or look for work, in the years after the change starts. "
            "It changes the labor force, and no one moves. No rate passes 100%.",
            unit="",
            decimals=0,
            scale_limits=(0, 3),
            value_limits=None,
            slider=None,
            source="American Community Survey; Bureau of Labor Statistics trend",
            table="participation",
            acts_on=ActsOn.LABOR_FORCE,
            own_keys=("ages", "sex"),
        ),
    )
}

# The levers that act on a rate or a flow, and so have a baseline level and a slider.
RATE_LEVERS: Mapping[str, Lever] = {
    name: lever for name, lever in LEVERS.items() if lever.acts_on is ActsOn.RATES
}


def rate_levers(dataset: Dataset) -> Mapping[str, Lever]:
    """Return the rate levers for which the dataset has its own rates, and not default ones."""
    return {
        n: lever for n, lever in RATE_LEVERS.items() if not uses_default_rates(dataset, lever.table)
    }


NEW_HOMES_SHARES: Mapping[str, Option] = by_name(
    Option(
        "multifamily_share",
        "Share that is multi-family",
        "Homes in buildings of two or more. The default is about the state's share of permits.",
        default=0.5,
        limits=(0, 1),
    ),
    Option(
        "within_state_share",
        "Share of residents from elsewhere in the state",
        "Other towns lose them. The rest come from other states. The default is about the share "
        "of a town's domestic arrivals in the baseline.",
        default=0.7,
        limits=(0, 1),
    ),
)
