"""A page is laid out once, then painted: assets/paint.js sets the properties that changed."""

from typing import Any

ComponentId = str | dict[str, Any]


class Stroke:
    """New properties for one component."""

    def __init__(self, component: ComponentId, **props: Any) -> None:
        self.component = component
        self.props = props

    def to_plotly_json(self) -> dict[str, Any]:
        return {"id": self.component, "props": self.props}
