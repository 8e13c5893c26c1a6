"""One reader for each publisher's layout. Each returns None for a sheet that is not its own."""

from projection_engine.importing.publishers import census, estimates, wonder

READERS = (
    census.read_table_view,
    census.read_factfinder,
    census.read_nhgis,
    census.read_tidycensus,
    census.read_variables,
    estimates.read_flat_file,
    estimates.read_printed_table,
    wonder.read,
)
