"""Tell a file of boundaries from a table, without loading the libraries that read it."""

import re

from projection_engine.importing.reading.files import InputFile

GEOPACKAGE, SHAPEFILE = b"SQLite format 3", b"\x00\x00\x27\x0a"  # how each file starts
SUFFIXES = (".shp", ".gpkg", ".geojson")
_GEOJSON = re.compile(rb'"type"\s*:\s*"(Feature|FeatureCollection|Topology|(Multi)?Polygon)"')


def is_boundaries(file: InputFile) -> bool:
    head = file.head()
    if head.startswith(b"PK"):
        return any(member.filename.lower().endswith(SUFFIXES) for member in file.members())
    if head.startswith((GEOPACKAGE, SHAPEFILE)) or file.name.lower().endswith(SUFFIXES):
        return True
    return bool(_GEOJSON.search(head.replace(b"\0", b"")))  # UTF-16 has a zero in each letter
