"""Write the scenario reference and JSON Schema, and the figures in accuracy.md and the README.

Run: python docs/generate.py
"""

import json
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from projection_engine import Scenario, load_dataset, project
from projection_engine.housing.summary import need_over
from projection_engine.methods import METHODS
from projection_engine.methods.method import Option
from projection_engine.results.accuracy import (
    COMPARISONS,
    CONSTANT_SHARES,
    Backtest,
    backtest_scores,
)
from projection_engine.results.result import Result
from projection_engine.scenarios.housing import OPTIONS as HOUSING_OPTIONS
from projection_engine.scenarios.housing import Span
from projection_engine.scenarios.levers import LEVERS, NEW_HOMES_SHARES, Lever
from projection_engine.scenarios.presets import presets
from projection_engine.scenarios.scenario import DEFAULT_METHOD, ScenarioEntries
from projection_engine.validation.scorecard import as_markdown

PAGE = Path(__file__).with_name("scenarios.md")
SCHEMA = PAGE.with_name("scenario.schema.json")
_START, _END = "<!-- Written by docs/generate.py. -->\n", "<!-- End of the written part. -->\n"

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
| `housing` | [Housing options](#housing-options), and a [`target`](housing.md#the-need) |
| `schools` | [The public share, base period, ratios, spans and seats](schools.md#scenarios) |
| `race` | `{"gains_as_counts": 1}` for [steady gains by migration](race.md#steady-gains) |

[The guide](guide.md#sharing-and-keeping) lists the limits on size.

[scenario.schema.json](scenario.schema.json) is the format's JSON Schema, for an editor or for a
program that writes scenarios. massproj also checks what the schema leaves out, such as whether a
place exists, or whether `to` is later than `from`.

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
`value`, `total` or `cap`, with `structure`, `tenure`, `bedrooms`, `age_restricted` and `spread`;
see [Housing](housing.md#what-if-we-build).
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
    """Return the text of docs/scenarios.md."""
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


def schema() -> str:
    """Return the JSON Schema of a scenario, with the rules of each method and each lever."""
    document = ScenarioEntries.model_json_schema()
    document["allOf"] = []
    for name, method in METHODS.items():
        is_chosen: dict[str, Any] = {"properties": {"method": {"const": name}}}
        if name != DEFAULT_METHOD:
            is_chosen["required"] = ["method"]
        options = {"properties": {"options": method.options_model.model_json_schema()}}
        document["allOf"].append({"if": is_chosen, "then": options})
    document["$defs"]["Change"]["allOf"] = [_lever_rule(lever) for lever in LEVERS.values()]
    header = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return json.dumps(header | document | {"title": "A massproj scenario"}, indent=1) + "\n"


def _lever_rule(lever: Lever) -> dict[str, Any]:
    """Return the JSON Schema rule for the keys and amounts that one lever takes."""
    amounts = [
        {
            "required": [key],
            "properties": {
                key: {"type": "number", "minimum": amount.limits[0], "maximum": amount.limits[1]},
                **dict.fromkeys((*(k for k in lever.amounts if k != key), *amount.excludes), False),
            },
        }
        for key, amount in lever.amounts.items()
    ]
    rule: dict[str, Any] = {"propertyNames": {"enum": lever.keys}, "oneOf": amounts}
    if lever.needs_places:
        rule["required"] = ["places"]
    if lever.sex_needs_ages:
        rule["dependentRequired"] = {"sex": ["ages"]}
    return {"if": {"properties": {"lever": {"const": lever.name}}}, "then": rule}


def _homes_and_workers(result: Result) -> str:
    """Return the state's ten-year need for homes and its labor force, as two sentences."""
    start, end = result.dataset.first_change_year, result.dataset.years[-1]
    need = need_over(result, result.dataset.places.state, Span(start, start + 10))
    homes, low, high = (f"{round(n, -3):,}" for n in (need.homes, *(need.range_80 or ())))
    workers = result.table("labor_force").groupby("year")["labor_force"].sum() / 1e6
    return (
        f"It needs about {homes} more homes from {start} to {start + 10} (80% range: {low} to "
        f"{high}), apart from any existing shortage. Its labor force goes from "
        f"{workers[start]:.2f} million in {start} to {workers[end]:.2f} million in {end}."
    )


def _headline_figures(test: Backtest) -> str:
    """Return the README's figures, from the projections and the stored backtest."""
    results = {name: project(Scenario(method=name)) for name in METHODS}
    first, *_, last = results[DEFAULT_METHOD].table("ranges").to_dict("records")
    others = [
        result.count(result.dataset.places.state, last["year"]) / 1e6
        for name, result in results.items()
        if name != DEFAULT_METHOD
    ]
    ours = test.entry(DEFAULT_METHOD)
    held = ours["in_range"]
    state = (
        f"The state grows from {first['population']:,} in {first['year']} to about "
        f"{last['population'] / 1e6:.1f} million in {last['year']}, with an 80% range of "
        f"{last['low_80'] / 1e6:.1f} to {last['high_80'] / 1e6:.1f} million. Five published "
        f"methods and Hamilton-Perry run beside ours, and give {min(others):.1f} to "
        f"{max(others):.1f} million."
    )
    homes_and_workers = _homes_and_workers(results[DEFAULT_METHOD])
    tested = (
        f"In a backtest from {test.scores['launch']}, our method missed the average town's "
        f"{test.scores['target']} count by {ours['totals']['mean']:.1f}%, and its children by "
        f"{ours['under_18']['mean']:.1f}%. Its 80% ranges held {held['towns']:.0f}% of towns' "
        f"totals and {held['under_18']:.0f}% of their counts of children."
    )
    bullets = (
        textwrap.fill(line, 100, initial_indent="- ", subsequent_indent="  ")
        for line in (state, homes_and_workers, tested, " ".join(test.conclusions()))
    )
    key = "In parentheses is each gap from our error, with its standard error.\n"
    return "\n".join([*bullets, "", _comparisons(test), key])


def _comparisons(test: Backtest) -> str:
    def cell(name: str, scored: str, figure: str) -> str:
        if not (score := test.entry(name).get(scored)):
            return ""
        gap = f" ({score[f'{figure}_gap']:+.2f} ± {score[f'{figure}_se']:.2f})"
        return f"{score[figure]:.2f}{'' if name == DEFAULT_METHOD else gap}"

    names = (DEFAULT_METHOD, CONSTANT_SHARES, "published")
    rows = (
        (title, label, *(cell(name, scored, figure) for name in names))
        for scored, title in COMPARISONS.items()
        for figure, label in (("mean", "Mean"), ("weighted", "Weighted by people"))
    )
    return _table(("Scored", "Error, %", "Ours", "Constant shares", "Published projections"), rows)


def pages_with_figures() -> dict[Path, str]:
    """Return the text of each page that quotes the backtest, with its figures up to date."""
    scores = backtest_scores(load_dataset())
    if scores is None:
        raise SystemExit("data/reports/accuracy.json is for other towns. Run massproj validate.")
    figures = {
        PAGE.with_name("accuracy.md"): as_markdown(scores),
        PAGE.parents[1] / "README.md": _headline_figures(Backtest(scores)),
    }
    pages = {}
    for path, written in figures.items():
        before, rest = path.read_text("utf-8").split(_START)
        pages[path] = f"{before}{_START}{written}{_END}{rest.split(_END)[1]}"
    return pages


if __name__ == "__main__":
    for path, text in {PAGE: page(), SCHEMA: schema(), **pages_with_figures()}.items():
        path.write_text(text, "utf-8", newline="\n")
