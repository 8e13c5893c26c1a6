"""Bring a user's own files into a dataset.

`contents` sorts the files' tables by kind, with the help of `reading`. `importer` then hands each
to its reader in `kinds`, `boundaries` or `pums`. `new_place` makes a dataset where there is none.
"""
