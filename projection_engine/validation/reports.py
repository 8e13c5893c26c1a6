"""Every method beside its report, as a table."""

from collections.abc import Sequence
from itertools import groupby

import pandas as pd

from projection_engine.methods import METHODS
from projection_engine.results.report_checks import Comparison
from projection_engine.validation import (
    approaches,
    boston_gross,
    housing,
    labor,
    published_towns,
    regional,
    umdi_2022,
)
from projection_engine.validation.launches import Launches

_CHECKS = (regional, umdi_2022, published_towns, boston_gross, approaches, housing, labor)


def compare_with_reports(launches: Launches) -> list[Comparison]:
    found = [comparison for module in _CHECKS for comparison in module.checks(launches)]
    return sorted(
        found,
        key=lambda comparison: [*METHODS, housing.SUBJECT, labor.SUBJECT].index(comparison.method),
    )


def as_frame(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "method": c.method,
            "subject": c.subject,
            "ours": round(c.ours, c.decimals),
            "theirs": c.theirs,
            "unit": c.unit,
            "difference_percent": None if (gap := c.percent) is None else round(gap, 1),
            "target": c.target,
            "verdict": c.verdict,
            "cause": c.cause,
        }
        for c in comparisons
    )


def as_markdown(comparisons: Sequence[Comparison]) -> str:
    lines = []
    for method, rows in groupby(comparisons, key=lambda comparison: comparison.method):
        lines += [f"### {method}", "", "| Figure | Ours | Theirs | Difference | Target | Cause |"]
        lines.append("|---|--:|--:|--:|---|---|")
        cause = ""
        for c in rows:
            gap = c.percent
            cells = (
                c.subject,
                c.text(c.ours),
                c.text(c.theirs),
                "" if gap is None else f"{round(gap, 1) + 0:+.1f}%",
                c.target and f"{c.target}: **{c.verdict}**",
                "As above." if c.cause and c.cause == cause else c.cause,
            )
            lines.append(f"| {' | '.join(cells)} |")
            cause = c.cause
        lines.append("")
    return "\n".join(lines)
