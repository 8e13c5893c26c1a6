"""Write docs/scenarios.md from the levers, options and presets. Run: python docs/generate.py"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from projection_engine import load_dataset
from projection_engine.housing.options import OPTIONS as HOUSING_OPTIONS
from projection_engine.methods import METHODS
from projection_engine.methods.method import Option
from projection_engine.scenarios.levers import LEVERS, NEW_HOMES_SHARES
from projection_engine.scenarios.presets import presets

PAGE = Path(__file__).with_name("scenarios.md")

_INTRODUCTION = """<!-- Written by docs/generate.py, from the code's declarations. -->
# Scenarios and levers

A scenario is the same in a file, a link and Python, and lists only what differs from the defaults.

```json
{"version": 1, "name": "Fewer immigrants to Suffolk",
 "changes": [{"lever": "immigration", "scale": 0.5, "places": ["county:suffolk"], "from": 2025}]}
```

| Entry | Meaning |
|---|---|
| `method`, `options` | A [method](methods.md), and [its options](#options-of-the-methods) |
| `changes` | Applied in order; see below |
| `areas` | Your own places, such as `{"Our district": ["Amherst", "Pelham"]}` |
| `housing` | [Housing options](#housing-options) |

[The guide](guide.md#sharing-and-keeping) lists the limits on size.

## Changes

| Entry | Meaning |
|---|---|
| `lever` | One of those below |
| `scale` | Multiplies the rate or count. Together, a lever's scales may move it 100-fold at most. |
| `value` | Instead of `scale`: the level in every period, in the lever's unit. A count is the \
total over `places` and `ages`, and at most the places' 2020 population. Fertility and life \
expectancy are for all ages, reached by changing only `ages`. |
| `places` | By default the whole state |
| `from`, `to` | By default 2025 and 2050. A part of a period counts pro rata. |
| `ages` | `[low, high]`, inclusive, at the period's end. A `high` of 85 or more takes in everyone \
older. |
| `phase_in` | Years over which the change grows to its full size |

`residents` acts from the year `from` (2021 or later) until `to`. It adds `value` people, or makes
the places' `total` the number given, within a factor of two of the projection. With `ages`, it may
have a `sex`, `female` or `male`. `new_homes` takes
`value` or `cap`; see [Housing](housing.md#what-if-we-build).
"""


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _span(limits: tuple[float, float] | None) -> str:
    return f"{limits[0]:,.10g} to {limits[1]:,.10g}" if limits else ""


def _options(options: Iterable[Option]) -> str:
    rows = (
        (
            f"`{option.name}`",
            f"{option.label}. {option.help}" + " Given by place." * option.by_place,
            f"{option.default:,.10g}",
            _span(option.limits),
        )
        for option in options
    )
    return _table(("Option", "Meaning", "Default", "Limits"), rows)


def page() -> str:
    levers = (
        (
            f"`{lever.name}`",
            f"**{lever.label}.** {lever.help}" + " It needs `places`." * lever.needs_places,
            _span(lever.scale_limits),
            f"{_span(lever.value_limits)} {lever.unit}" if lever.value_limits else "",
            lever.source,
        )
        for lever in LEVERS.values()
    )
    toggles = ((p.title, p.sentence, p.source) for p in presets(load_dataset()).values())
    parts = [
        _INTRODUCTION,
        "## Levers\n",
        _table(("Lever", "Meaning", "`scale`", "`value`", "Source of the baseline"), levers),
        "A `new_homes` change also takes:\n",
        _options(NEW_HOMES_SHARES.values()),
        "## Toggles\n",
        _table(("Toggle", "What it does", "Source of its size"), toggles),
        "## Housing options\n",
        _options(HOUSING_OPTIONS.values()),
        "## Options of the methods\n",
    ]
    for method in METHODS.values():
        parts += [f"### `{method.name}`\n", _options(method.options.values())]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
