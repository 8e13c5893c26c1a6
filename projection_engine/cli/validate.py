"""massproj validate"""

import argparse
import sys
from pathlib import Path

from projection_engine.cli.extras import build_libraries
from projection_engine.results import accuracy, report_checks
from projection_engine.results.export import to_csv


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("--sources", type=Path, required=True, metavar="DIR")
    command.add_argument("--out", type=Path, metavar="DIR", help="also write the results here")
    command.set_defaults(run=_run)


def _progress(step: str) -> None:
    print(f"{step}...", file=sys.stderr)


def _run(options: argparse.Namespace) -> None:
    with build_libraries():
        from projection_engine.validation import backtest, reports, scorecard
        from projection_engine.validation.launches import Launches

        launches = Launches(options.sources)
        scores = backtest.backtest(launches, _progress)
        _progress("Checking each method against its report")
        comparisons = reports.compare_with_reports(launches)
    print(scorecard.as_markdown(scores))
    print(reports.as_markdown(comparisons))
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)
        (options.out / accuracy.BUNDLED.name).write_bytes(accuracy.as_json(scores).encode())
        table = to_csv(reports.as_frame(comparisons))
        (options.out / "reports.csv").write_bytes(table.encode("utf-8-sig"))
        headlines = report_checks.headlines_as_json(comparisons)
        (options.out / report_checks.BUNDLED.name).write_bytes(headlines.encode())
