"""Tables as files."""

import pandas as pd
from pandas.api.types import is_numeric_dtype

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text(cell: object) -> object:
    """Keep a spreadsheet from running text as a formula."""
    runs = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if runs else cell


def to_csv(frame: pd.DataFrame) -> str:
    safe = frame.copy()
    for column in frame:
        values = frame[column]
        if not is_numeric_dtype(values) and any(as_text(v) is not v for v in values.unique()):
            safe[column] = values.map(as_text)
    return safe.rename(columns=as_text).to_csv(index=False, lineterminator="\n")
