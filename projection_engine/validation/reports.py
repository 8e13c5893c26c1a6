"""Run every check against the published reports, and format the results."""

from collections.abc import Sequence
from itertools import groupby

import pandas as pd

from projection_engine.methods import METHODS
from projection_engine.results.report_checks import Comparison
from projection_engine.validation.launches import Launches
from projection_engine.validation.topic_checks import (
    HOUSEHOLDS,
    LABOR_FORCE,
    household_checks,
    labor_force_checks,
)
from projection_engine.validation.town_checks import boston_checks, published_town_checks
from projection_engine.validation.umdi_checks import (
    approach_checks,
    regional_checks,
    vintage_2022_checks,
)

_CHECKS = (
    regional_checks,
    vintage_2022_checks,
    published_town_checks,
    boston_checks,
    approach_checks,
    household_checks,
    labor_force_checks,
)


def compare_with_reports(launches: Launches) -> list[Comparison]:
    """Run every check, and return the comparisons grouped by method or topic."""
    found = [comparison for checks in _CHECKS for comparison in checks(launches)]
    order = [*METHODS, HOUSEHOLDS, LABOR_FORCE]
    return sorted(found, key=lambda comparison: order.index(comparison.method))


def as_frame(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    """Return the comparisons as the rows of reports.csv."""
    return pd.DataFrame(
        {
            "method": c.method,
            "subject": c.subject,
            "ours": round(c.ours, c.decimals),
            "theirs": c.theirs,
            "unit": c.unit,
            "difference_percent": None if (gap := c.percent) is None else round(gap, 1),
            # Always empty: programs that read the file may still expect these two columns.
            "target": "",
            "verdict": "",
            "cause": c.cause,
        }
        for c in comparisons
    )


def as_markdown(comparisons: Sequence[Comparison]) -> str:
    """Return a Markdown table of comparisons for each method or topic."""
    lines = []
    for method, rows in groupby(comparisons, key=lambda comparison: comparison.method):
        lines += [f"### {method}", "", "| Figure | Ours | Theirs | Difference | Cause |"]
        lines.append("|---|--:|--:|--:|---|")
        cause = ""
        for c in rows:
            gap = c.percent
            cells = (
                c.subject,
                c.text(c.ours),
                c.text(c.theirs),
                "" if gap is None else f"{round(gap, 1) + 0:+.1f}%",
                "As above." if c.cause and c.cause == cause else c.cause,
            )
            lines.append(f"| {' | '.join(cells)} |")
            cause = c.cause
        lines.append("")
    return "\n".join(lines)
