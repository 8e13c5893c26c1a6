"""What an import has to say: notes on what it read, and every problem that it met."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from projection_engine.dataset.places import Place
from projection_engine.errors import InputError, refuse_if_any

_MAX_PROBLEMS_LISTED = 100
_MAX_NAMED = 4

GIVE_KIND = "give its kind, with --kind or in the upload's preview"
GIVE_YEAR = "give its year, with --year or in the upload's preview"


class NotEstablishedError(InputError):
    """A table does not say what it holds, and massproj will not guess."""


@dataclass
class Report:
    """Collects an import's notes and problems, so that all are shown together."""

    notes: list[str] = field(default_factory=list)
    problems: dict[str, None] = field(default_factory=dict)
    incomplete: set[Place] = field(default_factory=set)  # their gaps follow from a named problem

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def problem(self, text: str) -> None:
        self.problems[text] = None

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Keep an error as a problem, and go on to find the others."""
        try:
            yield
        except InputError as error:
            self.problem(str(error))

    def refuse_if_any(self) -> None:
        refuse_if_any(list(self.problems), _MAX_PROBLEMS_LISTED)


def some(names: Sequence[object]) -> str:
    """Return the first few names as a phrase, with how many more there are."""
    shown = [str(name) for name in names[:_MAX_NAMED]]
    if len(names) > _MAX_NAMED:
        shown.append(f"{len(names) - _MAX_NAMED:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
