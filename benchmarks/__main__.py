"""Every speed target, measured: python -m benchmarks [PART ...]"""

import argparse

from threadpoolctl import threadpool_limits

from benchmarks import largest, load, repaint, scale

PARTS = {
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
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := [name for name in chosen if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]}")
    threadpool_limits(1)  # as the server does
    print("| Work | Measured | Target | |\n|---|---|---|---|")
    for name in chosen:
        for figure in PARTS[name]():
            print(figure, flush=True)


if __name__ == "__main__":
    main()
