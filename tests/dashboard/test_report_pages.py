from dataclasses import replace

from callbacks.page import Run
from callbacks.pages import methods, profile
from layouts.view import View


def painted(page, view):
    props = {}
    for stroke in page.paint(Run.of(view)):
        props.setdefault(str(stroke.component), {}).update(stroke.props)
    return props


def test_both_pages_take_an_own_area_in_a_year_between_steps(dataset):
    view = View.default(dataset).with_areas({"A <b>": ["town:amherst", "town:hadley"]})
    view = replace(view, place=view.places.resolve("A <b>"), year=2033)
    shown = painted(profile, view)
    assert "in 2033" in shown["headline"]["children"]
    assert shown["net-migrants-title"]["children"].endswith("2030–35")
    assert shown["growth-graph"]["figure"]["data"][0]["name"] == "A &lt;b&gt;"
    assert "not to enrollment" in str(painted(methods, view)["methods-cautions"]["children"])


def test_the_profile_shades_the_five_projected_periods_and_mentions_no_map(dataset):
    shown = painted(profile, View.default(dataset))
    for card in ("moves", "births-and-deaths"):
        [band] = shown[f"{card}-graph"]["figure"]["layout"]["shapes"]
        assert (band["x0"], band["x1"]) == (0.5, 5.5)
    assert "map" not in shown["limits"]["children"]


def test_a_line_style_means_one_projection_in_both_charts(dataset):
    shown = painted(methods, View.default(dataset))
    traces = [t for c in ("methods", "approaches") for t in shown[f"{c}-graph"]["figure"]["data"]]
    (band,) = (trace for trace in traces if trace.get("fill"))
    assert band["fillcolor"].startswith(traces[0]["line"]["color"])
    drawn = [trace for trace in traces if trace["line"]["width"]]
    for key in ("color", "dash"):
        lines = {(trace["line"][key], tuple(trace["y"])) for trace in drawn}
        assert len(lines) == len({style for style, _ in lines}) == 9
