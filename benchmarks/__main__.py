"""Measure speed and memory: python -m benchmarks [PART ...] [--against DIR]"""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks import largest, load, repaint, scale
from benchmarks.timing import Figure

COMPARED = ("slider", "page")
PARTS: dict[str, Callable[..., Iterator[Figure]]] = {
    "scenario": scale.against_a_bare_loop,
    "counties": scale.on_us_counties,
    "slider": repaint.slider,
    "users": load.many_users,
    "start": load.start_up,
    "page": repaint.first_load,
    "csv": load.all_towns_file,
    "memory": load.long_life,
    "largest": largest.one_at_a_time,
    "crowd": largest.beside_a_crowd,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument(
        "--against",
        type=Path,
        metavar="DIR",
        help=f"another checkout, to measure beside this one in {' and '.join(COMPARED)}",
    )
    arguments = parser.parse_args()
    other = arguments.against and arguments.against.resolve()
    if other and not (other / "app.py").is_file():
        parser.error(f"{other} is not a checkout")
    chosen = arguments.parts or list(COMPARED if other else PARTS)
    if unknown := [name for name in chosen if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]}")
    threadpool_limits(1)  # as the server does
    print("| Work | Measured |\n|---|---|")
    for name in chosen:
        for figure in PARTS[name](other) if name in COMPARED else PARTS[name]():
            print(figure, flush=True)


if __name__ == "__main__":
    main()
