"""The Scenario page: every way to change the assumptions, beside the list of those changed."""

from typing import Any

from dash import dcc, html

from layouts.components import building, options, toggles
from layouts.components.buttons import action_button
from layouts.components.card import section, shortcut
from layouts.components.fields import ages_field, year_field
from layouts.components.forms import HERE, Form
from layouts.components.scenario_tabs import tabs
from layouts.view import has_housing
from layouts.words import caveats, change_wording
from projection_engine.dataset.model import Dataset
from projection_engine.scenarios.levers import rate_levers

EFFECT = "scenario-effect"
CHANGES = "scenario-changes"
CHANGES_TITLE = "scenario-changes-title"
ONWARD = "scenario-onward"
LEVELS = "scenario-levels"
SOLVE_TITLE = "solve-title"

_SHARED = {"editing": "", "places": [HERE], "amount": "", "from": ""}
_SPAN = {"to": "", "ages": "", "phase_in": ""}
CHANGE = Form("change", "Add change", {**_SHARED, **_SPAN, "what": "immigration:scale"})
EVENT = Form("event", "Add event", {**_SHARED, **_SPAN, "direction": "more", "sex": "both"})
TOTAL = Form("total", "Use this total", {**_SHARED, "places": []})
SOLVE = Form(
    "solve",
    "Find the value",
    {"lever": "immigration", "where": HERE, "ages": "", "year": "", "level": "", "people": ""},
)
EDITORS = {form.name: form for form in (CHANGE, EVENT, TOTAL, building.BUILD, building.CAP)}


def editors_of(dataset: Dataset) -> list[Form]:
    """The forms that the page has for this dataset."""
    rates = [CHANGE] if rate_levers(dataset) else []
    homes = [building.BUILD, building.CAP] if has_housing(dataset) else []
    return [*rates, EVENT, TOTAL, *homes]


def _sizes(dataset: Dataset) -> dict[str, str]:
    """Each lever, in each unit that it takes."""
    sizes = {}
    for name, lever in rate_levers(dataset).items():
        sizes[f"{name}:scale"] = f"{change_wording.scaled_label(lever)}, % of baseline"
        if lever.value_limits:
            sizes[f"{name}:value"] = f"{lever.label}, {change_wording.lever_unit(lever)}"
    return sizes


def _span(form: Form, dataset: Dataset, ages: str) -> list[Any]:
    return [
        form.text("from", "From year", str(dataset.first_change_year)),
        form.text("to", "Until year", str(dataset.years[-1])),
        form.text("ages", "Ages", ages),
        form.text("phase_in", "Years to phase in", "At once"),
    ]


def _editor(dataset: Dataset) -> html.Section:
    form = CHANGE.frame(
        "save_change",
        [
            CHANGE.choice("what", "What changes", _sizes(dataset)),
            CHANGE.text("amount", "New level"),
        ],
        [CHANGE.places()],
        _span(CHANGE, dataset, "All, or as 20-34"),
        note="100% is no change, and 50% is half. A number of people is the total over all the "
        "places. For fertility, ages are the mother’s.",
    )
    return section("editor", "Make your own change", html.Details(id=LEVELS), form)


def _knowledge(dataset: Dataset) -> html.Section:
    directions = {"more": "Opens, and adds people", "fewer": "Closes, and removes people"}
    sexes = {"both": "Both sexes", "male": "Men only", "female": "Women only"}
    event = EVENT.frame(
        "save_change",
        [EVENT.choice("direction", "What happens", directions), EVENT.text("amount", "People")],
        [EVENT.places("Choose a place"), EVENT.choice("sex", "Who lives there", sexes)],
        _span(EVENT, dataset, "Such as 18-22"),
        note="With ages, residents are replaced as they leave, so they never grow older or have "
        "children. Without, they have the place’s own ages. No other town changes. A chart "
        "draws the step as a slope, and Year by year has it in its own year.",
    )
    total = TOTAL.frame(
        "save_change",
        [TOTAL.places("Choose a place")],
        [TOTAL.text("amount", "Total population"), TOTAL.text("from", "In year")],
        note="The gap between your total and ours is carried into every later year.",
    )
    return section(
        "knowledge",
        "Add local knowledge",
        html.H3("A dormitory, prison or nursing home opens or closes"),
        event,
        html.H3("A newer population total"),
        total,
    )


def _solver(dataset: Dataset) -> html.Section:
    levers = {
        name: change_wording.scaled_label(lever) for name, lever in rate_levers(dataset).items()
    }
    wheres = {HERE: "This place", "state": dataset.places.worded("Whole state")}
    form = SOLVE.frame(
        "solve",
        [
            SOLVE.choice("lever", "What to vary", levers),
            SOLVE.choice("where", "Vary it in", wheres),
        ],
        [
            SOLVE.text("ages", "Ages to count", "All, or as 20-64"),
            SOLVE.text("year", "Target year", str(dataset.years[-1])),
            SOLVE.text("level", "Match its level in", str(dataset.first_change_year)),
            SOLVE.text("people", "Or reach this many"),
        ],
        note=f"It finds one steady change from {dataset.first_change_year}, on top of this "
        "scenario’s others, that meets the target in that year. For another place, use Find a "
        "place.",
    )
    return section("solve", "Solve for a target", form)


def _shortcuts(dataset: Dataset) -> html.Div:
    cards = {
        "editor": "Your own change",
        "knowledge": "Local knowledge",
        "solve": "Solve for a target",
        "options": "Method and options",
    }
    if not rate_levers(dataset):
        del cards["editor"], cards["solve"]
    buttons = [shortcut(name, label, "button quiet") for name, label in cards.items()]
    return html.Div(["Go to:", *buttons], className="shortcuts")


def layout(dataset: Dataset) -> html.Div:
    summary = section(
        CHANGES,
        "Changes in this scenario",
        html.Ol(id=CHANGES),
        html.P("They apply in order, and percentages of one thing multiply.", className="note"),
        html.Div([ages_field(dataset), year_field(dataset)], className="form-row"),
        html.P(id=ONWARD, className="onward"),
        _shortcuts(dataset),
    )
    ready = section(
        "toggles",
        "Switch on a ready-made change",
        html.P(
            "They act across the state and combine, unless they contradict each other.",
            className="note",
        ),
        *toggles.explained(dataset),
    )
    method = section(
        "options", "Method and options", options.method_picker(dataset), *options.groups(dataset)
    )
    tools = [_knowledge(dataset)]
    if has_housing(dataset):
        tools.append(section("homes", "Build or cap homes", *building.forms(dataset)))
    if rate_levers(dataset):
        tools = [ready, _editor(dataset), *tools, _solver(dataset)]
    tools.append(method)
    if lack := caveats.lacking_levers(dataset):
        tools.insert(0, section("lacking", "What this dataset lacks", html.P(lack)))
    return html.Div(
        [
            html.H1("Build a scenario"),
            tabs(),
            html.P("Running the projection…", id=EFFECT, className="outcome", role="status"),
            html.Div([summary, html.Div(tools, className="tools")], className="workbench"),
        ],
        className="scenario-page",
    )


def _row_button(label: str, words: str, action: str, argument: Any, focus: str) -> html.Button:
    props: dict[str, Any] = {"aria-label": f"{label}: {words}", "data-focus": focus}
    return action_button(label, action, argument, className="button quiet", **props)


def change_row(words: str, reference: Any, form: Form | None) -> html.Li:
    """`form` is None where the page lacks the one that edits this change."""
    edit = _row_button("Edit", words, "edit_change", reference, form.part("form")) if form else None
    remove = _row_button("Remove", words, "remove_change", reference, CHANGES_TITLE)
    return html.Li([html.Span(words), edit, remove])


def option_row(words: str, name: str, place_id: str | None) -> html.Li:
    remove = _row_button("Remove", words, "remove_option", [name, place_id], CHANGES_TITLE)
    return html.Li([html.Span(words), remove])


def no_changes() -> html.Li:
    return html.Li("None yet, so this is the baseline.", className="empty")


def onward(query: str) -> list[dcc.Link]:
    return [
        dcc.Link("See the map and charts", href=f"./{query}"),
        dcc.Link("Housing and its options", href=f"./housing{query}"),
        dcc.Link("Compare scenarios", href=f"./compare{query}"),
    ]


def levels(title: str, lines: list[str]) -> list[Any]:
    return [html.Summary(title), html.Ul([html.Li(line) for line in lines])]


def reply(words: str, *, refused: bool = False) -> html.P:
    return html.P(words, className="refused" if refused else "")


def apply_button(change: dict[str, Any]) -> html.Button:
    focus: dict[str, Any] = {"data-focus": SOLVE.part("submit")}
    return action_button("Add this change to the scenario", "apply_solution", change, **focus)
