"""Time a call, and print a figure as a row of a table."""

import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """One measurement, which prints as a row of a Markdown table."""

    work: str
    measured: float
    unit: str
    detail: str = ""

    def __str__(self) -> str:
        number = f"{self.measured:,.0f}" if self.measured >= 100 else f"{self.measured:.3g}"
        detail = f" ({self.detail})" if self.detail else ""
        return f"| {self.work} | {f'{number} {self.unit}'.strip()}{detail} |"


def median_ms(work: Callable[[], object], runs: int) -> float:
    """Return the median time of a call, after one call to warm up."""
    work()
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


def paired_ms(
    one: Callable[[], object], other: Callable[[], object], runs: int
) -> tuple[float, float]:
    """Return the median times of two calls. They take turns, so a busy moment slows both."""
    bursts = [(median_ms(one, 10), median_ms(other, 10)) for _ in range(runs // 10)]
    first, second = map(statistics.median, zip(*bursts, strict=True))
    return first, second


def percentile_95(times: Sequence[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]
