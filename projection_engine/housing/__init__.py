"""From people to households and homes, on top of any method and scenario."""
