"""The largest requests that the limits allow: their cost, and what other visitors feel."""

import base64
import gzip
import json
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count, product

import psutil

from benchmarks.replay import Body, page_requests, replay, solver_request
from benchmarks.servers import Server, ask, gunicorn
from benchmarks.timing import Figure, percentile_95
from layouts.links import pack
from layouts.view import MAX_SCENARIOS
from projection_engine import Scenario, load_dataset
from projection_engine.scenarios.change import MAX_CHANGES

HEAVY_VISITORS, CROWD_SECONDS, UPLOADS = 4, 30, 4
_BANDS = ",".join(f"{low}-{low + width}" for low in range(50) for width in range(4))
_EVERYTHING = "level=town&years=2020-2050"
FILES = {
    "households, every town and year": f"/api/v1/households.csv?{_EVERYTHING}",
    "population in 200 age bands": f"/api/v1/population.csv?{_EVERYTHING}&ages={_BANDS}",
    "ranges in 200 age bands": f"/api/v1/ranges.csv?{_EVERYTHING}&ages={_BANDS}",
    "households, every town, wide": "/_download/wide/towns/households.csv?year=2048",
}
_unseen = count()


def _departures(at: int) -> Body:
    return {"lever": "out_migration", "value": 100_000 + 3000 * (7 * at % 40) + next(_unseen)}


def _phased(at: int) -> Body:
    """Return departures that phase in. The last 25 start in different years."""
    return _departures(at) | {"from": 2025 + max(at - 74, 0), "phase_in": 25 - max(at - 74, 0)}


def _homes(at: int) -> Body:
    town = load_dataset().places.at_level("town")[at].id
    size = {"cap": next(_unseen) % 50} if at % 2 else {"value": 100 + next(_unseen) % 50}
    return {"lever": "new_homes", "places": [town], "from": 2025 + at % 20, **size}


CHANGES = {"departures": _departures, "phased departures": _phased, "homes": _homes}


def _link(lever: str) -> str:
    """Return a link with as many scenarios and changes as allowed, none of them seen before."""
    change = CHANGES[lever]
    first, *others = (
        Scenario(changes=[change(at) for at in range(MAX_CHANGES - 1)]).to_dict()
        for _ in range(MAX_SCENARIOS)
    )  # one change short, to leave room for the solver's
    return f"?v=1&year=2048&ages=5-17&scenario={pack(first)}&others={pack(others)}"


def _upload(number: int) -> str:
    """Return a browser's store of one upload, which differs for each number."""
    table = f"town,year,population\nLee,2030,{6000 + number}\n".encode()
    file = {"name": "totals.csv", "gzip": base64.b64encode(gzip.compress(table)).decode()}
    return json.dumps({"version": 1, "files": [file]})


def _cost(server: Server, visit: Callable[[], object]) -> tuple[float, float]:
    """Return the worker's seconds of CPU for a visit, and its peak memory in MB."""
    [worker] = psutil.Process(server.pid).children()
    before, peak = sum(worker.cpu_times()[:2]), 0
    with ThreadPoolExecutor(1) as visitor:
        answer = visitor.submit(visit)
        while not answer.done():
            peak = max(peak, worker.memory_info().rss)
            time.sleep(0.005)
        answer.result()
    return sum(worker.cpu_times()[:2]) - before, peak / 1e6


def one_at_a_time() -> Iterator[Figure]:
    """Measure each request's CPU and peak memory.

    One worker answers them all, so each peak includes what the earlier ones left.
    """
    with gunicorn(workers=1) as server:
        pages = {"Compare": page_requests(server, "compare"), "Solver": [solver_request(server)]}
        methods, peaks = page_requests(server, "methods"), {}
        for number in range(UPLOADS):
            visit = partial(replay, server, methods, "?v=1&year=2048&ages=5-17", _upload(number))
            _, peaks[f"Methods, upload {number + 1}"] = _cost(server, visit)
        for lever, (page, requests) in product(CHANGES, pages.items()):
            name = f"{page}, {lever}"
            seconds, peaks[name] = _cost(server, partial(replay, server, requests, _link(lever)))
            yield Figure(f"Largest request: {name}, CPU", seconds, "s")
        for name, path in FILES.items():
            seconds, peak = _cost(server, partial(ask, server.connect(), path))
            yield Figure(f"Peak memory: {name}", peak, "MB", f"{seconds:.1f} s of CPU")
        name = max(peaks, key=peaks.__getitem__)
        yield Figure("Peak memory: pages and uploads", peaks[name], "MB", name)


def beside_a_crowd() -> Iterator[Figure]:
    """Time the front page while other visitors repeat the slowest comparison."""
    with gunicorn(workers=2) as server, ThreadPoolExecutor(HEAVY_VISITORS) as crowd:
        front, compare = page_requests(server), page_requests(server, "compare")
        done = threading.Event()

        def repeat() -> None:
            while not done.is_set():
                replay(server, compare, _link("phased departures"))

        visitors = [crowd.submit(repeat) for _ in range(HEAVY_VISITORS)]
        times, end = [], time.perf_counter() + CROWD_SECONDS
        try:
            while (start := time.perf_counter()) < end:
                replay(server, front, "?v=1")
                times.append(time.perf_counter() - start)
                time.sleep(0.2)
        finally:
            done.set()
        for visitor in visitors:
            visitor.result()
        largest = max(w.memory_info().rss for w in psutil.Process(server.pid).children()) / 1e6
    detail = f"of {len(times)}; the larger worker ends at {largest:.0f} MB"
    name = f"A page beside {HEAVY_VISITORS} visitors' largest comparisons, 95th percentile"
    yield Figure(name, percentile_95(times), "s", detail)
