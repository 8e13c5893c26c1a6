"""The massproj command."""

import os
import sys
from collections.abc import Sequence

from projection_engine.errors import InputError

_BAD_INPUT, _INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status. With no subcommand, serve the dashboard."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    if not given or (given[0].startswith("--") and given[0] not in ("--help", "--version")):
        given.insert(0, "serve")
    try:
        # Loading the libraries takes long enough for a Ctrl+C to come in the middle.
        from projection_engine.cli.commands import parser

        options = parser().parse_args(given)
        options.run(options)
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants. Python would complain again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except InputError as error:
        print(f"massproj: {error}", file=sys.stderr)
        return _BAD_INPUT
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        print(f"massproj: {where}{error.strerror or error}.", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0
