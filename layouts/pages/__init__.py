"""One file for each page. The file of that name in callbacks/pages/ fills it in."""
