"""One file for each page. Its twin in callbacks/pages/ fills it in."""
