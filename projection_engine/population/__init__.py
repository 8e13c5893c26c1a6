"""A scenario's whole people in any year, with their ranges. Every topic reads these."""
