"""Where a dataset's tables come from."""

from collections.abc import Iterable

from dash import html

from projection_engine.dataset.model import Dataset


def source_table(dataset: Dataset, names: Iterable[str]) -> html.Table:
    headings = html.Tr([html.Th(text) for text in ("Table", "Kind", "Years", "Source")])
    rows = []
    for name in names:
        table = dataset.tables[name]
        label = html.Th(name.replace("_", " ").capitalize(), scope="row")
        rows.append(html.Tr([label, *map(html.Td, (table.kind, table.years, table.source))]))
    return html.Table([html.Thead(headings), html.Tbody(rows)])
