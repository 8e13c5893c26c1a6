"""The labor force, on top of any method and scenario."""
