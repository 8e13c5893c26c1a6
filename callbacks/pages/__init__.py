"""One file for each page. The file of that name in layouts/pages/ lays it out."""
