"""Links that let a browser fetch the charts' and controls' scripts while Dash starts."""

# Dash would ask for each only once a page needed it. Dropdowns use the date picker's.
_SCRIPTS = (
    "plotly/package_data/plotly.min.js",
    *(f"dash/dcc/async-{name}.js" for name in ("datepicker", "dropdown", "graph", "slider")),
)


def with_preloads(index: str, url_prefix: str) -> str:
    """Add the links to Dash's index page, after the scripts that it needs first."""
    links = "".join(
        f'<link rel="preload" as="script" href="{url_prefix}_dash-component-suites/{script}">'
        for script in _SCRIPTS
    )
    return index.replace("{%scripts%}", "{%scripts%}" + links)
