"""Define a projection method: a function from a dataset and options to a baseline ledger."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, create_model

from projection_engine.dataset.default_rates import MOVES, VITAL, require
from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Ledger
from projection_engine.errors import InputError, quoted
from projection_engine.validators import Entries, between, validated

# A number, or for a `by_place` option a number for each of some places.
OptionValue = float | Mapping[str, float]


@dataclass(frozen=True)
class Option:
    """A numeric setting of a method, with its label, default and limits."""

    name: str
    label: str
    help: str
    default: float
    limits: tuple[float, float]
    whole: bool = False
    by_place: bool = False
    table: str = "population"  # without which it changes nothing

    def as_field(self) -> tuple[Any, Any]:
        """Return the option's type and pydantic field, as `create_model` takes them."""
        number: Any = Annotated[float, between(*self.limits, whole=self.whole)]
        about: dict[str, Any] = {"title": self.label, "description": self.help}
        if not self.by_place:
            return number, Field(self.default, **about)
        by_place = dict[Annotated[str, BeforeValidator(str)], number]
        return Annotated[by_place, BeforeValidator(self._require_places)], Field({}, **about)

    def _require_places(self, given: object) -> object:
        if not isinstance(given, Mapping):
            raise InputError(
                f"{self.name} maps places to numbers, such as "
                f'{{"state": {self.limits[1]:g}}}, and cannot be {quoted(given)}.'
            )
        return given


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
    """How a method counts its arrivals and departures."""

    MOVERS = auto()  # people who live somewhere else at the period's end
    MOVES = auto()  # one-year rates times the years
    BORROWED = auto()  # it has none, and takes the dataset's


@dataclass(frozen=True, eq=False)
class Method:
    """A projection method, with its options and the text that describes it."""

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

    @cached_property
    def options_model(self) -> type[Entries]:
        """The pydantic model of the method's options."""
        return options_model(f"The options of {self.name}", self.options)

    def baseline(self, dataset: Dataset, given: Mapping[str, OptionValue]) -> Ledger:
        require(dataset, f"The method {self.name}", *self.needs)
        return self.run(dataset, Options(self.options, given))


def by_name(*options: Option) -> Mapping[str, Option]:
    return {option.name: option for option in options}


def options_model(title: str, options: Mapping[str, Option], **others: Any) -> type[Entries]:
    """Return a pydantic model of some options, sorted by name, and then any other fields."""
    fields: dict[str, Any] = {name: options[name].as_field() for name in sorted(options)}
    return create_model(title, __base__=Entries, **fields, **others)


def checked_options(model: type[Entries], given: object) -> dict[str, Any]:
    """Return the given options that differ from their defaults."""
    try:
        return validated(model, given, "This entry").chosen()
    except InputError as error:
        raise InputError(f"{model.__name__}: {error}") from error
