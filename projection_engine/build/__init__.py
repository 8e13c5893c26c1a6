"""Estimates the bundled dataset from public sources. Nothing on the run path imports this."""
