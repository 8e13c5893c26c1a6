"""What a method is: a function from a dataset and options to a baseline ledger."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from projection_engine.dataset.model import Dataset
from projection_engine.demography.ledger import Ledger
from projection_engine.errors import InputError, checked_number, quoted, unknown

Options = Mapping[str, float]


@dataclass(frozen=True)
class Option:
    name: str
    label: str
    help: str
    default: float
    limits: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Method:
    name: str
    label: str
    summary: str
    options: Mapping[str, Option]
    run: Callable[[Dataset, Options], Ledger]

    def checked(self, given: object) -> dict[str, float]:
        """The given options that differ from the defaults."""
        if not isinstance(given, Mapping):
            raise InputError(f"options must map names to numbers, not be {quoted(given)}.")
        for name, value in given.items():
            if name not in self.options:
                raise unknown(f"option of {self.name} called", name, self.options)
            checked_number(f"The option {name}", value, self.options[name].limits)
        return {n: given[n] for n in sorted(given) if given[n] != self.options[n].default}

    def baseline(self, dataset: Dataset, given: Options) -> Ledger:
        defaults = {name: option.default for name, option in self.options.items()}
        return self.run(dataset, {**defaults, **given})


def by_name(*options: Option) -> Mapping[str, Option]:
    return {option.name: option for option in options}
