"""Bring a user's own files into a dataset.

`contents` sorts the files' tables by kind, through `publishers` and `reading`. `importer` then
hands each to `kinds`, `boundaries` or `pums`. `new_place` makes a dataset where there is none.
"""
