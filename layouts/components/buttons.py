"""Buttons that ask the server for an action. A page lists its actions in its `Page`."""

import json
from typing import Any

from dash import html


def action_button(label: Any, action: str, argument: Any = None, **props: Any) -> html.Button:
    data: dict[str, Any] = {"data-action": action, "data-argument": json.dumps(argument)}
    return html.Button(label, type="button", **{"className": "button", **data, **props})
