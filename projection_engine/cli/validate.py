"""The `massproj validate` command, which runs the backtests and the checks against reports."""

import argparse
import sys
from contextlib import ExitStack
from pathlib import Path

from projection_engine.cli.data import build_libraries
from projection_engine.files import refuse_inside_dataset, whole_file
from projection_engine.loading import load_dataset
from projection_engine.results import accuracy, report_checks
from projection_engine.results.export import to_csv


def add_arguments(command: argparse.ArgumentParser) -> None:
    """Add the options of `massproj validate` to its parser."""
    command.add_argument("--sources", type=Path, required=True, metavar="DIR")
    command.add_argument("--out", type=Path, metavar="DIR", help="also write the results here")
    command.set_defaults(run=_run)


def _progress(step: str) -> None:
    print(f"{step}...", file=sys.stderr)


def _run(options: argparse.Namespace) -> None:
    if options.out:
        refuse_inside_dataset(options.out, None)
    with build_libraries():
        from projection_engine.validation import backtest, enrollment, reports, scorecard
        from projection_engine.validation.launches import Launches

        launches = Launches(options.sources)
        scores = backtest.backtest(launches, _progress)
        _progress("Checking each method against its report")
        comparisons = reports.compare_with_reports(launches)
        _progress("Forecasting every school district from each past fall")
        schools = enrollment.backtest(launches.sources, load_dataset())
    print(scorecard.as_markdown(scores))
    print(f"## School enrollment\n\n{enrollment.as_markdown(schools)}")
    print(reports.as_markdown(comparisons))
    if options.out:
        files = {
            accuracy.BUNDLED.name: accuracy.as_json(scores).encode(),
            "reports.csv": to_csv(reports.as_frame(comparisons)).encode("utf-8-sig"),
            report_checks.BUNDLED.name: report_checks.headlines_as_json(comparisons).encode(),
        }
        _write_together(files, options.out)


def _write_together(files: dict[str, bytes], folder: Path) -> None:
    """Write several files, and replace none until every one is written."""
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        for name, content in files.items():
            file = stack.enter_context(whole_file(folder / name))
            file.write(content)
            file.flush()
