"""Readers for the public source files. Each gives arrays or a tidy frame, and estimates nothing."""
