"""Addresses that answer with a file or with data, and not with a page."""
