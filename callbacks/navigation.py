"""Every page. To add one, write its two files, list it here, and name it in layouts/tabs.py."""

from importlib import import_module

from callbacks.page import Page

_NAMES = "population profile race housing scenario compare places areas about methods accuracy"
PAGES: list[Page] = []
for _name in [*_NAMES.split(), "data", "share", "printable"]:
    try:
        PAGES.append(import_module(f"callbacks.pages.{_name}").PAGE)
    except ImportError as error:
        print(f"Not ported: {_name} ({error})")
