"""The About page, whose text depends only on the dataset, so that it needs no callbacks."""

from callbacks.page import Page
from layouts.pages import about as page

PAGE = Page("about", page.layout, lambda _: None)
