"""An import's time and memory at the usual size and at ten times that, on synthetic tables.

Run: python -m benchmarks.importing
"""

import time
import tracemalloc
from functools import partial

from projection_engine import load_dataset
from projection_engine.arrays import SEXES
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import TOWN
from projection_engine.importing.contents import recognize
from projection_engine.importing.importer import imported
from projection_engine.importing.reading.files import InputFile
from projection_engine.importing.report import Report


def synthetic_table(dataset: Dataset, censuses: int) -> bytes:
    """Return a CSV of the launch population, repeated as made-up earlier censuses."""
    lines = ["town,year,sex,age,population"]
    for back in range(censuses):
        for town, cells in zip(dataset.places.at_level(TOWN), dataset.launch, strict=True):
            lines += [
                f"{town.name},{dataset.launch_year - 10 * back},{sex},{age},{people + 1:.0f}"
                for sex, by_age in zip(SEXES, cells, strict=True)
                for age, people in zip(dataset.ages.labels, by_age, strict=True)
            ]
    return "\n".join(lines).encode()


def _import(dataset: Dataset, content: bytes) -> None:
    report = Report()
    imported(recognize([InputFile("synthetic.csv", content)], report), dataset, report)


def main() -> None:
    dataset, costs = load_dataset(), []
    for censuses in (1, 10):
        content = synthetic_table(dataset, censuses)
        work, times = partial(_import, dataset, content), []
        for _ in range(3):
            start = time.process_time()
            work()
            times.append(time.process_time() - start)
        tracemalloc.start()
        work()
        costs.append((min(times), tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
        rows = content.count(b"\n")
        print(f"{rows:>9,} rows: {costs[-1][0]:.2f} s, {costs[-1][1] / 1e6:.0f} MB")
    seconds, memory = (large / usual for usual, large in zip(*costs, strict=True))
    print(f"Ten times the rows: {seconds:.1f} times the time, {memory:.1f} times the memory")


if __name__ == "__main__":
    main()
