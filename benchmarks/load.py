"""A server under use: its start, many visitors at once, a large file, and a long life."""

import random
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import psutil

from benchmarks.replay import Body, page_requests, replay
from benchmarks.servers import Server, ask, gunicorn, massproj_serve
from benchmarks.timing import Figure, percentile_95
from layouts.links import pack
from projection_engine import Scenario, load_dataset
from projection_engine.methods import METHODS

USERS, PAUSE, MOVES_EACH = 50, 2, 15
SCENARIOS = 10_000


def start_up() -> Iterator[Figure]:
    """Time `massproj serve` from its start to its first answer."""
    times = []
    for _ in range(5):
        with massproj_serve() as server:
            times.append(server.seconds_to_answer)
    yield Figure("Start of massproj serve to first answer", statistics.median(times), "s")


def all_towns_file() -> Iterator[Figure]:
    """Time the download of every town's population, for scenarios that no cache holds."""
    times = []
    with massproj_serve() as server:
        for turn in range(5):
            scenario = Scenario(changes=[{"lever": "immigration", "scale": 0.5 + turn / 100}])
            start = time.perf_counter()
            ask(
                server.connect(),
                f"/_download/towns/population.csv?scenario={pack(scenario.to_dict())}",
            )
            times.append(time.perf_counter() - start)
    yield Figure("Every town by age, sex and year as CSV, uncached", statistics.median(times), "s")


def many_users() -> Iterator[Figure]:
    """Time the front page while many visitors move sliders at once."""
    with gunicorn(workers=2) as server, ThreadPoolExecutor(USERS) as crowd:
        requests = page_requests(server)
        visits = crowd.map(lambda user: _visit(server, requests, random.Random(user)), range(USERS))
        times = [ms for visit in visits for ms in visit]
    answered = [ms for ms in times if ms is not None]
    name, detail = f"{USERS} users, two workers", f"median {statistics.median(answered):.0f} ms"
    yield Figure(f"{name}, 95th percentile", percentile_95(answered), "ms", detail)
    yield Figure(f"{name}, errors", len(times) - len(answered), "", f"of {len(times)}")


def long_life() -> Iterator[Figure]:
    """Measure a worker's memory after many different scenarios."""
    chance, sizes = random.Random(0), {}
    with gunicorn(workers=1) as server:
        requests = page_requests(server)
        [worker] = psutil.Process(server.pid).children()
        for done in range(1, SCENARIOS + 1):
            replay(server, requests, _new_view(chance, any_method=True))
            if done in (SCENARIOS // 5, SCENARIOS):
                sizes[done] = worker.memory_info().rss / 1e6
    detail = f"{sizes[SCENARIOS // 5]:.0f} MB after {SCENARIOS // 5:,}"
    yield Figure(f"A worker after {SCENARIOS:,} scenarios", sizes[SCENARIOS], "MB", detail)


def _visit(server: Server, requests: list[Body], chance: random.Random) -> list[float | None]:
    """Return the milliseconds of each of a visitor's moves, or None where one failed.

    Each runs from when the move was due, so a slow answer cannot thin the load.
    """
    first = time.perf_counter() + PAUSE * chance.random()
    times: list[float | None] = []
    for move in range(MOVES_EACH):
        due = first + PAUSE * move
        time.sleep(max(due - time.perf_counter(), 0))
        try:
            replay(server, requests, _new_view(chance))
            times.append(1000 * (time.perf_counter() - due))
        except OSError:
            times.append(None)
    return times


def _new_view(chance: random.Random, *, any_method: bool = False) -> str:
    """Return a query string for some town, and a scenario that has not been seen."""
    town = chance.choice(load_dataset().places.at_level("town"))
    change = {"lever": "out_migration", "scale": chance.uniform(0.5, 1.5)}
    method = chance.choice(list(METHODS)) if any_method else None
    scenario = pack(Scenario(method=method, changes=[change]).to_dict())
    return f"?v=1&place={town.id}&scenario={scenario}"
