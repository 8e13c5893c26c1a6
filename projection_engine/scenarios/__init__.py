"""Scenarios, their levers, and the rerun that applies them to a baseline."""
