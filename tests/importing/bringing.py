"""Import files that a test holds in memory. All figures in these tests are made up."""

import io
from pathlib import Path

import pandas as pd
import pytest

from projection_engine import InputError, load_dataset
from projection_engine.importing.choices import Choices
from projection_engine.importing.contents import recognize
from projection_engine.importing.importer import imported
from projection_engine.importing.reading.files import COMMAND_LINE, InputFile
from projection_engine.importing.report import Report

CASES = Path(__file__).parent / "cases"
CLEAN = pd.read_csv(CASES / "clean.csv")


def bring(*contents, name="file.csv", base=None, limits=COMMAND_LINE, kind=None, year=None):
    """The new dataset, and its notes as one text."""
    report = Report()
    files = [InputFile(name, as_bytes(content), limits) for content in contents]
    return imported(
        recognize(files, report, Choices(kind, year)), base or load_dataset(), report
    ), "\n".join(report.notes)


def refusal(*contents, **options):
    with pytest.raises(InputError) as error:
        bring(*contents, **options)
    return str(error.value)


def as_bytes(content):
    if isinstance(content, pd.DataFrame):
        content = content.to_csv(index=False)
    return content.encode() if isinstance(content, str) else content


def workbook(frame, **options):
    file = io.BytesIO()
    frame.to_excel(file, engine="xlsxwriter", **options)
    return file.getvalue()


def index(name):
    return load_dataset().places.resolve(name).towns[0]


def controls(dataset):
    return {(c.place.id, c.year): c.population for c in dataset.controls}
