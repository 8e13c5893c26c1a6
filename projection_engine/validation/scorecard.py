"""The backtest's scores as Markdown."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from projection_engine.results.accuracy import COMPARED, COMPARISONS, FIGURES, Backtest
from projection_engine.scenarios.scenario import DEFAULT_METHOD


def as_markdown(scores: Mapping[str, Any]) -> str:
    """Return the backtest's scores as Markdown tables."""
    projections, covered = scores["projections"], scores["ranges"]
    ours = next(entry for entry in projections if entry["name"] == DEFAULT_METHOD)
    classes = {**ours["by_size"], **ours["by_type"]}
    totals = (
        [
            entry["label"],
            *(entry["totals"][figure] for figure in FIGURES),
            *(entry.get(ages, {}).get("mean", "") for ages in ("under_18", "county_ages")),
        ]
        for entry in projections
    )
    by_class = ([name, s["count"], *(s[f] for f in FIGURES)] for name, s in classes.items())
    coverage = {
        "Towns": covered["towns"],
        **{f"Towns: {size.lower()}": percent for size, percent in covered["by_size"].items()},
        **covered["by_level"],
        "Towns' people under 18": covered["under_18"],
        "Counties' four broad age bands": covered["county_broad_ages"],
    }
    by_method = (
        [
            entry["label"],
            *(f"{entry['in_range'][of]:.0f}%" for of in ("towns", "under_18", "65+", "75+")),
        ]
        for entry in projections
        if "in_range" in entry
    )
    heads = [figure.capitalize() for figure in FIGURES]
    test = Backtest(scores)
    comparisons = [
        line
        for scored, title in COMPARISONS.items()
        for line in _table(
            title, ["Projection", *COMPARED.values()], test.comparison(scored).to_numpy().tolist()
        )
    ]
    return "\n".join(
        [
            *_table(
                f"Errors in percent, {scores['launch']} to {scores['target']}",
                ["Town totals", *heads, "Towns under 18, mean", "Counties by age and sex, mean"],
                totals,
            ),
            *comparisons,
            *("### Town totals, given their permits", "", test.about_permits(), ""),
            *_table(
                "Age bands against the survey, given town totals and county ages",
                ["Ages", "Recommended", "Fixed shares", "Gap", "Its standard error"],
                test.by_age_band().to_numpy().tolist(),
            ),
            *_table("The recommended method by kind of town", ["Kind", "Towns", *heads], by_class),
            *_table(
                "Counts that fell in the 80% range",
                ["Places", "Share"],
                ([name, f"{percent:.0f}%"] for name, percent in coverage.items()),
            ),
            *_table(
                "Towns in the 80% range, by method",
                ["Method", "Totals", "Under 18", "65+", "75+"],
                by_method,
            ),
        ]
    )


def _table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    """Return the lines of a titled Markdown table."""

    def line(cells: Sequence[object]) -> str:
        return f"| {' | '.join(f'{c:.2f}' if isinstance(c, float) else str(c) for c in cells)} |"

    return [
        f"### {title}",
        "",
        line(header),
        "|---|" + "--:|" * (len(header) - 1),
        *map(line, rows),
        "",
    ]
