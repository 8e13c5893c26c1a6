"""New homes and caps in plain words, the same on a page and in a file."""

from projection_engine.scenarios.change import Change
from projection_engine.scenarios.levers import NEW_HOMES_SHARES

STRUCTURE_WORDS = {
    "detached": "detached houses",
    "attached": "attached houses",
    "2 to 4": "buildings of 2 to 4",
    "5 to 49": "buildings of 5 to 49",
    "50 or more": "buildings of 50 or more",
}
TENURE_WORDS = {"owner": "owned", "renter": "rented"}
BEDROOM_WORDS = {"1": "0–1 bedroom", "2": "2 bedrooms", "3": "3 bedrooms", "4": "4+ bedrooms"}
_SPREAD_WORDS = {
    "households": "spread by households",
    "permits": "following past permits",
    "zoning": "following zoning capacity (zoning is not construction)",
    "pipeline": "following the pipeline",
    "committed": "following the committed pipeline",
}


def homes_in_words(change: Change, where: str) -> list[str]:
    count = change.cap or change.total or change.value or 0
    homes = f"home{'s' * (count != 1)}"
    start = f" from {change.start:g}" if change.start else ""
    if change.cap is not None:
        end = f" until {change.end:g}" if change.end else ""
        return [f"A cap of {count:,.10g} more {homes} in {where}{start}{end}"]

    is_total = change.total is not None
    size = f"A total of {count:,.10g} new {homes}" if is_total else f"{count:,.10g} more {homes}"
    end = f"{change.end:g}" if change.end else "the last year"
    words = [f"{size} in {where}{start} {'to' if start else 'by'} {end}"]
    if change.spread:
        words.append(_SPREAD_WORDS[change.spread])
    if not is_total:
        words += _kind(change)
    elif change.names_a_kind:
        words.append(f"with those beyond the projection {', '.join(_kind(change))}")
    if not is_total or change.within_state_share is not None:
        within = _percent(change, "within_state_share")
        words.append(f"{within} of residents from elsewhere in the state")
    return words


def _kind(change: Change) -> list[str]:
    words = [f"{_percent(change, 'multifamily_share')} multi-family"]
    if change.structure:
        words = [f"in {STRUCTURE_WORDS[change.structure]}"]
    if change.tenure:
        words.append(TENURE_WORDS[change.tenure])
    if change.bedrooms:
        shares = (f"{share:.0%} with {BEDROOM_WORDS[n]}" for n, share in change.bedrooms if share)
        words.append(" and ".join(shares))
    if change.age_restricted:
        words.append("age-restricted")
    return words


def _percent(change: Change, name: str) -> str:
    return f"{change.to_dict().get(name, NEW_HOMES_SHARES[name].default):.0%}"
