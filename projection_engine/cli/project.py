"""The `massproj project` command, which writes one table of a projection as CSV."""

import argparse
import sys
import textwrap
from pathlib import Path

from projection_engine.errors import InputError
from projection_engine.fetching.store import FetchStore
from projection_engine.files import refuse_inside_dataset, whole_file
from projection_engine.loading import load_dataset
from projection_engine.methods import METHODS
from projection_engine.population.interpolation import parse_years
from projection_engine.results.export import csv_bytes, csv_chunks
from projection_engine.results.result import project
from projection_engine.results.tables import TABLES
from projection_engine.scenarios.change import MAX_BYTES
from projection_engine.scenarios.levers import LEVERS
from projection_engine.scenarios.scenario import Scenario


def add_arguments(command: argparse.ArgumentParser) -> None:
    """Add the options of `massproj project` to its parser."""
    command.formatter_class = argparse.RawDescriptionHelpFormatter
    command.epilog = _levers_help()
    add = command.add_argument
    add("--scenario", type=Path, metavar="FILE", help="a scenario in JSON; default: no changes")
    add("--method", metavar="NAME", help=f"replaces the scenario's: {', '.join(METHODS)}")
    add(
        "--dataset",
        type=Path,
        metavar="DIR",
        help="a dataset, or a folder with places.csv and censuses",
    )
    add(
        "--fetched",
        action="store_true",
        help="use the Census Bureau's data that you fetched in the dashboard",
    )
    add("--place", action="append", help="a name, number, GEOID or id; may be repeated")
    add("--level", help="every place at this level, such as town; within --place if given")
    add("--table", default="population", help=f"{', '.join(TABLES)}; default: population")
    add("--years", metavar="Y,Y", help="any years; for a table of periods, their ends")
    add("--ages", metavar="BANDS", help="age bands, such as 5-17,65+")
    add("--out", type=Path, metavar="FILE", help="default: standard output")
    command.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    scenario = _read_scenario(options.scenario) if options.scenario else Scenario()
    if options.method is not None:
        scenario = scenario.but(method=options.method)
    if options.out and options.out.suffix.lower() in (".xlsx", ".xls", ".ods", ".json"):
        raise InputError(f"--out writes CSV. Name it {options.out.with_suffix('.csv').name}.")
    if options.out:
        if options.scenario and options.out.resolve() == options.scenario.resolve():
            raise InputError(f"--out would overwrite the scenario {options.scenario}.")
        refuse_inside_dataset(options.out, options.dataset)
    dataset = load_dataset(options.dataset)
    if options.fetched:
        official = FetchStore(dataset, options.dataset).load()
        print(f"Using {official.description}.", file=sys.stderr)
        dataset = official.dataset
    years = None if options.years is None else parse_years(options.years, dataset)
    table, note = project(scenario, dataset).unexpanded_table(
        options.table, places=options.place, level=options.level, years=years, ages=options.ages
    )
    if note:
        print(note, file=sys.stderr)
    if options.out is None:
        sys.stdout.writelines(csv_chunks(table))
        sys.stdout.flush()
    else:
        with whole_file(options.out) as file:
            file.writelines(csv_bytes(table))


def _read_scenario(path: Path) -> Scenario:
    try:
        with path.open("rb") as file:
            return Scenario.from_json(file.read(MAX_BYTES + 1))
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _levers_help() -> str:
    """Return the end of --help: example scenarios, and each lever with its limits."""
    lines = [
        "a scenario file:",
        '  {"version": 1, "changes": [{"lever": "immigration", "scale": 0.5}]}',
        "",
        "more women of 55 to 69 at work, for --table labor_force:",
        '  {"lever": "participation", "scale": 1.1, "ages": [55, 69], "sex": "female"}',
        "",
        "levers:",
    ]
    for lever in LEVERS.values():
        sizes = ["scale {:g} to {:g}".format(*lever.scale_limits)] if lever.scale_limits else []
        if lever.value_limits:
            low, high = lever.value_limits
            sizes.append(f"value {low:,} to {high:,} {lever.unit}")
        lines += [
            f"  {lever.name}: {', or '.join(sizes)}",
            textwrap.indent(textwrap.fill(lever.help), " " * 6),
        ]
    return "\n".join(lines)
