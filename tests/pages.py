"""What a page's callbacks would draw, without a browser."""

from importlib import import_module

from plotly.io.json import to_json_plotly

LACKS = ("has no housing tables", "has no tables of race")


def drawn(page, run):
    """A page's layout and content, as JSON text."""
    dataset = run.view.dataset
    layout = to_json_plotly(page.layout(dataset))
    if any(lack in layout for lack in LACKS):  # and then the callbacks draw nothing
        return layout
    module = import_module(f"callbacks.pages.{page.path or 'population'}")
    parts = [getattr(module, name, None) for name in ("content", "lower_content")]
    return layout + to_json_plotly([content(run) for content in parts if content])
