"""The labor force, and the people who live alone, on top of any method and scenario."""
