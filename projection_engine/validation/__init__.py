"""Checks of the methods against their reports. It needs the source files."""
