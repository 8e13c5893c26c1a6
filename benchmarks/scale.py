"""A scenario on 351 towns against a bare NumPy loop, and against one on 2,868 US counties."""

import gzip
import os
import tempfile
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import Figure, paired_ms
from projection_engine import Scenario, load_dataset, project
from projection_engine.arrays import Floats
from projection_engine.dataset.model import Dataset

SCENARIO = Scenario(changes=[{"lever": "fertility", "scale": 1.1}])
_COUNTIES = "nation/us_counties_age_sex.csv.gz"


def bare_loop(shape: tuple[int, ...], periods: int) -> Callable[[], list[tuple[Floats, ...]]]:
    """Return a projection on synthetic rates, with one pool of movers and no checks."""
    random = np.random.default_rng(0)
    launch = 1000 * random.random(shape)
    rates = 0.05 * random.random((periods, 8, *shape))

    def run() -> list[tuple[Floats, ...]]:
        people = launch
        ledger: list[tuple[Floats, ...]] = []
        for dying, fertility, to_states, to_towns, abroad, draw, arrivals, immigrants in rates:
            deaths = people * dying
            alive = people - deaths
            aged = np.empty_like(alive)
            aged[..., 1:] = alive[..., :-1]
            aged[..., -1] += alive[..., -1]
            births = (people[:, 0] * fertility[:, 0]).sum(axis=-1)
            aged[..., 0] = births[:, None] / 2
            left, moved, emigrated = aged * to_states, aged * to_towns, aged * abroad
            came = moved.sum(axis=0) * draw
            people = aged - left - moved - emigrated + came + arrivals + immigrants
            ledger.append((births, deaths, left, moved, emigrated, came, people))
        return ledger

    return run


def against_a_bare_loop() -> Iterator[Figure]:
    """Time a scenario against the same accounts in NumPy alone."""
    dataset = load_dataset()
    bare = bare_loop(dataset.launch.shape, len(dataset.years) - 1)
    ours, theirs = paired_ms(partial(project, SCENARIO), bare, 300)
    detail = f"{ours:.2f} ms against {theirs:.2f}"
    yield Figure("Scenario, against a bare NumPy loop", ours / theirs, "times", detail)


def on_us_counties() -> Iterator[Figure]:
    """Compare a scenario's time and memory on the US counties with those on the towns."""
    if "MASSPROJ_SOURCES" not in os.environ:
        print("The US counties are left out: set MASSPROJ_SOURCES to the sources' folder.")
        return
    counties, towns = _us_counties(Path(os.environ["MASSPROJ_SOURCES"])), load_dataset()
    large, small = (partial(project, SCENARIO, dataset) for dataset in (counties, towns))
    name = f"{len(counties.launch):,} counties against {len(towns.launch)} towns"
    slow, fast = paired_ms(large, small, 60)
    yield Figure(f"{name}, time", slow / fast, "times", f"{slow:.1f} ms against {fast:.1f}")
    peaks = []
    for work in (large, small):
        tracemalloc.start()
        work()
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    detail = f"{peaks[0]:.0f} MB against {peaks[1]:.1f}"
    yield Figure(f"{name}, memory", peaks[0] / peaks[1], "times", detail)


def _us_counties(sources: Path) -> Dataset:
    """Return a dataset of the counties' real ages, with synthetic births and deaths."""
    with gzip.open(sources / _COUNTIES) as file:
        people = pd.read_csv(file, dtype={"county_fips": str}).query("year >= 2010")
    codes = people["county_fips"].unique()
    places = pd.DataFrame({"county": [f"County {c}" for c in codes], "county code": codes})
    places["state"] = "State " + places["county code"].str[:2]
    women, elders = (
        people.query(f"year == 2020 and {who}").groupby("county_fips")["population"].sum()
        for who in ("sex == 'female' and 15 <= age < 45", "age >= 65")
    )
    events = pd.DataFrame({"year": 2020, "births": women // 18, "deaths": elders // 20})
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        places.to_csv(folder / "places.csv", index=False)
        people.to_csv(folder / "population.csv", index=False)
        events.to_csv(folder / "synthetic-events.csv")
        return load_dataset(folder)
