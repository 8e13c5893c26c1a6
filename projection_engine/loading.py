"""The one way in which the command, the dashboard and Python programs open a dataset."""

from os import PathLike
from pathlib import Path

from projection_engine.dataset.folder import bundled_dataset, read_dataset
from projection_engine.dataset.manifest import FILE_NAME
from projection_engine.dataset.model import Dataset


def load_dataset(path: str | PathLike[str] | None = None) -> Dataset:
    """Return the dataset in a folder, or the bundled dataset if no path is given.

    The folder may be a dataset's own, with manifest.json, or a plain folder that holds only
    places.csv and census tables. A dataset is then made from those files.
    """
    if path is None:
        return bundled_dataset()
    folder = Path(path)
    if not folder.is_dir() or (folder / FILE_NAME).is_file():
        return read_dataset(folder)
    # The readers are slow to import, and most runs need none.
    from projection_engine.importing.new_place.assembly import read_plain_folder

    return read_plain_folder(folder.resolve())
