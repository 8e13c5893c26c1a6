"""The parts of a form whose fields wait for its button, and the form that adds a change."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from dash import dcc, html

from layouts import ids
from layouts.components.card import aria, help_text
from layouts.components.fields import field, options
from layouts.components.search import place_labels
from layouts.view import View, has_housing, has_labor_force
from layouts.words.change_wording import lever_label
from projection_engine.dataset.model import Dataset
from projection_engine.dataset.places import Place
from projection_engine.results.provenance import BEDROOM_WORDS, STRUCTURE_WORDS, TENURE_WORDS
from projection_engine.scenarios.levers import LEVERS, NEW_HOMES_SHARES, rate_levers

# The kinds of change besides the rate levers, which go by their own names.
HOMES, CAP, RESIDENTS, TOTAL = "homes", "cap", "residents", "total"
HOMES_IN_ALL, PARTICIPATION = "homes-in-all", "participation"
HOME_KINDS = {HOMES: "New homes", HOMES_IN_ALL: "New homes in all", CAP: "A cap on new homes"}
HOME_HINTS = {
    HOMES: "These are homes beyond those that the projection already implies.",
    HOMES_IN_ALL: "These are all the homes added in these years, and people follow, up or down. "
    "A kind of home applies to those beyond the projection.",
    CAP: "It counts all the homes added in these years. A cap above the need changes nothing.",
}

TITLE, HINT, PROBLEM = "change-title", "change-hint", "change-problem"
SUBMIT, CANCEL = "change-submit", "change-cancel"
SEARCH, MATCHES, WHERE = "change-search", "change-matches", "change-where"
PICKED = "change-picked"  # a store of the picked places' ids
EDITING = "change-editing"  # a store that refers to the change being edited, if any

HOME_FIELDS = "home-fields"
ANY = "any"
BEDROOM_BOXES = {count: f"bedrooms_{count}" for count in BEDROOM_WORDS}
HOME_TEXTS = (*NEW_HOMES_SHARES, *BEDROOM_BOXES.values())
HOME_MENUS = {"structure": ANY, "tenure": ANY, "age_restricted": "no", "spread": "households"}
TEXTS = ("amount", "from", "to", "ages", "phase_in", *HOME_TEXTS)
BLANK = {
    "unit": "scale",
    "direction": "more",
    "sex": "both",
    **HOME_MENUS,
    **dict.fromkeys(TEXTS, ""),
}
# Each way to spread homes, with the table that it needs.
_SPREADS = {
    "households": ("headship", "households"),
    "permits": ("permits", "past permits"),
    "zoning": ("zoning", "zoning capacity"),
    "pipeline": ("pipeline", "the pipeline"),
    "committed": ("pipeline", "the committed pipeline"),
}
_HELP = (
    "Changes apply in order, and percentages of one thing multiply. A number of people or homes "
    "is the total over all the places. For fertility, ages are the mother’s. Known residents with "
    "ages are replaced as they leave, so they never grow older or have children; without, they "
    "have the place’s own ages. No other place changes. A chart draws their step as a slope."
)


def button(label: Any, button_id: Any, css_class: str = "", **props: Any) -> html.Button:
    """Return a button. `css_class` is a further CSS class, such as "primary" or "quiet"."""
    return html.Button(label, id=button_id, type="button", className=f"button {css_class}", **props)


def text_field(box_id: str, label: str, hint: str = "", value: str = "") -> html.Label:
    """Return a labeled box. It is for text, since a number box would send a typo as empty."""
    box = dcc.Input(id=box_id, type="text", value=value, placeholder=hint, autoComplete="off")
    words = html.Span(label, id=f"{box_id}-label", className="field-label")
    return html.Label([words, box], id=f"{box_id}-field", className="text-field")


def menu_field(menu_id: str, label: str, choices: Mapping[str, str], first: str) -> html.Div:
    """Return a labeled menu, set to `first` if that is among its choices."""
    menu = dcc.Dropdown(
        id=menu_id,
        options=options(choices),
        value=first if first in choices else next(iter(choices), None),
        searchable=False,
        clearable=False,
        maxHeight=400,
    )
    return field(label, menu, name="menu", id=f"{menu_id}-field")


def labeled(label: str, control: Any) -> html.Label:
    """Return a control with its label above it."""
    return html.Label([html.Span(label, className="field-label"), control])


def row(*fields: Any, **props: Any) -> html.Div:
    """Return fields side by side."""
    return html.Div(list(fields), className="form-row", **props)


def field_id(name: str) -> str:
    return f"change-{name}"


def pick_id(place_id: Any) -> ids.PatternId:
    """Return the id of a button that picks a place."""
    return {"pick-place": place_id}


def drop_id(place_id: Any) -> ids.PatternId:
    """Return the id of a button that drops a picked place."""
    return {"drop-place": place_id}


def kinds(dataset: Dataset) -> dict[str, str]:
    """Return the labels of the kinds of change that the dataset can take."""
    homes = HOME_KINDS if has_housing(dataset) else {}
    work = {PARTICIPATION: LEVERS[PARTICIPATION].label} if has_labor_force(dataset) else {}
    return {
        **{name: lever_label(lever, dataset) for name, lever in rate_levers(dataset).items()},
        **work,
        **homes,
        RESIDENTS: "A dormitory, prison or nursing home",
        TOTAL: "A newer population total",
    }


def home_fields(dataset: Dataset, id_of: Callable[[str], str]) -> html.Div:
    """Return the fields that describe new homes. `id_of` gives a field's id on its page."""

    def menu(name: str, label: str, choices: Mapping[str, str]) -> html.Div:
        capitalized = {value: text.capitalize() for value, text in choices.items()}
        return menu_field(id_of(name), label, capitalized, BLANK[name])

    def share(name: str, label: str) -> html.Label:
        return text_field(id_of(name), label, f"{100 * NEW_HOMES_SHARES[name].default:g}")

    spreads = {name: text for name, (table, text) in _SPREADS.items() if table in dataset.grids}
    bedrooms = (
        text_field(id_of(box), f"% with {BEDROOM_WORDS[count]}")
        for count, box in BEDROOM_BOXES.items()
    )
    usual = row(
        menu("structure", "Structure", {ANY: "a mix", **STRUCTURE_WORDS}),
        share("multifamily_share", "% multi-family"),
        menu("tenure", "Owned or rented", {ANY: "the usual mix", **TENURE_WORDS}),
    )
    more = [
        html.Summary("Bedrooms, age limit and more"),
        row(*bedrooms),
        row(
            menu("age_restricted", "Age limit", {"no": "none", "yes": "age-restricted"}),
            menu("spread", f"Share among {dataset.places.words.towns} by", spreads),
            share("within_state_share", f"% from elsewhere in the {dataset.places.words.state}"),
        ),
    ]
    return html.Div([usual, html.Details(more)], id=id_of(HOME_FIELDS), className="home-fields")


def homes_help(dataset: Dataset) -> str:
    """Return the help for the fields that describe new homes."""
    return dataset.places.words.fill(
        "Whatever you leave open about new homes follows the {state}’s newer homes of that "
        "structure. Residents who do not come from elsewhere in the {state} come from "
        "{other_states}. Under a cap, arrivals for whom there is no room go to other {towns}."
    )


def change_form(dataset: Dataset) -> html.Section:
    """Return the form with every field. Its callback hides those that a kind does not need."""

    def text(name: str, label: str, hint: object = "") -> html.Label:
        return text_field(field_id(name), label, str(hint))

    def menu(name: str, label: str, choices: Mapping[str, str]) -> html.Div:
        return menu_field(field_id(name), label, choices, BLANK[name])

    explanation = f"{_HELP} {homes_help(dataset)}" if has_housing(dataset) else _HELP
    heading = [html.H2("Add a change", id=TITLE, tabIndex=-1), help_text(explanation, "changes")]
    directions = {"more": "Opens, and adds people", "fewer": "Closes, and removes people"}
    sexes = {"both": "Both sexes", "male": "Men only", "female": "Women only"}
    parts = [
        html.Div(heading, className="card-heading"),
        row(menu_field(field_id("kind"), "What changes", kinds(dataset), "immigration")),
        row(
            menu("direction", "What happens", directions),
            text("amount", "New level"),
            menu("unit", "Measured in", {"scale": "% of baseline"}),
        ),
        html.P(id=HINT, className="note"),
        row(text_field(SEARCH, "Places", "Type a name to pick another place")),
        html.Div(id=MATCHES, className="place-buttons"),
        html.Div(id=WHERE, className="place-buttons", role="status"),
        row(
            text("from", "From year", dataset.first_change_year),
            text("to", "Until year", dataset.years[-1]),
            text("phase_in", "Years to phase in", "At once"),
        ),
        row(text("ages", "Ages", "All, or as 18-22"), menu("sex", "Sex", sexes)),
        home_fields(dataset, field_id),
        row(button("Add change", SUBMIT, "primary"), button("Cancel", CANCEL, hidden=True)),
        html.Div(id=PROBLEM, className="form-problem", role="alert"),
        dcc.Store(id=PICKED, data=[]),
        dcc.Store(id=EDITING),
    ]
    return html.Section(parts, id="change-form", className="card")


def matches(view: View, found: Sequence[Place]) -> list[Any]:
    """Return a button for each place found. The first is marked, since Enter picks it."""
    labels = place_labels(view.places)
    return [
        button(
            [labels[place.id], html.Kbd("Enter")] if at == 0 else labels[place.id],
            pick_id(place.id),
            **aria(label=f"Pick {labels[place.id]}"),
        )
        for at, place in enumerate(found)
    ] or [html.Span("No place has that name.")]


def where(view: View, picked: Sequence[Place], *, needs_places: bool) -> list[Any]:
    """Name every place that the change will act on."""
    labels, state = place_labels(view.places), view.places.state
    if picked:
        named = [
            button(labels[p.id], drop_id(p.id), "picked", **aria(label=f"Take out {labels[p.id]}"))
            for p in picked
        ]
        return ["Applies to", *named]
    if view.is_state and needs_places:
        return ["No place is picked yet."]
    words = ["Applies to", html.B(labels[view.place.id])]
    if view.is_state or needs_places:
        return words
    return [*words, button(f"Use all of {state.name}", pick_id(""), "quiet")]
