"""One file for each page. Its twin in layouts/pages/ lays it out."""
