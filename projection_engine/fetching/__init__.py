"""Download counts and boundaries from the Census Bureau, and hand them to the importer."""
