"""What a user says of a table that does not say it itself: its kind and its year."""

from dataclasses import dataclass

from projection_engine.dataset.spelling import slugify
from projection_engine.errors import InputError, checked_number, unknown

# Each kind, with the measure of its figures where it has just one.
KINDS = {
    "population": "population",
    "control-totals": "population",
    "comparison": "population",
    "births": "births",
    "deaths": "deaths",
    "rates": None,
    "group-quarters": "group quarters",
    "households": "households",
    "pipeline": None,
    "groupings": None,
    "enrollment": None,
}
_YEARS = (1790, 2300)


@dataclass(frozen=True)
class Choices:
    """The kind and year given with --kind and --year, or in an upload's preview."""

    kind: str | None = None
    year: int | None = None

    @classmethod
    def checked(cls, kind: str | None, year: int | None) -> "Choices":
        """Return the choices, with the kind in any spelling, such as "Group quarters"."""
        if kind and slugify(kind) not in KINDS:
            raise unknown("kind", kind, KINDS)
        if year is not None:
            checked_number("The year", year, _YEARS)
        return cls(slugify(kind) if kind else None, year)

    @property
    def measure(self) -> str | None:
        return KINDS[self.kind] if self.kind else None

    def check(self, table: str, *holds: str) -> None:
        """Refuse a kind that contradicts a publisher's layout."""
        if self.kind and not {self.kind, self.measure} & set(holds):
            raise InputError(f"{table} is a published table of {holds[0]}, and not {self.kind}.")
