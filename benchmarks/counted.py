"""Run a checkout's `massproj`, and add a byte to a file at each rerun of the projection.

Usage, with the checkout as PYTHONPATH: python -P counted.py FILE ARGUMENT ...
"""

import sys
from pathlib import Path
from typing import Any

from projection_engine.cli import main
from projection_engine.results import result

if __name__ == "__main__":
    rerun = result.rerun
    with Path(sys.argv[1]).open("ab", buffering=0) as tally:

        def counted(*args: Any, **kwargs: Any) -> Any:
            tally.write(b".")
            return rerun(*args, **kwargs)

        result.rerun = counted
        sys.exit(main(sys.argv[2:]))
