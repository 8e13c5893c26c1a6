"""Datasets launched from a census, each built once from the sources and never stored."""

import tempfile
from pathlib import Path

from projection_engine.build.massachusetts import dataset_files
from projection_engine.build.sources.folder import Sources
from projection_engine.dataset.folder import read_dataset
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.writing import write_folder


class Launches:
    """The source files, and a cache of the datasets that are built from them."""

    def __init__(self, source_folder: Path) -> None:
        self.sources = Sources(source_folder)
        self._built: dict[tuple[int, int], Dataset] = {}

    def dataset(self, launch_year: int, as_of: int) -> Dataset:
        """Return a dataset launched from a census, using only sources known by `as_of`.

        If that is five or more years after the launch, the first period is aligned to estimates.
        """
        if (launch_year, as_of) not in self._built:
            files = dataset_files(Sources(self.sources.folder, as_of), launch_year, with_map=False)
            with tempfile.TemporaryDirectory() as folder:
                write_folder(files, Path(folder) / "dataset", verify=Path.exists)
                self._built[launch_year, as_of] = read_dataset(Path(folder) / "dataset")
        return self._built[launch_year, as_of]
