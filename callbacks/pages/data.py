"""The Data page. Its buttons ask callbacks/routes/preview.py and census_fetch.py."""

import callbacks.not_ported_yet

from dataclasses import replace
from functools import partial

from callbacks.page import Page
from layouts.pages import data as page

PAGE = Page("data", "Data", page.layout)
WITH_FETCH = replace(PAGE, layout=partial(page.layout, offers_fetch=True))
