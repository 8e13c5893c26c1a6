"""New homes and caps in plain words, the same on a page and in a file."""

from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import NEW_HOMES_SHARES


def homes_in_words(change: Change, where: str) -> list[str]:
    count = change.cap or change.value or 0
    homes = f"{count:,.10g} more home{'s' * (count != 1)} in {where}"
    start = f" from {change.start:g}" if change.start else ""
    if change.cap is not None:
        end = f" until {change.end:g}" if change.end else ""
        return [f"A cap of {homes}{start}{end}"]
    end = f"{change.end:g}" if change.end else "the last year"
    multifamily, within = (
        change.to_dict().get(name, share.default) for name, share in NEW_HOMES_SHARES.items()
    )
    return [
        f"{homes}{start} {'to' if start else 'by'} {end}",
        f"{multifamily:.0%} multi-family",
        f"{within:.0%} of residents from elsewhere in the state",
    ]
