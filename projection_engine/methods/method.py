"""What a method is: a function from a dataset and options to a baseline ledger."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto

from projection_engine.dataset.default_rates import MOVES, VITAL, require
from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Ledger
from projection_engine.errors import InputError, checked_number, quoted, unknown

# A number, or for a `by_place` option a number for each of some places.
OptionValue = float | Mapping[str, float]


@dataclass(frozen=True)
class Option:
    name: str
    label: str
    help: str
    default: float
    limits: tuple[float, float]
    whole: bool = False
    by_place: bool = False
    table: str = "population"  # without which it changes nothing

    def checked(self, value: object) -> OptionValue | None:
        """The value, or None if it is the default."""
        if not self.by_place:
            number = self._number(value)
            return None if number == self.default else number
        if not isinstance(value, Mapping):
            raise InputError(
                f"The option {self.name} maps places to numbers, such as "
                f'{{"state": {self.limits[1]:g}}}, and cannot be {quoted(value)}.'
            )
        return {str(place): self._number(number) for place, number in value.items()} or None

    def _number(self, value: object) -> float:
        number = checked_number(f"The option {self.name}", value, self.limits)
        if self.whole and number % 1:
            raise InputError(f"The option {self.name} must be a whole number, not {number}.")
        return number


@dataclass(frozen=True, eq=False)
class Options:
    """A method's options as it runs: those chosen, and otherwise the defaults."""

    declared: Mapping[str, Option]
    chosen: Mapping[str, OptionValue]

    def __getitem__(self, name: str) -> float:
        value = self.chosen.get(name)
        return value if isinstance(value, int | float) else self.declared[name].default

    def by_place(self, name: str) -> Mapping[str, float]:
        value = self.chosen.get(name)
        return value if isinstance(value, Mapping) else {}


class Flows(Enum):
    """What a method's arrivals and departures are."""

    MOVERS = auto()  # people who live somewhere else at the period's end
    MOVES = auto()  # one-year rates times the years
    BORROWED = auto()  # it has none, and takes the dataset's


@dataclass(frozen=True, eq=False)
class Method:
    name: str
    label: str
    summary: str
    options: Mapping[str, Option]
    run: Callable[[Dataset, Options], Ledger]
    report: str = ""
    # `explanation`, `departures` and `misleads` are templates for `LevelWords.fill`.
    explanation: tuple[str, ...] = ()
    departures: tuple[str, ...] = ()  # where we differ from the report, or had to infer it
    tables: tuple[str, ...] = ()  # what it reads from a dataset that has them
    misleads: tuple[str, ...] = ()
    on_dataset: Callable[[Dataset], tuple[str, ...]] = lambda _: ()  # choices that data makes
    needs: tuple[str, ...] = (*VITAL, *MOVES)  # tables for which a stand-in will not do
    # results/cautions.py reads these.
    flows: Flows = Flows.MOVERS
    students_follow_children: bool = False
    repeats_a_decade: bool = False  # each town's, undamped
    residual_as_international: bool = False

    def checked(self, given: object) -> dict[str, OptionValue]:
        return checked_options(f"option of {self.name}", self.options, given)

    def baseline(self, dataset: Dataset, given: Mapping[str, OptionValue]) -> Ledger:
        require(dataset, f"The method {self.name}", *self.needs)
        return self.run(dataset, Options(self.options, given))


def by_name(*options: Option) -> Mapping[str, Option]:
    return {option.name: option for option in options}


def checked_options(
    kind: str, declared: Mapping[str, Option], given: object
) -> dict[str, OptionValue]:
    """The given options that differ from the defaults."""
    if not isinstance(given, Mapping):
        raise InputError(f"Each {kind} must be a name and a number, not {quoted(given)}.")
    for name in given:
        if name not in declared:
            raise unknown(f"{kind} called", name, declared)
    values = {name: declared[name].checked(given[name]) for name in sorted(given)}
    return {name: value for name, value in values.items() if value is not None}
