"""Where a dataset's tables come from."""

from collections.abc import Iterable

from dash import html

from layouts.words.table_names import plain_name
from projection_engine.dataset.model import Dataset


def source_table(dataset: Dataset, names: Iterable[str]) -> html.Table:
    headings = html.Tr([html.Th(text) for text in ("Table", "Kind", "Years", "Source")])
    rows = []
    for name in names:
        table = dataset.tables[name]
        label = html.Th(dataset.places.worded(plain_name(name)), scope="row")
        rows.append(html.Tr([label, *map(html.Td, (table.kind, table.years, table.source))]))
    return html.Table([html.Thead(headings), html.Tbody(rows)])
