"""Edits to a view: each takes one and returns another."""
