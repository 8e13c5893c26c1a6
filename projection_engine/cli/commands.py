"""Build the argument parser. Each subcommand does its work in its own module."""

import argparse
from pathlib import Path

from projection_engine import __version__
from projection_engine.cli import data, project, validate
from projection_engine.cli.serve import serve


def parser() -> argparse.ArgumentParser:
    """Return the parser. Each subcommand sets `run` to the function that carries it out."""
    top = argparse.ArgumentParser(
        prog="massproj", description="Population projections for towns and regions."
    )
    top.add_argument("--version", action="version", version=f"massproj {__version__}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")
    _add_serve(commands.add_parser("serve", help="open the dashboard (the default)"))
    project.add_arguments(commands.add_parser("project", help="write a table as CSV"))
    data.add_arguments(commands.add_parser("data", help="build, check or import a dataset"))
    validate.add_arguments(commands.add_parser("validate", help="check the methods"))
    return top


def _add_serve(command: argparse.ArgumentParser) -> None:
    command.add_argument("--port", type=int, default=8050, metavar="N")
    command.add_argument("--host", default="127.0.0.1", metavar="H")
    command.add_argument("--dataset", type=Path, metavar="DIR", help="default: the bundled one")
    command.add_argument("--no-browser", action="store_true", help="do not open a browser")
    command.set_defaults(run=lambda o: serve(o.host, o.port, o.dataset, not o.no_browser))
