"""Headings for a dataset whose levels have names of their own, such as district and province."""

import re
from collections import Counter
from dataclasses import replace

from projection_engine.dataset.places import (
    COUNTY,
    TOWN,
    Places,
)
from projection_engine.importing.reading import cells, headings
from projection_engine.importing.reading.table import Table

_CODE = re.compile(r"(.*?) ?\b(fips code|code|id|fips|geoid\d*|number)")


def in_engine_terms(table: Table, places: Places) -> Table:
    """Head a table's columns of places as the reader expects, whatever the levels are called."""
    by_label = {places.levels[level].label.casefold(): level for level in (COUNTY, TOWN)}
    by_label = {w: level for w, level in by_label.items() if w not in (level, "city or town")}
    header = list(table.header)
    for at, heading in enumerate(table.header):
        subject, is_code = heading_subject(heading)
        if subject not in by_label:
            continue
        values = {row[at] for _, row in table.rows}
        found = Counter(level for v in values for level in {p.level for p in places.named(v)})
        level = max((by_label[subject], TOWN, COUNTY), key=found.__getitem__)
        if level == COUNTY:
            header[at] = "county code" if is_code else "county"
        elif is_code:
            is_long = all(len(value.lstrip("0")) > 3 for value in values)
            header[at] = "geoid" if is_long else "town id"
        elif headings.role(heading) != "name":
            header[at] = "name"
    return table if header == table.header else replace(table, header=header)


def heading_subject(heading: str) -> tuple[str, bool]:
    """What a heading is about, and whether it holds codes: "State FIPS" is ("state", True)."""
    word = cells.words(heading)
    if code := _CODE.fullmatch(word):
        return code[1], True
    return word.removesuffix(" name").removesuffix(" of residence"), False
