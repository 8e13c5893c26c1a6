"""massproj validate"""

import argparse
import sys
from pathlib import Path

from projection_engine.cli.extras import build_libraries
from projection_engine.results.export import to_csv


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("--sources", type=Path, required=True, metavar="DIR")
    command.add_argument("--out", type=Path, metavar="DIR", help="also write the results here")
    command.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    with build_libraries():
        from projection_engine.validation import headlines, reports
        from projection_engine.validation.launches import Launches

        print("Checking each method against its report...", file=sys.stderr)
        comparisons = reports.compare_with_reports(Launches(options.sources))
    print(reports.as_markdown(comparisons))
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)
        table = to_csv(reports.as_frame(comparisons))
        (options.out / "reports.csv").write_bytes(table.encode("utf-8-sig"))
        (options.out / headlines.BUNDLED.name).write_bytes(headlines.as_json(comparisons).encode())
