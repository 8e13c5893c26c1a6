"""Run a scenario, list the topics' tables and measures, and analyze and export the result."""
