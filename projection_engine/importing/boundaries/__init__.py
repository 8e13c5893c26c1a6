"""From a file of towns' shapes to the map's outlines."""
