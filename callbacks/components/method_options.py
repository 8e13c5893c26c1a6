"""Show the chosen method's options, each with its value and its default."""

from typing import Any

from dash import Output

from callbacks.editing import scenario_edits
from callbacks.page import VIEW_INPUTS, Content, Run, Site
from layouts.components.fields import readout, readout_id
from layouts.components.options import OPTIONS, group_id
from layouts.words import change_wording, wording
from projection_engine.dataset.default_rates import MOVES, uses_default_rates
from projection_engine.methods import METHODS
from projection_engine.results.profile import net_domestic_a_year

# Options whose own number says little, so the migration that they lead to is shown with it.
_READ_AS_MIGRATION = {"recent_weight"}

OUTPUTS = {
    "hidden": {name: Output(group_id(name), "hidden") for name in METHODS},
    "lines": {key: Output(readout_id(key), "children") for key in OPTIONS},
}


def _line(run: Run, key: str) -> list[Any]:
    """Return an option's readout, or nothing if it belongs to another method."""
    view, (method, option) = run.view, OPTIONS[key]
    if method != view.method.name:
        return []
    where = ""
    if option.by_place:
        place = scenario_edits.option_place(view, option.name)
        where = f"in {change_wording.option_place_words(place)}"
    values = (option.default, scenario_edits.option(view, key))
    default, now = (change_wording.option_value(option, value) for value in values)
    words = readout(default, now, where)
    if option.name in _READ_AS_MIGRATION and not uses_default_rates(view.dataset, *MOVES):
        baseline, chosen = (
            wording.signed(net_domestic_a_year(result, view.place))
            for result in (run.baseline, run.result.baseline)
        )
        unit = f"net movers a year to {view.place.name} from the rest of the US"
        words += ["\n", *readout(baseline, chosen, unit)]
    return words


def content(run: Run) -> Content:
    """Return which method's options are hidden, and each option's readout."""
    return {
        "hidden": {name: name != run.view.method.name for name in METHODS},
        "lines": {key: _line(run, key) for key in OPTIONS},
    }


def register(site: Site) -> None:
    """Add the callbacks of the options' readouts."""

    @site.app.callback(output=OUTPUTS, inputs=VIEW_INPUTS)
    def render(query: str | None, uploads: str | None) -> Content:
        return content(site.run(query, uploads))
