"""Tell a file of boundaries from a table, without loading the libraries that read it."""

import re

from projection_engine.importing.reading.files import InputFile, decoded

GEOPACKAGE, SHAPEFILE = b"SQLite format 3", b"\x00\x00\x27\x0a"  # how each file starts
SUFFIXES = (".shp", ".gpkg", ".geojson")
_GEOJSON = re.compile(r'"type"\s*:\s*"(Feature|FeatureCollection|Topology|(Multi)?Polygon)"')


def is_boundaries(file: InputFile) -> bool:
    head = file.head()
    if head.startswith(b"PK"):
        return any(member.filename.lower().endswith(SUFFIXES) for member in file.members())
    if head.startswith((GEOPACKAGE, SHAPEFILE)) or file.name.lower().endswith(SUFFIXES):
        return True
    text = decoded(head)
    return text.lstrip("\xef\xbb\xbf \t\r\n").startswith("{") and bool(_GEOJSON.search(text))
