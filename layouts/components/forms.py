"""A form whose fields wait for its button, and which answers beside that button."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components.buttons import action_button
from layouts.components.fields import field, options

# Stands for the place chosen in the header, which a layout cannot know.
HERE = "here"


def text_field(field_id: dict[str, Any], label: str, **props: Any) -> html.Label:
    """Numbers are typed as text too: a number box would send a slip as if it were empty."""
    box = dcc.Input(id=field_id, type="text", autoComplete="off", **props)
    return html.Label([html.Span(label, className="field-label"), box], className="text-field")


@dataclass(frozen=True)
class Form:
    name: str
    button: str
    blank: Mapping[str, Any]  # each field's first value

    def part(self, name: str) -> str:
        return f"{self.name}-{name}"

    def field_id(self, name: str) -> dict[str, Any]:
        return ids.form_field(self.part(name))

    def values(self, fields: Mapping[str, Any]) -> dict[str, Any]:
        return {name: fields.get(self.part(name)) for name in self.blank}

    def text(self, name: str, label: str, hint: str = "") -> html.Label:
        return text_field(self.field_id(name), label, value=self.blank[name], placeholder=hint)

    def choice(self, name: str, label: str, choices: Mapping[str, str]) -> html.Div:
        first = self.blank[name] if self.blank[name] in choices else next(iter(choices), None)
        offer = options(choices)
        return self._menu(name, label, first, options=offer, searchable=False, clearable=False)

    def places(self, empty: str = "Whole state") -> html.Div:
        here = options({HERE: "The chosen place"})
        return self._menu(
            "places", "Places", self.blank["places"], options=here, multi=True, placeholder=empty
        )

    def _menu(self, name: str, label: str, value: Any, **props: Any) -> html.Div:
        menu = dcc.Dropdown(id=self.field_id(name), value=value, maxHeight=340, **props)
        return field(label, menu, name="menu")

    def frame(self, action: str, *rows: Sequence[Any], note: str) -> html.Div:
        submit = action_button(
            self.button,
            action,
            self.name,
            id=self.part("submit"),
            className="button primary submit",
        )
        buttons: list[Any] = [submit]
        if "editing" in self.blank:
            back: dict[str, Any] = {"data-focus": self.part("submit"), "id": self.part("cancel")}
            buttons += [
                action_button("Cancel", "cancel_edit", self.name, hidden=True, **back),
                html.Div(dcc.Input(id=self.field_id("editing"), value=""), hidden=True),
            ]
        return html.Div(
            [
                *(html.Div(list(row), className="form-row") for row in rows),
                html.P(note, className="note"),
                html.Div(buttons, className="form-row"),
                html.Div(id=self.part("reply"), className="reply", role="status"),
            ],
            id=self.part("form"),
            className="form",
            tabIndex=-1,
        )
