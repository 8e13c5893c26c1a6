"""Open a dataset's own folder, or a plain folder of a user's files."""

from os import PathLike
from pathlib import Path

from projection_engine.dataset import folder
from projection_engine.dataset.manifest import FILE_NAME
from projection_engine.dataset.model import Dataset


def load_dataset(path: str | PathLike[str] | None = None) -> Dataset:
    """The dataset in a folder, which may hold only places.csv and censuses; by default ours."""
    if path is None or not Path(path).is_dir() or (Path(path) / FILE_NAME).is_file():
        return folder.load_dataset(path)
    # The readers are slow to import, and most runs need none.
    from projection_engine.importing.new_place.assembly import read_plain_folder

    return read_plain_folder(Path(path).resolve())
